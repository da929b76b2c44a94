"""The Census client, over HTTP."""

import json

import pytest

from nightcast.errors import SourceError, TransientSourceError
from tests.support.pulls import RETAIL, UNRATE, by_date, pull_one
from tests.support.stand_in import faults
from tests.support.stand_in.synthetic import synthetic_values

STARTS = {"program": "resconst", "category": "STARTS", "data_type": "TOTAL"}


def table(*rows):
    return faults.reply(json.dumps([["cell_value", "time", "error_data", "geo_level_code"], *rows]))


@pytest.mark.parametrize("geo", ["US", "MW"])
def test_unsorted_rows_of_one_region_become_a_series(stand_in, geo):
    pulled = pull_one(RETAIL, **STARTS, geo=geo)
    assert by_date(pulled.series) == synthetic_values(f"STARTS/TOTAL/{geo}", is_adjusted=False)
    assert pulled.info.title == f"Housing starts: total, {geo}, not seasonally adjusted"
    assert (pulled.info.units, pulled.series.is_adjusted) == ("Thousands of units", False)


def test_quarters_are_dated_by_their_first_day(stand_in):
    series = pull_one(RETAIL, program="hv", category="RATE", data_type="HOR", adjusted=True).series
    assert by_date(series) == synthetic_values("RATE/HOR/US", "Q")


@pytest.mark.parametrize(
    ("program", "geo", "frequency"),
    [("bfs", "US", "M"), ("mhs2", "WE", "M"), ("qtax", "US", "Q"), ("qtax", "TX", "Q")],
)
def test_programs_that_need_a_place_or_capitals_get_them(stand_in, program, geo, frequency):
    series = pull_one(RETAIL, program=program, geo=geo).series
    assert by_date(series) == synthetic_values(f"44X72/SM/{geo}", frequency, is_adjusted=False)


def test_a_marker_is_a_noted_gap_and_other_rows_are_left_out(stand_in):
    stand_in.inject(
        table(
            ["1,200", "2020-03", "no", "US"],
            ["(S)", "2020-02", "no", "US"],
            ["0.5", "2020-02", "yes", "US"],
            ["77", "2020-02", "no", "WE"],
            ["-3", "2020-01", "no", "US"],
        )
    )
    pulled = pull_one(RETAIL)
    assert by_date(pulled.series) == {"2020-01-01": -3, "2020-02-01": None, "2020-03-01": 1200}
    assert "2020-02 (S)" in pulled.info.notes


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({**STARTS, "adjusted": True}, "adjusted = true .an empty reply, HTTP 204"),
        ({"program": "mart"}, 'no program "mart"'),
        ({"program": "bfs", "geo": "TX"}, 'no geo "TX".*Use one of: US'),
        ({**STARTS, "geo": "NE"}, "Use one of: MW, NO, SO, US, WE"),
    ],
)
def test_a_wrong_code_is_named_and_not_retried(stand_in, changes, cause):
    with pytest.raises(SourceError, match=cause) as failure:
        pull_one(RETAIL, **changes)
    assert not isinstance(failure.value, TransientSourceError)


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ([["1", "soon", "no", "US"]], 'unreadable period "soon"'),
        ([["1", "2020-01", "no", "US"], ["1", "2020-Q2", "no", "US"]], "mixture of frequencies"),
        ([["1", "2020-01"]], "not a table"),
        ([], "no rows"),
    ],
)
def test_a_malformed_table_is_refused(stand_in, rows, cause):
    stand_in.inject(table(*rows))
    with pytest.raises(SourceError, match=cause):
        pull_one(RETAIL)


def test_recorded_replies(stand_in, shared):
    folder = shared / "data/http/census"
    stand_in.inject(faults.reply((folder / "eits_hv_2025.json").read_bytes()), times=1)
    series = pull_one(RETAIL, program="hv", category="RATE", data_type="HOR").series
    assert (str(series.dates[0]), list(series.values)) == ("2025-01-01", [65.1, 65.0, 65.3, 65.7])
    stand_in.inject(faults.reply((folder / "invalid_key_fragment.html").read_bytes()))
    with pytest.raises(SourceError, match="rejected the API key"):
        pull_one(RETAIL)


def test_census_and_fred_agree_on_housing_starts(real_stand_in):
    census = pull_one(RETAIL, **STARTS).series
    fred = pull_one(UNRATE, id="HOUSTNSA").series
    assert census.first == fred.first
    # The two copies were saved in different years, so the latest months have been revised.
    assert list(census.values[:680]) == list(fred.values[:680])
