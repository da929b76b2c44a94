"""Histories from files: a column of vintages, a column for each, or a file for each."""

import numpy as np
import pandas as pd
import pytest

from nightcast.config.files import FileSource
from nightcast.config.load import load_job
from nightcast.errors import ConfigError, DataError
from nightcast.sources.files.read import read_file
from tests.support.files import lines, monthly, outline, table, workbook, zipped

# A revision, then a new value with the first one withdrawn.
STORY = {
    "2020-04-30": ("monthly", "2020-01-01", [1, 2, 3]),
    "2020-05-31": ("monthly", "2020-01-01", [1, 2, 3.5, 4]),
    "2020-06-30": ("monthly", "2020-02-01", [2, 3.5, 4, 5]),
}
BY_COLUMN = ["2020-01,1,1,", "2020-02,2,2,2", "2020-03,3,3.5,3.5", "2020-04,,4,4", "2020-05,,,5"]
CHANGES = [
    *("2020-01,2020-04-30,1", "2020-02,2020-04-30,2", "2020-03,2020-04-30,3"),
    *("2020-03,2020-05-31,3.5", "2020-04,2020-05-31,4"),
    *("2020-01,2020-06-30,", "2020-05,2020-06-30,5"),
]
WHOLE = [
    f"{np.datetime64(first, 'M') + index},{vintage},{value}"
    for vintage, (_, first, values) in STORY.items()
    for index, value in enumerate(values)
]
FILES = {
    "2020-04.csv": monthly([1, 2, 3], "date,GDP"),
    "FRED-MD_2020m05.csv": monthly([1, 2, 3.5, 4], "date,GDP"),
    "2020-06-MD.csv": monthly(["", 2, 3.5, 4, 5], "date,GDP"),
}


def story(pulled):
    history = pulled.vintages
    assert outline(pulled.series) == outline(history.latest)
    return {str(day)[:10]: outline(history.as_of(day)) for day in history.moments}


@pytest.mark.parametrize(
    "content",
    [
        lines("date,vintage,GDP", *CHANGES),
        lines("date,vintage,GDP", *WHOLE[::-1]),
        lines(
            "date,Release date,GDP",
            *(row.replace("-30,", ",").replace("-31,", ",") for row in WHOLE),
        ),
        lines("series_id,date,vintage,value", *(f"GDP,{row}" for row in CHANGES)),
        lines("date,GDP_20200430,GDP_20200531,GDP_20200630", *BY_COLUMN),
        table(
            "period_start_date,GDP,realtime_start_date,realtime_end_date"
            "|2020-01-01,1,2020-04-30,2020-06-29|2020-02-01,2,2020-04-30,9999-12-31"
            "|2020-03-01,3,2020-04-30,2020-05-30|2020-03-01,3.5,2020-05-31,"
            "|2020-04-01,4,2020-05-31,.|2020-05-01,5,2020-06-30,2020-07-20"
        ),
        zipped({**FILES, "README.txt": "Three vintages.", "current.csv": monthly([7, 8, 9])}),
        workbook(
            **{name: [row.split(",") for row in text.split()] for name, text in FILES.items()}
        ),
    ],
    ids=["changes", "whole", "by month", "ids", "columns", "spans", "zip", "sheets"],
)
def test_one_history_in_many_layouts(files, content):
    pulled = files.one(content, vintages=True, column="gdp")
    assert (pulled.name, story(pulled)) == ("GDP", STORY)
    assert "3 vintages, 2020-04-30 to 2020-06-30" in files.account(content, vintages=True)


def test_vintages_as_headings_either_way_round(files):
    rows = [row.split(",") for row in ("date,2020-04,2020-05,2020-06", *BY_COLUMN)]
    assert story(files.one(lines(*map(",".join, rows)), vintages=True)) == STORY
    rows[0][0] = "vintage"
    assert story(files.one(lines(*map(",".join, zip(*rows, strict=True))), vintages=True)) == STORY


def test_the_philadelphia_feds_vintages_are_of_the_middle_of_their_period(files):
    pulled = files.one(lines("DATE,M199Q4,M100M1,M100M10", *BY_COLUMN), vintages=True)
    assert (pulled.name, list(story(pulled))) == ("M1", ["1999-11-15", "2000-01-15", "2000-10-15"])


def test_columns_that_list_only_changes(files):
    rows = ("2020-01,1,,", "2020-02,2,,", "2020-03,3,3.5,", "2020-04,,4,", "2020-05,,,5")
    text = lines("date,GDP_20200430,GDP_20200531,GDP_20200630", *rows)
    assert files.values(text, vintages=True) == [1, 2, 3.5, 4, 5]


def test_vintages_of_the_last_few_periods_withdraw_nothing(files):
    rows = [f"2020-0{m},2020-0{v + 1}-10,{m}" for v in (3, 4, 5) for m in range(v - 2, v + 1)]
    assert files.values(lines("date,vintage,x", *rows), vintages=True) == [1, 2, 3, 4, 5]


