import numpy as np
from pytest import approx
from scipy import stats

from nightcast.models.auto.calibration import pooled_variance, variance_estimates
from nightcast.models.auto.model import Auto
from nightcast.models.tuning import TAIL_DF
from tests.support.cases import (
    airline_values,
    known_of,
    noise,
    seasonal_values,
    series_of,
    settings_for,
)


def fit(values, **keys):
    settings = settings_for("auto", **keys)
    return settings.model("auto").fit(settings.information(series_of(values)))


def test_every_kind_is_a_member_and_the_weights_add_up():
    members = fit(seasonal_values()).details().members
    assert {member.name for member in members} == {"sarima", "ets", "theta", "arma"}
    assert sum(member.weight for member in members) == approx(1)


def test_the_forecast_is_the_members_weighted_mean():
    result = fit(seasonal_values(), transform="none")
    members = result.combination.members
    mean = sum(member.weight * member.fit.predict(6).median for member in members)
    assert result.predict(6).median == approx(mean, rel=1e-3)


def test_the_rest_carry_on_when_a_member_fails_and_the_label_says_so():
    time = np.arange(96)
    values = (1 + 0.5 * np.sin(time * np.pi / 6)) * (20 + time) * (1 + 0.02 * noise(96))
    before = Auto(regressors=(), transform="none").fit(known_of(values))
    after = before.reestimate(known_of([*values, -1.0]))
    members = after.details().members
    assert {member.name for member in members if member.status == "failed"} == {"ets", "theta"}
    assert sum(member.weight for member in members) == approx(1)
    assert after.label.specification == "sarima + arma"
    assert "theta failed: a multiplicative season needs positive values" in after.label.note
    assert np.isfinite(after.predict(12).interval(95)).all()


def test_an_event_that_is_left_out_is_named_in_the_note():
    events = [{"name": "strike", "date": "2008-05"}, {"name": "launch", "date": "2030-01"}]
    label = fit(airline_values() - 15 * (np.arange(144) == 100), events=events).label
    assert label.specification.endswith(", events")
    assert (
        label.note
        == "events left out, as they are still to come, so no data shows their size: launch"
    )


def test_compound_growth_continues_though_most_members_draw_straight_lines():
    path = 100 * 1.02 ** np.arange(124)
    prediction = fit(path[:100] * (1 + 1e-3 * noise(100))).predict(24)
    assert prediction.median == approx(path[100:], rel=0.01)


def test_a_slipped_decimal_is_forgotten_within_a_year():
    values = 100 + noise(120)
    clean = np.diff(fit(values).predict(1).interval(95), axis=0)
    values[-13] *= 100
    assert np.diff(fit(values).predict(1).interval(95), axis=0) < 1.4 * clean


def test_components_add_up_to_the_series():
    values = airline_values() + 15 * (np.arange(144) == 100)
    parts = fit(values, transform="none").details().components
    effects = parts.calendar + parts.outliers + parts.events
    assert parts.trend + parts.seasonal + parts.cycle + effects == approx(values)
    assert parts.outliers[100] == approx(15, abs=2)


def test_intervals_cover_simulated_series():
    """These errors are normal, so the t of the same variance holds a little less in its middle."""
    inside = {80: [], 95: []}
    for seed in range(200):
        values = airline_values(132, seed) if seed % 2 else 100 + noise(132, seed).cumsum()
        prediction = fit(values[:120]).predict(12)
        for level, hits in inside.items():
            lower, upper = prediction.interval(level)
            hits.extend((lower <= values[120:]) & (values[120:] <= upper))
    for level, tolerance in ((80, 0.05), (95, 0.03)):
        half_width = stats.t.ppf(0.5 + level / 200, TAIL_DF) / stats.t.std(TAIL_DF)
        assert np.mean(inside[level]) == approx(2 * stats.norm.cdf(half_width) - 1, abs=tolerance)


def test_variance_follows_recent_errors_and_forgets_an_old_shock():
    def variance(errors, shocks=0.0):
        shocks = np.zeros(240) + shocks
        return pooled_variance(
            variance_estimates(errors[None], np.ones((1, 6)), np.ones(1), shocks, 12)
        )

    calm, time = noise(240), np.arange(240)
    assert (variance(calm * np.where(time >= 216, 3, 1)) > 5 * variance(calm)).all()
    assert variance(calm * np.where(time < 24, 3, 1)) == approx(variance(calm), rel=0.1)
    assert (variance(calm * np.where(abs(time - 198) < 6, 10, 1)) < 2.5 * variance(calm)).all()
    assert (variance(calm, 40 * (time == 238)) > 10 * variance(calm)).all()
    assert variance(calm, 40 * (time == 190)) == approx(variance(calm), rel=0.25)


def test_a_series_that_was_never_negative_stays_so_unless_the_scale_is_stated():
    counts = np.random.default_rng(0).poisson(1.0, 120)
    assert (fit(counts).predict(6).interval(95)[0] == 0).all()
    assert (fit(counts, transform="none").predict(6).interval(95)[0] < 0).all()
