"""What the regressors of a fitted model amount to."""

from typing import get_args

import numpy as np

from nightcast.arrays import Floats
from nightcast.models.decomposition import described
from nightcast.models.details import Coefficient, Components, Effect
from nightcast.models.regarima import RegArima
from nightcast.models.regressors import Component


def regressor_coefficients(model: RegArima) -> list[Coefficient]:
    errors = np.sqrt(model.sigma2 * model.unit_covariance.diagonal())
    return [
        Coefficient(regressor.term, float(model.coefficients[at]), float(errors[at]))
        for at, regressor in enumerate(model.structure.regressors)
    ]


def effects_of(model: RegArima) -> tuple[Effect, ...]:
    pairs = zip(model.structure.regressors, regressor_coefficients(model), strict=True)
    return tuple(
        Effect(regressor.kind, regressor.term, found.estimate, found.std_error, regressor.date)
        for regressor, found in pairs
        if regressor.component != "seasonal"
    )


def components_of(model: RegArima, residuals: Floats) -> Components:
    """Each kind of effect, and the trend, season and cycle of what they leave."""
    regressors, series = model.structure.regressors, model.series
    parts = {
        part: model.sample.design
        @ [
            beta * (r.component == part)
            for r, beta in zip(regressors, model.coefficients, strict=False)
        ]
        for part in get_args(Component)
    }
    return described(series, residuals, **parts)
