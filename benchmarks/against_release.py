"""Today's speed and memory beside the release's, measured in turn in one run.

python -m benchmarks.against_release [compile] [job] [night] [memory] [arfima] [grid]

With no part named it runs them all, which takes about ten minutes. Times are CPU seconds.
"""

import argparse
import json
import os
import tempfile
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any
from unittest import mock

import numpy as np
import pandas as pd

from benchmarks.panels import tuning_panel
from benchmarks.reference import reference_data
from benchmarks.release import COMMIT, TODAY, Checkout, extract_release
from benchmarks.studies import load_studies
from benchmarks.workload import simulated
from nightcast.models.theory import simulate

Figures = dict[str, float]

_PROBE = Path(__file__).with_name("release_probe.py")
_CONFIG = '[series.data]\nsource = "file"\npath = "data.csv"\ncolumn = "*"\nstale_after = 1000\n'
_DAYS = 160_000


def compiling(version: Checkout, folder: Path) -> Figures:
    """The first use with an empty cache, less the same with a full one."""
    with mock.patch.dict(os.environ, NUMBA_CACHE_DIR=str(folder / "cache")):
        cold, warm = (_first_use(version, folder) for _ in range(2))
    return {"Compiling on first use, s": cold - warm}


def default_job(version: Checkout, folder: Path) -> Figures:
    """A run of every third series of the Census panel, less one that finds them unchanged."""
    panel = tuning_panel("census")
    panel = panel[panel.series_id.isin(panel.series_id.unique()[::3])]
    panel.loc[~panel.is_test, ["series_id", "date", "value"]].to_csv(
        folder / "data.csv", index=False
    )
    _first_use(version, folder)
    fitting, unchanged = (_run(version, folder)[0] for _ in range(2))
    return {"The default job, s a series": (fitting - unchanged) / panel.series_id.nunique()}


def night(version: Checkout, folder: Path) -> Figures:
    """A night with one new value, less one with none."""
    lines = (reference_data() / "data/fred/DGS10.csv").read_text().splitlines()
    _first_use(version, folder)
    costs = []
    for known in lines[:-1], lines[:-1], lines:
        (folder / "data.csv").write_text("\n".join(known))
        costs.append(_run(version, folder)[0])
    return {"One new value of DGS10, s": costs[2] - costs[1]}


def memory(version: Checkout, folder: Path) -> Figures:
    random, days = np.random.default_rng(0), np.arange(_DAYS)
    values = 100 + 0.1 * random.normal(size=_DAYS).cumsum() + random.normal(size=_DAYS)
    values += 3 * np.sin(2 * np.pi * days / 365.25) + (days % 7 == 0)
    dates = np.datetime64("2024-12-31") - days[::-1]
    table = pd.DataFrame({"date": dates.astype(str), "value": values.round(3)})
    table.to_csv(folder / "data.csv", index=False)
    _first_use(version, folder)
    seconds, megabytes = _run(version, folder)
    return {f"{_DAYS:,} days, MB": megabytes, f"{_DAYS:,} days, s": seconds}


def arfima(version: Checkout, folder: Path) -> Figures:
    nile = pd.read_csv(reference_data() / "data/longmemory/nile_minima_622_1284.csv").iloc[:, -1]
    samples = {
        "360 months": (simulated(1).iloc[:, 0], 4),
        "the Nile's 663 minima": (nile, 4),
        "3,000 values": (simulate(3_000, [0.3], d=0.3, seed=1), 2),
    }
    cases = {
        f"ARFIMA to ({order},d,{order}), {name}, s": {"values": values.tolist(), "order": order}
        for name, (values, order) in samples.items()
    }
    return _probe(version, folder, "arfima", cases, 3)[0]


def grid(version: Checkout, folder: Path) -> Figures:
    cases = {
        name: {"values": study.values.tolist(), "order": study.order}
        for name, study in load_studies(reference_data()).items()
    }
    return {"The three ARMA grids, s": sum(_probe(version, folder, "grid", cases, 7)[0].values())}


PARTS: dict[str, Callable[[Checkout, Path], Figures]] = {
    "compile": compiling,
    "job": default_job,
    "night": night,
    "memory": memory,
    "arfima": arfima,
    "grid": grid,
}


def _probe(
    version: Checkout, folder: Path, task: str, cases: Mapping[str, Any], repeats: int
) -> tuple[Figures, float]:
    """Each case's least time, which leaves out compiling if there are repeats, and the memory."""
    (folder / "cases.json").write_text(json.dumps(cases))
    printed = version.python(_PROBE, task, folder / "cases.json", repeats)
    seconds, megabytes = json.loads(printed.splitlines()[-1])
    return seconds, megabytes


def _first_use(version: Checkout, folder: Path) -> float:
    cases = {"use": {"values": simulated(1, months=120).iloc[:, 0].tolist()}}
    return _probe(version, folder, "first_use", cases, 1)[0]["use"]


def _run(version: Checkout, folder: Path) -> tuple[float, float]:
    config = folder / "nightcast.toml"
    config.write_text(_CONFIG)
    seconds, megabytes = _probe(version, folder, "run", {"run": {"config": str(config)}}, 1)
    return seconds["run"], megabytes


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(PARTS))
    parser.add_argument("--keep", type=Path, help="keep the compiled release in this folder")
    options = parser.parse_args()
    if unknown := set(options.parts) - PARTS.keys():
        parser.error(f"no part is called {unknown.pop()}. Use any of: {', '.join(PARTS)}")
    print(f"{'':48}{COMMIT:>10}{'today':>10}{'share':>8}{'times':>8}")
    with tempfile.TemporaryDirectory() as scratch:
        os.environ |= {"PREFECT_HOME": f"{scratch}/prefect", "OPENBLAS_NUM_THREADS": "1"}
        release = extract_release(options.keep.resolve() if options.keep else Path(scratch, COMMIT))
        for part in options.parts or PARTS:
            old, new = (
                PARTS[part](v, Path(tempfile.mkdtemp(dir=scratch))) for v in (release, TODAY)
            )
            for name, before in old.items():
                figures = f"{before:10.4g}{new[name]:10.4g}{new[name] / before:8.0%}"
                print(f"{name:48}{figures}{before / new[name]:8.2f}", flush=True)


if __name__ == "__main__":
    main()
