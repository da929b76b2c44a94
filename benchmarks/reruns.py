"""How long a run takes when nothing has changed, beside the first run.

python -m benchmarks.reruns [--series 1000] [--model KIND]
"""

import argparse
import tempfile
from pathlib import Path

from benchmarks.workload import MONTHS, measure_run, warm_up, write_job

_RERUNS = 3


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--series", type=int, default=1000)
    parser.add_argument("--model", help="one model kind, in place of the default models")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        warm_up(Path(name), options.model)
        config = write_job(Path(name, "job"), options.series, options.model)
        first = measure_run(config)
        print(f"{options.series} series of {MONTHS} months\nfirst run: {first}")
        for _ in range(_RERUNS):
            again = measure_run(config)
            print(
                f"unchanged: {again}; {again.seconds / first.seconds:.1%} of the time, "
                f"{again.cpu_seconds / first.cpu_seconds:.1%} of the CPU"
            )


if __name__ == "__main__":
    main()
