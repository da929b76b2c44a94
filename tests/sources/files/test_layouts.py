"""Where the table stands in a file, and how it holds its series."""

import calendar

import pytest

from tests.support.files import lines, monthly, table

ROWS = ["2020-01-01,1.5", "2020-02-01,2.5", "2020-03-01,3.5"]
SALES = {"Sales": [1.5, 2.5, 3.5]}
NORTH_AND_SOUTH = {"North": [1, 2, 3], "South": [4, 5, 6]}


@pytest.mark.parametrize(
    "above",
    [
        ["Monthly report", "", "Date,Sales"],
        ["Source,Head office", "Exported,2024-05-01", "Rows,3", "Date,Sales"],
        ["Rows,3", "2024-05-01", "", "Month ending,Sales"],
        ["# exported by hand; do not edit", " Date , Sales "],
        ['"A title, with a comma', 'and a second line"', "Date,Sales"],
        ["Date,Sales", ",USD m"],
        ["Date,Sales", "Units,USD m"],
        ["Date,Sales", "Transform:,5"],
        [",Head office", "Date,Sales"],
        [",Sales"],
        ["sep=,", "Date,Sales"],
        ["```csv", "Date,Sales"],
    ],
)
def test_what_stands_above_the_data(files, above):
    assert files.all(lines(*above, *ROWS)) == SALES


@pytest.mark.parametrize(
    "below",
    [
        ["", ",", "Source: our own books, 2024"],
        ["Total,7.5", "Average,2.5", "Std dev,1"],
        [",7.5"],
        ["1,Excluding returns", "(2) 2020 is provisional"],
        ["Printed on", "2024-05-01"],
        ["2020-04-01,", "2020-05-01,NA"],
        ["Date,Sales", "2020-03-01,3.5"],
    ],
)
def test_what_stands_below_the_data(files, below):
    assert files.all(lines("Date,Sales", *ROWS, *below)) == SALES


@pytest.mark.parametrize(
    "text",
    [
        "Sales,Date|1.5,2020-01|2.5,2020-02|3.5,2020-03",
        ",,,|,Date,Sales,|,2020-01,1.5,|,,,|,2020-02,2.5,|,2020-03,3.5,",
        "Date,Sales|2020-03,3.5|2020-01,1.5|2020-02,2.5|2020-01,1.5",
        ",Date,Sales|7,2020-01,1.5|9,2020-02,2.5|12,2020-03,3.5",
        "Date,Sales,ID|2020-01,1.5,1|2020-02,2.5,2|2020-03,3.5,3",
        '"Date","Sales"|"1",2020-01-01,1.5|"2",2020-02-01,2.5|"3",2020-03-01,3.5',
        "Date,Year,Month,Sales|2020-01,2020,1,1.5|2020-02,2020,2,2.5|2020-03,2020,3,3.5",
        "Date,Sales,Who,Notes|2020-01,1.5,Ann,|2020-02,2.5,Bo,see 2|2020-03,3.5,Ann,",
        "Date,Sales|2020-01,1.5|After the move|2020-02,2.5|Subtotal,4|2020-03,3.5",
        "Date,Sales|2020,7.5|2020 Q1,7.5|2020 JAN,1.5|2020 FEB,2.5|2020 MAR,3.5",
        "Date,Sales|2020-01,1.5|2020-02,2.5|Q1 Total,4|2020-03,3.5",
        "Date,2020-01,2020-02,2020-03|Sales,1.5,2.5,3.5",
        "Item,Jan 2020,Feb 2020,Mar 2020,Total|Sales,1.5,2.5,3.5,7.5",
        "series_id,date,value|Sales,2020-01,1.5|Sales,2020-02,2.5|Sales,2020-03,3.5",
    ],
)
def test_one_series_in_many_layouts(files, text):
    assert files.all(table(text)) == SALES


@pytest.mark.parametrize(
    "text",
    [
        "Date,North,South|2020-01,1,4|2020-02,2,5|2020-03,3,6",
        "Date,North,South|,t,kg|2020-01,1,4|2020-02,2,5|2020-03,3,6",
        "Region,2018,2019,2020|North,1,2,3|South,4,5,6",
        "Title||Region,Unit,2018,2019,2020|North,t,1,2,3|South,t,4,5,6||Source: us",
        ",2018,2019,2020|North,1,2,3|South,4,5,6",
        "Date,North,,Date,South|2020-01,1,,2020-01,4|2020-02,2,,2020-02,5|2020-03,3,,2020-03,6",
    ],
)
def test_wide(files, text):
    assert files.all(table(text)) == NORTH_AND_SOUTH


