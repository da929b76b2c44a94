"""Conditional least squares for any ARMA cycle, and ordinary least squares for a pure AR."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from nightcast.models.classical.cycle import Cycle, Shape
from nightcast.models.classical.estimators import Estimator
from nightcast.models.classical.likelihoods import ConditionalLikelihood, Likelihood
from nightcast.models.classical.regression import Regression


@dataclass(frozen=True)
class CssEstimator(Estimator):
    """The smallest sum of squared errors after the first p values."""

    suffix = " by CSS"

    def likelihood(self, longest_ar_lag: int) -> Likelihood:
        return ConditionalLikelihood(longest_ar_lag)


@dataclass(frozen=True)
class OlsEstimator(CssEstimator):
    """Regresses the series on its own lags and the open columns.

    That regression is the conditional optimum, and the climb from it takes no step, unless there
    are gaps or other regressors, whose lags it would need as well.
    """

    suffix = " by OLS"

    def seeds(self, regression: Regression, shapes: list[Shape]) -> Mapping[Shape, list[Cycle]]:
        presample = max(shape.p for shape in shapes)
        return {shape: _regress_on_lags(regression, shape, presample) for shape in shapes}


def _regress_on_lags(regression: Regression, shape: Shape, presample: int) -> list[Cycle]:
    """The least-squares AR coefficients, or nothing if too few rows have all their lags."""
    if not (lags := shape.free_ar_lags):
        return []
    values = regression.residuals / np.sqrt(regression.variance)
    lagged = [values[presample - lag : len(values) - lag] for lag in lags]
    table = np.column_stack([values[presample:], *lagged, regression.columns[presample:, 1:]])
    table = table[~np.isnan(table).any(axis=1)]
    if len(table) < table.shape[1]:
        return []
    ar = np.zeros(shape.p)
    ar[np.array(lags) - 1] = np.linalg.lstsq(table[:, 1:], table[:, 0])[0][: len(lags)]
    return [Cycle(ar, np.zeros(0))]
