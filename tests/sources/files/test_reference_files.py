"""Real downloads, against pandas told exactly how to read each, and against known values."""

import numpy as np
import pandas as pd
import pytest

from nightcast.config.files import FileSource
from nightcast.sources.assembly import describe
from nightcast.sources.files.read import read_file

PANELS = ["census", "m3_monthly", "m3_quarterly", "macro", "tourism_monthly", "tourism_quarterly"]
HONG_KONG = "hk/table_915-91201_web_download_2026.csv"


def observed(pulled):
    return pd.Series(pulled.series.values, pd.DatetimeIndex(pulled.series.dates)).dropna()


def assert_reads_as(pulled, expected):
    found, expected = observed(pulled), expected.dropna()
    assert np.array_equal(found.index, expected.index), pulled.name
    assert np.allclose(found, expected, rtol=1e-14, atol=0), pulled.name


@pytest.fixture
def read(shared):
    def one(name, column=None):
        (pulled,) = read_file(FileSource(path=shared / "data" / name, column=column))
        return pulled

    return one


def test_every_two_column_download(shared, read):
    paths = [*shared.glob("data/fred*/[A-Z]*.csv"), *shared.glob("data/hk/hk_*.csv")]
    assert len(paths) == 30
    for path in paths:
        frame = pd.read_csv(path, na_values=".")
        dates = frame.get("obs_start_dt", frame.iloc[:, 0])
        assert_reads_as(read(path), frame.iloc[:, -1].set_axis(pd.DatetimeIndex(dates)))


@pytest.mark.parametrize("name", ["2015-01", "2020-04", "2026-02-MD", "2026-02-QD"])
def test_every_column_of_fred_md_and_qd(shared, name):
    path, is_quarterly = shared / f"data/fredmd/{name}.csv", name.endswith("QD")
    extra_rows = [1, 2] if is_quarterly else [1]
    frame = pd.read_csv(path, index_col=0, skiprows=extra_rows)
    periods = pd.to_datetime(frame.index, format="%m/%d/%Y").to_period("Q" if is_quarterly else "M")
    found = read_file(FileSource(path=path, column="*"))
    assert [pulled.name for pulled in found] == list(frame.columns)
    for pulled in found:
        assert_reads_as(pulled, frame[pulled.name].set_axis(periods.to_timestamp()))


@pytest.mark.parametrize(
    ("name", "span", "first", "last"),
    [
        ("formats/FYFSD*", "annual, 1901-01-01 to 2021-01-01, 121", 63, -2772179),
        ("formats/GASREGM*", "monthly, 2020-08-01 to 2025-08-01, 61", 2.182, 3.133),
        ("formats/GS10*", "monthly, 1953-04-01 to 2016-12-01, 765", 2.83, 2.49),
        ("formats/HOUST_excel*", "monthly, 1993-01-01 to 2016-06-01, 282", 1210, 1189),
        ("formats/HOUST_fredgraph*", "monthly, 1985-01-01 to 2020-02-01, 422", 1711, 1599),
        ("census/SeriesReport*", "monthly, 1992-01-01 to 2019-12-01, 336", 1509, 6630),
        ("longmemory/nile*", "annual, 0622-01-01 to 1284-01-01, 663", 1157, 1097),
    ],
)
def test_other_layouts(shared, read, name, span, first, last):
    (path,) = (shared / "data").glob(name)
    series = read(path).series
    assert describe(series) == f"{span} values, no gaps"
    assert series.values[[0, -1]].tolist() == [first, last]


def test_freds_workbook_equals_its_csv(read):
    workbook = read("formats/MRTSSM4453USN_fredgraph_2023.xls")
    assert_reads_as(workbook, observed(read("fred_older/MRTSSM4453USN_2023.csv")))
    assert (workbook.info.units, workbook.series.is_adjusted) == ("Millions of Dollars", False)


def test_weekly_and_daily_calendars(read):
    claims, yields = read("fred/ICNSA.csv").series, read("fred/DGS10.csv").series
    assert str(claims.calendar.dates(claims.last + 1)) == "2024-03-09"
    assert str(yields.calendar.dates(yields.last + 2)) == "2026-08-03"


@pytest.mark.parametrize(
    ("program", "count", "name", "first", "value"),
    [
        ("FTD", 6, "BOPGS_BAL_US_SA", "1992-01-01", -2026),
        ("MRTS", 260, "44000_SM_US_NSA", "1992-01-01", 130683),
        ("RESCONST", 110, "ASTARTS_TOTAL_US_SA", "1959-01-01", 1657),
        ("RESSALES", 33, "SOLD_AVERAG_US_NSA", "1975-01-01", 39500),
    ],
)
def test_census_bulk_files(shared, program, count, name, first, value):
    path = shared / f"data/census/{program}-mf.csv"
    found = {pulled.name: pulled for pulled in read_file(FileSource(path=path, column="*"))}
    assert len(found) == count
    assert observed(found[name]).head(1).to_dict() == {pd.Timestamp(first): value}

    rows = pd.read_csv(path, skiprows=path.read_text().splitlines().index("DATA") + 1, dtype=str)
    estimates = pd.to_numeric(rows.val[rows.dt_idx != "0"], errors="coerce").dropna()
    values = np.concatenate([observed(pulled) for pulled in found.values()])
    assert np.allclose(np.sort(values), np.sort(estimates), rtol=1e-14, atol=0)


@pytest.mark.parametrize(
    ("census", "fred", "through"),
    [("STARTS_TOTAL_US_NSA", "HOUSTNSA", "2020"), ("ASTARTS_TOTAL_US_SA", "HOUST", "2016")],
)
def test_census_and_fred_agree_on_housing_starts(read, census, fred, through):
    # Later years were revised between the two downloads.
    expected = observed(read(f"fred/{fred}.csv"))[:through]
    assert observed(read("census/RESCONST-mf.csv", census))[:through].equals(expected)


def test_the_hong_kong_web_table(shared, read):
    assert len(read_file(FileSource(path=shared / "data" / HONG_KONG, column="*"))) == 10
    total = observed(read(HONG_KONG, "Local consumption of electricity / All groups"))
    longer = observed(read("hk/hk_electricity_total_monthly_1979_2026.csv"))
    assert total[:"2026-02"].equals(longer["2025":].round())
    assert observed(read(HONG_KONG, "Local consumption of gas / Domestic"))["2026-04-01"] == 1374


@pytest.mark.parametrize("panel", PANELS)
def test_a_panel_as_a_long_file(shared, files, panel):
    frame = pd.read_csv(shared / f"panels/{panel}.csv.gz")
    found = read_file(files.source(frame.to_csv(index=False), column="*"))
    frame = frame.dropna()
    assert [pulled.name for pulled in found] == list(frame.series_id.unique())
    values = pd.concat(map(observed, found))
    assert np.array_equal(values, frame.value)
    assert np.array_equal(values.index, pd.DatetimeIndex(frame.date))
