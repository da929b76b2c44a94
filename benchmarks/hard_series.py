"""Made-up series of awkward shapes, each with what its forecast must get right.

Every kind draws its own length, size, season and noise, so that a seed is a new series.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.random import Generator

from nightcast.arrays import Floats

Check = Callable[[pd.DataFrame, "pd.Series[float]"], bool]


@dataclass(frozen=True)
class Case:
    """`keys` are the arguments of `nightcast.forecast` that a user would give."""

    history: "pd.Series[float]"
    later: "pd.Series[float]"
    keys: dict[str, Any] = field(default_factory=dict)


def error(rows: pd.DataFrame, later: "pd.Series[float]") -> float:
    """The sum of absolute errors over the sum of actuals."""
    return float((rows.forecast - later).abs().sum(skipna=False) / later.sum())


def _error_under(limit: float, says: str = "") -> Check:
    return lambda rows, later: error(rows, later) < limit and _says(rows, says)


def _each_within(limit: float, says: str = "") -> Check:
    return lambda rows, later: (
        bool(((rows.forecast / later - 1).abs() < limit).all()) and _says(rows, says)
    )


def _in_logs(check: Check) -> Check:
    return lambda rows, later: rows.specification.iloc[0].startswith("log") and check(rows, later)


def _says(rows: pd.DataFrame, words: str) -> bool:
    return words in str(rows.note.iloc[0])


def _split(values: Floats, horizon: int = 12, freq: str = "MS", **keys: Any) -> Case:
    whole = pd.Series(values, pd.date_range("2005", periods=len(values), freq=freq))
    return Case(whole[:-horizon].dropna(), whole[-horizon:].dropna(), {"horizon": horizon, **keys})


def _sales(rng: Generator, n: int, swing: float = 0.3) -> Floats:
    """A level that wanders, times a season of its own, times noise."""
    wave = np.sin(2 * np.pi * (np.arange(12) / 12 + rng.random())) + 0.3 * rng.normal(size=12)
    level = np.cumsum(rng.normal(rng.uniform(0, 0.003), 0.004, n))
    noise = rng.normal(0, rng.uniform(0.01, 0.035), n)
    return np.asarray(10 ** rng.uniform(1, 6) * np.exp(level + swing * np.resize(wave, n) + noise))


def _hyperinflation(rng: Generator) -> Case:
    n = rng.integers(120, 240)
    settled = n - 12 - rng.integers(6, 18)
    rates = np.interp(np.arange(n), [settled - 24, settled], [0.01, rng.uniform(0.1, 0.18)])
    return _split(100 * np.exp(np.cumsum(rates + rng.normal(0, 0.005, n))))


def _shift_to_a_quarter(rng: Generator) -> Case:
    values = _sales(rng, rng.integers(96, 180))
    values[-12 - rng.integers(6, 36) :] /= 4
    return _split(values)


def _discontinued(rng: Generator) -> Case:
    values = _sales(rng, rng.integers(72, 180))
    values[-12 - rng.integers(8, 24) :] = 0
    return _split(values)


def _launch(rng: Generator) -> Case:
    return _split(np.append(np.zeros(rng.integers(12, 72)), _sales(rng, 12 + rng.integers(24, 60))))


def _closed_winter(rng: Generator) -> Case:
    values = _sales(rng, rng.integers(72, 156), swing=0.6)
    is_open = (np.arange(len(values)) + rng.integers(12)) % 12 >= rng.integers(2, 7)
    return _split(values * is_open, 24)


def _ytd(rng: Generator, has_january: bool = True) -> Case:
    flows = _sales(rng, 12 * rng.integers(6, 13), swing=0.1)
    totals = flows.reshape(-1, 12).cumsum(axis=1)
    totals[:, 0] *= 1 if has_january else np.nan
    return _split(totals.ravel()[: len(flows) - rng.integers(11)])


def _some_weekdays(rng: Generator) -> Case:
    is_open = rng.permutation(7) < rng.integers(2, 7)
    n = 7 * rng.integers(20, 90) + int(is_open.argmax()) + 1
    week = np.where(is_open, rng.uniform(300, 900, 7), np.nan)
    case = _split(np.resize(week, n + 28) * rng.lognormal(0, 0.03, n + 28), 28, "D")
    has_weekends = case.later.index.to_series().dt.day_of_week.max() > 4
    return case if has_weekends else Case(case.history, case.later, {"horizon": 20})


def _quarterly_then_monthly(rng: Generator) -> Case:
    quarters, months = rng.integers(30, 90), rng.integers(3, 24)
    values = 100 * np.exp(np.cumsum(rng.normal(0.0025, 0.002, 3 * quarters + months + 12)))
    values[: 3 * quarters].reshape(-1, 3)[:, :2] = np.nan
    return _split(values)


def _new_season(rng: Generator) -> Case:
    n, since = rng.integers(132, 240), 12 + rng.integers(30, 60)
    values = _sales(rng, n, swing=0)
    wave = 0.25 * np.sin(2 * np.pi * np.arange(12) / 12) + rng.normal(0, 0.08, 12)
    old, new = np.resize(wave, n), np.resize(np.roll(wave, rng.integers(3, 10)), n)
    return _split(values * np.exp(np.where(np.arange(n) < n - since, old, new)))


def _share(rng: Generator) -> Case:
    n = rng.integers(96, 180)
    odds = np.exp(np.linspace(-1, rng.uniform(4, 6), n) + rng.normal(0, 0.04, n))
    return _split(100 * odds / (1 + odds), 24, bounds=[0, 100])


def _two_years(rng: Generator) -> Case:
    return _split(_sales(rng, 36 + rng.integers(3), swing=0.4))


def _annual_short(rng: Generator) -> Case:
    rates = rng.normal(rng.uniform(0.03, 0.08), 0.008, 12)
    return _split(1000 * np.exp(rates.cumsum()), 5, "YS")


def _diwali_events(rng: Generator) -> Case:
    years = rng.integers(7, 18)
    values, months = _sales(rng, 12 * years, swing=0.05), 9 + rng.permutation(years) % 2
    values[12 * np.arange(years) + months] *= rng.uniform(1.3, 1.7)
    dates = [f"{2005 + year}-{month + 1}" for year, month in enumerate(months)]
    return _split(values, events=[{"name": "diwali", "dates": dates}])


def _keeps_growing(rows: pd.DataFrame, later: "pd.Series[float]") -> bool:
    """At least two thirds of the growth in logs, and at most half as much again."""
    forecast, actual = (np.log(each.iloc[-1] / later.iloc[0]) for each in (rows.forecast, later))
    return bool(2 / 3 < forecast / actual < 3 / 2)


def _is_zero_when_closed(rows: pd.DataFrame, later: "pd.Series[float]") -> bool:
    return not rows.upper_95[later == 0].any() and _error_under(0.13, "closed")(rows, later)


KINDS: dict[str, tuple[Callable[[Generator], Case], Check]] = {
    "hyperinflation": (_hyperinflation, _in_logs(_keeps_growing)),
    "shift_to_a_quarter": (_shift_to_a_quarter, _in_logs(_error_under(0.15))),
    "discontinued": (
        _discontinued,
        lambda rows, _: not rows.forecast.any() and _says(rows, "discontinued"),
    ),
    "launch": (_launch, _error_under(0.12, "launched")),
    "closed_winter": (_closed_winter, _is_zero_when_closed),
    "ytd": (_ytd, _each_within(0.2, "running total")),
    "ytd_no_january": (lambda rng: _ytd(rng, False), _each_within(0.2, "expected for January")),
    "six_day_week": (_some_weekdays, _each_within(0.2, "no value is expected")),
    "quarterly_then_monthly": (_quarterly_then_monthly, _error_under(0.03)),
    "new_season": (_new_season, _error_under(0.1)),
    "share": (_share, lambda rows, _: rows.lower_95.min() >= 0 and rows.upper_95.max() <= 100),
    "two_years": (_two_years, _error_under(0.15, "two cycles")),
    "annual_short": (_annual_short, _error_under(0.06)),
    "diwali_events": (_diwali_events, _each_within(0.2)),
}


def case_of(kind: str, seed: int) -> Case:
    return KINDS[kind][0](np.random.default_rng(seed))


def reference_case(folder: Path, kind: str) -> Case:
    """The kind's one series in the reference data."""
    history, later = (
        pd.read_csv(
            folder / "data/hard" / part / f"{kind}.csv", index_col=0, parse_dates=True
        ).value
        for part in ("", "later")
    )
    keys: dict[str, Any] = {"horizon": 28 if kind == "six_day_week" else len(later)}
    if kind == "share":
        keys["bounds"] = [0, 100]
    if kind == "diwali_events":
        whole = pd.concat([history, later])
        peaks = whole.groupby(lambda day: day.year).idxmax()
        keys["events"] = [{"name": "diwali", "dates": [str(day)[:7] for day in peaks]}]
    return Case(history, later.dropna(), keys)


def is_right(kind: str, table: pd.DataFrame, later: "pd.Series[float]") -> bool:
    """Whether the `forecasts` rows are for just the periods with a value, and pass the check."""
    rows = table.set_index("target_date")
    return list(rows.index) == list(later.index) and bool(KINDS[kind][1](rows, later))
