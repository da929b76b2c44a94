"""`nightcast.forecast`: one series and one model."""

from __future__ import annotations

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from nightcast.api.arguments import one_model, read_frequency
from nightcast.api.inputs import as_column, name_of, named_series, to_time_series
from nightcast.api.predictors import read_predictors
from nightcast.api.result import Forecast
from nightcast.config.settings import ForecastSettings
from nightcast.errors import ConfigError
from nightcast.models.guarded import fit_model
from nightcast.series import TimeSeries


def forecast(
    series: pd.Series[Any],
    horizon: int | None = None,
    model: str = "auto",
    *,
    levels: float | Sequence[float] = (80, 95),
    transform: str = "auto",
    events: Sequence[Mapping[str, Any]] = (),
    country: str | None = None,
    related: Sequence[pd.Series[Any]] | pd.DataFrame | None = None,
    predictors: pd.DataFrame | pd.Series[Any] | Mapping[str, Any] | Sequence[Any] | None = None,
    bounds: Sequence[float | None] | None = None,
    detect: bool | str | Sequence[str] = True,
    frequency: str | None = None,
    adjusted: bool | None = None,
    holdout: int | None = None,
    refit: str = "estimate",
    window: int | None = None,
    **model_keys: Any,
) -> Forecast:
    """Forecast a pandas Series that is indexed by dates, periods or years.

    Args:
        series: The history. It may be unsorted and have gaps.
        horizon: Periods ahead. The default depends on the frequency: 24 for monthly data.
        model: auto, arma, arfima, sarima, ets, theta, naive, seasonal_naive, drift,
            combination or chronos.
        levels: The levels in the result's `intervals`, as 95 or 0.95.
        transform: "auto", "log" or "none".
        events: Dated events, such as `{"name": "strike", "date": "2019-10"}`.
        country: Whose holidays the series keeps, such as "US" or "US-TX".
        related: Other series that may help: named Series of any frequency, or a DataFrame.
        predictors: Series to regress on: a DataFrame, or a list of named Series and of tables
            such as `{"series": rate, "lags": "0..3", "known_ahead": True}`.
        bounds: The lowest and highest value that a forecast may take, such as `(0, None)`.
        detect: The shapes to look for, such as "launch" and "running_total". False is none.
        frequency: How often the series is observed, where the dates cannot show it.
        adjusted: Whether the series is seasonally adjusted, if that is known.
        holdout: Final periods to backtest on, when `backtests` or `accuracy` is first read.
        refit: What the backtest redoes at each origin: "none", "estimate" or "select".
        window: The length of the backtest's rolling sample. By default it expands.
        **model_keys: The model's own keys, as in a config: `p="0..2"`, `fixed={...}`.

    Raises:
        ValueError: A `NightcastError` that gives the cause and the cure.
    """
    if adjusted not in (None, True, False):
        raise ConfigError(f"adjusted: must be True, False or None, not {adjusted!r}.")
    tables, regressed_on = read_predictors(predictors, name_of(series))
    settings = one_model(
        model,
        model_keys,
        horizon=horizon,
        levels=levels,
        transform=transform,
        events=events,
        predictors=tables,
        country=country,
        bounds=bounds,
        detect=detect,
        holdout=holdout,
        refit=refit,
        window=window,
    )
    for key, why in settings.idle_keys().items():
        warnings.warn(f"{key}: {why}", stacklevel=2)
    column = as_column(series)
    history = to_time_series(column, read_frequency(frequency), adjusted)
    others = {} if related is None else named_series("related", related)
    others.pop(name_of(column), None)
    if fault := settings.fault_with_related(bool(others)):
        raise ConfigError(f"related: {fault}")
    return forecast_series(name_of(column), history, settings, others | regressed_on)


def forecast_series(
    name: str,
    series: TimeSeries,
    settings: ForecastSettings,
    related: Mapping[str, TimeSeries] | None = None,
) -> Forecast:
    """Fit the one model of `settings`."""
    (model,), known = settings.models, replace(settings.information(series), related=related or {})
    return Forecast(
        name,
        fit_model(settings.model(model), known, settings.horizon),
        settings,
    )
