"""Outliers, temporary changes and level shifts: single large disturbances of one part.

Each shape is tried at the dates of the largest errors, and the most significant is taken until
none passes the critical value, as in `effects.outliers`.
"""

from typing import NamedTuple

import numpy as np

from nightcast.arrays import Floats, Ints
from nightcast.models.structural.dynamics import Filter, Part
from nightcast.models.structural.forward import forward_selection

_PARTS = np.array([Part.NOISE, Part.CYCLE, Part.LEVEL])
_SUSPECT, _CRITICAL = 2.7, 4.5
_MOST_SHOCKS = 20
# The share of an ordinary error that is left a period later, above which errors are taken to last.
_LASTING = 0.85


class Shock(NamedTuple):
    """`position` counts the sample's periods."""

    position: int
    part: Part
    size: float
    std_error: float


def find_shocks(filter: Filter, errors: Floats, variance: Floats, recency: Floats) -> list[Shock]:
    """`errors` are whitened, `variance` is theirs, and `recency` is 0 at a gap."""
    scores = errors / np.sqrt(variance)
    suspects = _suspects(np.abs(scores), recency)
    if not suspects.size:
        return []
    rows, parts = np.repeat(suspects, len(_PARTS)), np.tile(_PARTS, len(suspects))
    # In the last period all shapes fit alike, so take the one nearest to an ordinary error's.
    first, second = filter.loadings(2)[:, 0]
    ordinary = Part.LEVEL if second > _LASTING * first else Part.NOISE
    is_tried = (rows < len(errors) - 1) | (parts == ordinary)
    rows, parts = rows[is_tried], parts[is_tried]
    columns = _whitened_pulses(filter, rows, parts) / np.sqrt(variance)[:, None]
    gram, moments = columns.T @ columns, scores @ columns
    chosen = forward_selection(gram, moments, rows, _CRITICAL, _MOST_SHOCKS)
    covariance = np.linalg.inv(gram[np.ix_(chosen, chosen)])
    sizes, start_up = covariance @ moments[chosen], filter.dynamics.start_up
    return sorted(
        Shock(int(rows[column]) + start_up, Part(parts[column]), size, float(np.sqrt(doubt)))
        for column, size, doubt in zip(chosen, sizes, covariance.diagonal(), strict=True)
    )


def _suspects(sizes: Floats, recency: Floats) -> Ints:
    """The rows with large errors, recent ones first, and the rows before them."""
    rows = np.flatnonzero((sizes > _SUSPECT) & (recency > 0))
    rows = rows[np.argsort(-sizes[rows] * recency[rows] ** 0.25)[:_MOST_SHOCKS]]
    rows = np.union1d(rows, np.maximum(rows - 1, 0))
    return rows[recency[rows] > 0]


def _whitened_pulses(filter: Filter, rows: Ints, parts: Ints) -> Floats:
    count, shapes = len(filter.spreads), filter.dynamics.filters[parts].T
    changes = np.zeros((count + len(shapes), len(rows)), order="F")
    changes[rows + np.arange(len(shapes))[:, None], np.arange(len(rows))] = shapes
    return filter.whitened_changes(changes[:count])
