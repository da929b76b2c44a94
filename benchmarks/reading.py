"""Shows that the file reader's time and memory grow linearly with a file's size.

python -m benchmarks.reading [SCALE ...]

Scale 1 is the size of FRED-MD: 115 series of 805 months, with seven digits to a value. Time is
the best CPU time of three readings, and memory the peak that tracemalloc sees during another.
"""

import argparse
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

from nightcast.config.files import FileSource
from nightcast.sources.files.contents import read_contents
from nightcast.sources.files.formats.archives import members_of
from nightcast.sources.files.read import read_file

N_SERIES, N_MONTHS = 115, 805
SCALES = (1, 2, 5, 10)
N_NAMED = 1_000


def random_walks(n_series: int, n_periods: int, step: str = "MS") -> pd.DataFrame:
    steps = np.random.default_rng(0).normal(size=(n_periods, n_series))
    dates = pd.date_range("1959-01-01", periods=n_periods, freq=step, name="date")
    return pd.DataFrame(500 + steps.cumsum(axis=0), dates).round(4).add_prefix("S")


def more_series(scale: int) -> pd.DataFrame:
    return random_walks(scale * N_SERIES, N_MONTHS)


def stacked(scale: int) -> pd.DataFrame:
    return more_series(scale).melt(var_name="series_id", ignore_index=False)


def revised(scale: int, n_vintages: int) -> pd.DataFrame:
    """As many rows as the others have: fewer series, whose every value is revised each time."""
    first = stacked(scale).head(scale * N_SERIES * N_MONTHS // n_vintages)
    days = pd.date_range("2026-01-31", periods=n_vintages, freq="ME")
    return pd.concat(first.assign(vintage=day, value=first.value + n) for n, day in enumerate(days))


LAYOUTS: dict[str, Callable[[int], bytes]] = {
    "wide CSV, more series": lambda k: more_series(k).to_csv(date_format="%m/%d/%Y").encode(),
    "wide CSV, more rows": lambda k: random_walks(N_SERIES, k * N_MONTHS, "D").to_csv().encode(),
    "wide CSV, decimal commas": lambda k: more_series(k).to_csv(sep=";", decimal=",").encode(),
    "long CSV": lambda k: stacked(k).to_csv().encode(),
    "long Parquet": lambda k: stacked(k).to_parquet(),
    "long Parquet, 5 vintages": lambda k: revised(k, n_vintages=5).to_parquet(),
}


def cpu_seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def measure(data: bytes, vintages: bool) -> tuple[float, float]:
    """Seconds and megabytes. This goes below read_file, which would remember the file."""
    source = FileSource(path=Path("benchmark"), vintages=vintages)
    seconds = min(cpu_seconds(lambda: read_contents(members_of(data), source)) for _ in range(3))
    tracemalloc.start()
    read_contents(members_of(data), source)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return seconds, peak / 1e6


def seconds_for_named_columns() -> float:
    """A config with a table for each of many series, all from one file."""
    frame = random_walks(N_NAMED, N_MONTHS)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "wide.csv")
        frame.to_csv(path)
        return cpu_seconds(lambda: [read_file(FileSource(path=path, column=c)) for c in frame])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scales", type=int, nargs="*", default=SCALES)
    scales = parser.parse_args().scales
    print("| Layout | Scale | File MB | CPU s | Peak MB | s per scale | MB per scale |")
    print("|---|---:|---:|---:|---:|---:|---:|")
    for layout, write in LAYOUTS.items():
        for scale in scales:
            data = write(scale)
            seconds, peak = measure(data, vintages="vintages" in layout)
            print(
                f"| {layout} | {scale} | {len(data) / 1e6:.1f} | {seconds:.2f} | {peak:.0f} "
                f"| {seconds / scale:.3f} | {peak / scale:.1f} |",
                flush=True,
            )
    print(f"\n{N_NAMED:,} columns of one file, each by name: {seconds_for_named_columns():.2f} s")


if __name__ == "__main__":
    main()
