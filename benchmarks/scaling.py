"""How the ARMA search scales: with a series' length, and from one worker to two.

python -m benchmarks.scaling [--series 40] [--lengths 500 5000]

The workers are compared by the clock, so they need two idle cores.
"""

import argparse
import multiprocessing
import time
from collections.abc import Callable
from concurrent.futures import Executor, ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial

import numpy as np
from threadpoolctl import threadpool_limits

import nightcast
from benchmarks.workload import MONTHS, simulated
from nightcast.config.load import settings_from
from nightcast.evaluation.result import evaluate
from nightcast.information import InformationSet
from nightcast.models.theory import simulate
from nightcast.series import TimeSeries
from nightcast.sources.assembly import assemble

Job = Callable[[TimeSeries], None]

_SERIES_PER_LENGTH = 5
_ROUNDS = 3


def large_grid(series: TimeSeries) -> None:
    nightcast.arma_grid(np.diff(np.log(series.values)), 8, 8)


def default_arma(series: TimeSeries) -> None:
    """Two 5 × 5 grids, the backtest and every table."""
    evaluate(InformationSet(series), settings_from({"models": ["arma"]}))


def seconds_at_length(n: int, max_p: int, max_q: int) -> float:
    """The mean CPU time of a grid on ARMA(2,1) series of `n` values."""
    samples = [simulate(n, [1.2, -0.5], [0.4], seed=seed) for seed in range(_SERIES_PER_LENGTH)]
    nightcast.arma_grid(samples[0], max_p, max_q)
    start = time.process_time()
    for values in samples:
        nightcast.arma_grid(values, max_p, max_q)
    return (time.process_time() - start) / len(samples)


def seconds_for_batch(pool: Executor, job: Job, batch: list[TimeSeries]) -> float:
    """The best of a few rounds, which leaves out the workers' start."""
    seconds = []
    with pool:
        for _ in range(_ROUNDS):
            start = time.perf_counter()
            list(pool.map(job, batch))
            seconds.append(time.perf_counter() - start)
    return min(seconds)


def report_lengths(short: int, long: int) -> None:
    for max_p, max_q in (2, 1), (4, 4), (8, 8):
        quick, slow = (seconds_at_length(n, max_p, max_q) for n in (short, long))
        print(
            f"Grid to ARMA({max_p},{max_q}): {1e3 * quick:.0f} ms CPU at n = {short} and "
            f"{1e3 * slow:.0f} ms at n = {long}, {slow / quick:.1f} times the time for "
            f"{long / short:g} times the values",
            flush=True,
        )


def report_workers(count: int) -> None:
    batch = [assemble(column.index, column) for _, column in simulated(count).items()]
    spawn = multiprocessing.get_context("spawn")
    pools = {
        "threads": ThreadPoolExecutor,
        "processes": partial(ProcessPoolExecutor, mp_context=spawn, initializer=_one_blas_thread),
    }
    for name, job in ("9 × 9 grid", large_grid), ("Default arma model", default_arma):
        alone = seconds_for_batch(ThreadPoolExecutor(1), job, batch)
        print(f"{name}, {count} series of {MONTHS} months: {1e3 * alone / count:.0f} ms each")
        for kind, pool in pools.items():
            speed = alone / seconds_for_batch(pool(2), job, batch)
            print(f"  two {kind}: {speed:.2f} times one worker", flush=True)


def _one_blas_thread() -> None:
    threadpool_limits(1)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--series", type=int, default=40)
    parser.add_argument("--lengths", type=int, nargs=2, default=[500, 5000])
    options = parser.parse_args()
    _one_blas_thread()
    report_lengths(*options.lengths)
    report_workers(options.series)


if __name__ == "__main__":
    main()
