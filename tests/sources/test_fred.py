"""The FRED client, over HTTP."""

import json
import urllib.request

import numpy as np
import pandas as pd
import pytest

from nightcast.config.sources import FredSource
from nightcast.errors import SourceError, TransientSourceError
from nightcast.sources import fred, fred_client
from tests.support.pulls import UNRATE, by_date, pull_one
from tests.support.stand_in import faults

HISTORY = FredSource(id="X", vintages=True)


def spans(vintages):
    dates = vintages.calendar.dates(vintages.periods)
    columns = (dates, vintages.valid_from, vintages.valid_to)
    return list(zip(*(map(str, days) for days in columns), vintages.values, strict=True))


def test_a_series_comes_with_its_description_and_keeps_its_gaps(stand_in):
    values = {"2025-08-01": None, "2025-09-01": 4.4, "2025-10-01": None, "2025-11-01": 4.6}
    stand_in.fred.publish("X", values, title='Jobs & "wages" <電>', adjustment="NSA")
    pulled = pull_one(UNRATE, id="X")
    assert by_date(pulled.series) == {"2025-09-01": 4.4, "2025-10-01": None, "2025-11-01": 4.6}
    assert (pulled.info.title, pulled.info.units) == ('Jobs & "wages" <電>', "Units")
    assert pulled.series.is_adjusted is False
    assert pulled.vintages is None


@pytest.mark.parametrize(
    ("series_id", "frequency"),
    [("GDPA", "annual"), ("GDP", "quarterly"), ("ICNSA", "weekly"), ("DGS10", "business_daily")],
)
def test_each_frequency_keeps_its_dates(stand_in, series_id, frequency):
    series = pull_one(UNRATE, id=series_id).series
    assert series.frequency == frequency
    assert by_date(series) == stand_in.fred.find(series_id).latest


def test_every_page_is_fetched(stand_in):
    stand_in.fred.page_size = 100
    assert by_date(pull_one(UNRATE).series) == stand_in.fred.find("UNRATE").latest
    assert len(stand_in.received("observations")) > 3


def test_a_list_that_stops_short_of_its_count_is_not_taken_for_data(stand_in):
    stand_in.fred.page_size = 100
    stand_in.inject(faults.reply('<observations count="0"/>'), matching="offset=200")
    with pytest.raises(TransientSourceError, match="truncated: it has 200 of"):
        pull_one(UNRATE)


def test_a_list_past_the_limit_is_refused_after_one_page(stand_in, monkeypatch):
    monkeypatch.setattr(fred_client, "MAX_ROWS", 150)
    stand_in.fred.page_size = 100
    with pytest.raises(SourceError, match="the limit is 150"):
        pull_one(UNRATE)
    assert len(stand_in.received("observations")) == 1


def test_series_that_cannot_be_used_say_why(stand_in):
    stand_in.fred.publish("HALF", {"2020-01-01": 1, "2020-07-01": 2}, frequency="SA")
    stand_in.fred.publish("BLANK", {"2020-01-01": None})
    stand_in.fred.publish("EMPTY", {})
    stand_in.fred.publish("WORDS", {"2020-01-01": "many"})
    causes = {
        "NOSUCH": "does not exist.*nightcast search",
        "HALF": "has the frequency SA",
        "BLANK": "no values",
        "EMPTY": "no values",
        "WORDS": "malformed fields",
    }
    for series_id, cause in causes.items():
        with pytest.raises(SourceError, match=cause) as failure:
            pull_one(UNRATE, id=series_id)
        assert not isinstance(failure.value, TransientSourceError)


def test_the_process_keeps_its_own_url_opener(monkeypatch):
    monkeypatch.setenv("HTTPS_PROXY", "http://proxy.invalid")
    monkeypatch.setattr(urllib.request, "_opener", None)
    fred_client.FredClient()
    assert urllib.request._opener is None


def test_vintages_are_half_open_spans_and_a_blanked_value_ends(stand_in):
    stand_in.fred.publish("X", {"2020-01-01": 1, "2020-02-01": 5}, on="2020-03-10")
    stand_in.fred.publish("X", {"2020-02-01": 6, "2020-03-01": 7}, on="2020-04-10")
    stand_in.fred.publish("X", {"2020-01-01": None}, on="2020-05-10")
    assert spans(pull_one(HISTORY).vintages) == [
        ("2020-01-01", "2020-03-10", "2020-05-10", 1),
        ("2020-02-01", "2020-03-10", "2020-04-10", 5),
        ("2020-02-01", "2020-04-10", "NaT", 6),
        ("2020-03-01", "2020-04-10", "NaT", 7),
    ]


def test_a_history_over_the_cap_has_only_its_true_revision(stand_in):
    days = [str(day.date()) for day in pd.date_range("2005-01-01", periods=4_100)]
    for number, day in enumerate(days):
        stand_in.fred.publish("X", {day: number}, on=day, frequency="D")
    join = days[fred.VINTAGES_PER_REQUEST]
    stand_in.fred.publish("X", {days[0]: -1}, on=join)
    assert spans(pull_one(HISTORY).vintages) == [
        (days[0], days[0], join, 0),
        (days[0], join, "NaT", -1),
        *((day, day, "NaT", number) for number, day in enumerate(days) if number),
    ]
    assert len(stand_in.received("realtime_start")) == 3


def test_a_series_that_alfred_lacks_names_the_key_to_remove(stand_in):
    refusal = '<error code="400" message="The series does not exist in ALFRED." />'
    stand_in.inject(faults.reply(refusal, 400), matching="vintagedates")
    with pytest.raises(SourceError, match="Remove `vintages = true`"):
        pull_one(HISTORY)


@pytest.mark.parametrize("window", [7, 1_900])
def test_recorded_gdp_vintages_survive_any_window(real_stand_in, shared, monkeypatch, window):
    monkeypatch.setattr(fred, "VINTAGES_PER_REQUEST", window)
    recording = shared / "data/http/fred/observations_GDP_all_releases.json"
    rows = [row for row in json.loads(recording.read_text())["observations"] if row["value"] != "."]
    vintages = pull_one(HISTORY, id="GDP").vintages
    assert [(date, first, value) for date, first, _, value in spans(vintages)] == [
        (row["date"], row["realtime_start"], float(row["value"])) for row in rows
    ]
    assert by_date(vintages.as_of(np.datetime64("2014-03-01")))["2013-10-01"] == 17080.7


def test_recorded_replies(stand_in, shared):
    def recorded(name, code=200):
        return faults.reply((shared / "data/http/fred" / name).read_bytes(), code)

    stand_in.inject(recorded("series_PAYEMS_2015.xml"), times=1)
    pulled = pull_one(UNRATE)
    assert (pulled.info.units, pulled.series.is_adjusted) == ("Thousands of Persons", True)
    stand_in.inject(recorded("error_400_no_series.xml", 400), times=1)
    with pytest.raises(SourceError, match="UNRATE does not exist"):
        pull_one(UNRATE)
    stand_in.inject(recorded("error_400_key_not_registered.json", 400), times=1)
    with pytest.raises(SourceError, match="rejected the API key"):
        pull_one(UNRATE)