def test_a_folder_is_read_again_when_a_vintage_arrives(tmp_path):
    source = FileSource(path=tmp_path, vintages=True)
    for n_files, (name, text) in enumerate(FILES.items(), start=1):
        (tmp_path / name).write_text(text)
        assert story(*read_file(source)) == dict(list(STORY.items())[:n_files])
    with pytest.raises(DataError, match="set vintages = true"):
        read_file(FileSource(path=tmp_path))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (monthly([1, 2, 3]), "It has no vintages"),
        (zipped({"a.csv": monthly([1, 2, 3])}), "It has no vintages"),
        (lines("date,vintage,x", *CHANGES, "2020-06,soon,6"), "vintage 'soon' on line 9"),
        (lines("date,vintage,x", *CHANGES, "2020-05,2020-06-30,6"), "two values in the vintage"),
        (
            zipped({**FILES, "2020-06.csv": monthly([1, 2, 3], "date,GDP")}),
            "two vintages of 2020-06",
        ),
        (
            zipped({**FILES, "2020-07.csv": monthly([1, "?", 3], "date,GDP")}),
            "vintage of 2020-07-31",
        ),
        (zipped({**FILES, "2020-07.csv": monthly([1, '"2', 3])}), "File '2020-07.csv'"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "zip",
)
def test_what_is_no_history_says_why(files, content, cause):
    assert cause in files.refusal(content, vintages=True)


def test_without_the_key_vintages_are_series_or_repeats(files):
    assert len(files.all(lines("date,GDP_20200430,GDP_20200531,GDP_20200630", *BY_COLUMN))) == 3
    assert "vintages = true" in files.refusal(lines("date,vintage,GDP", *WHOLE))


def test_a_file_takes_the_key_from_its_own_table_only(tmp_path):
    path = tmp_path / "nightcast.toml"
    file = '[defaults]\nvintages = true\n[series.a]\nsource = "file"\npath = "a.csv"\n'
    fred = '[series.b]\nsource = "fred"\nid = "GDP"\n'
    for own, expected in (("", [False, True]), ("vintages = true\n", [True, True])):
        path.write_text(file + own + fred)
        assert [entry.source.vintages for entry in load_job(path).series] == expected
    path.write_text(file)
    with pytest.raises(ConfigError, match="has no effect"):
        load_job(path)


def assert_stood(pulled, day, expected):
    series = pulled.vintages.as_of(np.datetime64(day))
    found = pd.Series(series.values, pd.DatetimeIndex(series.dates)).dropna()
    expected = expected.dropna()
    assert np.array_equal(found.index, pd.DatetimeIndex(expected.index)), pulled.name
    assert np.allclose(found, expected, rtol=1e-14, atol=0), pulled.name


def test_fred_mds_changes_against_pandas(shared):
    path = shared / "realtime/monthly.parquet"
    found = read_file(FileSource(path=path, column="*", vintages=True))
    rows = pd.read_parquet(path).astype({"date": "M8[s]", "vintage": "M8[s]"})
    assert len(found) == rows.series_id.nunique()
    for day in ("2008-10-30", "2030-01-01"):
        known = rows[rows.vintage <= day].drop_duplicates(["series_id", "date"], keep="last")
        frame = known.pivot(index="date", columns="series_id", values="value")
        for pulled in found:
            assert_stood(pulled, day, frame.get(pulled.name, pd.Series(dtype=float)))


def test_a_folder_of_fred_md_and_qd_against_pandas(shared):
    source = FileSource(path=shared / "data/fredmd", column="*", vintages=True)
    found = {pulled.name: pulled for pulled in read_file(source)}
    frame = pd.read_csv(source.path / "2020-04.csv", index_col=0, skiprows=[1])
    assert_stood(found["INDPRO"], "2026-02-27", frame.INDPRO)
    assert list(story(found["INDPRO"])) == ["2015-01-31", "2020-04-30", "2026-02-28"]
    assert found["INDPRO (quarterly)"].series.frequency == "quarterly"


@pytest.mark.parametrize(
    ("file", "name", "count", "day", "column"),
    [
        ("alfred.csv", "PAYEMS_CHG", 12, "2021-04-01", "PAYEMS_CHG_20210305"),
        ("philly_routput.xlsx", "ROUTPUT", 234, "1992-02-15", "ROUTPUT92Q1"),
    ],
)
def test_a_column_for_each_vintage(shared, file, name, count, day, column):
    path = shared / "data/publishers" / file
    (pulled,) = read_file(FileSource(path=path, vintages=True))
    (vintage,) = read_file(FileSource(path=path, column=column))
    assert (pulled.name, len(pulled.vintages.moments)) == (name, count)
    assert outline(pulled.vintages.as_of(np.datetime64(day))) == outline(vintage.series)
