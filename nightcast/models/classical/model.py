"""Fitting the classical model: transform, trend and season, a grid of cycles, and a choice."""

from nightcast.errors import ModelError
from nightcast.information import InformationSet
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
from nightcast.models.classical.settings import Classical, FixedParameters
from nightcast.models.classical.stability import explosiveness
from nightcast.models.classical.trend import TrendChoice, choose_trend
from nightcast.models.effects.interventions import left_out
from nightcast.models.effects.selection import select_regressors
from nightcast.models.fit import Fit, join_notes
from nightcast.models.predictors.fit import fit_with_predictors
from nightcast.models.regressors import Regressor
from nightcast.models.transform import Transform, choose_transform
from nightcast.series import TimeSeries

_LONGEST_FALLBACK = 24


class ArmaModel(Classical):
    kind = "arma"

    def fit(self, known: InformationSet) -> Fit:
        return fit_with_predictors(self, known, _fit) if known.predictors else _fit(self, known)


class ArfimaModel(ArmaModel):
    kind = "arfima"
    has_long_memory = True


def _fit(
    settings: Classical, known: InformationSet, given: tuple[Regressor, ...] = ()
) -> ClassicalFit:
    """Raises RefusedError when the sample can carry none of the degrees or orders asked for."""
    transform = _transform_for(known.series, settings)
    scaled = transform.apply(known.series)
    regressors, omission = _regressors(known.with_series(scaled), settings, given)
    trend = choose_trend(scaled, settings, regressors)
    shapes, exactness = _shapes_for(trend.best, settings)
    grids = [_main_grid(trend, shapes, settings)]
    if breakdown := grids[0].breakdown():
        grids.append(_fallback_grid(trend.best, shapes, settings))
    if (best := grids[-1].selected()) is None:
        raise ModelError(f"{breakdown}, and least squares failed too")
    chosen, caveat = best
    estimator, regression = grids[-1].estimator, chosen.problem.regression
    candidates = [trial.candidate(regression.design) for trial in trend.trials]
    candidates += [candidate for grid in grids for candidate in grid.candidates(chosen)]
    notes = (breakdown, omission, trend.note, exactness, estimator.caveat(regression), caveat)
    return ClassicalFit(
        settings=settings,
        transform=transform,
        series=scaled,
        estimator=estimator,
        estimate=_on_its_own_sample(chosen, estimator),
        candidates=tuple(candidates),
        is_fallback=breakdown is not None,
        note=join_notes(*notes),
    )


def _transform_for(series: TimeSeries, settings: Classical) -> Transform:
    """A known mean or variance has units, so the data may not choose another scale for it."""
    fixed = settings.fixed or NOTHING_FIXED
    if settings.transform == "auto" and (fixed.mean, fixed.sigma2) != (None, None):
        return Transform.NONE
    return choose_transform(series, settings.transform)


def _regressors(
    known: InformationSet, settings: Classical, given: tuple[Regressor, ...]
) -> tuple[tuple[Regressor, ...], str | None]:
    """The effects that are kept, and a note on those that are missing."""
    if not settings.regressors:
        return given, None
    try:
        kept = select_regressors(
            known.series, settings.regressors, known.events, known.country, given
        )
    except ModelError as error:
        return given, f"no regressors: {error}"
    events = known.events if "events" in settings.regressors else ()
    return kept, left_out(events, kept, known.series)


def _shapes_for(regression: Regression, settings: Classical) -> tuple[list[Shape], str | None]:
    shapes = requested_shapes(settings)
    if regression.is_exact and any(shape.n_free for shape in shapes):
        return [Shape(fixed=_without_lags(settings))], "the trend and season fit exactly"
    return shapes, None


def _main_grid(trend: TrendChoice, shapes: list[Shape], settings: Classical) -> Grid:
    estimator = _estimator_for(settings, shapes, trend.best)
    is_degree_open = isinstance(estimator, OlsEstimator) and settings.estimation == "joint"
    return try_grid(
        trend.every_degree if is_degree_open else [trend.best], shapes, estimator, settings
    )


def _estimator_for(settings: Classical, shapes: list[Shape], regression: Regression) -> Estimator:
    if settings.has_long_memory:
        return fractional_estimator(settings)
    if settings.method != "ml":
        return OlsEstimator() if settings.method == "ols" else CssEstimator()
    return exact_estimator(regression, shapes)


def _fallback_grid(regression: Regression, shapes: list[Shape], settings: Classical) -> Grid:
    """Pure ARs by least squares, as long as the longest model that was asked for."""
    longest = min(max(shape.p + shape.q + shape.has_d for shape in shapes), _LONGEST_FALLBACK)
    autoregressions = [Shape.of_orders(p, 0, _without_lags(settings)) for p in range(longest + 1)]
    return try_grid(
        [regression], autoregressions, OlsEstimator(), settings, "fallback", explosiveness
    )


def _without_lags(settings: Classical) -> FixedParameters:
    fixed = settings.fixed or NOTHING_FIXED
    return FixedParameters(mean=fixed.mean, sigma2=fixed.sigma2)


def _on_its_own_sample(chosen: Estimate, estimator: Estimator) -> Estimate:
    """Give back the first values, which a conditional grid held out for its longest model."""
    problem = chosen.problem
    if problem.likelihood == estimator.likelihood(problem.shape.p):
        return chosen
    return estimator.refine(problem.regression, chosen) or chosen
