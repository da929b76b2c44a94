"""What deserves a look is said, without changing a series' status."""

import datetime as dt

import pytest

from nightcast.cli.main import main
from tests.support.project import from_file, monthly

ALERTS = "SELECT run_id, series_id, date::TEXT, kind, is_open FROM alerts"
QUARTERLY = 'frequency = "quarterly"\naggregate = "sum"'


def test_a_suspect_value_is_raised_once_and_stays_open_until_the_next(project, capsys):
    data = monthly(37, seed=1)
    data["2022-12-01"] *= 1000
    project.save("a", data[:36])
    assert "suspect" in project.run().alerts["a"]
    again = project.run()
    assert "suspect" in again.caveats["a"] and not again.alerts
    assert project.rows(ALERTS) == [(1, "a", "2022-12-01", "suspect_value", True)]
    assert "suspect" in project.column("SELECT note FROM forecasts WHERE series_id = 'a'")[0]
    assert project.statuses() == {"a": "ok", "b": "ok"}
    assert project.health() == 0
    assert "suspect_value" in capsys.readouterr().out
    project.save("a", data)
    project.run()
    assert project.rows(ALERTS) == [(1, "a", "2022-12-01", "suspect_value", False)]
    assert project.column("SELECT warnings FROM series_status") == [None, None]


def test_a_gap_that_costs_a_quarter_is_said_and_can_be_filled(project):
    data = monthly(seed=1)
    project.save("a", data.drop(["2021-04-01", "2021-05-01", "2022-10-01"]))
    project.configure(a=from_file("a", QUARTERLY))
    assert "fill_gaps" in project.run().caveats["a"]
    dates = "SELECT date::TEXT FROM alerts WHERE kind = 'missing_period' AND is_open"
    assert project.column(dates) == ["2021-04-01", "2022-10-01"]
    project.configure(a=from_file("a", f"{QUARTERLY}\nfill_gaps = 1"))
    project.run()
    assert project.column(dates) == ["2021-04-01"]
    september, _, november, december = data[-4:]
    total = pytest.approx((september + november) / 2 + november + december)
    filled = project.rows("SELECT date, value FROM observations WHERE is_filled")
    assert filled == [(dt.date(2022, 10, 1), total)]


def test_a_quarter_that_is_merely_unfinished_is_no_alert(project):
    project.save("a", monthly(38, seed=1)[1:])
    project.configure(a=from_file("a", QUARTERLY))
    assert not project.run().caveats


def test_values_dated_in_the_future_are_forecast_with_a_warning(project, capsys):
    project.configure(a=from_file("a"), b=from_file("b", 'end = "2022-06"'))
    summary = project.run(at="2022-06-15")
    assert list(summary.caveats) == ["a"]
    [warning] = project.column("SELECT warnings FROM series_status WHERE series_id = 'a'")
    assert "2022-12-01" in warning and "`end`" in warning
    assert project.statuses() == {"a": "ok", "b": "ok"}
    project.save("later", monthly().shift(2400, "MS"))
    assert main(["forecast", str(project.folder / "later.csv"), "--model", "naive"]) == 0
    assert "in the future" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("keys", "idle"),
    [
        ("stale_after = 3\nend = 2022", "series.a.stale_after"),
        ('holdout = 0\nrefit = "select"', "series.a.refit"),
        ("holdout = 0\nwindow = 12", "series.a.window"),
    ],
)
def test_a_key_without_effect_runs_with_a_warning(project, keys, idle):
    project.configure(a=from_file("a", keys), b=from_file("b"))
    [warning] = project.run().warnings
    assert warning.startswith(f"{idle}: has no effect")
