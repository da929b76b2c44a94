"""What the regressors of a fitted model amount to."""

from typing import get_args

import numpy as np

from nightcast.arrays import Floats
from nightcast.models.decomposition import described
from nightcast.models.details import Coefficient, Components, Effect
from nightcast.models.regarima import RegArima
from nightcast.models.regressors import Component
from nightcast.series import TimeSeries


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


def components_of(model: RegArima, series: TimeSeries, residuals: Floats) -> Components:
    """Each kind of effect, and the trend, season and cycle of what they leave.

    `series` is the model's, or one that starts earlier, where it has no residuals.
    """
    regressors, design = model.structure.regressors, model.sample.design_at(series.periods)
    residuals = np.append(np.full(len(series) - len(residuals), np.nan), residuals)
    parts = {
        part: design
        @ [
            beta * (r.component == part)
            for r, beta in zip(regressors, model.coefficients, strict=False)
        ]
        for part in get_args(Component)
    }
    return described(series, residuals, **parts)
