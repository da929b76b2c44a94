"""Reads the series that callers hand over as pandas objects."""

from __future__ import annotations

import logging
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from nightcast.arrays import Dates, Floats
from nightcast.config.dates import first_and_last_day
from nightcast.config.spelling import shown, suggestion
from nightcast.errors import ConfigError, DataError
from nightcast.information import InformationSet
from nightcast.periods import Calendar, Frequency
from nightcast.series import TimeSeries
from nightcast.sources.assembly import MAX_PERIODS, assemble
from nightcast.sources.weekdays import remark_on_dates

_UNNAMED = "series"
_PLAUSIBLE_YEARS = range(1000, 3000)
_FREQUENCY_OF_OFFSET = {
    **dict.fromkeys(("Y", "YS", "YE"), Frequency.ANNUAL),
    **dict.fromkeys(("Q", "QS", "QE"), Frequency.QUARTERLY),
    **dict.fromkeys(("M", "MS", "ME"), Frequency.MONTHLY),
    "W": Frequency.WEEKLY,
    "B": Frequency.BUSINESS_DAILY,
}
_NEEDS_DATES = (
    "Give a pandas Series indexed by dates, periods or years, such as "
    'pd.Series(values, pd.period_range("2020-01", periods=len(values), freq="M")).'
)
_log = logging.getLogger(__name__)


def as_column(data: object) -> pd.Series[Any]:
    """A Series, or a frame's only column."""
    if isinstance(data, pd.DataFrame):
        if data.shape[1] != 1:
            raise DataError(f"The frame has {data.shape[1]} columns. Pick one, as in frame[name].")
        return data.iloc[:, 0]
    if not isinstance(data, pd.Series):
        raise DataError(f"This {type(data).__name__} has no dates. {_NEEDS_DATES}")
    return data


def name_of(data: object) -> str:
    name = data.name if isinstance(data, pd.Series) else None
    return _UNNAMED if name is None else str(name)


def to_time_series(
    column: pd.Series[Any], frequency: Frequency | None = None, is_adjusted: bool | None = None
) -> TimeSeries:
    """The values on a full calendar, whose frequency the index states or the dates show."""
    values = to_numbers(column)
    if _is_finer_than_daily(column.index):
        raise DataError(
            "The series has several times in one day, and daily is the finest frequency. "
            'Combine them first, as in series.resample("D").mean().'
        )
    stated = frequency or _stated_frequency(column.index)
    days = _days(column.index)
    series = assemble(days, values, stated, is_adjusted)
    if remark := remark_on_dates(days, values, series):
        _log.warning("Read %s: %s.", name_of(column), remark)
    return series


def to_sequence(values: ArrayLike | pd.Series[Any]) -> TimeSeries:
    """Dated values on their calendar, or any others in the order given, with no season."""
    column = as_column(values) if isinstance(values, pd.DataFrame) else values
    if (
        isinstance(column, pd.Series)
        and _is_dated(column.index)
        and not _is_finer_than_daily(column.index)
    ):
        return to_time_series(column)
    numbers = to_numbers(column)
    if len(numbers) > MAX_PERIODS:
        raise DataError(f"There are {len(numbers):,} values, and the limit is {MAX_PERIODS:,}.")
    if (infinite := np.flatnonzero(np.isinf(numbers))).size:
        raise DataError(f"The value at position {infinite[0]} is infinite. Correct it or use NaN.")
    return TimeSeries(Calendar(Frequency.ANNUAL), 0, numbers).trimmed()


def to_numbers(values: ArrayLike | pd.Series[Any]) -> Floats:
    """One column of numbers, with NaN for what pandas counts as missing."""
    try:
        is_column = isinstance(values, np.ndarray) and values.shape[1:] == (1,)
        column = pd.Series(np.ravel(values) if is_column else values)
        if column.dtype.kind in "mMc":
            raise TypeError(f"they are {column.dtype}")
        return pd.to_numeric(column).to_numpy(np.float64, na_value=np.nan, copy=True)
    except (TypeError, ValueError) as error:
        raise DataError(f"The values must be one column of numbers: {error}.") from None


def with_observations(series: TimeSeries, new: ArrayLike | pd.Series[Any]) -> TimeSeries:
    """`series` with dated values added or revised, or with undated ones following its last."""
    if isinstance(new, pd.Series | pd.DataFrame | Mapping):
        column = pd.Series(new) if isinstance(new, Mapping) else as_column(new)
        addition = _dated_addition(series, column)
        periods, values = addition.periods, addition.values
    else:
        values = to_numbers(new)
        periods = series.future_periods(len(values))
    periods, values = periods[~np.isnan(values)], values[~np.isnan(values)]
    if not values.size:
        raise DataError("There are no new values to add.")
    is_kept = ~np.isin(series.periods, periods)
    dates = series.calendar.dates(np.concatenate([series.periods[is_kept], periods]))
    merged = np.concatenate([series.values[is_kept], values])
    return assemble(dates, merged, series.frequency, series.is_adjusted)


