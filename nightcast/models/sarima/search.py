"""The search over seasonal ARMA orders, with every candidate fitted side by side in the lanes."""

from dataclasses import asdict, dataclass, replace
from itertools import product

import numpy as np

from nightcast.arrays import Flags, Floats
from nightcast.errors import ModelError
from nightcast.models.arma.descent import Pruning, descend
from nightcast.models.arma.estimate import Standardised
from nightcast.models.arma.parameters import Orders, polynomial_of
from nightcast.models.criteria import Criteria, information_criteria
from nightcast.models.decomposition import filled
from nightcast.models.details import Candidate
from nightcast.models.regarima import Structure
from nightcast.models.sarima.differencing import bases
from nightcast.series import TimeSeries

_LARGEST = Orders(p=3, q=2, seasonal_p=1, seasonal_q=1)
_VALUES_PER_PARAMETER = 5
_LARGEST_AR_RADIUS = 0.995


@dataclass(frozen=True, eq=False)
class Trial:
    """`radius` is the largest modulus of an AR factor's inverse root.

    An MA root may lie on the unit circle: it undoes a difference that was not needed.
    """

    structure: Structure
    point: Floats
    criteria: Criteria
    is_converged: bool
    radius: float

    @property
    def is_usable(self) -> bool:
        return self.is_converged and self.radius <= _LARGEST_AR_RADIUS

    def candidate(self) -> Candidate:
        p, q, *_ = self.structure.orders
        row = Candidate("sarima", self.structure.name, p=p, q=q, **asdict(self.criteria))
        if self.is_usable:
            return row
        if self.is_converged:
            return replace(
                row, status="unstable", note=f"an AR root has modulus {1 / self.radius:.4f}"
            )
        return replace(row, status="not_converged", note="the search did not settle")


def rank_orders(series: TimeSeries) -> list[Trial]:
    """Every order that the series can carry, the usable ones first and in order of BIC."""
    values = filled(series)
    trials = [
        trial
        for base in bases(series)
        for trial in _try_orders(values, series.n_observed, base, _grid(base, series.n_observed))
    ]
    trials.sort(key=lambda trial: (not trial.is_usable, trial.criteria.bic))
    if not trials[0].is_usable:
        raise ModelError("no ARIMA likelihood could be evaluated")
    return trials


def try_structure(series: TimeSeries, structure: Structure) -> Trial:
    """One stated model, which stands however near its roots are to the unit circle."""
    [trial] = _try_orders(filled(series), series.n_observed, structure, [structure.orders])
    if not np.isfinite(trial.criteria.loglik):
        raise ModelError(f"the likelihood of {structure.name} could not be evaluated")
    return trial


def _grid(base: Structure, n_observed: int) -> list[Orders]:
    period, n = base.orders.period, n_observed - base.start_up
    limits = _LARGEST[:4] if period > 1 else (_LARGEST.p, _LARGEST.q, 0, 0)
    return [
        Orders._make((*sizes, period))
        for sizes in product(*(range(limit + 1) for limit in limits))
        if sum(sizes) * _VALUES_PER_PARAMETER <= max(n - base.has_constant, 0)
    ]


def _try_orders(
    values: Floats, n_observed: int, base: Structure, grid: list[Orders]
) -> list[Trial]:
    differenced, n = base.differenced(values), n_observed - base.start_up
    largest = Orders(*np.max(grid, axis=0).tolist())
    is_free, starts = _free_parameters(grid, largest), _starts(largest)
    groups = np.arange(len(grid)).repeat(len(starts))
    data = Standardised.of(differenced, base.has_constant)
    optima = descend(
        data.values,
        largest,
        (is_free[:, None] * starts).reshape(len(groups), largest.size),
        base.has_constant,
        is_free[groups],
        Pruning(groups, np.full(len(grid), np.inf)),
    )
    best = len(starts) * np.arange(len(grid)) + optima.deviances.reshape(len(grid), -1).argmin(
        axis=1
    )
    # Filled gaps are no evidence, so they take no share of the likelihood.
    logliks = data.loglik(optima.deviances[best]) * n / len(differenced)
    radii = _ar_radii(optima.points[best], largest)
    return [
        Trial(
            replace(base, orders=orders),
            optima.points[best[at], is_free[at]],
            information_criteria(float(logliks[at]), orders.size + base.has_constant + 1, n),
            bool(optima.is_converged[best[at]]),
            float(radii[at]),
        )
        for at, orders in enumerate(grid)
    ]


def _free_parameters(grid: list[Orders], largest: Orders) -> Flags:
    """Which of the largest model's parameters each model of the grid has."""
    return np.hstack(
        [
            np.arange(getattr(largest, side)) < np.array([[getattr(o, side)] for o in grid])
            for side in ("q", "seasonal_q", "p", "seasonal_p")
        ]
    )


def _starts(largest: Orders) -> Floats:
    """One start near the airline model, and one with a persistent, nearly cancelling ARMA(1,1)."""
    starts = np.zeros((2, largest.size))
    for start, (first_ma, first_ar) in zip(starts, ((-0.15, 0.0), (-0.4, -0.6)), strict=True):
        ma, seasonal_ma, ar, _ = largest.split(start)
        ma[:1], seasonal_ma[:1], ar[:1] = first_ma, -0.3, first_ar
    return starts


def _ar_radii(points: Floats, largest: Orders) -> Floats:
    radii = np.zeros(len(points))
    for parameters in largest.split(points.T)[2:]:
        if degree := len(parameters):
            companions = np.tile(np.eye(degree, k=-1), (len(points), 1, 1))
            companions[:, 0] = -polynomial_of(parameters.T)[:, 1:]
            radii = np.maximum(radii, np.abs(np.linalg.eigvals(companions)).max(axis=1))
    return radii
