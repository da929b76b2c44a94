"""Short ways to fit the classical model and to read the result, and a dense Gaussian witness."""

import numpy as np
from scipy.linalg import toeplitz
from scipy.stats import multivariate_normal

from nightcast.config.models import MODEL_KINDS
from nightcast.config.settings import ForecastSettings
from nightcast.series import TimeSeries
from tests.support.cases import series_of

CYCLE_ONLY = {"trend": 0, "seasonal": "none"}


def fit(data, kind="arma", transform="none", events=(), **keys):
    """Fit a series, or values taken as monthly, with no fallback from outside the model."""
    series = data if isinstance(data, TimeSeries) else series_of(data)
    settings = ForecastSettings(
        models={kind: MODEL_KINDS[kind](**keys)}, transform=transform, events=events
    )
    return settings.model(kind).fit(settings.information(series))


def estimates(fitted, *terms):
    by_term = {row.term: row.estimate for row in fitted.details().coefficients}
    return np.array([by_term[term] for term in terms])


def std_errors(fitted, *terms):
    by_term = {row.term: row.std_error for row in fitted.details().coefficients}
    return np.array([by_term[term] for term in terms])


def cells(fitted, stage="arma"):
    return {(row.p, row.q): row for row in fitted.candidates if row.stage == stage}


def with_gaps(values, places):
    gapped = np.array(values, float)
    gapped[places] = np.nan
    return gapped


def dense_loglik(centred, covariances):
    seen = np.flatnonzero(~np.isnan(centred))
    return multivariate_normal(cov=toeplitz(covariances)[np.ix_(seen, seen)]).logpdf(centred[seen])


def dense_forecast(centred, covariances):
    """The mean and variance of the periods that `covariances` has beyond `centred`."""
    matrix, seen = toeplitz(covariances), np.flatnonzero(~np.isnan(centred))
    links = matrix[seen, len(centred) :]
    weights = np.linalg.solve(matrix[np.ix_(seen, seen)], links)
    return centred[seen] @ weights, covariances[0] - (weights * links).sum(axis=0)
