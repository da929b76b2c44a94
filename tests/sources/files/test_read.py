"""Picking series, the account of what was read, and the limits."""

import io
import os
import subprocess
import sys

import pandas as pd
import pytest
import xlsxwriter
from pydantic import ValidationError

from nightcast.config.files import FileSource
from nightcast.errors import DataError
from nightcast.sources.files import cache, limits
from nightcast.sources.files.read import read_file
from tests.support.files import dated, lines, monthly

WIDE = monthly(["1,4", "2,", "3,6"], "date,Sales,Costs")
ONE_BAD = monthly(["1,4,,1 kg", "2,oops,,2 kg", "3,6,,3 kg"], "date,good,typo,empty,weight")


def test_several_series_need_a_column(files):
    assert "2 series: 'Sales', 'Costs'. Pick one with `column`" in files.refusal(WIDE)


def test_a_column_is_named_in_any_letter_case(files):
    assert files.one(WIDE, column=" costs").name == "Costs"
    assert files.values(monthly(["1,4", "2,5", "3,6"], "date,x,X"), column="X") == [4, 5, 6]


def test_a_part_of_a_name_gets_the_names_that_have_it(files):
    text = monthly(["1,4,7", "2,5,8", "3,6,9"], "date,M_MCBY_DK,M_MCBY_DE,Q_MCBY_DK")
    assert "Did you mean 'M_MCBY_DE'?" in files.refusal(text, column="de")
    assert "one of: 'M_MCBY_DK', 'Q_MCBY_DK'." in files.refusal(text, column="DK")


def test_an_unknown_column_gets_the_nearest_or_a_list(files):
    assert "Did you mean 'Sales'?" in files.refusal(WIDE, column="sale")
    assert "one of: 'Sales', 'Costs'" in files.refusal(WIDE, column="profit")


def test_an_empty_column_is_no_rival_to_the_only_series(files):
    assert files.values(monthly(["1,", "2,", "3,"], "date,sales,target")) == [1, 2, 3]


def test_a_bad_series_spares_the_others(files):
    found = files.all(ONE_BAD)
    assert found["good"] == files.values(ONE_BAD, column="good") == [1, 2, 3]
    assert "'oops' on line 3" in found["typo"]
    assert "empty" not in found
    assert "no values" in files.refusal(ONE_BAD, column="empty")
    assert "'1 kg' on line 2" in found["weight"]
    assert found["typo"] in files.refusal(ONE_BAD, column="typo")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (monthly([1, "", 3]), "sales, monthly, 2020-01-01 to 2020-03-01, 2 values, 1 gap"),
        (WIDE, "2 series, monthly, 2020-01-01 to 2020-03-01, 5 values, 1 gap"),
        (
            ONE_BAD,
            "good, monthly, 2020-01-01 to 2020-03-01, 3 values, no gaps; "
            "left out, with no values: 'empty'; 2 unreadable",
        ),
        (
            dated(["31/01/2020", "29/02/2020", "Total"]),
            "sales, monthly, 2020-01-01 to 2020-02-01, 2 values, no gaps; "
            "dates read day first; rows of totals left out: 1",
        ),
        (
            lines("year,n,who", '2019,"1,200",Ann', '2020,"1,300",Bo'),
            "n, annual, 2019-01-01 to 2020-01-01, 2 values, no gaps; "
            "columns left out: 'who'; commas read as thousands separators",
        ),
    ],
)
def test_the_account(files, text, expected):
    assert files.account(text) == f"Read data.csv: {expected}."


def test_names_are_one_printable_line(files):
    assert files.one(monthly([1, 2, 3], 'date,"Net\nsales\x1b[2J"')).name == "Net sales [2J"


def test_a_path_that_cannot_be_read(tmp_path):
    for path, cause in ((tmp_path / "it's 空.csv", "no such file"), (tmp_path, "directory")):
        with pytest.raises(DataError, match=cause) as caught:
            read_file(FileSource(path=path))
        assert str(path) in str(caught.value)


def test_many_columns_of_one_file_parse_it_once(files, monkeypatch):
    parsed = []
    parse = cache.read_contents
    monkeypatch.setattr(cache, "read_contents", lambda *given: parsed.append(1) or parse(*given))
    files.one(WIDE, column="Sales").series.values[:] = 0
    assert files.values(WIDE, column="Costs") == [4, None, 6]
    assert files.values(WIDE, column="Sales") == [1, 2, 3]
    assert len(parsed) == 1


def test_an_edit_is_seen_even_with_the_same_size_and_time(files):
    for last in (3, 4):
        source = files.source(monthly([1, 2, last]))
        os.utime(source.path, (0, 0))
        assert read_file(source)[0].series.values[-1] == last


def test_a_file_at_rest_is_not_opened_again_until_it_changes(files, monkeypatch):
    monkeypatch.setattr(cache, "_SETTLING_SECONDS", -1)
    source = files.source(monthly([1, 2, 3]))
    read_file(source)
    with monkeypatch.context() as patch:
        patch.delattr(cache, "load")
        assert len(read_file(source)[0].series) == 3
    assert files.values(monthly([1, 2, 3, 4])) == [1, 2, 3, 4]


def test_a_text_file_needs_no_heavy_import(files):
    script = (
        "import sys; from nightcast.sources.files.read import FileSource, read_file;"
        "read_file(FileSource(path=sys.argv[1], column='*'));"
        "print({'pandas', 'pyarrow', 'python_calamine', 'charset_normalizer'} & set(sys.modules))"
    )
    command = [sys.executable, "-c", script, files.source(WIDE).path]
    assert subprocess.check_output(command, text=True) == "set()\n"


def test_an_oversized_file_is_refused(files):
    source = files.source(WIDE)
    os.truncate(source.path, limits.MAX_BYTES + 1)
    with pytest.raises(DataError, match="more than 200,000,000 bytes"):
        read_file(source)


@pytest.mark.parametrize("what", ["rows", "columns", "cells", "series"])
def test_limits(files, monkeypatch, what):
    monkeypatch.setattr(limits, f"MAX_{what.upper()}", 1)
    for content in (WIDE, WIDE.replace(",", "  "), pd.read_csv(io.StringIO(WIDE)).to_parquet()):
        assert f"more than 1 {what}, the limit" in files.refusal(content)


def test_a_stray_cell_in_a_far_corner_is_refused_before_the_sheet_is_loaded(files):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        sheet = book.add_worksheet()
        sheet.write("A1", "date")
        sheet.write("XFD1048576", "x")
    assert "cells, the limit" in files.refusal(file.getvalue())


@pytest.mark.parametrize(
    "keys",
    [{"encoding": "klingon"}, {"delimiter": ";;"}, {"date_format": "DD/MM/YYYY"}, {"sheet": True}],
)
def test_bad_keys_are_refused_with_the_config(keys):
    with pytest.raises(ValidationError, match=next(iter(keys))):
        FileSource(path="data.csv", **keys)
