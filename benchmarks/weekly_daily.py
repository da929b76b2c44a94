"""Scores on real weekly and daily series, and on made-up ones with a calendar effect.

python -m benchmarks.weekly_daily panels             at origins that the default was tuned on
python -m benchmarks.weekly_daily fresh              at origins that it was not
python -m benchmarks.weekly_daily panels auto chronos    one kind, or a combination of several
python -m benchmarks.weekly_daily hard               50 seeds of each made-up kind
"""

import argparse
import time
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

import nightcast
from benchmarks.reference import reference_data

# Earlier ones are in the tests.
_FRESH_SEEDS = range(100, 150)


class Panel(NamedTuple):
    """Each origin takes every `stride`th series, starting one further on than the last did."""

    files: str
    stride: int
    panels: str
    fresh: str


PANELS = {
    "claims": Panel(
        "weekly/state_initial_claims weekly/state_continued_claims",
        8,
        "2023-11-04 2024-05-18 2025-02-08 2025-09-06",
        "2023-06-10 2024-03-09 2024-07-27 2025-03-29 2025-11-08",
    ),
    "energy and banks": Panel(
        "weekly/petroleum weekly/gas_storage weekly/bank_and_fed_assets",
        2,
        "2015-11-07 2017-05-13 2018-02-10 2019-08-10",
        "2012-10-06 2014-02-08 2015-06-06 2017-01-14 2018-10-13 2019-04-13",
    ),
    "travel": Panel(
        "daily/chicago_transit daily/new_york_transit daily/air_passengers",
        1,
        "2016-11-13 2017-06-18 2018-03-04 2018-12-16 2019-08-18 2022-11-13 2023-03-05 2023-06-18 "
        "2023-12-17 2024-08-18 2025-11-16",
        "2013-08-11 2015-03-15 2017-12-10 2019-05-12 2023-04-30 2023-10-01 2024-01-28 2024-06-23 "
        "2025-03-09 2026-05-10",
    ),
    "electricity": Panel(
        "daily/electricity",
        2,
        "2018-11-11 2019-03-10 2021-06-20 2022-09-04 2023-12-10 2024-04-14",
        "2019-06-09 2020-01-12 2021-04-11 2022-11-13 2023-02-12 2024-07-28",
    ),
}


def splits(panel: Panel, origins: str) -> Iterator[tuple[pd.Series, pd.Series]]:
    """From 2.5 to 12 years of history, and the next 13 weeks or 28 days."""
    ahead, year = (13, 52) if panel.files.startswith("weekly") else (28, 365)
    paths = (reference_data() / "data" / f"{name}.csv" for name in panel.files.split())
    frames = (pd.read_csv(path, index_col="date", parse_dates=True) for path in paths)
    columns = [frame[name].dropna() for frame in frames for name in frame]
    for place, origin in enumerate(origins.split()):
        for column in columns[place % panel.stride :: panel.stride]:
            cut = column.index.searchsorted(origin, "right")
            if 2.5 * year < cut <= len(column) - ahead:
                yield column.iloc[:cut].tail(12 * year), column.iloc[cut:].head(ahead)


def scores(history: pd.Series, actual: pd.Series, kinds: list[str]) -> dict[str, float]:
    """MASE and MSIS are in units of the mean change over a week."""
    keys = {"model": "combination", "of": kinds} if kinds[1:] else {"model": kinds[0]}
    started = time.process_time()
    table = nightcast.forecast(history, len(actual), country="US", **keys).table
    seconds = time.process_time() - started
    rows = table.set_index("target_date").loc[actual.index]
    unit = history.sub(history.shift(freq="7D")).abs().mean()
    outside = (actual - actual.clip(rows.lower_95, rows.upper_95)).abs()
    return {
        "mase": (rows.forecast - actual).abs().mean() / unit,
        "msis": (rows.upper_95 - rows.lower_95 + 2 / 0.05 * outside).mean() / unit,
        "coverage_80": 100 * actual.between(rows.lower_80, rows.upper_80).mean(),
        "coverage_95": 100 * actual.between(rows.lower_95, rows.upper_95).mean(),
        "cpu_seconds": seconds,
    }


def score_panels(origins: str, kinds: list[str]) -> pd.DataFrame:
    means = {}
    for name, panel in PANELS.items():
        each = [scores(*pair, kinds) for pair in splits(panel, getattr(panel, origins))]
        means[name] = {"cases": len(each), **pd.DataFrame(each).mean()}
    table = pd.DataFrame(means).T
    overall = table.mean()
    overall[["mase", "msis"]] = np.exp(np.log(table[["mase", "msis"]]).mean())
    overall["cases"] = table.cases.sum()
    table.loc["all four"] = overall
    return table


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("set", choices=["panels", "fresh", "hard"])
    parser.add_argument("kinds", nargs="*", default=["auto"])
    arguments = parser.parse_args()
    if arguments.set != "hard":
        print(score_panels(arguments.set, arguments.kinds).round(3).to_string())
        return
    if arguments.kinds != ["auto"]:
        parser.error("the made-up series are for auto alone")
    from tests.support.calendar_cases import CHECKS, passes

    for maker in CHECKS:
        passed = sum(passes(maker, seed) for seed in _FRESH_SEEDS)
        print(f"{maker.__name__}: {passed} of {len(_FRESH_SEEDS)}")


if __name__ == "__main__":
    main()