def test_without_a_header_the_first_row_is_data(files):
    assert files.all(lines(*ROWS)) == {"data": [1.5, 2.5, 3.5]}
    assert list(files.all(table("2020-01,1,4|2020-02,2,5|2020-03,3,6"))) == ["column 2", "column 3"]


def test_headings_that_are_numbers_or_repeated(files):
    assert list(files.all(monthly(["1,4", "2,5", "3,6"], "date,1001,1002"))) == ["1001", "1002"]
    assert list(files.all(monthly(["1,4", "2,5", "3,6"], "date,x,x"))) == ["x (1)", "x (2)"]
    assert files.all(monthly([1, 2, 3], ",0")) == {"0": [1, 2, 3]}


@pytest.mark.parametrize(
    "header", [",North,,South,|Date,In,Out,In,Out", "Date,North,,South,|,In,Out,In,Out"]
)
def test_stacked_headings_with_merged_cells(files, header):
    found = files.all(table(header + "|2018,1,2,3,4|2019,1,2,3,4|2020,1,2,3,4"))
    assert list(found) == ["North / In", "North / Out", "South / In", "South / Out"]


def test_a_row_for_each_year_and_a_column_for_each_month(files):
    rows = [
        ["Year", *calendar.month_abbr[1:], "Annual"],
        ["2019", *map(str, range(1, 13)), "78"],
        ["2020", *map(str, range(13, 25)), "222"],
        ["2021", "25", "26", *[""] * 11],
    ]
    numbered = [["Year", *map(str, range(1, 13)), "Annual"], *rows[1:]]
    for layout in (rows, zip(*rows, strict=True), numbered):
        text = lines(*map(",".join, layout))
        assert files.outline(text) == ("monthly", "2019-01-01", list(range(1, 27)))


def test_a_column_for_each_quarter(files):
    text = table("Year,Q1,Q2,Q3,Q4|2019,1,2,3,4|2020,5,6,7,8")
    assert files.outline(text) == ("quarterly", "2019-01-01", list(range(1, 9)))
    assert "calendar years" in files.refusal(text.replace("Q1,Q2,Q3,Q4", "Q3,Q4,Q1,Q2"))


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ([*ROWS, ",4.5"], "no date on line 5"),
        ([",0.5", *ROWS], "no date on line 2"),
        ([ROWS[0], "later,2.5", ROWS[2]], "'later' on line 3 is not a date"),
        ([*ROWS, "2020-04-01,soon"], "'soon' on line 5 is not a number"),
        ([*ROWS, "2020-04-01;4.5"], "line 5"),
        ([*ROWS, "2020-04-01 4.5"], "line 5"),
        ([*ROWS, "", "Date,Costs", "2020-04-01,9"], "second table starts on line 6"),
        ([*ROWS, "2020-02-01,9"], "2020-02-01 is repeated with different values, 2.5 and 9"),
    ],
)
def test_no_value_is_dropped_in_silence(files, rows, cause):
    assert cause in files.refusal(lines("Date,Sales", *rows))


def test_a_quarterly_column_in_a_monthly_table_keeps_its_frequency(files):
    text = monthly([f"{n},{n if n % 3 == 0 else ''}" for n in range(30)], "date,cpi,gdp")
    assert files.outline(text, column="gdp") == ("quarterly", "2020-01-01", list(range(0, 30, 3)))


def test_the_name_is_found_among_rows_of_properties(files):
    above = ["Title,Consumer prices", "CDID,D7BT", "Unit,Index", "Next release,14 August 2024"]
    assert list(files.all(lines(*above, *ROWS))) == ["D7BT"]


def test_years_over_months_along_the_top(files):
    text = table(",2019,,2020,|Region,Nov,Dec,Jan,Feb|North,1,2,3,4")
    assert files.outline(text) == ("monthly", "2019-11-01", [1, 2, 3, 4])
