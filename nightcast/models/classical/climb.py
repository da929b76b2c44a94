"""Climbing a profile likelihood by BFGS, for the cycles that the ARMA kernel cannot fit alone."""

from dataclasses import replace

import numpy as np

from nightcast.arrays import Floats
from nightcast.models import bfgs
from nightcast.models.classical.profile import Estimate
from nightcast.models.polynomials import ar_polynomial, divide, ma_polynomial

_NUDGE = 1e-7


class Climb:
    """A climb from `start` that never loses height, and can be taken further in stages."""

    def __init__(self, start: Estimate) -> None:
        self._start = self._best = start
        information, self._axes = natural_axes(start)
        self._size = size = len(information)
        self._state = bfgs.new_states(1, size)[0]
        bfgs.begin(self._state, size, np.zeros(size), 0.5 / information)
        self._advance(start)

    def until(self, tolerance: float) -> Estimate:
        """The best estimate, once a step gains less than `tolerance` in log-likelihood."""
        state, start = self._state, self._start
        while not bfgs.has_ended(state) and state[bfgs.NUMBERS, bfgs.EXPECTED_GAIN] > 2 * tolerance:
            move = state[bfgs.TRIAL, : self._size] @ self._axes
            self._advance(start.problem.profile(start.vector + move))
        return replace(self._best, is_converged=bfgs.has_converged(state))

    def _advance(self, trial: Estimate | None) -> None:
        state, deviance = self._state, -2 * trial.loglik if trial else np.nan
        # A step that loses height is cut back, whatever the slopes there.
        if trial and deviance <= state[bfgs.NUMBERS, bfgs.VALUE]:
            self._best = max(trial, self._best, key=lambda each: each.loglik)
            state[bfgs.SLOPES, : self._size] = _slopes(trial, self._axes)
        with np.errstate(all="ignore"):
            bfgs.advance(state, self._size, deviance)


def natural_axes(estimate: Estimate) -> tuple[Floats, Floats]:
    """The information along each of a set of axes (rows) on which estimates barely correlate.

    It is that of a long sample (Box and Jenkins, 1976, section 7.2): the slope of the errors e on
    a coefficient at lag k is −L^k e over its polynomial, and on d it is ln(1 − L) e.
    """
    shape, cycle = estimate.problem.shape, estimate.cycle
    errors = estimate.errors[~np.isnan(estimate.errors)] / np.sqrt(cycle.sigma2)
    n, row = len(errors), int(shape.is_d_free)
    slopes = np.zeros((shape.n_free, n))
    if shape.is_d_free:
        slopes[0, 1:] = np.convolve(errors, -1 / np.arange(1, n + 1))[: n - 1]
    for lags, polynomial in (
        (shape.free_ar_lags, ar_polynomial(cycle.ar)),
        (shape.free_ma_lags, ma_polynomial(cycle.ma)),
    ):
        filtered = divide(-errors, polynomial)
        for lag in lags:
            slopes[row, lag:], row = filtered[: max(n - lag, 0)], row + 1
    information, directions = np.linalg.eigh(slopes @ slopes.T)
    return information.clip(min=1.0), directions.T


def _slopes(here: Estimate, axes: Floats) -> Floats:
    """The deviance's derivative along each axis, from whichever side the likelihood admits.

    The regression and σ² are at their optimum, so they can be held fixed.
    """
    problem, slopes = here.problem, np.zeros(len(axes))
    values, is_used = problem.regression.residuals_at(here.coefficients), ~np.isnan(here.errors)
    squares = here.errors[is_used] ** 2
    for index, axis in enumerate(axes):
        for nudge in (_NUDGE, -_NUDGE):
            if problem.likelihood.admits(cycle := problem.shape.cycle(here.vector + nudge * axis)):
                errors, ratios = problem.likelihood.whiten(values[:, None], cycle)
                change = (errors[is_used, 0] ** 2 - squares).sum() / here.cycle.sigma2
                slopes[index] = (change + np.log(ratios[is_used]).sum() - here.log_ratios) / nudge
                break
    return np.nan_to_num(slopes)
