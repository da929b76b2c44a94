"""Times calls of the public interface, in whichever version of Nightcast is on the path.

`against_release` runs it as a script. It prints each case's CPU seconds, and its own peak
megabytes, as JSON. The Prefect server of a run is another process, and counts in neither.
"""

import json
import resource
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import nightcast


def monthly(values: list[float]) -> "pd.Series[float]":
    return pd.Series(values, pd.period_range(end="2024-12", periods=len(values), freq="M"))


def first_use(values: list[float]) -> None:
    """The default models, on a series with a gap and on a daily one, which need every kernel."""
    with_a_gap = monthly(values)
    with_a_gap.iloc[len(values) // 2] = np.nan
    daily = pd.Series(values, pd.date_range(end="2024-12-31", periods=len(values)))
    for series in with_a_gap, daily:
        for model in "auto", "arma":
            nightcast.forecast(series, model=model).summary()


def arfima(values: list[float], order: int) -> None:
    nightcast.forecast(monthly(values), model="arfima", p=f"0..{order}", q=f"0..{order}")


def grid(values: list[float], order: int) -> None:
    nightcast.arma_grid(np.array(values), order, order)


def run(config: str) -> None:
    nightcast.run(config, workers=1)


def seconds(call: Callable[[], None]) -> float:
    start = time.process_time()
    call()
    return time.process_time() - start


def main() -> None:
    task, path, repeats = sys.argv[1:]
    calls: dict[str, Callable[..., None]] = {f.__name__: f for f in (first_use, arfima, grid, run)}
    requests = json.loads(Path(path).read_text())
    cases = {name: partial(calls[task], **keys) for name, keys in requests.items()}
    best = {name: min(seconds(call) for _ in range(int(repeats))) for name, call in cases.items()}
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss  # bytes on macOS, else kilobytes
    print(json.dumps([best, peak / (1e6 if sys.platform == "darwin" else 1e3)]))


if __name__ == "__main__":
    main()
