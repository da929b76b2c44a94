"""How a first run's time, memory and files grow with the number of series.

python -m benchmarks.scale [--series 200 2000] [--model KIND] [--holdout N] [--workers N] [--dask]

With `--model naive` the fits cost almost nothing, which shows the pipeline's own share.
"""

import argparse
import tempfile
from contextlib import nullcontext
from pathlib import Path

from benchmarks.workload import MONTHS, dask_cluster, measure_run, megabytes, warm_up, write_job
from nightcast.storage.warehouse import warehouse_path


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--series", type=int, nargs="+", default=[200, 2000])
    parser.add_argument("--model", help="one model kind, in place of the default models")
    parser.add_argument("--workers", help="by default one for each core")
    parser.add_argument("--holdout", type=int)
    parser.add_argument("--dask", action="store_true", help="fit on a cluster of two workers")
    options = parser.parse_args()
    workers = ["--workers", options.workers] if options.workers else []
    costs = []
    cluster = dask_cluster(2) if options.dask else nullcontext([])
    with tempfile.TemporaryDirectory() as name, cluster as dask:
        warm_up(Path(name), options.model, *dask)
        for count in options.series:
            config = write_job(Path(name, str(count)), count, options.model, options.holdout)
            costs.append(measure_run(config, *workers, *dask))
            database = config.with_name("nightcast.duckdb")
            print(
                f"{count} series of {MONTHS} months: {costs[-1]}; warehouse "
                f"{megabytes(warehouse_path(database)):.0f} MB, snapshot "
                f"{megabytes(database):.0f} MB",
                flush=True,
            )
    print(
        f"{options.series[-1] / options.series[0]:g} times the series took "
        f"{costs[-1].seconds / costs[0].seconds:.1f} times as long, and "
        f"{costs[-1].cpu_seconds / costs[0].cpu_seconds:.1f} times the CPU."
    )


if __name__ == "__main__":
    main()
