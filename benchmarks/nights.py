"""What a year of nightly runs adds to the warehouse.

python -m benchmarks.nights [--nights 365] [--series 3]

On the 15th of each month every series gains a value, and its last two are revised. The runs use
the flow's own stages on a simulated clock, without a Prefect server.
"""

import argparse
import datetime as dt
import statistics
import tempfile
import time
from collections import Counter
from pathlib import Path

import pandas as pd

from benchmarks.workload import megabytes, simulated
from nightcast.storage.warehouse import warehouse_path
from tests.support.nights import run_night, table_sizes

_FIRST_NIGHT = dt.datetime(2020, 1, 1, 2)
_RELEASE_DAY = 15
_CONFIG = '[series.all]\nsource = "file"\npath = "data.csv"\ncolumn = "*"\n'


def published_by(night: dt.datetime, truth: pd.DataFrame) -> pd.DataFrame:
    """The data as its publisher showed it: up to last month, with two provisional values."""
    newest = pd.Period(night, "M") - (1 if night.day >= _RELEASE_DAY else 2)
    shown = truth[: newest.to_timestamp()].copy()
    shown.iloc[-2:] = shown.iloc[-2:].mul([0.998, 0.995], axis=0)
    return shown


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--nights", type=int, default=365)
    parser.add_argument("--series", type=int, default=3)
    options = parser.parse_args()
    truth = simulated(options.series)
    added = {"changed": Counter[str](), "unchanged": Counter[str]()}
    seconds: dict[str, list[float]] = {"changed": [], "unchanged": []}
    with tempfile.TemporaryDirectory() as name:
        config, sizes, text = Path(name, "nightcast.toml"), Counter[str](), ""
        config.write_text(_CONFIG)
        for day in range(options.nights):
            night = _FIRST_NIGHT + dt.timedelta(days=day)
            old_text, text = text, published_by(night, truth).to_csv()
            Path(name, "data.csv").write_text(text)
            kind = "unchanged" if text == old_text else "changed"
            start = time.perf_counter()
            database = run_night(config, at=night).database
            seconds[kind].append(time.perf_counter() - start)
            old_sizes, sizes = sizes, Counter(table_sizes(database))
            added[kind] += sizes - old_sizes
        for kind, times in seconds.items():
            if times:
                print(f"{len(times)} {kind} nights, median {statistics.median(times):.2f} s")
                print(f"  rows added: {dict(added[kind])}")
        print(
            f"warehouse {megabytes(warehouse_path(database)):.1f} MB, "
            f"snapshot {megabytes(database):.1f} MB"
        )


if __name__ == "__main__":
    main()
