"""Encodings, separators, workbooks and Parquet."""

import datetime as dt
import lzma

import numpy as np
import pandas as pd
import pytest

from tests.support.files import lines, monthly, workbook

VALUES = [1.5, 2.5, 3.5]
DATES = [dt.date(2020, month, 1) for month in (1, 2, 3)]


def sheet(name="Sales", dates=DATES, values=VALUES):
    return [("Date", name), *zip(dates, values, strict=True)]


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        *((code, "Café 電力") for code in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32")),
        ("cp1252", "Umsätze in €"),
        ("cp1251", "Объем розничных продаж"),
        ("cp932", "小売業の売上高、季節調整済み"),
    ],
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(files, encoding, name, line_end):
    text = monthly(VALUES, f"date,{name}").replace("\n", line_end)
    assert files.all(text.encode(encoding)) == {name: VALUES}


def test_a_stated_encoding_settles_the_names(files):
    data = monthly(VALUES, "date,Tržby řádné").encode("cp1250")
    assert list(files.all(data).values()) == [VALUES]
    assert files.all(data, encoding="cp1250") == {"Tržby řádné": VALUES}
    assert "not valid utf-8" in files.refusal(data, encoding="utf-8")


@pytest.mark.parametrize("delimiter", [",", ";", "\t", "|", " ", "    ", ", ", " ; "])
def test_separators(files, delimiter):
    assert files.all(monthly(VALUES, delimiter=delimiter)) == {"sales": VALUES}


def test_a_stated_separator(files):
    assert files.values(monthly(VALUES, delimiter="~"), delimiter="~") == VALUES


def test_aligned_text_with_blank_cells_and_spaces_in_names_and_dates(files):
    text = lines(
        "Table 1. Sales by region, 2020",
        "",
        "Month       North East   South",
        "---------   ----------   -----",
        "Jan 2020       1,001.5       4",
        "Feb 2020                     5",
        "Mar 2020       1,003.5       6",
    )
    assert files.all(text) == {"North East": [1001.5, None, 1003.5], "South": [4, 5, 6]}


def test_a_blank_cell_that_position_cannot_place_is_refused(files):
    text = lines("date a b", "2020-01 1 400", "2020-02 5", "2020-03 300 6")
    assert "Line 3 has fewer cells" in files.refusal(text)


def test_an_unclosed_quote_does_not_swallow_rows(files):
    assert "quote on line 3" in files.refusal(monthly([1, '"2', 3, 4]))


@pytest.mark.parametrize("dates", [DATES, [43831, 43862, 43891], ["Jan 2020", DATES[1], 43891]])
def test_a_workbook(files, dates):
    data = workbook(Notes=[["Updated", DATES[2], 3]], Data=[["Report"], [], *sheet(dates=dates)])
    assert files.outline(data) == ("monthly", "2020-01-01", VALUES)


def test_stored_numbers_and_dates_ignore_the_keys_for_text(files):
    data = workbook(Data=sheet(dates=[DATES[0], "2020|02", DATES[2]], values=[1.234, "2,5", 3]))
    assert files.values(data, decimal=",", date_format="%Y|%m") == [1.234, 2.5, 3]


def test_a_calculation_beside_the_table_is_not_a_series(files):
    rows = sheet()
    rows[2] = (*rows[2], None, "mean", 2.5)
    assert files.all(workbook(Data=rows)) == {"Sales": VALUES}


def test_every_visible_sheet_is_read_unless_one_is_named(files):
    data = workbook(["Old"], North=sheet(), South=sheet(values=[4, 5, 6]), Old=sheet("Costs"))
    assert files.all(data) == {"North / Sales": VALUES, "South / Sales": [4, 5, 6]}
    assert files.all(data, sheet="old") == {"Costs": VALUES}
    assert "Set `sheet` to one of: 'North', 'South', 'Old'" in files.refusal(data, sheet="West")


def test_a_faulty_sheet_spares_the_others(files):
    found = files.all(workbook(Good=sheet(), Bad=sheet(dates=[DATES[0], "soon", DATES[2]])))
    assert found["Sales"] == VALUES
    assert "Sheet 'Bad': 'soon' on row 4 is not a date" in found["Bad"]


@pytest.mark.parametrize(
    "index",
    [
        pd.Index(DATES, name="date"),
        pd.date_range("2020-01", periods=3, freq="ME"),
        pd.date_range("2020-01", periods=3, freq="MS", tz="Asia/Hong_Kong"),
        pd.period_range("2020-01", periods=3, freq="M"),
    ],
)
def test_parquet(files, index):
    frame = pd.DataFrame({"a": np.float32([0.1, np.nan, 0.3]), "b": [4, 5, 6]}, index)
    assert files.all(frame.to_parquet()) == {"a": [0.1, None, 0.3], "b": [4, 5, 6]}
    assert files.outline(frame.to_parquet(), column="b")[:2] == ("monthly", "2020-01-01")


def test_parquet_with_periods_in_an_index_of_two_levels(files):
    index = pd.MultiIndex.from_product([[*"ab"], pd.period_range("2020Q1", periods=3, freq="Q")])
    data = pd.DataFrame({"y": range(6)}, index.set_names(["unique_id", "ds"])).to_parquet()
    assert files.all(data) == {"a": [0, 1, 2], "b": [3, 4, 5]}
    assert files.outline(data, column="b")[:2] == ("quarterly", "2020-01-01")


def test_long_parquet(files):
    frame = pd.DataFrame({"unique_id": [*"aaabbb"], "ds": DATES * 2, "y": range(6)})
    frame = frame.astype({"unique_id": "category"}).iloc[[3, 0, 1, 2, 5, 4]]
    assert files.all(frame.to_parquet()) == {"a": [0, 1, 2], "b": [3, 4, 5]}


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "It is empty"),
        ("date,sales\n", "No column of dates"),
        (monthly(["low", "high", "low"]), "no numbers"),
        ("<!DOCTYPE html><html>Sign in</html>", "HTML"),
        ('[{"date": "2020-01-01", "value": 1}]', "JSON"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), "Save it as"),
        (lzma.compress(b"date,sales"), "Unpack it"),
        (workbook(Data=sheet())[:900], "cannot be opened as a workbook"),
        (workbook(Empty=[]), "No column of dates"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "cannot be opened as a workbook"),
        (b"PAR1 cut short", "cannot be opened as Parquet"),
    ],
    ids=lambda value: value if isinstance(value, str) else "bytes",
)
def test_what_is_no_table_says_why(files, content, cause):
    assert cause in files.refusal(content)


def test_a_key_for_another_format_is_not_ignored(files):
    assert "`sheet` does not apply" in files.refusal(monthly(VALUES), sheet="Data")
    assert "`encoding` does not apply" in files.refusal(workbook(Data=sheet()), encoding="cp1252")


def test_tabs_that_only_line_columns_up(files):
    text = lines("Month\t\tSales", "April 2020\t1.5", "May 2020\t\t2.5", "June 2020\t3.5")
    assert files.all(text) == {"Sales": VALUES}
    assert files.all(monthly(["1\t4", "\t5", "3\t6"], "date,a,b", "\t"))["a"] == [1, None, 3]


def test_one_windows_letter_in_a_utf8_file(files):
    rows = [f"Café,{year},1".encode() for year in range(2016, 2020)]
    data = b"\n".join([b"series,year,value", *rows, "Café,2020,1".encode("cp1252")])
    assert files.all(data) == {"Café": [1] * 5}
