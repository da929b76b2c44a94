"""Which related series can be used, and keys by which targets that share them share the work."""

import hashlib
from collections import defaultdict
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Self

import numpy as np

from nightcast.errors import ModelError, RefusedError
from nightcast.information import TARGET, InformationSet
from nightcast.models.related import tuning
from nightcast.models.related.coarsening import on_calendar
from nightcast.models.transform import Transform, choose_transform
from nightcast.periods import Calendar, Frequency
from nightcast.series import TimeSeries

MAX_RELATED = 300

_MONTHS = Calendar(Frequency.MONTHLY)
_FEWEST_CHANGES = {Frequency.ANNUAL: 12, Frequency.QUARTERLY: 16}
_FEWEST_FINE_CHANGES = 24
# A series counts as dead this many of its own periods before the target's last.
_LONGEST_LAG = {Frequency.ANNUAL: 3, Frequency.QUARTERLY: 5}
_LONGEST_FINE_LAG = 12
# Periods past the target's last that estimates may use, so that the sample stays the target's.
_LONGEST_LEAD = 24
_ROUNDING = 1e-10
_NAMES_SHOWN = 10


@dataclass(frozen=True)
class Input:
    """A series that is equal to any other with the same content."""

    digest: bytes
    series: TimeSeries = field(compare=False)

    @classmethod
    def of(cls, series: TimeSeries) -> Self:
        calendar = series.calendar
        header = f"{calendar.frequency} {calendar.weekday} {series.first} {series.is_adjusted}"
        return cls(hashlib.sha256(header.encode() + series.values.tobytes()).digest(), series)


@dataclass(frozen=True)
class Column:
    """A usable series, on the calendar where it is modelled."""

    sample: Input
    transform: Transform


def select(known: InformationSet) -> tuple[dict[str, Column], str | None]:
    """The target and the usable series in an order set by their content, and a note of the rest."""
    if len(known.related) > MAX_RELATED:
        raise RefusedError(
            f"there are {len(known.related):,} related series, and the limit is {MAX_RELATED}. "
            "Name fewer of them in `related`."
        )
    target = known.series
    column, objection = _column(Input.of(target), target.calendar)
    if objection:
        raise ModelError(f"the target is {objection} for a BVAR")
    columns = {TARGET: column}
    left_out: dict[str, list[str]] = defaultdict(list)
    ends: dict[Calendar, int] = {}
    for name, series in sorted(known.related.items()):
        if (calendar := _modelled_on(series, target)) is None:
            left_out[f"less frequent than a {target.frequency.replace('_', ' ')} target"] += [name]
            continue
        if calendar not in ends:
            ends[calendar] = int(calendar.periods(target.calendar.last_day(target.last)))
        column, objection = _column(Input.of(series), calendar)
        sample, end = column.sample.series, ends[calendar]
        if not objection and sample.last > end + _LONGEST_LEAD:
            sample = sample.between(last=end + _LONGEST_LEAD)
            column, objection = _column(Input.of(sample), calendar)
        longest_lag = _LONGEST_LAG.get(sample.frequency, _LONGEST_FINE_LAG)
        if not objection and end - sample.last > longest_lag:
            objection = "ended long ago"
        if objection:
            left_out[objection] += [name]
        else:
            columns[name] = column
    note = "; ".join(f"left out {_listed(names)}: {why}" for why, names in left_out.items())
    return dict(sorted(columns.items(), key=lambda item: _rank(item[1]))), note or None


def _objection_to(series: TimeSeries) -> str | None:
    """Why a series can neither help nor be helped, if it cannot."""
    values = series.values[-round(tuning.span(tuning.SAMPLE, series.frequency)) :]
    changes = np.diff(values)
    changes = changes[~np.isnan(changes)]
    if len(changes) < _FEWEST_CHANGES.get(series.frequency, _FEWEST_FINE_CHANGES):
        return "too short"
    if np.ptp(changes) <= _ROUNDING * np.nanmax(np.abs(values)):
        return "constant or a straight line"
    return None


def _modelled_on(series: TimeSeries, target: TimeSeries) -> Calendar | None:
    """Weeks and days become months, unless the target is itself weekly or daily."""
    is_fine = series.frequency.per_year > _MONTHS.frequency.per_year
    if target.frequency.per_year <= _MONTHS.frequency.per_year:
        return _MONTHS if is_fine else series.calendar
    is_too_coarse = series.frequency is Frequency.WEEKLY and target.frequency != series.frequency
    return target.calendar if is_fine and not is_too_coarse else None


@lru_cache(maxsize=2048)
def _column(given: Input, calendar: Calendar) -> tuple[Column, str | None]:
    if np.isinf(given.series.values).any():
        return Column(given, Transform.NONE), "not finite"
    sample = on_calendar(given.series.trimmed(), calendar)
    return Column(Input.of(sample), choose_transform(sample, "auto")), _objection_to(sample)


def _rank(column: Column) -> tuple[float, bytes]:
    return -column.sample.series.frequency.per_year, column.sample.digest


def _listed(names: list[str]) -> str:
    more = len(names) - _NAMES_SHOWN
    return ", ".join(names[:_NAMES_SHOWN]) + (f" and {more} more" if more > 0 else "")
