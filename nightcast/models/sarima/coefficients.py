"""A seasonal ARIMA's coefficients with their standard errors."""

from math import sqrt

import numpy as np

from nightcast.arrays import Floats
from nightcast.models.arma.parameters import Orders, polynomial_of
from nightcast.models.details import Coefficient
from nightcast.models.effects.estimates import regressor_coefficients
from nightcast.models.polynomials import series_ratio
from nightcast.models.regarima import RegArima


def coefficient_table(model: RegArima) -> list[Coefficient]:
    structure, n = model.structure, model.sample.n
    table = _arma_coefficients(model.point, structure.orders, n)
    if structure.has_constant:
        at = len(structure.regressors)
        # The constant is the mean change over the span of the differencing; drift is per period.
        span = structure.start_up or 1
        error = sqrt(model.sigma2 * model.unit_covariance[at, at])
        term = "drift" if structure.start_up else "mean"
        table.append(Coefficient(term, float(model.coefficients[at]) / span, error / span))
    variance = Coefficient("sigma2", model.sigma2, model.sigma2 * sqrt(2 / model.freedom))
    return [*table, *regressor_coefficients(model), variance]


def _arma_coefficients(point: Floats, orders: Orders, n: int) -> list[Coefficient]:
    """Errors come from the expected information (Box and Jenkins, 1976, section 7.2).

    The slope of e_t on a factor's coefficient at lag k is e_(t−k) divided by that factor.
    """
    ma, seasonal_ma, ar, seasonal_ar = map(polynomial_of, orders.split(point))
    factors = (
        ("ar", ar, -1, 1),
        ("ma", ma, 1, 1),
        ("sar", seasonal_ar, -1, orders.period),
        ("sma", seasonal_ma, 1, orders.period),
    )
    estimates, slopes = dict[str, float](), np.zeros((orders.size, n))
    for prefix, polynomial, sign, step in factors:
        for k in range(1, len(polynomial)):
            lags = slopes[len(estimates), k * step :: step]
            lags[:] = series_ratio(np.ones(1), polynomial, max(len(lags), 1))[: len(lags)]
            estimates[f"{prefix}{k}"] = sign * float(polynomial[k])
    errors = np.sqrt(np.linalg.pinv(n * slopes @ slopes.T).diagonal())
    return [
        Coefficient(term, estimate, float(error))
        for (term, estimate), error in zip(estimates.items(), errors, strict=True)
    ]
