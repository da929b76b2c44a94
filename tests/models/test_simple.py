"""The random walks, against their textbook formulas."""

import numpy as np
import pytest
from pytest import approx

from nightcast.errors import ModelError
from nightcast.models.simple import Walk
from nightcast.models.transform import Transform
from tests.support.cases import known_of, noise, seasonal_values, series_of

STEPS = np.arange(1, 27)


def test_naive_repeats_the_last_value_and_widens_with_the_root_of_the_horizon():
    values = noise(60).cumsum()
    prediction = Walk().fit(series_of(values)).predict(26)
    assert prediction.median == approx(np.full(26, values[-1]))
    assert prediction.std_error == approx(np.sqrt(np.mean(np.diff(values) ** 2) * STEPS))


def test_drift_follows_the_chord_and_counts_the_slopes_error():
    values = (0.5 + noise(60)).cumsum()
    prediction = Walk(has_drift=True).fit(series_of(values)).predict(26)
    assert prediction.median == approx(values[-1] + STEPS * (values[-1] - values[0]) / 59)
    sigma = np.diff(values).std(ddof=1)
    assert prediction.std_error == approx(sigma * np.sqrt(STEPS * (1 + STEPS / 59)))


def test_seasonal_naive_repeats_the_last_year_and_widens_once_a_year():
    values = seasonal_values(50)
    prediction = Walk(12).fit(series_of(values)).predict(26)
    assert prediction.median == approx(np.resize(values[-12:], 26))
    variance = np.mean((values[12:] - values[:-12]) ** 2)
    assert prediction.std_error == approx(np.sqrt(variance * np.ceil(STEPS / 12)))


def test_a_gap_in_the_last_year_is_filled_from_the_year_before_with_a_wider_interval():
    values = seasonal_values(48)
    values[38] = np.nan
    prediction = Walk(12).fit(series_of(values)).predict(4)
    assert prediction.median == approx(values[[36, 37, 26, 39]])
    assert prediction.std_error[2] == approx(np.sqrt(2) * prediction.std_error[0])


def test_a_month_that_was_never_observed_takes_the_last_value():
    values = seasonal_values(48)
    values[1::12] = np.nan
    assert Walk(12).fit(series_of(values)).predict(2).median == approx(values[[36, 47]])


def test_a_change_over_a_gap_counts_as_several_steps():
    fit = Walk().fit(series_of([1, np.nan, np.nan, np.nan, 5, 6]))
    assert fit.predict(1).std_error == approx([np.sqrt((4**2 / 4 + 1) / 2)])


def test_drift_in_logs_grows_by_a_percentage():
    fit = Walk(1, True, Transform.LOG).fit(series_of([100, 108, 121]))
    assert fit.predict(1).median == approx([133.1])
    assert fit.label.specification == "log, drift"


def test_extending_keeps_the_estimates_and_reestimating_does_not():
    fit, longer = Walk(has_drift=True).fit(series_of([1, 3, 3])), series_of([1, 3, 3, 10])
    assert fit.extend(known_of(longer)).predict(1).median == approx([11])
    assert fit.reestimate(known_of(longer)).predict(1).median == approx([13])


@pytest.mark.parametrize("walk", [Walk(), Walk(12), Walk(has_drift=True)])
def test_components_add_up_and_residuals_are_one_step_errors(walk):
    values = seasonal_values(40)
    fit = walk.fit(series_of(values))
    parts = fit.details().components
    assert parts.trend + parts.seasonal + parts.cycle == approx(values)
    one_step = fit.extend(known_of(values[:-1])).predict(1).median[0]
    assert parts.residual[-1] == approx(values[-1] - one_step)
    assert np.isnan(parts.residual).sum() == walk.lag


def test_a_season_that_never_repeats_cannot_be_fitted():
    with pytest.raises(ModelError, match="too few values"):
        Walk(12).fit(series_of(noise(10)))
