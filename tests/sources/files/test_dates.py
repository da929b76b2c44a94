"""Dates, however they are spelt, and what is refused as ambiguous."""

import pandas as pd
import pytest

from tests.support.files import dated, lines, table

FOUR = [10.5, 11.5, 12.5, 13.5]

MONTHS = [
    "1992-11-01|1992-12-01|1993-01-01|1993-02-01",
    "1992-11-30|1992-12-31|1993-01-31|1993-02-28",
    "1992-11|1992-12|1993-1|1993-2",
    "1992-11|1992-12-01|1993-01|1993-02-01",
    "11/1/1992|12/1/1992|1/1/1993|2/1/1993",
    "01/11/1992|01/12/1992|01/01/1993|01/02/1993",
    "30.11.92|31.12.92|31.01.93|28.02.93",
    "11/1/92|12/1/92|1/1/93|2/1/93",
    "11/1992|12/1992|01/1993|02/1993",
    "11.1992|12.1992|01.1993|02.1993",
    "Nov-1992|DEC-1992|jan-1993|Feb-1993",
    "Nov-92|Dec-92|Jan-93|Feb-93",
    "November 1992|December 1992|January 1993|February 1993*",
    "Nov 1, 1992|Dec 1, 1992|Jan 1, 1993|Feb 1, 1993",
    "1-Nov-92|1-Dec-92|1-Jan-93|1-Feb-93",
    "01NOV1992|01DEC1992|01JAN1993|01FEB1993",
    "1992 NOV|1992 DEC|1993 JAN|1993 FEB (p)",
    "nov. 1992|déc. 1992|janv. 1993|févr. 1993",
    "1992M11|1992M12|1993M01|1993m2",
    "1992年11月|1992年12月|1993年1月|1993年2月",
    "199211|199212|199301|199302",
    "19921101|19921201|19930101|19930201",
    "1992.11|1992.12|1993.01|1993.02",
    "1992.833|1992.917|1993|1993.083",
    "33909|33939|33970|34001",
    "33909|33939|1993-01-01|34001",
    "720576000|723168000|725846400|728524800",
    "1992-11-01T00:00:00Z|1992-12-01 00:00:00+08:00|1993-01-01 00:00|1993-02-01 00:00:00.000",
    "11/1/1992 12:00:00 AM|12/1/1992 12:00:00 AM|1/1/1993 12:00:00 AM|2/1/1993 12:00:00 AM",
    "Sunday, 1 November 1992|Tuesday, 1 December 1992|Friday, 1 January 1993|Mon, 1 Feb 1993",
]
QUARTERS = [
    "1992Q3|1992Q4|1993Q1|1993Q2",
    "Q3-1992|Q4-1992|Q1-1993|Q2-1993",
    "1992 q3|1992-Q4|1993:Q1|Q2 1993",
    "3Q92|4Q92|1Q93|2Q93",
    "19923|19924|19931|19932",
    "1992.3|1992.4|1993.1|1993.2",
    "1992:3|1992:4|1993:1|1993:2",
    "1992-03|1992-04|1993-01|1993-02",
    "1992.5|1992.75|1993|1993.25",
    "1992-09-01|1992-12-01|1993-03-01|1993-06-01",
    "9/30/1992|12/31/1992|3/31/1993|6/30/1993",
]


@pytest.mark.parametrize("dates", MONTHS)
def test_months(files, dates):
    assert files.outline(dated(dates.split("|"))) == ("monthly", "1992-11-01", FOUR)


@pytest.mark.parametrize("dates", QUARTERS)
def test_quarters(files, dates):
    assert files.outline(dated(dates.split("|"))) == ("quarterly", "1992-07-01", FOUR)


@pytest.mark.parametrize(
    ("dates", "first"),
    [
        ("1992|1993|1994|1995", "1992-01-01"),
        ("1992.0|1993.0|1994.0|1995.0", "1992-01-01"),
        ("1992|1993|1994r|1995*", "1992-01-01"),
        ("622|623|624|625", "0622-01-01"),
        ("FY1992|FY1993|FY94|FY 1995", "1992-01-01"),
        ("2009/10|2010/11|2011/12|2012/13", "2009-01-01"),
        ("1998-99|1999-00|2000-01|2001-02", "1998-01-01"),
        ("1992-1993|1993-1994|1994-1995|1995-1996", "1992-01-01"),
        ("6/30/1975|6/30/1976|9/30/1977|9/30/1978", "1975-01-01"),
    ],
)
def test_years(files, dates, first):
    assert files.outline(dated(dates.split("|"))) == ("annual", first, FOUR)


