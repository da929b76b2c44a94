"""One ETS form, estimated by maximum likelihood together with its first states."""

from dataclasses import dataclass
from functools import cached_property
from math import sqrt
from typing import NamedTuple, Self

import numpy as np

from nightcast.arrays import Flags, Floats
from nightcast.errors import ModelError
from nightcast.models import bfgs
from nightcast.models.arma.estimate import standardised
from nightcast.models.criteria import Criteria, information_criteria
from nightcast.models.decomposition import FixedSeason, filled
from nightcast.models.ets.forms import free_parameters, name_of, parameter_count
from nightcast.models.ets.recursion import (
    LEVEL,
    LEVEL_AT,
    MEAN_AT,
    PHI,
    SEASON_AT,
    SLOPE_AT,
    Form,
    minimise,
)
from nightcast.models.lanes import allocate
from nightcast.series import TimeSeries, sum_of_squares

_FIRST_CYCLES = 4
# α = 0.4, β = 0.02, γ = 0.09 and φ = 0.94, as the recursion reads them.
_FIRST_SMOOTHING = (-0.1, -0.6, -0.4, 0.3)
# Rough inverse curvatures of the deviance in those four, times n. They size the first step.
_SMOOTHING_VARIANCES = (0.5, 2.0, 2.0, 20.0)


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
        if self.form.has_relative_errors and np.fmin.reduce(series.values) <= 0:
            raise ModelError(f"{name_of(self.form)} needs positive values")
        if series.n_observed <= max(parameter_count(self.form), 2 * self.form.period):
            raise ModelError(f"{series.n_observed} values are too few for {name_of(self.form)}")
        is_free = free_parameters(self.form) & is_estimated
        if series.first == self.series.first:
            return self._descend(series, self.form, self.point, is_free)
        start = _first_guess(series, self.form)
        start.parameters[:LEVEL] = self.point.parameters[:LEVEL]
        is_free[LEVEL:] = free_parameters(self.form)[LEVEL:]
        return self._descend(series, self.form, start, is_free)

    @classmethod
    def _descend(cls, series: TimeSeries, form: Form, start: Point, is_free: Flags) -> Self:
        values, size = standardised(series.values, start.centre, start.scale), len(is_free)
        state, path = bfgs.new_states(1, size)[0], np.empty((len(values) + 1, 4))
        free, variances = is_free.nonzero()[0], is_free * _variances(values, form)
        minimise(values, form, start.parameters, variances, free, state, allocate(3 * size), path)
        point = Point(state[bfgs.POINT, :size], start.centre, start.scale)
        deviance = float(state[bfgs.NUMBERS, bfgs.VALUE])
        return cls(series, form, point, path[0], path[1:], deviance, bfgs.has_converged(state))

    @cached_property
    def is_usable(self) -> bool:
        """Relative errors mean nothing once a fitted value has passed through zero."""
        return self.is_converged and not (self.form.has_relative_errors and self.fitted.min() <= 0)

    @cached_property
    def criteria(self) -> Criteria:
        n, constant = self.series.n_observed, 1 + np.log(2 * np.pi) + 2 * np.log(self.point.scale)
        loglik = -0.5 * (self.deviance + n * float(constant))
        return information_criteria(loglik, parameter_count(self.form) + 1, n)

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
        if self.form.has_relative_errors:
            errors /= self.fitted
        return sqrt(sum_of_squares(errors) / (self.series.n_observed - parameter_count(self.form)))

    def project(self, horizon: int) -> tuple[Floats, Floats]:
        """The next means, and their standard errors over σ, to first order for relative errors."""
        steps = self._damped_steps(horizon + 1)[1:]
        base = self.path[-1, LEVEL_AT] + self.path[-1, SLOPE_AT] * steps
        season = self.path[-self.form.period :, SEASON_AT].take(np.arange(horizon), mode="wrap")
        factor, size = (season, base) if self.form.is_multiplicative else (1.0, base + season)
        squares = self.psi_weights(horizon) ** 2
        if not self.form.has_relative_errors:
            return self._in_units(size), np.sqrt(squares.cumsum())
        spread = np.abs(factor) * np.sqrt(np.convolve(squares, size**2)[:horizon])
        return self._in_units(factor * size), self.point.scale * spread

    def psi_weights(self, count: int) -> Floats:
        """ψ_j = α + β (φ + … + φ^j), plus γ when j is a whole number of seasons."""
        alpha, beta, gamma, _ = self.smoothing.tolist()
        weights: Floats = alpha + beta * self._damped_steps(count)
        weights[0] = 1.0
        weights[self.form.period :: self.form.period] += gamma
        return weights

    def _in_units(self, values: Floats) -> Floats:
        return self.point.centre + self.point.scale * values

    def _damped_steps(self, count: int) -> Floats:
        """φ + … + φ^j, from j = 0."""
        steps, phi = np.arange(float(count)), float(self.smoothing[PHI])
        return steps if phi == 1 else (1 - phi**steps) * (phi / (1 - phi))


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
    noise = sum_of_squares(changes) / max(int(np.count_nonzero(~np.isnan(changes))), 1)
    noise = noise or 1.0
    smoothing = [variance / len(values) for variance in _SMOOTHING_VARIANCES]
    return np.array([*smoothing, noise / 4, noise / 100, *[noise / 20] * (form.period - 1)])
