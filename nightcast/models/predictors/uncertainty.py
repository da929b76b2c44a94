"""What the errors in the predictors' forecasts add to the target's."""

from dataclasses import replace

import numpy as np

from nightcast.arrays import Floats, Ints
from nightcast.models.distribution import Distribution
from nightcast.models.fit import Fit
from nightcast.models.predictors.path import Path
from nightcast.models.predictors.terms import Terms

_PERIODS_COMPARED = 240
_JITTER = 1e-10  # lets a covariance with known periods in it be factorised


def widened(forecast: Distribution, added: Floats) -> Distribution:
    """With an independent error, whose covariance between horizons is `added`."""
    std_error = np.sqrt(forecast.std_error**2 + added.diagonal().clip(0))
    return replace(forecast, std_error=std_error, covariance=lambda: _covariance(forecast) + added)


def forecast_errors(fit: Fit, terms: Terms, sizes: Floats, horizon: int) -> Floats | None:
    """The covariance of β′(x − its forecast) at each horizon, or None if every x is known.

    Where x is late, its error is in the target's last residuals too, and the model has already
    carried that part forward.
    """
    series, longest_lag = terms.series, max(term.lag for term in terms.each)
    periods = np.arange(series.first, series.last + horizon + 1)
    is_forecast = np.array([term.path.is_forecast(periods - term.lag) for term in terms.each])
    if not is_forecast.any():
        return None
    late = max(len(series) - int(is_forecast.any(axis=0).argmax()), 0)
    count = late + horizon
    reach = np.arange(periods[-count] - longest_lag, periods[-1] + 1)
    weights: dict[Path, Floats] = {}
    for term, size, flags in zip(terms.each, sizes, is_forecast, strict=True):
        if flags.any():
            weight = size / terms.units[term.path.name]
            shift = weight * np.eye(count, len(reach), longest_lag - term.lag)
            weights[term.path] = weights.get(term.path, 0.0) + shift
    loadings = np.array([weights[path] @ _root(path.covariance(reach)) for path in weights])
    if late:
        own = _covariance(fit.predict(count))
        carried = own[late:, :late] @ np.linalg.pinv(own[:late, :late], hermitian=True)
        loadings = loadings[:, late:] - carried @ loadings[:, :late]
    alike = _correlation(list(weights), series.periods[-_PERIODS_COMPARED:])
    return np.tensordot(loadings, np.tensordot(alike, loadings, 1), axes=([0, 2], [0, 2]))


def _covariance(forecast: Distribution) -> Floats:
    return forecast.correlation() * np.outer(forecast.std_error, forecast.std_error)


def _root(covariance: Floats) -> Floats:
    """Lower triangular, so that a column is one period's shock, whichever predictor it is."""
    jitter = _JITTER * covariance.diagonal().max() + np.finfo(float).tiny
    return np.asarray(np.linalg.cholesky(covariance + jitter * np.eye(len(covariance))), float)


def _correlation(paths: list[Path], periods: Ints) -> Floats:
    """Between the predictors' shocks in the same period."""
    if len(paths) == 1:
        return np.ones((1, 1))
    surprises = np.array([path.surprises(periods) for path in paths])
    surprises /= np.linalg.norm(surprises, axis=1, keepdims=True).clip(np.finfo(float).tiny)
    correlation = surprises @ surprises.T
    np.fill_diagonal(correlation, 1.0)
    return np.asarray(correlation)
