"""The periods ahead that will have no value, to judge by the gaps so far."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from nightcast.arrays import Dates, Flags, Ints
from nightcast.countries import holiday_calendar
from nightcast.information import InformationSet
from nightcast.models.shapes.places import LARGEST_CHANCE, fixed_places, names_of
from nightcast.periods import Frequency, weekday_of
from nightcast.series import TimeSeries

_YEARS_JUDGED = 12
_FEWEST_GAPS = 2
_SATURDAY = 5
_DAYS_OF_EASTER = 64  # either side, which reaches Carnival and Corpus Christi


@dataclass(frozen=True, eq=False)
class RegularGaps:
    """`is_absent` has a flag for each place in the season that never has a value.

    `is_listed` has one for each horizon that gets a row, and `is_holiday` for each with a note.
    """

    is_absent: Flags
    is_listed: Flags
    is_holiday: Flags
    note: str | None = None

    @classmethod
    def ahead(cls, known: InformationSet, horizon: int) -> Self:
        series = known.series
        gaps = cls(np.zeros(1, bool), np.ones(horizon, bool), np.zeros(horizon, bool))
        if "regular_gaps" not in known.detect or series.n_observed == len(series):
            return gaps
        future = series.future_periods(horizon)
        if (is_absent := fixed_places(series, np.isnan(series.values))) is not None:
            gaps = replace(gaps, note=f"no value is expected for {names_of(series, is_absent)}")
            if (is_listed := ~is_absent[future % len(is_absent)]).any():
                gaps = replace(gaps, is_absent=is_absent, is_listed=is_listed)
        if series.frequency.per_year <= Frequency.WEEKLY.per_year:
            return gaps
        first = max(series.first, series.last - round(_YEARS_JUDGED * series.frequency.per_year))
        periods = np.arange(first, future[-1] + 1)
        holidays = _holidays(series, periods[gaps.is_due(periods)], known.country)
        return replace(gaps, is_holiday=np.isin(future, holidays))

    def is_due(self, periods: Ints) -> Flags:
        return ~self.is_absent[periods % len(self.is_absent)]


def _holidays(series: TimeSeries, periods: Ints, country: str | None) -> Ints:
    """Those of `periods` that follow a rule whose latest days were all gaps."""
    days, is_past = series.calendar.dates(periods), periods <= series.last
    is_gap = is_past & np.isnan(series.at(periods))
    gap_share, is_holiday = is_gap[is_past].mean(), np.zeros(len(days), bool)

    def run_of_gaps(rule: Flags) -> Flags:
        values = np.flatnonzero(rule & is_past & ~is_gap)
        return np.asarray(rule & is_gap & (np.arange(len(days)) > values.max(initial=-1)))

    def learn(rules: list[Flags]) -> Iterator[int]:
        """The longest run first: the last Thursday is often the fourth, and then says nothing."""
        runs = [run_of_gaps(rule) for rule in rules]
        for at in np.argsort([-run.sum() for run in runs], kind="stable"):
            is_new = (runs[at] & ~is_holiday).sum() >= _FEWEST_GAPS
            if is_new and gap_share ** runs[at].sum() < LARGEST_CHANCE:
                is_holiday[rules[at]] = True
                yield int(at)

    def rules_by(keys: Ints) -> list[Flags]:
        found, counts = np.unique(keys[is_gap & (keys >= 0)], return_counts=True)
        return [keys == key for key in found[counts >= _FEWEST_GAPS]]

    if not is_gap.any():
        return periods[is_holiday]
    dates = _date_in_year(days)
    fixed = rules_by(dates)
    moving = [rule for keys in _moving_dates(days) for rule in rules_by(keys)]
    holidays = holiday_calendar(country).holidays if country else ()
    named = [np.isin(days, holiday.days) for holiday in holidays]
    kept = [dates[fixed[at]][0] for at in learn(fixed + moving + named) if at < len(fixed)]
    in_lieu = [
        np.isin(_date_in_year(days + shift), kept) & (weekday_of(days + shift) == weekday)
        for shift, weekday in ((1, _SATURDAY), (-2, _SATURDAY), (-1, _SATURDAY + 1))
    ]
    list(learn(in_lieu))
    return periods[is_holiday]


def _date_in_year(days: Dates) -> Ints:
    months = days.astype("datetime64[M]")
    return np.asarray(months.astype(np.int64) % 12 * 31 + (days - months).astype(np.int64))


def _moving_dates(days: Dates) -> Iterator[Ints]:
    """Keys such as "the first Monday of May", "the last", and "so many days from Easter"."""
    from dateutil.easter import easter

    months = days.astype("datetime64[M]")
    month_and_weekday = months.astype(np.int64) % 12 * 7 + weekday_of(days)
    for distance in (days - months, months + 1 - days - 1):
        yield month_and_weekday * 5 + distance.astype(np.int64) // 7
    years, which = np.unique(days.astype("datetime64[Y]").astype(np.int64), return_inverse=True)
    easters = np.array([easter(1970 + int(year)) for year in years], "datetime64[D]")
    distances = (days - easters[which]).astype(np.int64)
    yield np.where(np.abs(distances) <= _DAYS_OF_EASTER, distances + _DAYS_OF_EASTER, -1)
