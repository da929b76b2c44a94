"""The Kalman filter of an ARMA process: exact one-step errors, likelihood and forecasts, with gaps.

The state is the last r = max(p, q + 1) values of x, where Φ(L) x = e and y = Θ(L) x (Hamilton,
Time Series Analysis, 13.1). It starts at its stationary distribution.
"""

from typing import NamedTuple

import numpy as np

from nightcast.arrays import Floats
from nightcast.models.arma.filters import dot, fill
from nightcast.models.arma.levinson import autocovariances
from nightcast.models.arma.process import Arma
from nightcast.models.compiled import kernel, subroutine
from nightcast.models.lanes import WIDTH, Lanes, Row, allocate, row_of


class Filter(NamedTuple):
    """The rows of a filter. `ar` and `ma` are polynomials from lag 0."""

    p: int
    q: int
    size: int
    ar: Row
    ma: Row
    state: Row
    gain: Row
    spare: Row
    covariance: Row  # the lower triangle, in lines of `size`


def new_memory(p: int, q: int) -> Floats:
    """Room for a `Filter`, and a last line for its caller."""
    size = max(p, q + 1)
    return allocate(6 + size, size + 1)


@subroutine
def open_filter(memory: Floats, p: int, q: int) -> Filter:
    size = max(p, q + 1)
    row, line = row_of(memory), size + 1
    return Filter(
        p, q, size, row, row + line, row + 2 * line, row + 3 * line, row + 4 * line, row + 5 * line
    )


@subroutine
def reset(f: Filter) -> None:
    fill(f.state, f.size, 0.0)
    autocovariances(f.gain, f.size, f.ar, f.p, f.spare)
    for i in range(f.size):
        for j in range(i + 1):
            f.covariance[i * f.size + j] = f.gain[i - j]


@subroutine
def step(f: Filter, value: Lanes, is_gap: bool) -> tuple[Lanes, Lanes]:
    """Predict this period, take in its value, and move on. Returns the prediction and its
    variance over σ²."""
    _times_covariance(f, f.ma, f.q + 1, f.gain)
    prediction, variance = dot(f.ma, f.state, f.q + 1), dot(f.ma, f.gain, f.q + 1)
    if not is_gap:
        precision = 1.0 / variance
        for i in range(f.size):
            weight = f.gain[i] * precision
            f.state[i] += weight * (value - prediction)
            for j in range(i + 1):
                f.covariance[i * f.size + j] -= weight * f.gain[j]
    _move_on(f)
    return prediction, variance


@subroutine
def _move_on(f: Filter) -> None:
    """Shift the state by one period, and put the AR prediction of the new x in front."""
    size, lags = f.size, f.ar + 1
    newest = 0.0 - dot(lags, f.state, f.p)
    _times_covariance(f, lags, f.p, f.spare)
    for i in range(size - 1, 0, -1):
        f.state[i] = f.state[i - 1]
        f.covariance[i * size] = 0.0 - f.spare[i - 1]
        for j in range(i):
            f.covariance[i * size + j + 1] = f.covariance[(i - 1) * size + j]
    f.state[0], f.covariance[0] = newest, 1.0 + dot(lags, f.spare, f.p)


@subroutine
def _times_covariance(f: Filter, weights: Row, count: int, out: Row) -> None:
    for i in range(f.size):
        total = dot(f.covariance + i * f.size, weights, min(i, count))
        for j in range(i, count):
            total += f.covariance[j * f.size + i] * weights[j]
        out[i] = total


@kernel
def _run(memory: Floats, ar: Floats, ma: Floats, columns: Floats, ratios: Floats) -> None:
    """Replace each value in `columns` by its prediction, and write the variance ratios."""
    f, (n, count) = open_filter(memory, len(ar), len(ma)), columns.shape
    f.ar[0] = f.ma[0] = 1.0
    for k in range(f.p):
        f.ar[k + 1] = -ar[k]
    for k in range(f.q):
        f.ma[k + 1] = ma[k]
    exchange = memory[-1]
    lanes = row_of(exchange)
    # The first columns go last, because column 0 marks the gaps until it is replaced.
    for first in range((count - 1) // WIDTH * WIDTH, -1, -WIDTH):
        reset(f)
        for t in range(n):
            for lane in range(min(WIDTH, count - first)):
                exchange[0, lane] = columns[t, first + lane]
            lanes[0], lanes[1] = step(f, lanes[0], np.isnan(columns[t, 0]))
            for lane in range(min(WIDTH, count - first)):
                columns[t, first + lane] = exchange[0, lane]
            ratios[t] = exchange[1, 0]


def predictions(columns: Floats, process: Arma) -> tuple[Floats, Floats]:
    """Each column's one-step predictions at mean zero, and their variance over σ².

    The gaps of column 0 count for all.
    """
    # Fresh arrays all have one type for numba, which would compile again for a view.
    ar, ma = np.array(process.ar, float), np.array(process.ma, float)
    predicted, ratios = np.array(columns, float, order="C"), np.empty(len(columns))
    _run(new_memory(len(ar), len(ma)), ar, ma, predicted, ratios)
    return predicted, ratios


def whiten(columns: Floats, ar: Floats, ma: Floats) -> tuple[Floats, Floats]:
    """Each column's one-step errors, scaled to variance σ², and their variance over σ² before.

    Least squares on whitened columns is generalised least squares. Both are NaN at gaps.
    """
    predicted, ratios = predictions(columns, Arma(ar, ma))
    ratios[np.isnan(columns[:, 0]) | ~(ratios > 0)] = np.nan
    return (columns - predicted) / np.sqrt(ratios)[:, None], ratios


def loglik(values: Floats, process: Arma) -> float:
    """The exact Gaussian log-likelihood: −½ Σ [ln(2π F_t) + v_t² / F_t] over observed periods."""
    errors, ratios = whiten((values - process.mean)[:, None], process.ar, process.ma)
    terms = np.log(2 * np.pi * process.sigma2 * ratios) + errors[:, 0] ** 2 / process.sigma2
    return float(-0.5 * terms[~np.isnan(values)].sum())


def project(values: Floats, process: Arma, horizon: int) -> tuple[Floats, Floats]:
    """The mean and variance of the next `horizon` values, given those observed."""
    extended = np.concatenate((values - process.mean, np.full(horizon, np.nan)))
    predicted, ratios = predictions(extended[:, None], process)
    return process.mean + predicted[len(values) :, 0], process.sigma2 * ratios[len(values) :]
