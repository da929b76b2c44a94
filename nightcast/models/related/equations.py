"""A VAR's equations, each estimated on the periods that its series has."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from nightcast.arrays import Floats
from nightcast.models.related import tuning
from nightcast.models.related.regression import Design, Estimate
from nightcast.models.related.tuning import span
from nightcast.periods import Frequency

_TINY = 1e-9
_LEAST_LOCAL_VARIANCE = 0.01


def own_places(column: int, given: int, width: int, filters: int) -> list[int]:
    """Where a series' own past stands among the regressors."""
    return [given + width * place + given + column for place in range(filters)]


def regress_each(
    regressors: Floats, values: Floats, weights: Floats, given: int, frequency: Frequency
) -> list[list[Estimate]]:
    """Each column on everything and on its own past, with an error or NaN for every period.

    The regressors are the `given` finer series, then every series through each filter in turn.
    """
    width = given + values.shape[1]
    lag_scales = np.arange(1, tuning.LAGS[frequency] + 1.0) ** -tuning.LAG_DECAY
    smoothers = np.ones(len(tuning.SMOOTHER_HALF_LIVES))
    own_scales = np.append(lag_scales, tuning.OWN_SMOOTHER_SCALE * smoothers)
    by_series = _distinctness(regressors[:, given : given + width] * np.sqrt(weights)[:, None])
    current = tuning.CURRENT_SCALE * by_series[:given]
    by_series[:given] *= tuning.FINER_LAG_SCALE
    by_filter = np.append(lag_scales, tuning.SMOOTHER_SCALE * smoothers)
    scales = np.append(current, np.outer(by_filter, by_series))

    fits: dict[int, list[Estimate]] = defaultdict(list)
    for columns, sample_weights in _samples(values, weights, given, frequency):
        is_known = ~np.isnan(values[:, columns[0]])
        roots = np.sqrt(sample_weights / sample_weights.mean())
        weighted = regressors[is_known] * roots[:, None]
        design, nothing = Design(weighted, scales), Design(weighted[:, :0], scales[:0])
        for column in columns:
            own = own_places(column, given, width, len(own_scales))
            target, favoured = values[is_known, column] * roots, weighted[:, own] * own_scales
            full = design.regress(target, favoured, own)
            # A prior that has seen the data would find something in noise, so it comes second.
            if given and full.many.any():
                focused = Design(weighted, scales * _relevance(weighted, target))
                full = focused.regress(target, favoured, own)
            for fit in (full, nothing.regress(target, favoured)):
                errors = np.full(len(values), np.nan)
                errors[is_known] = fit.errors / roots
                fits[column].append(Estimate(fit.many, fit.favoured * own_scales, errors))
    return [fits[column] for column in range(len(fits))]


def _samples(
    values: Floats, weights: Floats, given: int, frequency: Frequency
) -> Iterator[tuple[list[int], Floats]]:
    """Columns that can share a decomposition, and the weights of the periods that they have.

    A series with finer ones to explain it has few periods, and can afford weights of its own.
    """
    samples = defaultdict(list)
    for column, is_missing in enumerate(np.isnan(values.T)):
        samples[column if given else is_missing.tobytes()].append(column)
    for columns in samples.values():
        first = values[:, columns[0]]
        is_known = ~np.isnan(first)
        variance = _local_variance(first[is_known], frequency) if given else 1.0
        yield columns, weights[is_known] / variance


def _local_variance(values: Floats, frequency: Frequency) -> Floats:
    ages = np.arange(len(values))
    kernel = np.exp2(-np.abs(ages[:, None] - ages) / span(tuning.LOCAL_HALF_LIFE, frequency))
    return np.asarray(kernel @ values**2 / kernel.sum(axis=1) + _LEAST_LOCAL_VARIANCE)


def _distinctness(series: Floats) -> Floats:
    """1 over each series' number of near copies, lest a dozen price indexes outvote one survey."""
    unit = series / np.maximum(np.linalg.norm(series, axis=0), _TINY)
    return np.asarray(1 / np.maximum(((unit.T @ unit) ** 4).sum(axis=0), 1))


def _relevance(regressors: Floats, values: Floats) -> Floats:
    sizes = np.maximum(np.linalg.norm(regressors, axis=0) * np.linalg.norm(values), _TINY)
    strengths = np.abs(values @ regressors) / sizes
    return np.asarray((strengths / max(strengths.max(), _TINY)) ** tuning.RELEVANCE_POWER)
