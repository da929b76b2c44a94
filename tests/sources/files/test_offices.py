"""The habits of statistical offices, each in a small made-up file."""

import datetime as dt
import io

import pandas as pd
import pytest

from tests.support.files import dated, lines, monthly, table, workbook

MONTHS = ["2020-01", "2020-02", "2020-03"]


def description(pulled):
    return pulled.name, pulled.info.title, pulled.info.units, pulled.series.is_adjusted


def aligned(*header):
    rows = [
        f" 2020   {m:2}   {2020 + m / 12 - 0.04:.4f}     {310 + m}.00     -1.25"
        for m in range(1, 13)
    ]
    return lines("# one word for each column", "# Contact:  us", "#", *header, *rows)


@pytest.mark.parametrize(
    "header",
    [
        ["# year month decimal level drift"],
        ["#year month decimal level drift"],
        ["# year  month  decimal     level     drift"],
        ["#              decimal     level     drift"],
        ["               decimal     level     drift"],
    ],
)
def test_headings_after_a_comment_mark_stay_over_their_columns(files, header):
    assert files.all(aligned(*header)) == {
        "level": list(range(311, 323)),
        "drift": [-1.25] * 12,
    }


def test_headings_broken_over_lines_keep_the_names_that_they_once_had(files):
    text = aligned(
        "#              decimal   monthly      net", "#               date       level     yr drift"
    )
    assert list(files.all(text)) == ["monthly level", "net yr drift"]
    assert files.one(text, column="yr").former_names == ("yr",)
    assert files.one(text, column="yr").name == "monthly level"


def test_a_number_is_a_gap_if_a_note_says_so_and_is_otherwise_remarked_on(files):
    text = monthly([1.5, -99.99, 3.5])
    assert files.values("# Missing months are denoted by -99.99\n" + text) == [1.5, None, 3.5]
    assert files.values(text) == [1.5, -99.99, 3.5]
    assert "-99.99 read as a value" in files.account(text)


@pytest.mark.parametrize(
    "note", ["© Statistisches Bundesamt (Destatis), 2024", "- = nichts vorhanden", "- means zero"]
)
def test_a_dash_is_zero_where_the_publisher_says_so(files, note):
    text = monthly(["0,5", "-", ".", "-0,5", "..."], delimiter=";") + note
    assert files.values(text) == [0.5, 0, None, -0.5]
    assert "'-' read as zero" in files.account(text)
    assert files.values(text, missing="-") == [0.5, None, None, -0.5]


@pytest.mark.parametrize("note", ["x : suppressed", "© Statistisches Bundesamt"])
def test_a_letter_is_a_gap_only_where_the_publisher_says_so(files, note):
    text = monthly([1, "x", 3, 4])
    assert files.values(text + note) == [1, None, 3, 4]
    assert "'x' on line 3" in files.refusal(text)


def test_a_genesis_flat_file(files):
    header = "statistics_code;time;1_variable_attribute_label;value;value_unit;"
    header += "value_variable_label;value_q"
    cells = ("99,5;2020=100;Index;e", "-;%;in;", "1,5;%;in;e")
    rows = [f"61111;2020;{q}. Quartal;{cell}" for q in (1, 2, 3, 4) for cell in cells]
    text = lines(header, *rows, "61111;2021;1. Quartal;...;2020=100;Index;")
    assert files.outline(text) == ("quarterly", "2020-01-01", [99.5] * 4)
    assert "several series share the name: 'in'" in files.account(text)


@pytest.mark.parametrize(
    ("header", "months", "year"),
    [
        ("year,period", "{},M{:02}", "{},M13"),
        ("year,month", "{},{}", "{},13"),
        ("YYYYMM", "{}{:02}", "{}13"),
        ("date", "{}-{:02}", "{}"),
    ],
)
def test_a_year_is_a_total_only_for_a_series_with_finer_values(files, header, months, year):
    rows = [f"m,{months.format(y, m)},{m}" for y in (2019, 2020) for m in range(1, 13)]
    rows += [f"{name},{year.format(y)},78" for name in "ma" for y in range(2005, 2021)]
    found = files.all(lines(f"series,{header},value", *rows))
    assert found == {"m": [*range(1, 13)] * 2, "a": [78] * 16}


def test_columns_for_halves_and_whole_years_among_the_months(files):
    header = "Series ID,Oct 2019,Nov 2019,Dec 2019,Annual 2019,HALF2 2019,Jan 2020,Annual 2020"
    text = lines(header, "m,1,2,3,2,2,4,", "a,,,,5,,,6")
    assert files.all(text) == {"m": [1, 2, 3, 4], "a": [5, 6]}