@pytest.mark.parametrize(
    ("dates", "first"),
    [
        ("2020-W52|2020-W53|2021-W01|2021-W02", "2020-12-21"),
        ("202052|202053|202101|202102", "2020-12-21"),
        ("28/12/2019|04/01/2020|11/01/2020|18/01/2020", "2019-12-28"),
        ("2020-01-06/2020-01-12|2020-01-19|2020-01-26|2020-02-02", "2020-01-12"),
    ],
)
def test_weeks(files, dates, first):
    assert files.outline(dated(dates.split("|"))) == ("weekly", first, FOUR)


@pytest.mark.parametrize(
    "text",
    [
        "Year,Month,Sales|1992,11,10.5|1992,12,11.5|1993,1,12.5|1993,2,13.5",
        "MONTH,YEAR,Sales|Nov,1992,10.5|Dec,1992,11.5|Jan,1993,12.5|Feb,1993,13.5",
        "Year,Month,Sales|1992,Nov,10.5|,Dec,11.5|1993,Jan,12.5|,Feb,13.5",
        "Year,Period,Value|1992,M11,10.5|1992,M12,11.5|1992,M13,11|1993,M01,12.5|1993,M02,13.5",
        "yr,mo,day,Sales|1992,11,1,10.5|1992,12,1,11.5|1993,1,1,12.5|1993,2,1,13.5",
        "Year,Month,Sales|92,11,10.5|92,12,11.5|93,1,12.5|93,2,13.5",
        "Year,Qtr,Month,Sales|1992,4,11,10.5|1992,4,12,11.5|1993,1,1,12.5|1993,1,2,13.5",
        "Year,Qtr,Month,Sales|1992,Q4,Nov,10.5|1992,Q4,Dec,11.5|1993,Q1,Jan,12.5|1993,Q1,Feb,13.5",
        "Year,Month,Sales|1992.0,11.0,10.5|1992.0,12.0,11.5|1993.0,1.0,12.5|1993.0,2.0,13.5",
        "1992,11,10.5|1992,12,11.5|1993,1,12.5|1993,2,13.5",
    ],
)
def test_year_and_month_in_columns_of_their_own(files, text):
    assert files.outline(table(text)) == ("monthly", "1992-11-01", FOUR)


def test_year_and_quarter_or_week_in_columns_of_their_own(files):
    quarters = lines("year,quarter,gdp", "1992,3,1", "1992,4,2", "1993,1,3")
    weeks = lines("year,week,cases", "2020,52,1", "2020,53,2", "2021,1,3")
    assert files.outline(quarters) == ("quarterly", "1992-07-01", [1, 2, 3])
    assert files.outline(weeks) == ("weekly", "2020-12-21", [1, 2, 3])


def test_the_first_days_of_one_year_are_months_and_the_account_says_so(files):
    pulled = files.one(dated(f"01/{month:02}/1995" for month in range(2, 9)))
    assert (pulled.series.frequency, str(pulled.series.dates[0])) == ("monthly", "1995-02-01")
    assert pulled.info.notes == "dates read day first"


def test_two_digit_years_cross_the_century_in_one_run(files):
    years = range(1950, 2021)
    for ordered in (years, reversed(years)):
        series = files.one(dated(f"1/1/{year % 100:02}" for year in ordered)).series
        assert (str(series.dates[0]), len(series)) == ("1950-01-01", 71)


def test_an_order_that_the_column_leaves_open_is_asked_for(files):
    text = dated(["05/02/2024", "05/03/2024", "05/04/2024", "05/05/2024"])
    assert "day_first" in files.refusal(text)
    assert files.outline(text, day_first=True)[:2] == ("monthly", "2024-02-01")
    assert files.outline(text, day_first=False)[:2] == ("daily", "2024-05-02")


def test_date_format_reads_any_other_spelling(files):
    text = dated(["w/e 2024.001", "w/e 2024.002", "w/e 2024.003"])
    assert "date_format" in files.refusal(text)
    assert files.outline(text, date_format="w/e %Y.%j")[:2] == ("daily", "2024-01-01")


