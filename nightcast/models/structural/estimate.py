"""Estimating the coefficients and the dynamics by turns, each given the other.

A period's weight is the product of its recency, the inverse of the variance around it, and
Student's t. The number of turns is fixed, which keeps the cost known and the result smooth.
"""

from dataclasses import replace

import numpy as np

from nightcast.arrays import Floats
from nightcast.models.structural import tuning
from nightcast.models.structural.dynamics import Dynamics, Filter
from nightcast.models.structural.shrinkage import Posterior, Prior, shrunk
from nightcast.models.structural.state import State

_NUDGE = 1e-3
_LONGEST_STEP = 1.5
# Scales are compared before holidays are known, so large errors must say little.
_SCALE_DF = 4.0


def regress(state: State, prior: Prior, trusts_all: bool = False) -> Posterior:
    """Generalised least squares. Until the calendar is known, its peaks must not be distrusted."""
    sample = state.sample
    weights = state.recency(tuning.PATTERN_HALF_LIFE) / state.variance
    roots = np.sqrt(weights if trusts_all else weights * state.trust)
    columns = state.filter.whitened(sample.design)
    columns *= roots[:, None]
    scale = float(np.sqrt(np.median(state.variance)))
    return shrunk(columns, state.filter.whitened(sample.values) * roots, scale, sample.terms, prior)


def improved_dynamics(state: State, steps: int) -> Dynamics:
    """Fisher scoring of the weighted likelihood, with the scale concentrated out."""
    settings = tuning.tuning_for(state.sample.series.frequency)
    precision, spread = np.array(settings.leeway) ** -2.0, np.sqrt(state.variance)
    recency, trust = state.recency(tuning.DYNAMICS_HALF_LIFE), state.trust
    dynamics = state.dynamics
    for _ in range(steps):
        nudges = _NUDGE * np.eye(len(precision) + 1, len(precision), -1)
        filters = [Filter(replace(dynamics, point=dynamics.point + n), state.extra) for n in nudges]
        scores = np.array([each.whitened(state.regular) for each in filters]) / spread
        logs = np.log([each.spreads for each in filters])
        # How each parameter moves the log of each error's spread, and the error itself.
        widening = (logs[1:] - logs[0]) / _NUDGE
        moving = (scores[1:] - scores[0]) / _NUDGE + widening * scores[0]
        widening -= np.average(widening, axis=1, weights=recency)[:, None]
        weights = recency * trust / np.average(trust * scores[0] ** 2, weights=recency)
        gradient = (moving - widening * scores[0]) @ (weights * scores[0])
        gradient += precision * (dynamics.point - dynamics.usual)
        information = (moving * weights) @ moving.T + 2 * (widening * recency) @ widening.T
        step = np.linalg.solve(information + np.diag(precision), gradient)
        step /= max(1.0, np.abs(step).max() / _LONGEST_STEP)
        dynamics = replace(dynamics, point=dynamics.point - step)
    return dynamics


def gain_from_logs(in_levels: State, in_logs: State) -> float:
    """The rise in the log likelihood of an ordinary recent value, in the series' own units."""
    start_up, weights = in_logs.dynamics.start_up, in_logs.recency(tuning.PATTERN_HALF_LIFE)
    weights[[shock.position - start_up for shock in in_levels.shocks + in_logs.shocks]] = 0
    gains = _losses(in_levels) - _losses(in_logs) - in_logs.sample.values[start_up:]
    return float(np.average(gains, weights=weights))


def misfit(state: State) -> float:
    """Minus the log of the dynamics' posterior density, but for a constant."""
    leeway = tuning.tuning_for(state.sample.series.frequency).leeway
    distances = (state.dynamics.point - state.dynamics.usual) / np.array(leeway)
    return float(
        state.recency(tuning.DYNAMICS_HALF_LIFE) @ _losses(state) + distances @ distances / 2
    )


def _losses(state: State) -> Floats:
    surprise = (_SCALE_DF + 1) / 2 * np.log1p(state.errors**2 / state.variance / _SCALE_DF)
    return np.asarray(np.log(state.filter.spreads * np.sqrt(state.variance)) + surprise)