def test_columns_of_three_frequencies_under_the_same_dates(files):
    above = [
        "Title,Yearly,Quarterly,Monthly",
        "CDID,A1,Q1A,M1A",
        "Release Date" + ",16-10-2025" * 3,
    ]
    rows = [f"{year},1,9,9" for year in range(2017, 2021)]
    rows += [f"2020 Q{q},,2,9" for q in range(1, 5)]
    rows += [f"2020-{m:02},,,3" for m in range(1, 13)]
    assert files.all(lines(*above, *rows)) == {"A1": [1] * 4, "Q1A": [2] * 4, "M1A": [3] * 12}


def test_dates_of_release_over_many_columns_do_not_turn_the_table(files):
    names = [f"S{n}X" for n in range(9)]
    above = ["CDID," + ",".join(names), "Release Date" + ",16-10-2025" * 9]
    assert list(files.all(lines(*above, *(month + ",1" * 9 for month in MONTHS)))) == names


def test_a_half_year_is_called_one(files):
    rows = [f"m,2020,M0{m},1" for m in range(1, 7)] + ["h,2020,S01,1", "h,2020,S02,1"]
    assert "half-year" in files.all(lines("series_id,year,period,value", *rows))["h"]


def test_flags_after_values_and_gaps(files):
    cells = ["1940 p", "1950 bep", ": m", ": @C", "1960 u", "0 n", "1970(p)", "1980E"]
    years = "\t".join(map(str, range(2010, 2018)))
    text = lines(f"unit,s_adj,geo\\time\t{years}", "EUR,NSA,AL\t" + "\t".join(cells))
    assert files.values(text) == [1940, 1950, None, None, 1960, 0, 1970, 1980]
    assert description(files.one(text)) == ("EUR,NSA,AL", "EUR,NSA,AL", "EUR", False)
    assert "flags after values ignored" in files.account(text)


@pytest.mark.parametrize("bad", ["12 m", "3 bn", "5 min", "2 feb"])
def test_a_unit_is_not_taken_for_flags(files, bad):
    assert repr(bad) in files.refusal(monthly([1.5, 2.5, bad, 4.5]))


def test_flags_in_a_column_after_each_date(files):
    rows = [["Unit of measure", "", "Euro"], ["Seasonal adjustment", "", "Unadjusted data"], []]
    rows += [["TIME", "2020-Q1", "", "2020-Q2", "", "2020-Q3", ""], ["GEO (Labels)"]]
    rows += [["Spain", 1, "", 2, "p", 3, "p"], ["Malta", 4, "b", ":", "c", 6, ""]]
    assert files.all(workbook(Data=rows)) == {"Spain": [1, 2, 3], "Malta": [4, None, 6]}
    assert description(files.one(workbook(Data=rows), column="Malta"))[2:] == ("Euro", False)


def test_a_value_below_the_rounding_is_half_its_bound(files):
    text = monthly([3, "<1", 0.5, 2])
    assert files.values(text) == [3, 0.5, 0.5, 2]
    assert files.values(text, missing="<1") == [3, None, 0.5, 2]
    assert "'<1' read as half of that" in files.account(text)


@pytest.mark.parametrize(
    ("dates", "expected"),
    [
        ("2020-03-31,2020Q1|2020-06-30,2020Q2|2020-09-30,2020Q3", ("quarterly", "2020-01-01")),
        ("43861,2020Jan|43890,2020Feb|43921,2020Mar", ("monthly", "2020-01-01")),
        ("2020Jan,2020-01-31|2020Feb,2020-02-29|2020Mar,2020-03-31", ("monthly", "2020-01-01")),
        ("2020-01-03,2020-W01|2020-01-10,2020-W02|2020-01-17,2020-W03", ("weekly", "2020-01-03")),
        ("2020-01,2020-01-06|2020-01,2020-01-07|2020-01,2020-01-08", ("daily", "2020-01-06")),
    ],
)
def test_two_columns_that_give_the_same_date(files, dates, expected):
    text = lines("DATE,TIME PERIOD,x", *(f"{pair},1" for pair in dates.split("|")))
    assert files.outline(text) == (*expected, [1, 1, 1])


