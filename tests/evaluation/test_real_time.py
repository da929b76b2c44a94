"""Backtests on vintages."""

import json

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from nightcast.history import History
from nightcast.periods import Calendar, Frequency
from tests.support.cases import KINDS, evaluated, noise, series_of, settings_for

FINAL = series_of(100 + noise(40).cumsum())


def releases(first_length=20, rebased_from=None, factor=1000):
    """A vintage a month. A value comes out 5 too high, then 2, and is then final."""
    vintages = {}
    for length in range(first_length, len(FINAL) + 1):
        values = FINAL.values[:length] + np.r_[np.zeros(length - 2), 2, 5]
        is_rebased = rebased_from is not None and length >= rebased_from
        vintages[length] = values * factor if is_rebased else values
    return vintages


def vintages_of(vintages):
    moments = [FINAL.calendar.dates(FINAL.first + length) + 14 for length in vintages]
    ends = [*moments[1:], np.datetime64("NaT", "D")]
    lengths = list(vintages)
    return History(
        FINAL.calendar,
        np.concatenate([FINAL.periods[:length] for length in lengths]),
        np.concatenate(list(vintages.values())),
        np.repeat(moments, lengths),
        np.repeat(ends, lengths),
    )


def run(vintages, kind="naive", **keys):
    latest = FINAL.with_values(vintages[len(FINAL)])
    return evaluated(
        latest, settings_for(kind, holdout=6, horizon=2, **keys), vintages_of(vintages)
    )


def test_each_origin_sees_its_own_vintage_and_is_scored_on_first_releases():
    result = run(releases())
    rows = result.tables["backtests"].query("horizon == 1")
    assert list(rows.forecast) == approx(FINAL.values[33:39] + 5)
    assert list(rows.actual) == approx(FINAL.values[34:40] + 5)
    assert set(rows.data_basis) == set(result.tables["accuracy"].data_basis) == {"real_time"}
    assert not result.warnings


@pytest.mark.parametrize(
    ("kind", "refit"),
    [*((kind, "estimate") for kind in KINDS), ("drift", "none"), ("drift", "select")],
)
def test_a_later_revision_moves_no_earlier_forecast(kind, refit):
    revised = releases()
    revised[40][:10] -= 30
    old, new = (run(e, kind, refit=refit).tables for e in (releases(), revised))
    pd.testing.assert_frame_equal(old["backtests"], new["backtests"])
    assert old["model_forecasts"].upper_95[0] != new["model_forecasts"].upper_95[0]


def test_origins_older_than_the_first_vintage_are_labelled_revised():
    result = run(releases(first_length=37), "drift", refit="none")
    rows = result.tables["backtests"].query("horizon == 1 and model == 'drift'")
    assert list(rows.data_basis) == ["revised"] * 3 + ["real_time"] * 3
    first_vintage = releases()[37]
    slope = (first_vintage[-1] - first_vintage[0]) / 36
    assert rows.forecast.iloc[3] == approx(first_vintage[-1] + slope)
    assert set(result.tables["accuracy"].data_basis) == {"revised"}
    assert result.tables["accuracy"].note.str.contains("only 3 of 6 origins").all()
    assert "3 of 6 origins" in result.warnings[0]


def test_two_periods_released_together_are_still_cut_at_the_origin():
    vintages = releases()
    del vintages[36]
    rows = run(vintages).tables["backtests"].query("horizon == 1")
    assert rows.forecast.iloc[2] == approx(FINAL.values[35] + 2)
    assert set(rows.data_basis) == {"real_time"}


@pytest.mark.parametrize("factor", [1000, 0.8])
def test_a_rebasing_is_not_scored_as_an_error(factor):
    plain = run(releases(), "drift").tables
    rebased = run(releases(rebased_from=37, factor=factor), "drift").tables
    is_before = plain["backtests"].origin_date < FINAL.dates[36]
    in_own_base = plain["backtests"].actual * np.where(is_before, 1, factor)
    assert list(rebased["backtests"].actual) == approx(list(in_own_base))
    assert rebased["backtests"].note.str.contains("rebasing").any()
    plain, rebased = (tables["accuracy"] for tables in (plain, rebased))
    for score in ("mase", "coverage_80", "skill", "skill_vs_simple"):
        assert list(rebased[score]) == approx(list(plain[score]), nan_ok=True)
    for score in ("rmse", "mae", "bias", "interval_score_95"):
        assert list(rebased[score]) == approx(list(factor * plain[score]))


def test_estimates_are_not_carried_across_a_rebasing():
    fresh = run(releases(), "drift", refit="select").tables["backtests"]
    rebased = run(releases(rebased_from=37), "drift", refit="none").tables["backtests"]
    first_after = fresh.index[fresh.origin_date == FINAL.dates[36]][0]
    assert rebased.std_error[first_after] == approx(1000 * fresh.std_error[first_after])


def test_real_gdp_vintages_give_the_first_releases_that_fred_lists(shared):
    def observations(name):
        reply = json.loads((shared / f"data/http/fred/observations_GDP_{name}.json").read_text())
        return pd.DataFrame(reply["observations"]).query("value != '.'").astype({"value": float})

    spans, calendar = observations("all_releases"), Calendar(Frequency.QUARTERLY)
    last_days = spans.realtime_end.replace("9999-12-31", "NaT").to_numpy("datetime64[D]")
    vintages = History(
        calendar,
        calendar.periods(spans.date.to_numpy("datetime64[D]")),
        spans.value.to_numpy(),
        spans.realtime_start.to_numpy("datetime64[D]"),
        last_days + np.timedelta64(1, "D"),
    )
    latest = vintages.as_of(np.datetime64("2024-11-03"))
    result = evaluated(latest, settings_for("naive", holdout=40, horizon=1), vintages)
    rows = result.tables["backtests"]
    first_releases = observations("output_type4").value.to_numpy()
    assert set(rows.data_basis) == {"real_time"}
    assert rows.forecast.to_numpy() == approx(first_releases[-41:-1])
    assert rows.actual.to_numpy() == approx(first_releases[-40:])
