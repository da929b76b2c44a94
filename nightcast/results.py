"""What analysing one series produces: the tables that evaluation hands to storage."""

from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

_FORECAST = (
    *("model", "origin_date", "target_date", "horizon", "forecast", "mean", "std_error"),
    *("lower_80", "upper_80", "lower_95", "upper_95", "specification", "is_fallback", "note"),
)

TABLE_COLUMNS: Mapping[str, tuple[str, ...]] = {
    "models": (
        *("model", "sample", "kind", "specification", "transform", "status", "is_published"),
        *("is_benchmark", "is_fallback", "note", "n", "loglik", "aic", "bic"),
    ),
    "model_forecasts": _FORECAST,
    "forecast_intervals": ("model", "target_date", "level", "lower", "upper"),
    "backtests": (*_FORECAST, "actual", "data_basis"),
    "accuracy": (
        *("model", "horizon", "n", "mspe", "rmse", "mae", "mase", "coverage_80", "coverage_95"),
        *("interval_score_95", "skill", "dm_statistic", "dm_p", "bias", "bias_p"),
        *("coverage_80_p", "coverage_95_p", "data_basis", "note"),
    ),
    "candidates": (
        *("model", "sample", "stage", "specification", "trend", "seasonal", "p", "q", "loglik"),
        *("aic", "aicc", "bic", "box_q", "box_p", "status", "note", "is_selected"),
    ),
    "coefficients": ("model", "sample", "term", "estimate", "std_error", "t_value", "p_value"),
    "components": (
        *("model", "date", "trend", "seasonal", "calendar", "outliers", "events", "cycle"),
        "residual",
    ),
    "correlograms": (
        *("model", "lag", "acf", "pacf", "band", "cycle_acf", "cycle_pacf"),
        *("implied_acf", "implied_pacf"),
    ),
    "effects": ("model", "sample", "kind", "term", "date", "estimate", "std_error", "t_value"),
    "members": ("model", "sample", "member", "weight", "specification", "status", "note"),
}


@dataclass(frozen=True, eq=False)
class Analysis:
    """One series' results: a frame for each name in `TABLE_COLUMNS`, with just those columns."""

    published_model: str
    tables: Mapping[str, pd.DataFrame]
    warnings: tuple[str, ...] = ()
