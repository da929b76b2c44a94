"""One ETS form, estimated by maximum likelihood together with its first states."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from nightcast.arrays import Flags, Floats
from nightcast.errors import ModelError
from nightcast.models import bfgs
from nightcast.models.arma.estimate import standardised
from nightcast.models.criteria import Criteria, information_criteria
from nightcast.models.decomposition import FixedSeason, filled
from nightcast.models.ets.forms import free_parameters, name_of
from nightcast.models.ets.recursion import (
    LEVEL,
    LEVEL_AT,
    MEAN_AT,
    PHI,
    SEASON,
    SEASON_AT,
    SLOPE,
    SLOPE_AT,
    Form,
    minimise,
)
from nightcast.models.lanes import allocate
from nightcast.series import TimeSeries

_FIRST_CYCLES = 4
# α = 0.4, β = 0.02, γ = 0.09 and φ = 0.94, as the recursion reads them.
_FIRST_SMOOTHING = (-0.1, -0.6, -0.4, 0.3)
# Rough inverse curvatures of the deviance in those four, times n. They size the first step.
_SMOOTHING_VARIANCES = np.array([0.5, 2.0, 2.0, 20.0])


class Point(NamedTuple):
    """Parameters and first states, for values that are the series less `centre`, over `scale`."""

    parameters: Floats
    centre: float
    scale: float


@dataclass(frozen=True, eq=False)
class Smoothed:
    """`smoothing` is α, β, γ and φ. `path` has each period's one-step mean and its states."""

    series: TimeSeries
    form: Form
    point: Point
    smoothing: Floats
    path: Floats
    deviance: float
    is_converged: bool

    @classmethod
    def estimate(cls, series: TimeSeries, form: Form) -> Self:
        return cls._descend(series, form, _first_guess(series, form), free_parameters(form))

    def carried_to(self, series: TimeSeries, is_estimated: bool) -> Self:
        """This form on other data. A series that starts elsewhere needs first states of its own."""
        if self.form.has_relative_errors and np.nanmin(series.values) <= 0:
            raise ModelError(f"{name_of(self.form)} needs positive values")
        is_free = free_parameters(self.form)
        if series.n_observed <= max(is_free.sum(), 2 * self.form.period):
            raise ModelError(f"{series.n_observed} values are too few for {name_of(self.form)}")
        is_free[:LEVEL] &= is_estimated
        if series.first == self.series.first:
            return self._descend(series, self.form, self.point, is_free & is_estimated)
        start = _first_guess(series, self.form)
        start.parameters[:LEVEL] = self.point.parameters[:LEVEL]
        return self._descend(series, self.form, start, is_free)

    @classmethod
    def _descend(cls, series: TimeSeries, form: Form, start: Point, is_free: Flags) -> Self:
        values, size = standardised(series.values, start.centre, start.scale), len(is_free)
        state, trace = bfgs.new_states(1, size)[0], allocate(len(values) + 1, 4)
        variances = is_free * _variances(values, form)
        free, memory = np.flatnonzero(is_free), allocate(2 * size + 5)
        minimise(values, form, start.parameters, variances, free, state, memory, trace)
        deviance, evaluations = state[bfgs.NUMBERS, [bfgs.VALUE, bfgs.EVALUATIONS]]
        point, lane = start._replace(parameters=state[bfgs.POINT, :size]), trace[..., 0].copy()
        is_converged = np.isfinite(deviance) and evaluations < bfgs.MAX_EVALUATIONS
        return cls(series, form, point, lane[0], lane[1:], float(deviance), bool(is_converged))

    @cached_property
    def is_usable(self) -> bool:
        """Relative errors mean nothing once a fitted value has passed through zero."""
        return self.is_converged and not (self.form.has_relative_errors and self.fitted.min() <= 0)

    @cached_property
    def criteria(self) -> Criteria:
        n, constant = self.series.n_observed, 1 + np.log(2 * np.pi) + 2 * np.log(self.point.scale)
        loglik = -0.5 * (self.deviance + n * float(constant))
        return information_criteria(loglik, int(free_parameters(self.form).sum()) + 1, n)

    @cached_property
    def fitted(self) -> Floats:
        return self._in_units(self.path[:, MEAN_AT])

    @property
    def levels(self) -> Floats:
        return self._in_units(self.path[:, LEVEL_AT])

    @property
    def seasonal(self) -> Floats:
        """What the season adds to the level, in the series' units."""
        effects = self.path[:, SEASON_AT]
        return (
            self.levels * (effects - 1)
            if self.form.is_multiplicative
            else self.point.scale * effects
        )

    @cached_property
    def sigma(self) -> float:
        errors = self.series.values - self.fitted
        errors /= self.fitted if self.form.has_relative_errors else 1.0
        freedom = self.series.n_observed - free_parameters(self.form).sum()
        return float(np.sqrt(np.nansum(errors**2) / freedom))

    def project(self, horizon: int) -> tuple[Floats, Floats]:
        """The next means, and their standard errors over σ, to first order for relative errors."""
        steps = _damped_steps(self.smoothing[PHI], horizon)
        base = self.path[-1, LEVEL_AT] + self.path[-1, SLOPE_AT] * steps
        season = np.resize(self.path[-self.form.period :, SEASON_AT], horizon)
        factor, size = (season, base) if self.form.is_multiplicative else (1.0, base + season)
        squares = self.psi_weights(horizon) ** 2
        if not self.form.has_relative_errors:
            return self._in_units(size), np.sqrt(squares.cumsum())
        spread = np.abs(factor) * np.sqrt(np.convolve(squares, size**2)[:horizon])
        return self._in_units(factor * size), self.point.scale * spread

    def psi_weights(self, count: int) -> Floats:
        """ψ_j = α + β (φ + … + φ^j), plus γ when j is a whole number of seasons."""
        alpha, beta, gamma, phi = self.smoothing
        weights = np.concatenate(([1.0], alpha + beta * _damped_steps(phi, count - 1)))
        weights[self.form.period :: self.form.period] += gamma
        return weights

    def _in_units(self, values: Floats) -> Floats:
        return self.point.centre + self.point.scale * values


def _damped_steps(phi: float, count: int) -> Floats:
    return np.cumsum(phi ** np.arange(1.0, count + 1))


def _first_guess(series: TimeSeries, form: Form) -> Point:
    """A season from the first few cycles, a level from the first values, and no slope."""
    values = filled(series)
    centre = 0.0 if form.has_relative_errors else float(values.mean())
    scale = float(np.abs(values - centre).mean())
    head = series.with_values(standardised(values[: _FIRST_CYCLES * form.period], centre, scale))
    season = FixedSeason.of(head, form.is_multiplicative) if form.period > 1 else FixedSeason.none()
    level = season.removed(head.values, head.periods)[:3].mean()
    effects = season.at(head.periods[: form.period - 1])
    return Point(np.concatenate((_FIRST_SMOOTHING, (level, 0.0), effects)), centre, scale)


def _variances(values: Floats, form: Form) -> Floats:
    changes = values[form.period :] - values[: -form.period]
    changes = changes[~np.isnan(changes)]
    noise = float(changes @ changes) / len(changes) if changes.any() else 1.0
    variances = np.full(SEASON + form.period - 1, noise / 20)
    variances[:LEVEL] = _SMOOTHING_VARIANCES / len(values)
    variances[[LEVEL, SLOPE]] = noise / 4, noise / 100
    return variances
