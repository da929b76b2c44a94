"""The long-run path of a cycle, from what the database keeps of a fit."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import inf

import numpy as np

from nightcast.arrays import Floats
from nightcast.models.arfima.likelihood import FractionalLikelihood
from nightcast.models.autocovariance import autocovariances
from nightcast.models.classical.cycle import Cycle
from nightcast.models.classical.likelihoods import ConditionalLikelihood, ExactLikelihood
from nightcast.models.polynomials import ar_polynomial, is_invertible


@dataclass(frozen=True, eq=False)
class Outlook:
    """Far ahead, `mean` settles to zero and `variance` to `long_run_variance`.

    That is infinite for a cycle that is not stationary, which never settles.
    """

    mean: Floats
    variance: Floats
    long_run_variance: float


def cycle_outlook(coefficients: Mapping[str, float], values: Floats, horizon: int) -> Outlook:
    """Project the `cycle` component `values`, given the estimates by term (`ar1`, `sigma2`, …)."""
    ar, ma = _by_lag(coefficients, "ar"), _by_lag(coefficients, "ma")
    cycle = Cycle(ar, ma, coefficients.get("d", 0.0), coefficients["sigma2"])
    if not is_invertible(ar_polynomial(ar)):
        return Outlook(*ConditionalLikelihood(len(ar)).project(values, cycle, horizon), inf)
    likelihood = FractionalLikelihood() if cycle.d else ExactLikelihood()
    mean, variance = likelihood.project(values, cycle, horizon)
    return Outlook(mean, variance, cycle.sigma2 * float(autocovariances(ar, ma, cycle.d, 1)[0]))


def _by_lag(coefficients: Mapping[str, float], side: str) -> Floats:
    lags = {
        int(term.removeprefix(side)): value
        for term, value in coefficients.items()
        if term.startswith(side) and term.removeprefix(side).isdecimal()
    }
    return np.array([lags.get(lag, 0.0) for lag in range(1, max(lags, default=0) + 1)])