@pytest.mark.parametrize(
    ("dates", "expected"),
    [
        ("平成31年3月|平成31年4月|令和元年5月", ("monthly", "2019-03-01")),
        ("昭和63年|平成元年|平成 2年", ("annual", "1988-01-01")),
        ("H31.4.30|R1.5.1|R1.5.2", ("daily", "2019-04-30")),
        ("2020年第一季度|2020年第二季度|2020年第三季度", ("quarterly", "2020-01-01")),
        ("2020-T1|2020-T2|2020-T3", ("quarterly", "2020-01-01")),
        ("2020M01D06|2020M01D07|2020M01D08", ("daily", "2020-01-06")),
    ],
)
def test_national_spellings_of_dates(files, dates, expected):
    assert files.outline(dated(dates.split("|")))[:2] == expected


def test_an_era_year_shown_once_beside_the_months(files):
    text = table("年,月,x|平成30年,11月,1.5|2018,12月,2.5|平成31年,1月,3.5|※注,2月,4.5|,3月,5.5")
    assert files.outline(text) == ("monthly", "2018-11-01", [1.5, 2.5, 3.5, 4.5, 5.5])


def test_quarters_in_roman_numerals(files):
    text = table(",2019,2019,2019,2019,2020|,I,II,III,IV,I|Output,1,2,3,4,5")
    assert files.outline(text) == ("quarterly", "2019-01-01", [1, 2, 3, 4, 5])


def test_a_merged_heading_covers_only_its_own_columns(files):
    rows = [["", "North", "", "South", "", ""], ["Date", "In", "Out", "In", "Out", "Price"]]
    data = workbook(merged=["C2:D2", "E2:F2"], Data=rows + [[m, 1, 2, 3, 4, 5] for m in MONTHS])
    assert list(files.all(data))[-2:] == ["South / Out", "Price"]
    assert files.one(data, column="South / Price").former_names == ("South / Price",)


@pytest.mark.parametrize(
    ("header", "last"),
    [
        (",North,,South,,|Date,In,Out,In,Out,Total", "Total"),
        (",Goods,,,,Services|,North,,South,,|Date,In,Out,In,Out,In", "Services / In"),
    ],
)
def test_without_merged_cells_a_heading_ends_where_the_others_show(files, header, last):
    text = table(header) + lines(*(f"{month},1,2,3,4,5" for month in MONTHS))
    assert list(files.all(text))[-1] == last


def test_line_numbers_do_not_name_series(files):
    text = table(
        "Table 1|Line,,2018,2019,2020|1,Output,1,2,3|2,Goods,4,5,6|3,Net,---,---,---|4,Goods,7,8,9"
    )
    assert list(files.all(text)) == ["Output", "Goods (line 2)", "Goods (line 4)"]
    assert files.one(text, column="4").former_names == ("4",)
    assert files.one(text, column="Output").former_names == ("1",)


def test_notes_do_not_name_series_and_projections_are_remarked_on(files):
    header = "Country,Subject Descriptor,Units,Scale,Series-specific Notes,2018,2019,2020,"
    header += "Estimates Start After"
    text = lines(header, "Peru,Output,Soles,Billions,See the annex,1,2,3,2019")
    pulled = files.one(text, column="See the annex")
    assert description(pulled) == ("Peru / Output", "Peru / Output", "Soles (Billions)", None)
    assert "values after 2019 are the publisher's estimates" in files.account(text)


@pytest.mark.parametrize(
    ("above", "expected"),
    [
        (
            ",Hats sold ;,Caps sold ;|Unit,000,000|Series Type,Trend,Original|Series ID,A1,A2",
            [("A1", "Hats sold", "000", True), ("A2", "Caps sold", "000", False)],
        ),
        (
            "Title,Hats: CVM SA,Caps NSA|CDID,A1,A2|PreUnit,£,|Unit,m,",
            [("A1", "Hats: CVM SA", "£ m", True), ("A2", "Caps NSA", None, False)],
        ),
        (
            "Sales (seasonally adjusted)|Date,Hats (%),Caps",
            [("Hats (%)", "Hats (%)", "%", True), ("Caps", "Caps", None, True)],
        ),
        (
            "Date,Hats seasonally adjusted,SA",
            [("Hats seasonally adjusted",) * 2 + (None, True), ("SA", "SA", None, None)],
        ),
        (
            "id,label,description|A1,H,Hats that were sold||date,A1,A2",
            [("A1", "Hats that were sold", None, None), ("A2", "A2", None, None)],
        ),
    ],
)
def test_titles_units_and_adjustment_from_a_header(files, above, expected):
    text = table(above) + lines(*(f"{month},1,2" for month in MONTHS))
    assert [description(files.one(text, column=one[0])) for one in expected] == expected


