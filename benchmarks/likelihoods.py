"""Why there are two exact ARMA likelihoods: the same descents on each, in CPU milliseconds.

python -m benchmarks.likelihoods
"""

import time

import numpy as np

from nightcast.models.arma.descent import descend
from nightcast.models.arma.gaps import descend_with_gaps
from nightcast.models.arma.parameters import Orders
from nightcast.models.theory import simulate

_STARTS = 32


def main() -> None:
    values = simulate(360, [1.2, -0.5], [0.4], seed=0)
    descend(values, Orders(1, 0), np.zeros((1, 1)), has_mean=True)  # to load the kernels
    descend_with_gaps(values, Orders(1, 0), np.zeros(1), 0.0, has_mean=True)
    for orders in Orders(1, 1), Orders(4, 4), Orders(3, 2, 1, 1, 12):
        starts = np.random.default_rng(0).uniform(-0.3, 0.3, (_STARTS, orders.size))
        began = time.process_time()
        descend(values, orders, starts, has_mean=True)
        between = time.process_time()
        for start in starts:
            descend_with_gaps(values, orders, start, 0.0, has_mean=True)
        fast, kalman = 1000 * (between - began), 1000 * (time.process_time() - between)
        print(f"{orders}: {fast:.1f} analytic, {kalman:.1f} Kalman, {kalman / fast:.0f} times")


if __name__ == "__main__":
    main()
