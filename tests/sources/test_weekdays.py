"""Month ends on a weekend, and weeks whose day moves, by every way in."""

import datetime as dt

import numpy as np
import pandas as pd
import pytest

import nightcast
from nightcast.config.sources import FileSource, FredSource
from nightcast.sources.assembly import assemble
from tests.support.project import from_file, from_fred
from tests.support.pulls import by_date, pull_one

NIGHT_1, NIGHT_2 = dt.datetime(2024, 9, 2), dt.datetime(2024, 9, 3)


def numbered(dates):
    return pd.Series(100.0 + np.arange(len(dates)), pd.DatetimeIndex(dates, name="date"), name="x")


def iso(values):
    return dict(zip(values.index.strftime("%F"), values, strict=True))


BUSINESS_DAYS = pd.bdate_range("2024-03-01", "2024-08-30")
SPREAD = numbered(BUSINESS_DAYS.union(pd.date_range("2024-03-31", "2024-08-31", freq="ME")))
THURSDAYS = pd.date_range(end="2024-08-29", periods=50, freq="W-THU")
# Fridays for thirty weeks, and then Thursdays. A holiday moves one of each.
RATE = numbered(
    THURSDAYS + pd.to_timedelta([1] * 9 + [2] + [1] * 20 + [0] * 9 + [1] + [0] * 10, "D")
)

each_case = pytest.mark.parametrize(
    ("code", "given", "expected", "remark"),
    [
        ("D", SPREAD, SPREAD[BUSINESS_DAYS], "3 values for a month's end on a weekend"),
        ("W", RATE, numbered(THURSDAYS), "Thursday, though it was Friday until 2024-04-12"),
    ],
    ids=["spread", "rate"],
)


@each_case
def test_from_fred_with_its_vintages(stand_in, code, given, expected, remark):
    stand_in.fred.publish("X", given - 0.5, on="2024-09-01", frequency=code)
    stand_in.fred.publish("X", given, on="2024-09-02")
    pulled = pull_one(FredSource(id="X", vintages=True))
    assert by_date(pulled.series) == iso(expected)
    assert by_date(pulled.vintages.as_of(np.datetime64("2024-09-01"))) == iso(expected - 0.5)
    assert len(pulled.vintages.values) == 2 * len(expected)
    assert remark in pulled.info.notes


@each_case
def test_from_a_file(tmp_path, code, given, expected, remark):
    given.to_csv(tmp_path / "x.csv")
    pulled = pull_one(FileSource(path=tmp_path / "x.csv"))
    assert by_date(pulled.series) == iso(expected)
    assert remark in pulled.info.notes


@each_case
def test_from_python(caplog, code, given, expected, remark):
    table = nightcast.forecast(given, 2, "naive").table
    following = {"D": ["2024-09-02", "2024-09-03"], "W": ["2024-09-05", "2024-09-12"]}
    assert list(table.target_date.astype(str)) == following[code]
    assert list(table.forecast) == pytest.approx([expected.iloc[-1]] * 2)
    assert remark in caplog.text


def test_any_other_weekend_value_makes_the_series_daily():
    dates = SPREAD.index.union([pd.Timestamp("2024-05-11")])
    series = assemble(dates, numbered(dates))
    assert (series.frequency, series.n_observed) == ("daily", len(dates))


@pytest.mark.parametrize("step", range(3, 11))
def test_a_move_to_any_weekday_keeps_the_weeks_in_a_row(step):
    steps = [7] * 9 + [6, 8] + [7] * 20 + [step] + [7] * 3
    dates = np.datetime64("2020-01-03") + np.cumsum(steps)
    series = assemble(dates, np.arange(len(dates)))
    assert list(series.values) == list(range(len(dates)))
    assert series.dates[-1] == dates[-1]


def test_three_moved_readings_do_not_change_the_weekday():
    dates = THURSDAYS[:-3].append(THURSDAYS[-3:] + pd.Timedelta(days=1))
    assert by_date(assemble(dates, numbered(dates))) == iso(numbered(THURSDAYS))


def history(project):
    return project.rows("SELECT date, value, valid_from, valid_to FROM observation_history")


@pytest.mark.parametrize("step", [3, 6, 10])
def test_a_stored_history_moves_to_the_new_weekday_with_its_revisions(project, stand_in, step):
    rate = numbered(np.datetime64("2024-01-05") + np.cumsum([7] * 20 + [step] + [7] * 3))
    project.configure(x=from_fred("X"))
    stand_in.fred.publish("X", rate[:20], frequency="W")
    project.run(at=NIGHT_1)
    rate.iloc[0] = 99
    stand_in.fred.publish("X", rate)
    assert not project.run(at=NIGHT_2).failed
    weeks = pd.date_range(end=rate.index[-1], periods=len(rate), freq="7D").date
    since = [NIGHT_2] + [NIGHT_1] * 19 + [NIGHT_2] * 4
    current = [(*row, None) for row in zip(weeks, rate, since, strict=True)]
    assert history(project) == [(weeks[0], 100, NIGHT_1, NIGHT_2), *current]


def test_a_history_stored_as_seven_day_weeks_moves_to_business_days(project):
    project.save("x", SPREAD)
    project.configure(x=from_file("x", 'file_frequency = "daily"'))
    project.run(at=NIGHT_1)
    assert len(history(project)) == len(SPREAD)
    project.configure(x=from_file("x"))
    assert not project.run(at=NIGHT_2).failed
    assert history(project) == [(day.date(), SPREAD[day], NIGHT_1, None) for day in BUSINESS_DAYS]
    assert "leaving out 3 values" in project.column("SELECT notes FROM series")[0]
