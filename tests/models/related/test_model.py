"""`bvar`, and `auto` with related series, on data from known processes."""

import datetime as dt
from dataclasses import replace

import numpy as np
import pytest
from scipy import signal

from nightcast.errors import RefusedError
from nightcast.information import Event, InformationSet
from nightcast.models.auto.model import Auto
from nightcast.models.guarded import fit_model
from nightcast.models.related import evidence, model
from nightcast.models.related.inputs import MAX_RELATED
from nightcast.models.related.model import Bvar
from tests.support.cases import FREQUENCIES, noise, seasonal_values, series_of

both_kinds = pytest.mark.parametrize("kind", [Auto(), Bvar()], ids=["auto", "bvar"])
N = 240


def walk(n=N, seed=0):
    return noise(n, seed).cumsum() - 1


def led(lag=2, n=N):
    """A target that follows `leader`, and its next values."""
    leader = walk(n + 12)
    target = np.append(np.zeros(lag), leader)[: n + 12] + 0.1 * walk(n + 12, 1)
    related = {"leader": series_of(leader[:n]), "other": series_of(walk(n, 2))}
    return InformationSet(series_of(target[:n]), related=related), target[n:]


def given(known, **related):
    return replace(known, related={**known.related, **related})


def appended(series, *values):
    return series.with_values(np.append(series.values, values))


def assert_same(one, other, tolerance=1e-9):
    assert one.centre == pytest.approx(other.centre, abs=tolerance)
    assert one.std_error == pytest.approx(other.std_error, abs=tolerance)


@both_kinds
def test_a_leading_series_is_followed_with_narrow_intervals_for_as_long_as_it_leads(kind):
    known, future = led()
    forecast = kind.fit(known).predict(3)
    assert forecast.centre[:2] == pytest.approx(future[:2], abs=0.35)
    # `auto` sizes its errors by the last few periods', so it can be a third out.
    assert forecast.std_error / [0.1, 0.14, 1.0] == pytest.approx(1, abs=0.5)


def test_the_specification_says_when_related_series_change_nothing():
    known = InformationSet(series_of(walk()), related={"other": series_of(walk(N, 2))})
    fit = Auto().fit(known)
    assert "idle" in fit.label.specification
    assert fit.predict(3).centre == pytest.approx(fit.plain.predict(3).centre)
    assert "idle" not in Auto().fit(led()[0]).label.specification


def test_members_show_the_weight_of_the_bvar():
    members = Auto().fit(led()[0]).details().members
    assert sum(member.weight for member in members) == pytest.approx(1)
    assert members[-1].name == "bvar"
    assert members[-1].weight > 0.9


def test_noise_leaves_auto_as_it_is_even_when_it_is_out_sooner():
    target = series_of(seasonal_values(N))
    related = {f"noise {seed}": series_of(noise(N + seed % 3, seed)) for seed in range(1, 21)}
    fit = Auto().fit(InformationSet(target, related=related))
    assert_same(fit.predict(12), Auto().fit(InformationSet(target)).predict(12), 0.05)
    assert fit.details().members[-1].weight < 0.05


@both_kinds
def test_a_scenario_on_an_estimated_var_is_near_the_closed_form(kind):
    x = signal.lfilter([1], [1, -0.7], noise(420, 1))
    y = signal.lfilter([0, 0.8], [1, -0.5], x) + signal.lfilter([1], [1, -0.5], noise(420, 2))
    known = InformationSet(series_of(y), related={"x": series_of(x)})
    fit = kind.fit(known)
    low, high = (
        fit.extend(given(known, x=appended(known.related["x"], np.nan, value))).predict(4)
        for value in (0.0, 2.0)
    )
    between = 0.7 / (1 + 0.7**2)  # how x in the gap answers x after it
    effects = signal.lfilter([0, 0.8], [1, -0.5], 2 * np.array([between, 1, 0.7, 0.49]))
    assert high.centre - low.centre == pytest.approx(
        effects, rel=0.2, abs=1e-6
    )  # two standard errors
    assert high.std_error == pytest.approx(low.std_error)
    assert high.std_error[2] < 0.9 * fit.predict(4).std_error[2]


