"""How the forecast of one period developed from run to run, and what moved it each time.

The database splits each move of a level by cause. A measure such as growth also rests on a base,
which may be a forecast with causes of its own. Its move is split in two steps, the level first
and then the base, and each step is shared as that value's causes are. So the parts sum exactly.
"""

import datetime as dt
import math
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from nightcast.arrays import Flags
from nightcast.periods import Calendar
from nightcast.report.presentations import Presentation

# The series whose data it was, or None for a change of model or settings.
Cause = str | None


@dataclass(frozen=True)
class Nowcast:
    """`level` is the published median, and `parts` sum to the move of `value` since the last."""

    run_id: int
    value: float
    level: float
    base: float
    parts: dict[Cause, float]


@dataclass(frozen=True, eq=False)
class Nowcasts:
    shown: Presentation

    def of(self, target: Any) -> list[Nowcast]:
        """One for each recent run that published a forecast of the period."""
        day = np.datetime64(target, "D")
        calendar = Calendar(self.shown.frequency, pd.Timestamp(target).weekday())
        lag = self.shown.measure.lag(self.shown.frequency)
        days: list[dt.date] = calendar.dates(calendar.periods(day) - np.array([0, lag])).tolist()
        path: list[Nowcast] = []
        for run_id in sorted(run_id for run_id, date in self._levels if date == days[0]):
            level, base = (self._known(run_id, each) for each in days)
            if math.isfinite(value := self._measure(level, base)):
                now = Nowcast(run_id, value, level, base, {})
                if path:
                    now.parts.update(self._parts(path[-1], now, *days))
                path.append(now)
        return path

    def _parts(
        self, old: Nowcast, new: Nowcast, day: dt.date, base_day: dt.date
    ) -> dict[Cause, float]:
        halfway = self._measure(new.level, old.base)
        parts: dict[Cause, float] = defaultdict(float)
        for date, move, effect in (
            (day, new.level - old.level, halfway - old.value),
            (base_day, new.base - old.base, new.value - halfway),
        ):
            for cause, part in self._causes(new.run_id, date, move).items() if effect else ():
                parts[cause] += effect * part / move
        return parts

    def _causes(self, run_id: int, date: dt.date, move: float) -> dict[Cause, float]:
        own = self.shown.series.series_id
        if (run_id, date) not in self._levels:  # it was released or revised
            return {own: move}
        from_data = self._from_data.get((run_id, date), 0.0)
        news = self._news.get((run_id, date)) or {own: from_data}
        # Sums that differ only by rounding leave nothing to the model.
        return news | ({} if math.isclose(move, from_data) else {None: move - from_data})

    def _known(self, run_id: int, date: dt.date) -> float:
        """The period's forecast after that run, or else its value as it then stood."""
        if (run_id, date) in self._levels:
            return self._levels[run_id, date]
        series = self.shown.series
        later = _at(series.revisions, date) & (series.revisions["run_id"].to_numpy() > run_id)
        values = (
            *series.revisions["previous_value"].to_numpy(float)[later],
            *series.observations["value"].to_numpy(float)[_at(series.observations, date)],
        )
        return float(values[0]) if values else math.nan

    def _measure(self, level: float, base: float) -> float:
        shown = self.shown
        return float(shown.measure.of(np.array([level]), np.array([base]), shown.frequency)[0])

    @cached_property
    def _levels(self) -> dict[tuple[int, dt.date], float]:
        return dict(_keyed(self.shown.series.nowcasts, "forecast"))

    @cached_property
    def _from_data(self) -> dict[tuple[int, dt.date], float]:
        return dict(_keyed(self.shown.series.nowcasts, "from_data"))

    @cached_property
    def _news(self) -> dict[tuple[int, dt.date], dict[Cause, float]]:
        rows = self.shown.series.news
        news: dict[tuple[int, dt.date], dict[Cause, float]] = defaultdict(dict)
        for (key, impact), cause in zip(
            _keyed(rows, "impact"), rows["from_series_id"], strict=True
        ):
            news[key][cause] = impact
        return news


def _keyed(rows: pd.DataFrame, column: str) -> list[tuple[tuple[int, dt.date], float]]:
    dates = rows["target_date"].to_numpy("datetime64[D]").tolist()
    keys = zip(rows["run_id"].tolist(), dates, strict=True)
    return list(zip(keys, rows[column].tolist(), strict=True))


def _at(rows: pd.DataFrame, date: dt.date) -> Flags:
    return np.asarray(rows["date"].to_numpy("datetime64[D]") == np.datetime64(date))
