"""The three study grids beside statsforecast and statsmodels: CPU time, and each cell's likelihood.

python -m benchmarks.grids [--order N] [--cells FILE.csv]

Every library runs on one thread, after a first fit that takes its imports and compilation.
"""

import argparse
import statistics
import sys
import time
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

import nightcast
from benchmarks.peer_environment import add_peer_option, peer_python, run_script
from benchmarks.reference import reference_data
from benchmarks.studies import Study, load_studies, nesting_violations
from nightcast.arrays import Floats

TOLERANCE = 0.1  # in log-likelihood
_REPEATS = 5


@dataclass(frozen=True, eq=False)
class Run:
    """One library's grid. `logliks` is indexed by (p, q), and NaN where a fit failed."""

    library: str
    version: str
    seconds: float
    logliks: Floats


def run_nightcast(study: Study) -> Run:
    """The median of a few runs, since one is too short to time well."""
    nightcast.arma_grid(study.values, 2, 2)
    seconds = []
    with threadpool_limits(1):
        for _ in range(_REPEATS):
            start = time.process_time()
            table = nightcast.arma_grid(study.values, study.order, study.order)
            seconds.append(time.process_time() - start)
    logliks = table.pivot(index="p", columns="q", values="loglik").to_numpy()
    return Run("nightcast", nightcast.__version__, statistics.median(seconds), logliks)


def run_peer(library: str, python: Path, study: Study) -> Run:
    request = {"library": library, "values": study.values.tolist(), "order": study.order}
    answer = run_script(python, Path(__file__).with_name("peer_grid.py"), request)
    return Run(library, answer["version"], answer["seconds"], np.array(answer["logliks"]))


def cell_table(runs: list[Run], recorded: pd.DataFrame) -> pd.DataFrame:
    """Each library's log-likelihood by (p, q), beside the best that any peer has found."""
    cells = pd.MultiIndex.from_product(map(range, runs[0].logliks.shape), names=["p", "q"])
    table = pd.DataFrame({run.library: run.logliks.ravel() for run in runs}, cells)
    peers = pd.concat([table.drop(columns="nightcast"), recorded.reindex(cells)], axis=1)
    return table.assign(best_peer=peers.max(axis=1))


def summary(runs: list[Run], cells: pd.DataFrame) -> pd.DataFrame:
    rows = {}
    for run in runs:
        lead = cells[run.library] - cells.best_peer
        rows[f"{run.library} {run.version}"] = {
            "CPU s": round(run.seconds, 3),
            "times ours": round(run.seconds / runs[0].seconds, 1),
            "reach best peer": int((lead >= -TOLERANCE).sum()),
            "beat it": int((lead > TOLERANCE).sum()),
            "below a nested cell": nesting_violations(run.logliks, TOLERANCE),
            "failed": int(np.count_nonzero(~np.isfinite(run.logliks))),
        }
    return pd.DataFrame.from_dict(rows, orient="index")


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--order", type=int, help="the largest p and q, for a quicker run")
    parser.add_argument("--cells", type=Path, help="write every cell's log-likelihoods here")
    add_peer_option(parser)
    return parser.parse_args()


def main() -> None:
    options, data = parse_options(), reference_data()
    peers = {
        "statsforecast": peer_python(options.peer_environment),
        "statsmodels": Path(sys.executable),
    }
    recorded = pd.read_csv(data / "reference/grids.csv", index_col=["study", "p", "q"])
    tables = {}
    for name, full in load_studies(data).items():
        study = full if options.order is None else replace(full, order=options.order)
        runs = [run_nightcast(study), *(run_peer(*peer, study) for peer in peers.items())]
        tables[name] = cell_table(runs, recorded.xs(name))
        print(f"{name}: {len(study.values)} values, {len(tables[name])} cells")
        print(summary(runs, tables[name]).to_string(), end="\n\n", flush=True)
    print(f"Cells are compared to within {TOLERANCE}. The best peer includes the recorded R fits.")
    if options.cells:
        pd.concat(tables, names=["study"]).to_csv(options.cells, float_format="%.3f")


if __name__ == "__main__":
    main()
