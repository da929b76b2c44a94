"""How large the errors will be: those of the dynamics, and what the forecast takes on trust."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from nightcast.arrays import Floats
from nightcast.models.effects.calendar import harmonics
from nightcast.models.regressors import design_matrix
from nightcast.models.structural import tuning
from nightcast.models.structural.projection import Projection
from nightcast.models.structural.shrinkage import Posterior
from nightcast.models.structural.state import State

_LARGEST_SHOCK = 4.0  # standard deviations
_MOST_FITTED = 0.6
_HOLIDAYS_OF_DOUBT = 1.5  # how many holidays' evidence the usual variation is worth
_ORDERS, _PENALTY, _LARGEST_RATIO = 3, 60.0, 4.0
# A shock in the last period may pass or last, so this share of it is in doubt at every horizon.
_DOUBT_OF_A_SHAPE = 0.5


def error_loadings(projection: Projection, posterior: Posterior) -> Floats:
    """How each horizon's error (row) loads on independent sources with variance 1 (columns)."""
    state = projection.state
    # Errors within the sample flatter the model, by the share of them that its terms could fit.
    fitted = posterior.freedom / state.recency(tuning.PATTERN_HALF_LIFE).sum()
    dynamic = _dynamic_loadings(projection) / np.sqrt(1 - min(fitted, _MOST_FITTED))
    effects = projection.unforeseen @ (state.coefficients * ~state.sample.is_holiday_term)
    last = len(state.sample.series) - 1
    unsettled = sum(shock.size for shock in state.shocks if shock.position == last)
    return np.column_stack(
        (
            dynamic,
            projection.unforeseen @ posterior.root.T,
            np.diag(_holiday_variation(state) * state.holiday_effects(projection.design)),
            tuning.PATTERN_VARIATION * effects,
            tuning.SLOPE_VARIATION * projection.from_slope,
            np.full(projection.horizon, _DOUBT_OF_A_SHAPE * unsettled),
        )
    )


def _dynamic_loadings(projection: Projection) -> Floats:
    """Scaled by the recent and the longer-run one-step errors, and the recent h-step ones."""
    state, horizon, psi = projection.state, projection.horizon, projection.loadings[:, 0]
    settings = tuning.tuning_for(state.sample.series.frequency)
    season = _seasonal_spread(state, horizon)
    errors = _with_shocks_put_back(state) / season[:-horizon]
    lagged = sliding_window_view(np.pad(errors, (horizon - 1, 0)), horizon)[:, ::-1]
    is_known = sliding_window_view(np.pad(state.is_observed, (horizon - 1, 0)), horizon)[:, ::-1]
    recent, longer, multi_step = map(state.recency, tuning.ERROR_HALF_LIVES)
    paths = np.cumsum(lagged * psi, axis=1)
    estimates = np.empty((3, horizon))
    estimates[0] = np.average(errors**2, weights=recent)
    estimates[1] = np.average(errors**2, weights=longer)
    estimates[2] = multi_step @ paths**2 / np.cumsum(multi_step @ is_known * psi**2)
    scale = np.sqrt(np.array(settings.shares) @ estimates)
    return np.asarray(scale[:, None] * projection.loadings * season[-horizon:])


def _holiday_variation(state: State) -> float:
    """How far this series' holidays have strayed from their effects, as a share of them."""
    usual = tuning.HOLIDAY_VARIATION**2
    squares = state.holiday_effects(state.sample.design)[state.dynamics.start_up :] ** 2
    ordinary = state.variance * np.median(state.filter.spreads[state.is_observed]) ** 2
    excess = (state.errors * state.filter.spreads) ** 2 - ordinary
    # Each day's ratio of excess to square counts by its precision, which is 1 for a large effect.
    weights = state.recency(tuning.PATTERN_HALF_LIFE) * squares / (squares + ordinary / usual) ** 2
    total = _HOLIDAYS_OF_DOUBT * usual + max(float(weights @ excess), 0.0)
    return float(np.sqrt(total / (_HOLIDAYS_OF_DOUBT + weights @ squares)))


def _with_shocks_put_back(state: State) -> Floats:
    """Shocks recur, so they count, but not at their full size."""
    if state.unexplained is None:
        return state.errors * state.is_observed
    reach = _LARGEST_SHOCK * np.sqrt(state.variance)
    return np.asarray(state.unexplained.clip(-reach, reach) * state.is_observed)


def _seasonal_spread(state: State, horizon: int) -> Floats:
    """The errors' relative size at each time of year, for the sample and then the horizon."""
    series, count = state.sample.series, len(state.errors)
    year = np.ones(round(series.frequency.per_year))
    if count < 2 * len(year):
        return np.ones(count + horizon)
    sizes = np.abs(state.errors) * state.is_observed
    usual = np.convolve(sizes, year, "same") / np.convolve(state.is_observed, year, "same").clip(1)
    usual = usual.clip(np.finfo(float).tiny)
    ratios = np.minimum(sizes / usual, _LARGEST_RATIO)
    weights = state.recency(tuning.PATTERN_HALF_LIFE) * np.minimum(np.median(usual) / usual, 1) ** 2
    periods = np.arange(1 - count, horizon + 1) + series.last
    waves = design_matrix(harmonics(series.frequency, _ORDERS), series.calendar, periods)
    weighted = waves[:count].T * weights
    gram = weighted @ waves[:count] + _PENALTY * np.eye(2 * _ORDERS)
    excess = ratios - np.average(ratios, weights=weights)
    return np.asarray(np.exp(waves @ np.linalg.solve(gram, weighted @ excess)))