@both_kinds
@pytest.mark.parametrize("factor", [1, -1e6])
def test_a_copy_that_is_out_sooner_settles_the_forecast(kind, factor):
    values = walk(N + 2)
    copies = {name: series_of(factor * values) for name in ("copy", "again")}
    forecast = kind.fit(InformationSet(series_of(values[:N]), related=copies)).predict(3)
    assert forecast.centre[:2] == pytest.approx(values[N:], abs=0.05)
    assert forecast.std_error[1] < 0.1 < forecast.std_error[2]
    assert np.isfinite(forecast.paths(20)).all()


@both_kinds
def test_a_quarter_is_nowcast_ever_more_closely_as_its_months_come_out(kind):
    months = walk(N + 3)
    quarters = months.reshape(-1, 3).mean(axis=1) + 0.05 * walk(N // 3 + 1, 1)
    known = InformationSet(
        series_of(quarters[:-1], "quarterly"), related={"m": series_of(months[:N])}
    )
    fit = kind.fit(known)
    nowcasts = [fit.extend(given(known, m=series_of(months[: N + k]))).predict(1) for k in range(4)]
    assert (np.diff([nowcast.std_error[0] for nowcast in nowcasts]) < 0).all()
    assert nowcasts[-1].centre[0] == pytest.approx(quarters[-1], abs=0.2)


@pytest.mark.parametrize("months_out", range(3, 8))
def test_a_first_fit_uses_months_that_cover_the_quarter_or_more(months_out):
    months = walk(N + 9, months_out)
    quarters = months.reshape(-1, 3).mean(axis=1) + 0.05 * walk(N // 3 + 3, 1)
    related = {"m": series_of(months[: N + months_out])}
    fit = Auto().fit(InformationSet(series_of(quarters[:-3], "quarterly"), related=related))
    assert fit.label.note is None
    assert fit.predict(1).centre[0] == pytest.approx(quarters[-3], abs=0.25)


def test_a_month_is_nowcast_ever_more_closely_as_its_days_come_out():
    days = series_of(walk(3684), "daily")  # to January 2010
    months = days.dates.astype("datetime64[M]").astype(int) - 360
    means = np.bincount(months, days.values) / np.bincount(months)
    target = series_of(means[:-1] + 0.05 * walk(120, 1)[::-1] - 0.05 * noise(120, 1)[0])
    known = InformationSet(target, related={"days": days.between(last=days.last - 31)})
    fit = Bvar().fit(known)
    nowcasts = [
        fit.extend(given(known, days=days.between(last=days.last - left))).predict(1)
        for left in (31, 25, 10, 0)
    ]
    assert (np.diff([nowcast.std_error[0] for nowcast in nowcasts]) < 0).all()
    for nowcast in nowcasts:
        assert abs(nowcast.centre[0] - means[-1]) < 3 * nowcast.std_error[0]


def test_a_season_in_the_leader_is_not_passed_on():
    known, future = led()
    season = np.resize(10 * noise(12, 5), N)
    seasonal = known.related["leader"].with_values(known.related["leader"].values + season)
    forecast = Bvar().fit(given(known, leader=seasonal)).predict(2)
    assert forecast.centre == pytest.approx(future[:2], abs=1.0)
    assert forecast.std_error[0] < 0.6


def test_an_event_keeps_its_whole_effect():
    known, _ = led()
    values = known.series.values.copy()
    values[100] += 30
    events = (Event("strike", dt.date(2008, 5, 1)), Event("strike", dt.date(2020, 1, 1)))
    known = known.with_series(series_of(values))
    effects = [
        np.subtract(
            *(Auto().fit(replace(k, events=e)).predict(1).centre for e in (events, events[:1]))
        )
        for k in (known, replace(known, related={}))
    ]
    assert effects[0] == pytest.approx(effects[1], abs=0.01)


@pytest.mark.parametrize("frequency", FREQUENCIES)
def test_any_mix_of_frequencies_with_gaps_and_late_starts_is_forecast(frequency):
    def ending_in_2020(frequency, n, seed):
        series = series_of(walk(n, seed), frequency, "2020-06-17")
        series.values[[n // 2, n - 3]] = np.nan
        return replace(series, first=series.first - n)

    counts = dict(zip(FREQUENCIES, (30, 50, 100, 200, 900, 1000), strict=True))
    related = {name: ending_in_2020(name, n, n) for name, n in counts.items()}
    known = InformationSet(ending_in_2020(frequency, 60, 0), related=related)
    fit = Bvar().fit(known)
    used = {"weekly": 4, "business_daily": 3, "daily": 3}.get(frequency, 7)
    assert f"of {used} series" in fit.label.specification
    assert ("less frequent" in (fit.label.note or "")) == (used < 7)
    assert np.isfinite(fit.predict(5).paths(10)).all()
    assert fit.predict(5).centre == pytest.approx(fit.predict(30).centre[:5])


def test_series_that_cannot_help_are_left_out_by_name():
    known, _ = led()
    useless = {
        "flat": series_of(np.ones(N)),
        "line": series_of(np.arange(N)),
        "new": series_of(walk(10), start="2019-03-01"),
        "empty": series_of([]),
        "dead": series_of(walk(100)),
        "broken": series_of([*walk(N - 1), np.inf]),
    }
    fit = Auto().fit(given(known, **useless))
    assert_same(fit.predict(6), Auto().fit(known).predict(6))
    assert fit.label.note == (
        "left out broken: not finite; left out dead: ended long ago; "
        "left out empty, new: too short; left out flat, line: constant or a straight line"
    )
    alone = Auto().fit(replace(known, related=useless))
    assert_same(alone.predict(6), Auto().fit(replace(known, related={})).predict(6), 0)
    assert alone.label.note.startswith("forecast without related series; left out")


def test_a_short_target_is_forecast_alone():
    known = led()[0].with_series(series_of(walk(20), start="2018-05-01"))
    assert "the target is too short" in Auto().fit(known).label.note


def test_a_bvar_that_breaks_down_leaves_plain_auto(monkeypatch):
    def fail(*_):
        raise np.linalg.LinAlgError("not positive definite")

    monkeypatch.setattr(evidence.Evidence, "forecast", fail)
    label = fit_model(Auto(), led()[0]).label
    assert not label.is_fallback
    assert label.note == "forecast without related series: not positive definite"


def test_a_weekly_target_follows_a_daily_leader():
    days = series_of(walk(7 * 151), "daily", "2000-01-02")
    means = days.values.reshape(-1, 7).mean(axis=1)
    weeks = series_of(means[:-1] + 0.1 * walk(150, 1), "weekly", "2000-01-08")
    forecast = Auto().fit(InformationSet(weeks, related={"days": days})).predict(2)
    assert forecast.median[0] - weeks.values[-1] == pytest.approx(means[-1] - means[-2], abs=0.4)
    assert forecast.std_error[0] < 0.3


def test_too_many_series_are_refused():
    known, _ = led()
    related = dict.fromkeys(map(str, range(MAX_RELATED + 1)), known.series)
    with pytest.raises(RefusedError, match=f"the limit is {MAX_RELATED}. Name fewer"):
        fit_model(Auto(), replace(known, related=related))


def test_a_series_that_goes_missing_only_widens_the_forecast():
    known, _ = led()
    ahead = given(known, leader=appended(known.related["leader"], 0.0))
    fit = Auto().fit(ahead)
    without = fit.extend(replace(known, related={"other": known.related["other"]})).predict(3)
    assert without.std_error[2] > fit.predict(3).std_error[2]
    assert np.isfinite(without.centre).all()


def test_targets_share_one_fit_whatever_the_names_and_order():
    a, b, c = (series_of(walk(N - seed, seed + 10)) for seed in range(3))
    one = Bvar().fit(InformationSet(a, related={"b": b, "c": c}))
    other = Bvar().fit(InformationSet(c, related={"z": b, "y": replace(a)}))
    assert one.evidence.system is other.evidence.system


def test_a_backtest_is_the_same_with_empty_caches_and_whatever_comes_later():
    def backtest(known):
        fit = Auto().fit(known.at_origin(known.series.first + 200))
        for period in known.series.first + np.array([201, 215, 216]):
            fit = fit.reestimate(known.at_origin(int(period)))
        return fit.predict(6)

    known, _ = led()
    Auto().fit(known).predict(6)
    first = backtest(known)
    for module in (model, evidence):
        for cached in filter(lambda item: hasattr(item, "cache_clear"), vars(module).values()):
            cached.cache_clear()
    other = series_of(np.append(known.related["leader"].values[:217], walk(N - 217, 9)))
    assert_same(backtest(given(known, leader=other)), first, 0)


def test_estimates_are_renewed_when_a_series_changes_units():
    known, _ = led()
    rescaled = given(known, leader=series_of(1000 * known.related["leader"].values))
    fit = Bvar().fit(known)
    assert_same(fit.reestimate(rescaled).predict(3), fit.predict(3), 1e-6)