def named_series(argument: str, data: object) -> dict[str, TimeSeries]:
    """From a frame, a mapping by name, or one or more named Series. Empty ones are passed over."""
    if isinstance(data, pd.DataFrame | Mapping):
        columns = [(str(name), column) for name, column in data.items()]
    else:
        listed = data if isinstance(data, list | tuple) else [data]
        frames = [each if isinstance(each, pd.DataFrame) else as_column(each) for each in listed]
        columns = [pair for each in frames for pair in _named_columns(each)]
    found: dict[str, TimeSeries] = {}
    for name, column in columns:
        if name in found or not name:
            raise DataError(
                f"{argument}: each series needs a name of its own, as in .rename(name)."
            )
        try:
            if (values := as_column(column)).notna().any():
                found[name] = to_time_series(values.dropna() if values.isna().any() else values)
        except DataError as error:
            raise DataError(f"{argument}: {name}: {error}") from None
    return found


def future_values(known: InformationSet, values: object) -> dict[str, TimeSeries]:
    """A scenario's values, each on the calendar of its series."""
    others = known.observed
    if not isinstance(values, pd.DataFrame | Mapping) or not len(values):
        raise ConfigError('A scenario gives future values by series, as in {"rate": future_rates}.')
    future = {}
    for name, stated in values.items():
        if name not in others:
            cure = suggestion(str(name), list(others)) if others else "It was made from no others."
            raise ConfigError(f"The forecast rests on no series called {shown(name)}. {cure}")
        series = others[str(name)]
        future[str(name)] = with_observations(series, stated).between(series.last + 1)
        if not len(future[str(name)]):
            raise DataError(f"{name} is observed to {series.dates[-1]}. State later values.")
    return future


def _named_columns(data: pd.DataFrame | pd.Series[Any]) -> list[tuple[str, Any]]:
    if isinstance(data, pd.DataFrame):
        return [(str(name), column) for name, column in data.items()]
    return [("" if data.name is None else str(data.name), data)]


def _dated_addition(series: TimeSeries, column: pd.Series[Any]) -> TimeSeries:
    stated = _stated_frequency(column.index) if isinstance(column.index, pd.PeriodIndex) else None
    addition = to_time_series(column, stated or series.frequency)
    if addition.calendar != series.calendar:
        raise DataError(
            f"The new values do not follow the series' calendar, whose next date is "
            f"{series.calendar.dates(series.last + 1)}. Date them as the series is dated."
        )
    return addition


def _is_dated(index: pd.Index[Any]) -> bool:
    return isinstance(index, pd.DatetimeIndex | pd.PeriodIndex)


def _is_finer_than_daily(index: pd.Index[Any]) -> bool:
    """Whether most days have several times. A stray second one is left to count as a repeat."""
    return _is_dated(index) and 0 < 2 * len(np.unique(_days(index))) <= index.nunique()


def _stated_frequency(index: pd.Index[Any]) -> Frequency | None:
    offset = getattr(index, "freqstr", None) or ""
    return _FREQUENCY_OF_OFFSET.get(offset.partition("-")[0])


def _days(index: pd.Index[Any]) -> Dates:
    if isinstance(index, pd.PeriodIndex):
        # A week or a fiscal year is known by its last day.
        index = index.asfreq("D", how="E").to_timestamp()
    elif index.dtype.kind in "iu":
        return _years(index)
    elif not isinstance(index, pd.DatetimeIndex):
        return np.array([_day(label) for label in index], "datetime64[D]")
    return np.asarray(pd.DatetimeIndex(index).tz_localize(None), "datetime64[D]")


def _years(index: pd.Index[Any]) -> Dates:
    """Whole numbers as years, unless they look like row numbers."""
    is_named = str(index.name).strip().lower() == "year"
    if not is_named and not all(int(label) in _PLAUSIBLE_YEARS for label in index):
        raise DataError(
            f"The index holds row numbers or others that are not years. {_NEEDS_DATES} "
            'If they are years, say so: series.rename_axis("year").'
        )
    return (index.to_numpy(np.int64) - 1970).astype("datetime64[Y]").astype("datetime64[D]")


def _day(label: object) -> np.datetime64:
    # In an index, "199201" could be a week and "100" a row number.
    text = str(label).strip()
    if not text.isdigit() or len(text) == len("YYYY"):
        with suppress(ValueError):
            return first_and_last_day(text)[0]
    raise DataError(
        f"The index holds {label!r}, which is not a date such as 2020-01-31. "
        "Convert it with pd.to_datetime or pd.PeriodIndex."
    )
