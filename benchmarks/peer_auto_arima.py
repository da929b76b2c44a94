"""One AutoARIMA fit and forecast for each series. `benchmarks.default_job` runs this script."""

import json
import sys
import time
import warnings

import numpy as np
from statsforecast.models import AutoARIMA


def main() -> None:
    request = json.load(sys.stdin)
    warnings.simplefilter("ignore")

    def forecast(values: list[float]) -> None:
        AutoARIMA(season_length=12).forecast(np.array(values), request["horizon"], level=[80, 95])

    forecast(request["series"][0][:48])  # imports and compilation are not timed
    start = time.perf_counter()
    for values in request["series"]:
        forecast(values)
    json.dump({"seconds": time.perf_counter() - start}, sys.stdout)


if __name__ == "__main__":
    main()