def test_titles_and_units_from_the_rows_of_a_long_table(files):
    header = "STRUCTURE_NAME,REF_AREA,Reference area,MEASURE,Measure,UNIT_MEASURE,Unit of measure"
    header += (
        ",TIME_PERIOD,Time period,OBS_VALUE,Observation value,DECIMALS,UNIT_MULT,Unit multiplier"
    )
    rows = [
        f"Trade,{area},H,Hat sales,PS,Pieces,{month},,5,,1,3,Thousands"
        for area in ("PER,Peru", "MLT,Malta")
        for month in MONTHS
    ]
    expected = ("PER / OBS_VALUE", "Peru / Hat sales", "Pieces (Thousands)", None)
    assert description(files.one(lines(header, *rows), column=expected[0])) == expected
    assert files.all(lines(header, *rows[:3])) == {"OBS_VALUE": [5, 5, 5]}


@pytest.mark.parametrize(
    ("above", "name", "former"),
    [
        (",BB.M.DE.X|,Hats that were sold|unit,tons|unit multiplier,one", "BB.M.DE.X", "one"),
        (",BB.M.DE.X|category,GE|Source,Us|last update,2024-01-01", "BB.M.DE.X", "Us"),
        ("Libellé,Chapeaux|idBank,0107|Mise à jour,03/05/2024|Période,", "Chapeaux", "03/05/2024"),
        ("Title,Hats|CDID,D7BT||PreUnit,£|Unit,m", "D7BT", "£"),
    ],
)
def test_a_lone_series_is_not_named_by_one_of_its_properties(files, above, name, former):
    pulled = files.one(table(above) + lines(*(f"{month},1" for month in MONTHS)))
    assert (pulled.name, pulled.former_names) == (name, (former,))


def test_the_dimensions_of_sdmx_may_be_numbers(files):
    rows = [f"{item},4,{month},5,1" for item in ("010000", "020000") for month in MONTHS]
    header = "ICP_ITEM,INSTITUTION,TIME_PERIOD,OBS_VALUE,DECIMALS"
    assert list(files.all(lines(header, *rows))) == ["010000", "020000"]
    assert list(files.all(lines(header, *rows[:3]))) == ["OBS_VALUE"]


def test_footnote_numbers_stay_in_a_name_but_not_in_its_title(files):
    text = table("Products,Jan 2020,Feb 2020,Mar 2020|,2002=100,,|Food 5,1,2,3||Footnotes:|5,Raw")
    assert description(files.one(text)) == ("Food 5", "Food", "2002=100", None)


def test_what_is_no_series_is_left_out_with_a_remark(files):
    start, end = dt.date(2020, 1, 1), dt.date(2020, 3, 1)
    index = [["Id", "Start", "End", "Count"], ["a", start, end, 3], ["b", start, end, 3]]
    notes = [["Table", "Date", "Rows"], ["a", start, 3], ["b", end, 3]]
    rows = [["Date", "a", "a_FLAGS", "b"], *([month, 1, "", ".."] for month in MONTHS)]
    ranks = [["", 2018, 2019, 2020, "Rank 2020"], ["c", 1, 2, 3, 17]]
    data = workbook(First=index, Contents=notes, Data=rows, Years=ranks)
    assert files.all(data) == {"a": [1, 1, 1], "c": [1, 2, 3]}
    said = files.account(data)
    assert "with no table: 'First', 'Contents'" in said
    assert "with no values: 'a_FLAGS', 'b'" in said


@pytest.mark.parametrize("version", [114, 118])
@pytest.mark.parametrize("byteorder", "<>")
def test_stata(files, version, byteorder):
    quarters = pd.date_range("2020-01", periods=3, freq="QS")
    frame = pd.DataFrame({"t": quarters, "gdp": [1.5, None, 3.5]})
    file = io.BytesIO()
    options = {"convert_dates": {"t": "tq"}, "variable_labels": {"gdp": "Output"}}
    frame.to_stata(file, write_index=False, version=version, byteorder=byteorder, **options)
    assert files.outline(file.getvalue()) == ("quarterly", "2020-01-01", [1.5, None, 3.5])
    assert files.one(file.getvalue()).info.title == "Output"
    assert "cannot be opened as a Stata file" in files.refusal(file.getvalue()[:150])
