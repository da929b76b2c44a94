"""Simulates the size and power of the Diebold-Mariano and bias tests, at the 5% level.

python -m benchmarks.significance [--draws N]

Covers 12 to 37 origins, and every horizon that is tested. Beside Nightcast's test is the usual
small-sample one, of Harvey, Leybourne and Newbold (HLN).
"""

import argparse
from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd
from scipy import special

from nightcast.arrays import Floats
from nightcast.evaluation.significance import MIN_ORIGINS_PER_STEP, zero_mean_test

ORIGINS = range(12, 38)
LEVEL = 0.05
DECAY = 0.7
CORRELATION = 0.5
# The faults to detect: a bias of one standard deviation, and a rival with twice the RMSE.
BIAS, RIVAL_RMSE = 1.0, 2.0
POWER_CELLS = ((12, 1), (24, 1), (22, 3), (19, 6), (37, 1), (37, 6), (37, 12))

Errors = Callable[[Floats, int, int], list[Floats]]


def _errors_ahead(shocks: Floats, n: int, h: int, decay: float) -> Floats:
    weights = decay ** np.arange(h)[::-1]
    windows = np.lib.stride_tricks.sliding_window_view(shocks, h, axis=0)[:n]
    return np.asarray(windows @ weights / np.linalg.norm(weights))


def random_walk(shocks: Floats, n: int, h: int) -> list[Floats]:
    return [_errors_ahead(shocks, n, h, 1.0)]


def decaying(shocks: Floats, n: int, h: int) -> list[Floats]:
    return [_errors_ahead(shocks, n, h, DECAY)]


def all_horizons(shocks: Floats, n: int, h: int) -> list[Floats]:
    """A random walk's errors at each horizon. As in a hold-out, late origins lack the far ones."""
    walk = np.cumsum(shocks[: n + 1], axis=0)
    return [(walk[step:] - walk[:-step]) / np.sqrt(step) for step in range(1, h + 1)]


NULLS: dict[str, Errors] = {
    "random walk": random_walk,
    "decaying": decaying,
    "all horizons": all_horizons,
}


def harvey_leybourne_newbold(values: Floats, h: int) -> Floats:
    n, deviations = len(values), values - values.mean(axis=0)
    lags = np.arange(h)
    sums = np.array([np.einsum("ij,ij->j", deviations[k:], deviations[: n - k]) for k in lags])
    plain, tapered = 2 * sums.sum(axis=0) - sums[0], 2 * (1 - lags / h) @ sums - sums[0]
    variance = np.where(plain > 0, plain, tapered) / n
    statistic = values.mean(axis=0) * np.sqrt((n + 1 - 2 * h + h * (h - 1) / n) / variance)
    return np.asarray(2 * special.stdtr(n - 1, -np.abs(statistic)))


def fixed_smoothing(values: Floats, h: int) -> Floats:
    return zero_mean_test(values, np.full(values.shape[1], h))[1]


def rejections(
    null: str, shocks: Floats, n: int, h: int, *, is_faulty: bool = False
) -> Iterator[dict[str, object]]:
    """The percentage of draws that each method rejects, for each test."""
    own, rival = (NULLS[null](each, n, h) for each in shocks)
    bias, ratio = (BIAS, RIVAL_RMSE) if is_faulty else (0.0, 1.0)
    samples = {
        "bias": _by_origin(own) + bias,
        "DM": _by_origin([a**2 - (ratio * b) ** 2 for a, b in zip(own, rival, strict=True)]),
    }
    for test, values in samples.items():
        yield {
            "errors": null,
            "test": test,
            "origins": n,
            "horizon": h,
            "HLN": 100 * np.mean(harvey_leybourne_newbold(values, h) < LEVEL),
            "Nightcast": 100 * np.mean(fixed_smoothing(values, h) < LEVEL),
        }


def _by_origin(by_horizon: list[Floats]) -> Floats:
    totals, counts = np.zeros_like(by_horizon[0]), np.zeros((len(by_horizon[0]), 1))
    for values in by_horizon:
        totals[: len(values)] += values
        counts[: len(values)] += 1
    return totals / counts


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--draws", type=int, default=10_000)
    shocks = np.random.default_rng(0).normal(size=(2, 2 * ORIGINS[-1], parser.parse_args().draws))
    shocks[1] = CORRELATION * shocks[0] + np.sqrt(1 - CORRELATION**2) * shocks[1]

    cells = [(n, h) for n in ORIGINS for h in range(1, n // MIN_ORIGINS_PER_STEP + 1)]
    size = pd.DataFrame(
        row for null in NULLS for cell in cells for row in rejections(null, shocks, *cell)
    )
    print(f"True nulls rejected, %, over {len(cells)} pairs of origins and horizon")
    methods = size.groupby(["test", "errors"])[["HLN", "Nightcast"]]
    print(methods.agg(["min", "median", "max"]).round(1))

    power = pd.DataFrame(
        row
        for cell in POWER_CELLS
        for row in rejections("random walk", shocks, *cell, is_faulty=True)
    )
    print(f"\nFaults found, %: a bias of {BIAS:g} s.d.; a rival with {RIVAL_RMSE:g} times the RMSE")
    keys = ["test", "origins", "horizon"]
    both = power.merge(size, on=["errors", *keys], suffixes=("", " size")).drop(columns="errors")
    print(both.set_index(keys).sort_index().round(1))


if __name__ == "__main__":
    main()
