"""How good a backtest's forecasts and intervals were, by horizon and over all horizons."""

from collections.abc import Sequence

import numpy as np

from nightcast.arrays import Floats, Ints
from nightcast.evaluation.backtest import Backtest
from nightcast.evaluation.precision import FLOAT_NOISE, magnitude
from nightcast.evaluation.significance import column_means, coverage_test, zero_mean_test
from nightcast.models.seasonality import season_length
from nightcast.series import TimeSeries


def naive_error(training: TimeSeries) -> float:
    """MASE's scale: the mean absolute change over a season, or a step if the sample is shorter.

    NaN when there is no such change to scale by, as in a constant series.
    """
    lag, values = season_length(training), training.values
    changes = values[lag:] - values[:-lag]
    changes = changes[~np.isnan(changes)]
    if not changes.size:
        changes = np.diff(values[~np.isnan(values)])
    scale = float(np.abs(changes).mean()) if changes.size else 0.0
    return scale if scale > FLOAT_NOISE * magnitude(values) else np.nan


def score(test: Backtest, benchmark: Backtest, simple: Sequence[Floats]) -> dict[str, Floats]:
    """Each score and test, with a value for each horizon and a last one for all of them."""
    with np.errstate(all="ignore"):
        skills = [_skill(*_shared_losses(test, rival)) for rival in simple]
        scores = _point_scores(test) | _interval_scores(test) | _comparison(test, benchmark)
        return scores | {"skill_vs_simple": np.fmin.reduce(skills)}


def overlaps(test: Backtest) -> Ints:
    """How many origins share a period's shock: at each horizon, then over all of them."""
    reach = test.errors.shape[1]
    return np.append(np.arange(1, reach + 1), reach)


def counts(test: Backtest) -> Ints:
    by_horizon = test.is_scored.sum(axis=0)
    return np.append(by_horizon, by_horizon.sum())


def _point_scores(test: Backtest) -> dict[str, Floats]:
    errors, first = test.errors, test.origins[0]
    mspe = _means(errors**2)
    return {
        "mspe": mspe,
        "rmse": np.sqrt(mspe),
        "mae": _means(np.abs(errors)),
        "mase": _means(np.abs(errors)) / (naive_error(first.known.series) * first.to_today),
        "bias": _means(errors),
        "bias_p": zero_mean_test(_by_origin(_beyond_noise(test, test.errors)), overlaps(test))[1],
    }


def _interval_scores(test: Backtest) -> dict[str, Floats]:
    scores = {}
    for level in (80, 95):
        hits = np.where(test.is_scored, _miss(test, level) <= _noise(test), np.nan)
        scores[f"coverage_{level}"] = 100 * _means(hits)
        scores[f"coverage_{level}_p"] = coverage_test(_by_origin(hits), overlaps(test), level)
    width = test.on_todays_base("upper_95") - test.on_todays_base("lower_95")
    scores["interval_score_95"] = _means(width + 2 / 0.05 * _miss(test, 95))
    return scores


def _comparison(test: Backtest, benchmark: Backtest) -> dict[str, Floats]:
    own, rival = _shared_losses(test, benchmark.errors)
    statistic, p_value = zero_mean_test(_by_origin(own - rival), overlaps(test))
    return {"skill": _skill(own, rival), "dm_statistic": statistic, "dm_p": p_value}


def _shared_losses(test: Backtest, rival_errors: Floats) -> list[Floats]:
    """The squared errors of both, on the forecasts that both made."""
    is_shared = test.is_scored & ~np.isnan(rival_errors)
    both = (test.errors, rival_errors)
    return [np.where(is_shared, _beyond_noise(test, errors) ** 2, np.nan) for errors in both]


def _skill(own: Floats, rival: Floats) -> Floats:
    return 1 - np.sqrt(_means(own) / _means(rival))


def _miss(test: Backtest, level: int) -> Floats:
    """How far each actual lies outside its interval."""
    below = test.on_todays_base(f"lower_{level}") - test.on_todays_base("actual")
    above = test.on_todays_base("actual") - test.on_todays_base(f"upper_{level}")
    return np.maximum(np.maximum(below, above), 0.0)


def _noise(test: Backtest) -> Floats:
    return FLOAT_NOISE * np.abs(test.on_todays_base("actual"))


def _beyond_noise(test: Backtest, errors: Floats) -> Floats:
    """The errors, with those of floating point alone set to zero so that no test reads them."""
    return np.where(np.abs(errors) <= _noise(test), 0.0, errors)


def _means(values: Floats) -> Floats:
    return np.append(column_means(values), column_means(values.reshape(-1, 1)))


def _by_origin(values: Floats) -> Floats:
    """Add a column of each origin's mean over its horizons."""
    return np.column_stack([values, column_means(values.T)])
