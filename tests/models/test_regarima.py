import numpy as np
import pytest
from pytest import approx
from statsmodels.tsa.statespace.sarimax import SARIMAX

from nightcast.errors import ModelError
from nightcast.models.arma.parameters import Orders
from nightcast.models.effects.interventions import outlier
from nightcast.models.regarima import RegArima, Structure
from tests.support.cases import airline_values, series_of

AIRLINE = Orders(0, 1, 0, 1, 12)


def airline_with_a_shift(values):
    series = series_of(values)
    shift = outlier(series.calendar, series.first + 70, 1.0)
    structure = Structure(AIRLINE, 1, 1, regressors=(shift,))
    return RegArima.estimate(series, structure, np.zeros(2), turns=4)


def witness(model, **options):
    design = model.sample.design
    return SARIMAX(model.series.values, design, (0, 1, 1), (0, 1, 1, 12), **options)


def parameters(model):
    return [model.coefficients[0], model.process.ma[0], model.process.ma[11], model.sigma2]


def test_estimates_and_likelihood_are_those_of_statsmodels():
    model = airline_with_a_shift(airline_values())
    theirs = witness(model, simple_differencing=True).fit(disp=False, pgtol=1e-9, factr=10)
    assert model.criteria.loglik == approx(theirs.llf, abs=1e-4)
    assert model.criteria.aic == approx(theirs.aic, abs=1e-3)
    assert parameters(model)[:3] == approx(theirs.params[:3], abs=2e-3)


@pytest.mark.parametrize("gaps", [[], [30, 31, 100, 142]])
def test_forecasts_are_those_of_the_exact_diffuse_filter(gaps):
    values = airline_values()
    values[gaps] = np.nan
    model = airline_with_a_shift(values)
    theirs = witness(model, use_exact_diffuse=True).filter(parameters(model))
    expected = theirs.get_forecast(18, exog=np.ones((18, 1)))
    mean, variance = model.project(18)
    assert mean == approx(expected.predicted_mean, abs=1e-5)
    assert variance == approx(expected.var_pred_mean, rel=2e-3)


def test_start_up_and_gaps_have_no_residual():
    values = airline_values()
    values[50] = np.nan
    missing = np.flatnonzero(np.isnan(airline_with_a_shift(values).residuals))
    assert missing.tolist() == [*range(13), 50]


def test_a_random_walk_with_drift_has_the_textbook_variance():
    values = airline_values()
    structure = Structure(Orders(0, 0), 1, has_constant=True)
    mean, variance = RegArima.estimate(series_of(values), structure, np.zeros(0), 1).project(6)
    changes, steps = np.diff(values), np.arange(1, 7)
    assert mean == approx(values[-1] + changes.mean() * steps)
    assert variance == approx(changes.var(ddof=1) * steps * (1 + steps / len(changes)))


def test_applying_it_to_more_data_keeps_every_parameter():
    values = airline_values()
    model = airline_with_a_shift(values[:120])
    carried = model.applied_to(series_of(values))
    expected = witness(carried, use_exact_diffuse=True).filter(parameters(model))
    assert parameters(carried) == parameters(model)
    assert carried.project(3)[0] == approx(expected.forecast(3, exog=np.ones((3, 1))), abs=1e-5)


def test_a_sample_that_differencing_uses_up_is_refused():
    with pytest.raises(ModelError, match=r"14 values are too few for ARIMA\(0,1,1\)\(0,1,1\)"):
        airline_with_a_shift(airline_values()[:14])
