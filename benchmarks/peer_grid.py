"""One ARMA grid by a peer library with its default settings. `benchmarks.grids` runs this script.

It imports nothing from Nightcast, which statsforecast's environment does not have.
"""

import json
import math
import sys
import time
import warnings
from importlib.metadata import version

import numpy as np


def by_statsforecast(values: np.ndarray, p: int, q: int) -> float:
    from statsforecast.models import ARIMA

    return ARIMA(order=(p, 0, q), include_mean=True).fit(values).model_["loglik"]


def by_statsmodels(values: np.ndarray, p: int, q: int) -> float:
    from statsmodels.tsa.arima.model import ARIMA

    return ARIMA(values, order=(p, 0, q), trend="c").fit().llf


def main() -> None:
    request = json.load(sys.stdin)
    values, orders = np.array(request["values"]), range(request["order"] + 1)
    fit = {"statsforecast": by_statsforecast, "statsmodels": by_statsmodels}[request["library"]]

    def loglik(p: int, q: int) -> float:
        try:
            return float(fit(values, p, q))
        except Exception:  # whatever broke, the comparison counts a failed cell
            return math.nan

    fit(values, 1, 0)  # imports and compilation are not timed
    warnings.simplefilter("ignore")
    start = time.process_time()
    logliks = [[loglik(p, q) for q in orders] for p in orders]
    seconds = time.process_time() - start
    answer = {"version": version(request["library"]), "seconds": seconds, "logliks": logliks}
    json.dump(answer, sys.stdout)


if __name__ == "__main__":
    main()
