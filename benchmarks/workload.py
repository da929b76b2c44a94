"""Simulated series for the pipeline's benchmarks, and the cost of running the real command."""

import os
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import psutil

MONTHS = 360
_SERIES_PER_FILE = 500
_SECONDS_BETWEEN_SAMPLES = 0.5


@dataclass(frozen=True)
class Cost:
    """Wall and CPU seconds, and the peak of the summed memory of the command and its server."""

    seconds: float
    cpu_seconds: float
    peak_megabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:.1f} s, {self.cpu_seconds:.1f} s CPU, {self.peak_megabytes:.0f} MB"


def simulated(count: int, seed: int = 0, months: int = MONTHS) -> pd.DataFrame:
    """Monthly series to December 2024, each with its own growth, season, random walk and noise."""
    random = np.random.default_rng(seed)
    season = random.normal(size=(12, count)) * random.uniform(0, 0.08, count)
    growth = random.normal(0.002, 0.002, count) + random.normal(0, 0.01, (months, count))
    logs = growth.cumsum(0) + season[np.arange(months) % 12] + random.normal(0, 0.01, growth.shape)
    dates = pd.date_range(end="2024-12-01", periods=months, freq="MS", name="date")
    names = [f"s{seed}_{number}" for number in range(count)]
    return pd.DataFrame(100 * np.exp(logs), dates, names).round(3)


def write_job(
    folder: Path, count: int, model: str | None = None, holdout: int | None = None
) -> Path:
    """A config of `count` series in wide files, with the default models unless one is named."""
    folder.mkdir(parents=True)
    lines = ["[defaults]", 'source = "file"', 'column = "*"', "stale_after = 1000"]
    lines += [f'models = ["{model}"]'] if model else []
    lines += [] if holdout is None else [f"holdout = {holdout}"]
    for part, first in enumerate(range(0, count, _SERIES_PER_FILE)):
        simulated(min(_SERIES_PER_FILE, count - first), part).to_csv(folder / f"part{part}.csv")
        lines += [f"[series.part{part}]", f'path = "part{part}.csv"']
    config = folder / "nightcast.toml"
    config.write_text("\n".join(lines))
    return config


def warm_up(folder: Path, model: str | None, *options: str) -> None:
    """Compile the models and set up Prefect, which a machine does once, not once a job."""
    os.environ["PREFECT_HOME"] = str(folder / "prefect")
    measure_run(write_job(folder / "warm-up", 4, model), *options)


@contextmanager
def dask_cluster(workers: int) -> Iterator[list[str]]:
    """A cluster on loopback. Yields the options that send a run to it."""
    from distributed import LocalCluster

    keys = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}
    with LocalCluster(n_workers=workers, **keys) as cluster:
        yield ["--dask", cluster.scheduler_address]


def measure_run(config: Path, *options: str) -> Cost:
    """Of all the processes that this one has started, a cluster's among them."""
    command = [sys.executable, "-m", "nightcast", "run", str(config), *options]
    log = config.with_suffix(".log")
    start, before, peak = time.monotonic(), _cpu_seconds(), 0
    with log.open("w") as output:
        process = psutil.Popen(command, stdout=output, stderr=subprocess.STDOUT)
        while process.poll() is None:
            with suppress(psutil.Error):
                family = psutil.Process().children(recursive=True)
                peak = max(peak, sum(member.memory_info().rss for member in family))
            time.sleep(_SECONDS_BETWEEN_SAMPLES)
    if process.returncode:
        sys.exit(f"The run failed:\n{log.read_text()}")
    return Cost(time.monotonic() - start, _cpu_seconds() - before, peak / 1e6)


def _cpu_seconds() -> float:
    own = psutil.Process()
    return sum(sum(each.cpu_times()[:4]) for each in own.children(recursive=True)) + sum(
        own.cpu_times()[2:4]
    )


def megabytes(path: Path) -> float:
    return path.stat().st_size / 1e6
