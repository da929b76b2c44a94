import numpy as np
import pandas as pd
import pytest
from pytest import approx
from statsmodels.tsa.exponential_smoothing.ets import ETSModel

from nightcast.models.ets.estimate import Smoothed
from nightcast.models.ets.forms import forms_for, name_of
from nightcast.models.ets.model import Ets
from nightcast.models.ets.recursion import LEVEL, SEASON, SLOPE
from tests.support.cases import known_of, noise, seasonal_values, series_of

SERIES = series_of(seasonal_values(80, season=4) + noise(80, seed=1).cumsum(), "quarterly")
FORMS = forms_for(SERIES, may_multiply=True)


def witness(form, **start):
    season = None if form.period == 1 else "mul" if form.is_multiplicative else "add"
    return ETSModel(
        pd.Series(SERIES.values),
        error="mul" if form.has_relative_errors else "add",
        trend="add" if form.has_trend else None,
        damped_trend=form.is_damped,
        seasonal=season,
        seasonal_periods=form.period if season else None,
        **start,
    )


def witness_at(ours):
    """statsmodels' results for our parameters and first states."""
    form, (point, centre, scale) = ours.form, ours.point
    season = np.append(point[SEASON:], form.period * form.is_multiplicative - point[SEASON:].sum())
    model = witness(
        form,
        initialization_method="known",
        initial_level=centre + scale * point[LEVEL],
        initial_trend=scale * point[SLOPE] if form.has_trend else None,
        initial_seasonal=season * (1 if form.is_multiplicative else scale),
    )
    is_used = [True, form.has_trend, form.period > 1, form.is_damped]
    return model.smooth(ours.smoothing[is_used])


@pytest.mark.parametrize("form", FORMS, ids=name_of)
def test_recursions_likelihood_and_forecasts_are_those_of_statsmodels(form):
    ours = Smoothed.estimate(SERIES, form)
    theirs = witness_at(ours)
    # For a multiplicative season, statsmodels updates with the new level in place of the old.
    tolerance = 1e-3 if form.is_multiplicative else 1e-7
    assert ours.fitted == approx(theirs.fittedvalues.to_numpy(), rel=tolerance)
    assert ours.project(9)[0] == approx(theirs.forecast(9).to_numpy(), rel=tolerance)
    assert ours.criteria.loglik == approx(theirs.llf, rel=tolerance)


@pytest.mark.filterwarnings("ignore::statsmodels.tools.sm_exceptions.ConvergenceWarning")
@pytest.mark.parametrize("form", [form for form in FORMS if form.period > 1], ids=name_of)
def test_the_optimum_is_as_good_as_that_of_statsmodels(form):
    assert Smoothed.estimate(SERIES, form).criteria.loglik > witness(form).fit(disp=0).llf - 0.1


@pytest.mark.parametrize("form", [form for form in FORMS if form.is_damped], ids=name_of)
def test_standard_errors_match_simulated_paths(form):
    ours = Smoothed.estimate(SERIES, form)
    shocks = ours.sigma * np.random.default_rng(0).normal(size=(9, 20_000))
    paths = witness_at(ours).simulate(9, anchor="end", repetitions=20_000, random_errors=shocks)
    assert ours.sigma * ours.project(9)[1] == approx(paths.std(axis=1).to_numpy(), rel=0.03)


def test_a_season_that_grows_with_the_level_is_multiplicative():
    time = np.arange(120)
    values = (50 + 2 * time) * (1 + 0.3 * np.sin(time * np.pi / 6)) * (1 + 0.02 * noise(120))
    assert Ets().fit(known_of(values)).label.specification == "ETS(M,A,M)"


def test_a_series_with_a_zero_gets_additive_forms_only():
    values = seasonal_values()
    tried = Ets().fit(known_of(values - values.min())).details().candidates
    assert len(tried) == 6
    assert not any("M" in row.specification for row in tried)


def test_a_later_window_keeps_the_smoothing_and_gets_its_own_first_states():
    series = series_of(seasonal_values(120))
    fit = Ets().fit(known_of(series.between(last=series.first + 99)))
    moved = fit.extend(known_of(series.between(series.first + 5)))
    assert moved.smoothed.smoothing == approx(fit.smoothed.smoothing)
    assert moved.predict(12).median == approx(
        fit.extend(known_of(series)).predict(12).median, rel=0.01
    )
