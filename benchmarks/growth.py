"""How the warehouse grows when every night refits every series.

python -m benchmarks.growth [--nights 30] [--series 40]
"""

import argparse
import tempfile
from pathlib import Path

from benchmarks.workload import MONTHS, megabytes, simulated, write_job
from nightcast.storage.warehouse import warehouse_path
from tests.support.nights import run_night


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--nights", type=int, default=30)
    parser.add_argument("--series", type=int, default=40)
    options = parser.parse_args()
    truth, sizes = simulated(options.series, months=MONTHS + options.nights), []
    with tempfile.TemporaryDirectory() as name:
        config = write_job(Path(name, "job"), options.series)
        for night in range(options.nights):
            truth[: MONTHS + night].to_csv(config.with_name("part0.csv"))
            summary = run_night(config)
            sizes.append(megabytes(warehouse_path(summary.database)))
            print(
                f"night {night + 1}: {summary.series_fitted} fitted, {sizes[-1]:.1f} MB", flush=True
            )
    print(
        f"{sizes[-1] / sizes[0]:.2f} times the first size, and at most {max(sizes) / sizes[0]:.2f}"
    )


if __name__ == "__main__":
    main()
