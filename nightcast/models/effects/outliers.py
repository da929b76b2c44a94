"""Finding outliers, temporary changes and level shifts (Chen and Liu, 1993).

Large one-step errors give a shortlist of dates. Each shape is tried at each, and the most
significant is added until none passes the critical value. Significance is judged against the
spread of the errors around that date, so that a volatile decade is not a run of outliers.
"""

from math import log, sqrt

import numpy as np

from nightcast.arrays import Floats, Ints
from nightcast.models import tuning
from nightcast.models.effects.forward import Candidates
from nightcast.models.effects.interventions import fading, outlier
from nightcast.models.regarima import RegArima
from nightcast.models.regressors import Regressor

_SUSPECT = 2.5
_MOST_SUSPECTS = 30
_NEIGHBOURS = 30
_MAD_TO_SIGMA = 1.4826


def critical_value(n: int) -> float:
    """Grows like the largest of n normal values, so that a long series has no more false alarms."""
    return sqrt(tuning.CRITICAL_AT_100**2 + 2 * log(n / 100))


def most_outliers(model: RegArima) -> int:
    held = sum(regressor.component == "outliers" for regressor in model.structure.regressors)
    return min(tuning.MOST_OUTLIERS, (model.freedom + held) // tuning.VALUES_PER_OUTLIER)


def find_outliers(model: RegArima, since: int) -> list[Regressor]:
    """The outliers that `model` lacks, from period `since` on. Those that it has take no room."""
    series, found = model.series, list[Regressor]()
    room = most_outliers(model)
    suspects = _suspects(model, since)
    if room < 1 or not suspects.size or _mostly_stands_still(model):
        return found
    shapes = [(date, shape) for date in suspects.tolist() for shape in _shapes_at(model, date)]
    rows = np.array([period for period, _ in shapes]) - series.first - model.structure.start_up
    penalties = np.array(
        [tuning.SLOW_PENALTY * (shape in tuning.SLOW_PERSISTENCES) for _, shape in shapes]
    )
    length = len(model.errors) - int(rows[0])
    responses = {shape: _response(model, shape, length) for shape in {shape for _, shape in shapes}}
    candidates = Candidates.of_shocks(model, rows, [responses[shape] for _, shape in shapes])
    distinct, repeated = np.unique(rows, return_inverse=True)
    critical, is_open = critical_value(model.sample.n), np.ones(len(rows), bool)
    while len(found) < room:
        scores, spreads = candidates.scores(), _spread_around(candidates.errors, distinct)[repeated]
        gains = scores**2 - penalties * spreads**2
        is_significant = is_open & (gains > (critical * spreads) ** 2)
        if not is_significant.any():
            break
        best = int(np.argmax(gains * is_significant))
        candidates.add([best])
        found.append(outlier(series.calendar, *shapes[best]))
        # Two shapes on one date can cancel in the sample and part ways in the forecast.
        is_open &= rows != rows[best]
    return found


def _response(model: RegArima, persistence: float, length: int) -> Floats:
    """The differences of a shock, from its date until they vanish."""
    periods = np.arange(-model.structure.start_up, length)
    response = model.structure.differenced(fading(0, persistence, model.series.calendar, periods))
    return response[: response.nonzero()[0][-1] + 1]


def _suspects(model: RegArima, since: int) -> Ints:
    """Periods with a large error, and those whose outlier would show there."""
    series, start_up = model.series, model.structure.start_up
    sizes, first = np.abs(model.errors), series.first + start_up
    skipped = max(since - first, 0)
    rows = skipped + (sizes[skipped:] > _SUSPECT * _spread(sizes)).nonzero()[0]
    if not rows.size:
        return rows
    if len(rows) > _MOST_SUSPECTS:
        surprise = sizes[rows] / _spread_around(model.errors, rows)
        rows = rows[np.argsort(-surprise)[:_MOST_SUSPECTS]]
    large = first + rows
    a_season_before = large - model.structure.orders.period
    in_start_up = a_season_before[a_season_before < first]
    suspects = np.unique(np.concatenate((large, large - 1, large + 1, in_start_up)))
    suspects = suspects[(suspects >= max(since, series.first)) & (suspects <= series.last)]
    return suspects[~np.isnan(series.values[suspects - series.first])]


def _mostly_stands_still(model: RegArima) -> bool:
    """Whether most changes are equal, as a policy rate's are. Its moves are then all it has."""
    changes = np.sort(model.sample.columns[:, 0])
    half = len(changes) // 2
    tightest_half = (changes[half:] - changes[: len(changes) - half]).min()
    return bool(tightest_half <= 1e-9 * (changes[-1] - changes[0]))


def _shapes_at(model: RegArima, period: int) -> list[float]:
    """The persistences to try. A slow decay must have been seen to run most of its course."""
    if age := model.series.last - period:
        return [
            *tuning.PERSISTENCES,
            *(shape for shape in tuning.SLOW_PERSISTENCES if shape**age < tuning.SLOW_SHARE_LEFT),
        ]
    # In the last period all shapes fit alike, so take the one nearest to an ordinary shock's.
    ordinary = model.psi_weights(2)[1]
    return [min(tuning.PERSISTENCES, key=lambda shape: abs(shape - ordinary))]


def _spread(sizes: Floats) -> float:
    """A robust σ. The floor keeps a long calm spell from making every other period an outlier."""
    ranked, n = np.sort(sizes), len(sizes)
    median = float(ranked[n // 2] + ranked[(n - 1) // 2]) / 2
    return max(_MAD_TO_SIGMA * median, 0.5 * sqrt(sizes @ sizes / n))


def _spread_around(errors: Floats, rows: Ints) -> Floats:
    sizes, width = np.abs(errors), min(2 * _NEIGHBOURS + 1, len(errors))
    firsts = (rows - _NEIGHBOURS).clip(0, len(errors) - width)
    windows = np.sort(sizes[firsts[:, None] + np.arange(width)], axis=1)
    return np.asarray(np.maximum(_MAD_TO_SIGMA * windows[:, width // 2], _spread(sizes)))
