"""Series and settings for the tests of models and their evaluation."""

from dataclasses import replace

import numpy as np
import pandas as pd

from nightcast.api.forecasting import forecast_series
from nightcast.config.load import settings_from
from nightcast.config.models import MODEL_KINDS
from nightcast.evaluation.result import evaluate
from nightcast.information import TARGET, InformationSet
from nightcast.models.kinds import SIMPLE_KINDS
from nightcast.periods import Calendar, Frequency
from nightcast.series import TimeSeries
from nightcast.sources.assembly import assemble
from nightcast.tables import RESULT_TABLES, VIEWS, to_frame

KINDS = [kind for kind in MODEL_KINDS if kind != "chronos"]  # which has a target of its own
ESTIMATED_KINDS = [kind for kind in KINDS if kind not in SIMPLE_KINDS]
FREQUENCIES = [frequency.value for frequency in Frequency]
TABLE_COLUMNS = {name: tuple(c.name for c in VIEWS[name].result_columns) for name in RESULT_TABLES}
ORDERED = ["lower_95", "lower_80", "forecast", "upper_80", "upper_95"]


def series_of(values, frequency="monthly", start="2000-01-01", is_adjusted=None):
    calendar = Calendar(Frequency(frequency), weekday=5 if frequency == "weekly" else 0)
    first = int(calendar.periods(np.datetime64(start)))
    return TimeSeries(calendar, first, np.array(values, float), is_adjusted)


def known_of(data, **options):
    """An information set of a series, or of values with the options of `series_of`."""
    return InformationSet(data if isinstance(data, TimeSeries) else series_of(data, **options))


def dated(values, start="2000-01-01", name=None):
    """A monthly pandas Series."""
    return pd.Series(values, pd.date_range(start, periods=len(values), freq="MS"), name=name)


def published_series(shared, name):
    frame = pd.read_csv(shared / "data" / "fred" / f"{name}.csv", parse_dates=[0], na_values=".")
    return assemble(frame.iloc[:, 0], frame.iloc[:, 1])


def noise(n, seed=0):
    return np.random.default_rng(seed).normal(size=n)


def seasonal_values(n=96, seed=0, season=12):
    """A rising series with a clear season and persistent noise."""
    time = np.arange(n)
    wave = 8 * np.sin(2 * np.pi * time / season)
    return 100 + 0.3 * time + wave + np.convolve(noise(n, seed), [1, 0.6, 0.3])[:n]


def small_grid(kind):
    """Keys that keep a test quick. The full grids have their own tests."""
    return {
        "arma": {"p": "0..2", "q": "0..1"},
        "arfima": {"p": "0..1", "q": 0},
        "combination": {"of": ["ets", "theta"]},
    }.get(kind, {})


def arguments_for(kind):
    """`small_grid` for `nightcast.forecast`, where `bvar` needs a related series."""
    related = [dated(noise(200, 9).cumsum(), name="other")]
    return small_grid(kind) | ({"related": related} if kind == "bvar" else {})


def settings_for(kind, **keys):
    return settings_from({"models": {kind: small_grid(kind)}, **keys})


def evaluated(series, settings, vintages=None):
    """The result, with data frames for tables."""
    known = settings.information(series)
    result = evaluate(replace(known, vintages={TARGET: vintages} if vintages else {}), settings)
    frames = {
        name: to_frame(name, rows, "").drop(columns="series_id")
        for name, rows in result.tables.items()
    }
    return replace(result, tables=frames)


def tables_for(series, kind, **keys):
    """The result tables, with the rows of the benchmark left out."""
    tables = evaluated(series, settings_for(kind, **keys)).tables
    return {name: table[table.model == kind] for name, table in tables.items() if "model" in table}


def forecasts_for(series, kind, **keys):
    """The model's `model_forecasts` rows, without the cost of the other tables."""
    result = forecast_series("test", series, settings_for(kind, **keys))
    table = result.model_forecasts.drop(columns="series_id")
    assert_sound(table)
    return table


def assert_sound(rows):
    assert len(rows)
    assert np.isfinite(rows[[*ORDERED, "mean", "std_error"]].to_numpy()).all()
    assert (np.diff(rows[ORDERED].to_numpy(), axis=1) >= 0).all()


def airline_values(n=144, seed=0):
    """Draws from ARIMA(0,1,1)(0,1,1)[12], with MA terms −0.4 and −0.6, around a strong season."""
    shocks = np.convolve(noise(n, seed), np.convolve([1, -0.4], [1, *[0] * 11, -0.6]))[:n]
    by_year = np.cumsum(np.resize(shocks, (-(-n // 12), 12)), axis=0).ravel()[:n]
    return 500 + 10 * np.sin(np.arange(n) * np.pi / 6) + by_year.cumsum()
