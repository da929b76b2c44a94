"""Estimating a VAR: its sample and regressors, and the covariance of its errors."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import linalg

from nightcast.arrays import Floats, Ints
from nightcast.models.related import tuning
from nightcast.models.related.equations import own_places, regress_each
from nightcast.models.related.regression import Design
from nightcast.models.related.tuning import span
from nightcast.models.related.var import Var
from nightcast.models.related.variable import fading
from nightcast.periods import Frequency

# At most this many ragged periods are left out, so that most equations share one decomposition.
_RAGGED = 3
# Keeps the covariance of duplicates invertible.
_LEAST_VARIANCE = 1e-6
# So that a few series cannot declare an upheaval, as many calm ones are counted beside them.
_CALM_SERIES = 5


@dataclass(frozen=True, eq=False)
class Equation:
    """`alone` is the series' autoregression, and `errors` the VAR's leave-one-out errors.

    `is_led` says whether the likelihood found a use for anything but the series' own lags.
    """

    alone: Var
    errors: Floats
    is_led: bool


def estimate_var(moves: Floats, given: int, frequency: Frequency) -> tuple[Var, list[Equation]]:
    """The VAR of all but the first `given` columns, whose sizes are about 1. NaN is unknown."""
    staleness = np.isnan(moves[::-1, given:]).argmin(axis=0)
    stop = len(moves) - min(staleness.max(), _RAGGED)
    rows = slice(max(stop - round(span(tuning.SAMPLE, frequency)), 0), stop)
    calm = _calm(moves)[rows]
    half_lives = tuning.SAMPLE_HALF_LIFE, tuning.CORRELATION_HALF_LIFE, tuning.VOLATILITY_HALF_LIFE
    weights, lately, recent = (calm * fading(len(calm), span(m, frequency)) for m in half_lives)

    clipped = moves.clip(-tuning.CLIP, tuning.CLIP)
    filters = _lag_filters(frequency)
    regressors = _regressors(np.nan_to_num(clipped), given, filters, rows)
    sizes = np.maximum(np.sqrt(weights @ regressors**2 / weights.sum()), 1.0)
    fits = regress_each(regressors / sizes, clipped[rows, given:], weights, given, frequency)

    coefficients = np.array([full.many for full, _ in fits])
    errors = np.full((len(moves), len(fits)), np.nan)
    equations = []
    for column, (full, alone) in enumerate(fits):
        own = own_places(column, given, moves.shape[1], len(filters))
        coefficients[column, own] += full.favoured
        errors[rows, column] = full.errors
        spread = _deviations(alone.errors[:, None], recent)
        autoregression = Var(
            filters, np.empty((1, 0)), (alone.favoured / sizes[own])[None], spread[None]
        )
        equations.append(Equation(autoregression, errors[:, column], bool(full.many.any())))
    coefficients /= sizes
    factor = _correlation_factor(errors[rows], lately, staleness)
    factor *= _deviations(errors[rows], recent)[:, None]
    return Var(filters, coefficients[:, :given], coefficients[:, given:], factor), equations


def _lag_filters(frequency: Frequency) -> Floats:
    length = round(span(tuning.SMOOTHER_LENGTH, frequency))
    smoothers = np.array([fading(length, span(m, frequency)) for m in tuning.SMOOTHER_HALF_LIVES])
    smoothers /= np.linalg.norm(smoothers, axis=1, keepdims=True)
    return np.vstack((np.eye(length)[::-1][: tuning.LAGS[frequency]], smoothers))


def _regressors(moves: Floats, given: int, filters: Floats, rows: slice) -> Floats:
    """The finer series, then every series through the first filter, the second and so on."""
    padded = np.vstack((np.zeros((filters.shape[1], moves.shape[1])), moves))
    pasts = sliding_window_view(padded, filters.shape[1], axis=0)[rows].transpose(0, 2, 1)
    return np.hstack((moves[rows, :given], (filters @ pasts).reshape(len(pasts), -1)))


def _calm(moves: Floats) -> Floats:
    """1 for an ordinary period, and near 0 for one in or just after a general upheaval."""
    squares = np.minimum(np.nan_to_num(moves) ** 2, (3 * tuning.CLIP) ** 2).sum(axis=1)
    turmoil = (squares + _CALM_SERIES) / (np.isfinite(moves).sum(axis=1) + _CALM_SERIES)
    aftermath = np.convolve(turmoil, [0, 0.5, 0.25])[: len(turmoil)]
    return np.asarray(np.minimum(tuning.TURMOIL / np.maximum(turmoil, aftermath), 1.0) ** 2)


def _deviations(errors: Floats, weights: Floats) -> Floats:
    variances = weights @ np.nan_to_num(errors) ** 2 / (weights @ ~np.isnan(errors))
    return np.asarray(np.sqrt(np.maximum(variances, _LEAST_VARIANCE)))


def _correlation_factor(errors: Floats, weights: Floats, staleness: Ints) -> Floats:
    """A square root of the errors' correlations, from regressing each on those before it.

    The timeliest series come first, so that the regressions are those that a nowcast uses, and
    among them the most connected. Series that are unrelated get a correlation of exactly 0.
    """
    scaled = np.nan_to_num(errors / _deviations(errors, weights))
    scaled *= np.sqrt(weights / weights.mean())[:, None]
    order = np.lexsort((-((scaled.T @ scaled) ** 2).sum(axis=0), staleness))
    scaled, is_known = scaled[:, order], ~np.isnan(errors[:, order])
    slopes, left = np.eye(len(order)), np.ones(len(order))
    for place in range(1, len(order)):
        sample = scaled[is_known[:, place], : place + 1]
        values = sample[:, -1]
        estimate = Design(sample[:, :-1], np.ones(place)).regress(values)
        slopes[place, :place] = -estimate.many
        left[place] = np.sum(estimate.errors**2) / (np.sum(values**2) + _LEAST_VARIANCE)
    factor = linalg.solve_triangular(slopes, np.diag(np.sqrt(left + _LEAST_VARIANCE)), lower=True)
    return np.asarray((factor / np.linalg.norm(factor, axis=1, keepdims=True))[np.argsort(order)])
