"""An estimate's coefficient table."""

from math import nan, sqrt

import numpy as np

from nightcast.arrays import Floats
from nightcast.models.classical.cycle import Cycle
from nightcast.models.classical.uncertainty import Covariance
from nightcast.models.details import Coefficient, Effect
from nightcast.models.polynomials import ar_polynomial, multiply


def coefficient_table(covariance: Covariance) -> list[Coefficient]:
    """The design's terms, the cycle's, and σ². A known parameter has no standard error."""
    estimate = covariance.estimate
    shape, design = estimate.problem.shape, estimate.problem.regression.design
    of_design, of_cycle = np.split(covariance.std_errors, [design.width])
    table = _rows(design.terms, estimate.coefficients * design.units, of_design * design.units)
    errors = dict(zip(shape.free_terms, of_cycle.tolist(), strict=True))
    for term, value in shape.values_by_term(estimate.cycle).items():
        table.append(Coefficient(term, value, errors.get(term, nan)))
    sigma2 = estimate.cycle.sigma2
    error = nan if shape.fixed.sigma2 else sigma2 * sqrt(2 / estimate.n)
    return [*table, Coefficient("sigma2", sigma2, error)]


def intercept_form(covariance: Covariance) -> list[Coefficient]:
    """The coefficients α in Φ(L) y_t = α′x_t + e_t, for the constant, trend and season.

    Lagging these columns only mixes them, so Φ(L) β′x_t is again of the form α′x_t.
    """
    estimate = covariance.estimate
    design, p = estimate.problem.regression.design, estimate.problem.shape.p
    count = design.n_fixed_form
    periods = np.arange(design.origin - p, design.origin + design.span)
    columns = design.matrix(periods)[:, :count]
    onto_columns = design.units[:count, None] * np.linalg.pinv(columns[p:])

    def intercepts(coefficients: Floats, cycle: Cycle) -> Floats:
        filtered = multiply(columns @ coefficients[:count], ar_polynomial(cycle.ar))
        return np.asarray(onto_columns @ filtered[p:])

    terms = ["intercept", *(f"intercept_{term}" for term in design.terms[1:count])]
    variances = covariance.variance_of(intercepts)
    errors = np.sqrt(np.where(variances > 0, variances, nan))
    return _rows(terms, intercepts(estimate.coefficients, estimate.cycle), errors)


def effect_table(covariance: Covariance) -> list[Effect]:
    design = covariance.estimate.problem.regression.design
    own = slice(design.n_fixed_form, design.width)
    sizes, errors = covariance.estimate.coefficients[own], covariance.std_errors[own]
    return [
        Effect(regressor.kind, regressor.term, float(size), float(error), regressor.date)
        for regressor, size, error in zip(design.regressors, sizes, errors, strict=True)
    ]


def _rows(terms: list[str], estimates: Floats, std_errors: Floats) -> list[Coefficient]:
    rows = zip(terms, estimates.tolist(), std_errors.tolist(), strict=True)
    return [Coefficient(*row) for row in rows]