@pytest.mark.parametrize("bad", ["2020-13-01", "2020-02-30", "Jnu-2020", "####", "#VALUE!", "20-0"])
@pytest.mark.parametrize("row", [0, 3, 7])
def test_a_mistyped_date_is_named_wherever_it_stands(files, bad, row):
    dates = [f"2020-{month:02}-01" for month in range(1, 9)]
    dates[row] = bad
    assert f"{bad!r} on line {row + 2} is not a date" in files.refusal(dated(dates))


def test_a_mistyped_year_is_not_taken_for_a_long_gap(files):
    dates = [f"{year}-{month:02}-01" for year in (2020, 2021) for month in range(1, 13)]
    dates[9] = "2202-10-01"
    assert "2202-10-01" in files.refusal(dated(dates))


def test_days_without_a_year_are_not_taken_for_months(files):
    days = [f"Jan-{day}" for day in range(25, 32)] + ["Feb-01", "Feb-02"]
    assert "without a year" in files.refusal(dated(days))


def test_months_that_a_spreadsheet_turned_into_days_of_january(files):
    text = dated(f"{year}-01-{month:02}" for year in (2020, 2021) for month in range(1, 13))
    assert 'date_format = "%Y-%d-%m"' in files.refusal(text)
    assert files.outline(text, date_format="%Y-%d-%m")[:2] == ("monthly", "2020-01-01")


def test_fiscal_years_beside_calendar_months_are_refused(files):
    months = [*range(7, 13), *range(1, 7)]
    rows = [f"{year},{month},5.5" for year in (2020, 2021) for month in months]
    assert "fiscal years" in files.refusal(lines("year,month,sales", *rows))


def test_two_columns_of_dates_need_date_column(files):
    text = lines("from,to,n", *(f"2020-0{m}-15,2020-0{m + 1}-14,{m}" for m in range(1, 5)))
    assert "`date_column`" in files.refusal(text)
    assert files.outline(text, date_column="TO") == ("monthly", "2020-02-01", [1, 2, 3, 4])
    assert "Correct `date_column`" in files.refusal(text, date_column="until")


def test_another_beat_needs_file_frequency(files):
    text = dated(f"{year}-{month}" for year in range(2015, 2020) for month in ("01", "07"))
    assert "`file_frequency`" in files.refusal(text)
    assert files.values(text, file_frequency="quarterly")[:3] == [10.5, None, 11.5]


@pytest.mark.parametrize("text", ["t,y|1,1509|2,1541|3,1597|4,1675", "y|1509|1541|1597|1675"])
def test_values_and_row_numbers_are_not_taken_for_years(files, text):
    assert "No column of dates" in files.refusal(table(text))


def test_hourly_values_are_refused(files):
    assert "is repeated" in files.refusal(
        dated(f"2020-01-0{day} {hour}:00" for day in (1, 2, 3) for hour in (9, 10))
    )


def test_two_digit_years_start_again_with_each_series(files):
    rows = [f"{name},1/1/{year % 100:02},1" for name in "ab" for year in range(1950, 2021)]
    for name in "ab":
        assert files.outline(lines("series,date,value", *rows), column=name)[1] == "1950-01-01"


def test_days_that_a_spreadsheet_swapped_only_in_part(files):
    days = pd.date_range("2020-01-01", "2020-12-31")
    text = dated(day.strftime("%m/%d/%Y" if day.day <= 12 else "%d/%m/%Y") for day in days)
    assert "2020-02-01 stands where 2020-01-02 belongs" in files.refusal(text)


def test_a_year_typed_wrongly_in_an_ordered_column(files):
    dates = [f"{year}-{month:02}" for year in (2020, 2021) for month in range(1, 13)]
    dates[4] = "2022-05"
    assert "2022-05-01 on line 6 lies far from the others" in files.refusal(dated(dates))
    assert len(files.values(dated(dates), file_frequency="monthly")) == 29


def test_periods_1_to_4_are_months_if_the_frequency_says_so(files):
    text = dated(["1992-03", "1992-04", "1993-01", "1993-02"])
    assert files.one(text).info.notes == "periods 1 to 4 read as quarters"
    assert files.outline(text, file_frequency="monthly")[:2] == ("monthly", "1992-03-01")


def test_an_evening_in_utc_is_remarked_on(files):
    text = dated(["2019-12-31T23:00:00Z", "2020-01-31T23:00:00Z", "2020-02-29T23:00:00Z"])
    assert "UTC dates taken as written" in files.one(text).info.notes
