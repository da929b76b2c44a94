"""Fitting the classical model: transform, trend and season, a grid of cycles, and a choice."""

from nightcast.config.models import ArfimaSpec, ArmaSpec, ClassicalSpec, FixedParameters
from nightcast.config.settings import Treatment
from nightcast.errors import ModelError
from nightcast.models.arfima.estimator import fractional_estimator
from nightcast.models.classical.conditional import CssEstimator, OlsEstimator
from nightcast.models.classical.cycle import NOTHING_FIXED, Shape
from nightcast.models.classical.estimators import Estimator
from nightcast.models.classical.exact import exact_estimator
from nightcast.models.classical.fit import ClassicalFit
from nightcast.models.classical.orders import requested_shapes
from nightcast.models.classical.profile import Estimate
from nightcast.models.classical.regression import Regression
from nightcast.models.classical.selection import Grid, try_grid
from nightcast.models.classical.stability import explosiveness
from nightcast.models.classical.trend import TrendChoice, choose_trend
from nightcast.models.effects.selection import select_regressors
from nightcast.models.fit import join_notes
from nightcast.models.regressors import Regressor
from nightcast.models.transform import Transform, choose_transform
from nightcast.series import TimeSeries

_LONGEST_FALLBACK = 24


def fit_classical(series: TimeSeries, spec: ClassicalSpec, treatment: Treatment) -> ClassicalFit:
    """Choose and estimate the model that `spec` describes.

    Raises RefusedError when the sample cannot carry any degree or order that `spec` allows.
    """
    transform = _transform_for(series, spec, treatment)
    scaled = transform.apply(series)
    regressors, omission = _regressors(scaled, spec, treatment)
    trend = choose_trend(scaled, spec, regressors)
    shapes, exactness = _shapes_for(trend.best, spec)
    grids = [_main_grid(trend, shapes, spec)]
    if breakdown := grids[0].breakdown():
        grids.append(_fallback_grid(trend.best, shapes, spec))
    if (winner := grids[-1].winner()) is None:
        raise ModelError(f"{breakdown}, and least squares failed too")
    chosen, caveat = winner
    estimator, regression = grids[-1].estimator, chosen.problem.regression
    candidates = [trial.candidate(regression.design) for trial in trend.trials]
    candidates += [candidate for grid in grids for candidate in grid.candidates(chosen)]
    notes = (breakdown, omission, trend.note, exactness, estimator.caveat(regression), caveat)
    return ClassicalFit(
        spec=spec,
        transform=transform,
        series=scaled,
        estimator=estimator,
        estimate=_on_its_own_sample(chosen, estimator),
        candidates=tuple(candidates),
        is_fallback=breakdown is not None,
        note=join_notes(*notes),
    )


def _transform_for(series: TimeSeries, spec: ClassicalSpec, treatment: Treatment) -> Transform:
    """A known mean or variance has units, so the data may not choose another scale for it."""
    fixed = spec.fixed or NOTHING_FIXED
    if treatment.transform == "auto" and (fixed.mean, fixed.sigma2) != (None, None):
        return Transform.NONE
    return choose_transform(series, treatment.transform)


def _regressors(
    series: TimeSeries, spec: ClassicalSpec, treatment: Treatment
) -> tuple[tuple[Regressor, ...], str | None]:
    """The effects that earn a place, or the reason why none was looked for."""
    if not isinstance(spec, ArmaSpec) or not spec.regressors:
        return (), None
    try:
        return select_regressors(series, spec.regressors, treatment.events), None
    except ModelError as error:
        return (), f"no regressors: {error}"


def _shapes_for(regression: Regression, spec: ClassicalSpec) -> tuple[list[Shape], str | None]:
    shapes = requested_shapes(spec)
    if regression.is_exact and any(shape.n_free for shape in shapes):
        return [Shape(fixed=_without_lags(spec))], "the trend and season fit exactly"
    return shapes, None


def _main_grid(trend: TrendChoice, shapes: list[Shape], spec: ClassicalSpec) -> Grid:
    estimator = _estimator_for(spec, shapes, trend.best)
    is_degree_open = isinstance(estimator, OlsEstimator) and spec.estimation == "joint"
    return try_grid(trend.every_degree if is_degree_open else [trend.best], shapes, estimator, spec)


def _estimator_for(spec: ClassicalSpec, shapes: list[Shape], regression: Regression) -> Estimator:
    if isinstance(spec, ArfimaSpec):
        return fractional_estimator(spec)
    if isinstance(spec, ArmaSpec) and spec.method != "ml":
        return OlsEstimator() if spec.method == "ols" else CssEstimator()
    return exact_estimator(regression, shapes)


def _fallback_grid(regression: Regression, shapes: list[Shape], spec: ClassicalSpec) -> Grid:
    """Pure ARs by least squares, as long as the longest model that was asked for."""
    longest = min(max(shape.p + shape.q + shape.has_d for shape in shapes), _LONGEST_FALLBACK)
    autoregressions = [Shape.of_orders(p, 0, _without_lags(spec)) for p in range(longest + 1)]
    return try_grid([regression], autoregressions, OlsEstimator(), spec, "fallback", explosiveness)


def _without_lags(spec: ClassicalSpec) -> FixedParameters:
    fixed = spec.fixed or NOTHING_FIXED
    return FixedParameters(mean=fixed.mean, sigma2=fixed.sigma2)


def _on_its_own_sample(chosen: Estimate, estimator: Estimator) -> Estimate:
    """Give back the first values, which a conditional grid held out for its longest model."""
    problem = chosen.problem
    if problem.likelihood == estimator.likelihood(problem.shape.p):
        return chosen
    return estimator.refine(problem.regression, chosen) or chosen
