"""The Kalman filter of an ARMA process: exact one-step errors and forecasts, with gaps.

The state has r = max(p, q + 1) entries, of which the first is y (Harvey, 1989, section 3.4):
α_i' = α_(i+1) + φ_(i+1) y + θ_i e'. It starts at its stationary distribution.

`likelihood.py` gives the same likelihood, but neither the errors nor room for gaps. It is kept for
its analytic gradient, whose worth `python -m benchmarks.likelihoods` measures.
"""

from typing import NamedTuple

import numpy as np

from nightcast.arrays import Floats
from nightcast.models.arma.filters import fill
from nightcast.models.arma.levinson import lower_order
from nightcast.models.arma.process import Arma
from nightcast.models.compiled import kernel, subroutine
from nightcast.models.lanes import WIDTH, Lanes, Row, allocate, first_lane, row_of, spread


class Filter(NamedTuple):
    """The rows of a filter, padded with zeros. `ar` and `ma` are polynomials from lag 0."""

    p: int
    q: int
    size: int
    ar: Row
    ma: Row
    gain: Row
    spare: Row  # size + 1 lines
    covariance: Row  # the upper triangle, in lines of size + 1
    states: Row


def new_memory(p: int, q: int, states: int = 1) -> Floats:
    """Room for a `Filter`, whose states are the last lines."""
    size = max(p, q + 1)
    return allocate(5 + 2 * size + states, size + 1)


@subroutine
def open_filter(memory: Floats, p: int, q: int) -> Filter:
    size = p if p > q else q + 1
    ar, line = row_of(memory), size + 1
    spare, square = ar + 3 * line, line * line
    return Filter(
        p, q, size, ar, ar + line, ar + 2 * line, spare, spare + square, spare + 2 * square
    )


@subroutine
def reset(f: Filter) -> None:
    """Give the state its stationary covariance.

    Each entry is a sum over lags of x, where Φ(L) x = e, and so over x's backward prediction
    errors, which are uncorrelated. Autocovariances would lose every digit where roots cancel.
    """
    size, line, polynomial, sums = f.size, f.size + 1, f.gain, f.spare
    for k in range(line):
        polynomial[k], sums[k] = f.ar[k], f.ma[k]
    for i in range(size - 1):
        for k in range(size):
            shifted = sums[i * line + k + 1] - f.ma[i] * f.ar[k + 1]
            sums[(i + 1) * line + k] = shifted + f.ar[i + 1] * f.ma[k]
    fill(f.covariance, size * line, 0.0)
    variance = spread(1.0)
    for k in range(size - 1, -1, -1):
        lower_order(polynomial, k + 1)
        variance /= 1.0 - polynomial[k + 1] * polynomial[k + 1]
        for i in range(size):
            weight = sums[i * line + k]
            for j in range(k):
                sums[i * line + j] -= weight * polynomial[k - j]
            for j in range(i, size):
                f.covariance[i * line + j] += variance * weight * sums[j * line + k]


@subroutine
def learn(f: Filter, is_gap: bool) -> Lanes:
    """Set this period's gain and move the covariance on. Returns y's variance over σ²."""
    size, links, row = f.size, f.spare, f.covariance
    variance = row[0]
    precision = 1.0 / variance
    for i in range(size):
        links[i] = row[i + 1]
        f.gain[i] = links[i] * precision - f.ar[i + 1]
    for i in range(size):
        below, shock, seen = row + (size + 1), f.ma[i], links[i] * precision
        for j in range(i, size):
            row[j] = below[j + 1] + shock * f.ma[j] - seen * links[j]
        if is_gap:
            for j in range(i, size):
                row[j] += variance * f.gain[i] * f.gain[j]
        row = below
    return variance


@subroutine
def move_on(f: Filter, state: Row, error: Lanes) -> None:
    """Carry a state, whose first entry was the prediction, to the next period."""
    prediction = state[0]
    for i in range(f.size):
        state[i] = state[i + 1] - f.ar[i + 1] * prediction + f.gain[i] * error


@kernel
def _run(memory: Floats, ar: Floats, ma: Floats, columns: Floats, moments: Floats) -> None:
    f, blocks = open_filter(memory, len(ar), len(ma)), len(columns[0]) // WIDTH
    f.ar[0] = f.ma[0] = 1.0
    for k in range(f.p):
        f.ar[k + 1] = -ar[k]
    for k in range(f.q):
        f.ma[k + 1] = ma[k]
    reset(f)
    values, skipped = row_of(columns), len(moments) - len(columns)
    for t in range(len(moments)):
        is_gap = t >= skipped and np.isnan(first_lane(values[0]))
        variance = first_lane(learn(f, is_gap))
        moments[t, 0], moments[t, 1] = first_lane(f.states[0]), variance
        if t >= skipped:
            scale = np.nan if is_gap else 1.0 / np.sqrt(variance)
            for block in range(blocks):
                state = f.states + block * (f.size + 1)
                error = spread(0.0) if is_gap else values[block] - state[0]
                values[block] = scale * error
                move_on(f, state, error)
            values = values + blocks


class Filtered(NamedTuple):
    """Columns filtered at mean zero. Least squares on `errors` is generalised least squares."""

    errors: Floats  # one step ahead and scaled to variance σ², or NaN at the gaps of column 0
    predictions: Floats  # of column 0
    ratios: Floats  # each error's variance over σ², before it was scaled
    states: Floats  # Φ(L) times each column's forecasts, by horizon


def padded(rows: int, count: int) -> Floats:
    """Zeros for `count` columns, and as many more as fill the lanes."""
    return np.zeros((rows, -(-count // WIDTH) * WIDTH))


def filter_in_place(columns: Floats, count: int, process: Arma, skipped: int = 0) -> Filtered:
    """Filter the first `count` of the `padded` columns, which follow `skipped` rows of zeros."""
    # Fresh arrays all have one type for numba, which would compile again for a view.
    ar, ma = np.array(process.ar, float), np.array(process.ma, float)
    blocks, moments = columns.shape[1] // WIDTH, np.empty((skipped + len(columns), 2))
    memory = new_memory(len(ar), len(ma), blocks)
    _run(memory, ar, ma, columns, moments)
    states = memory[-blocks:].swapaxes(0, 1).reshape(-1, blocks * WIDTH)
    return Filtered(columns[:, :count], moments[:, 0], moments[:, 1], states[:-1, :count])


def filtered(columns: Floats, process: Arma) -> Filtered:
    work = padded(*columns.shape)
    work[:, : columns.shape[1]] = columns
    return filter_in_place(work, columns.shape[1], process)


def project(values: Floats, process: Arma, horizon: int) -> tuple[Floats, Floats]:
    """The mean and variance of the next `horizon` values, given those observed."""
    n, work = len(values), padded(len(values) + horizon, 1)
    work[:n, 0], work[n:, 0] = values - process.mean, np.nan
    found = filter_in_place(work, 1, process)
    return process.mean + found.predictions[n:], process.sigma2 * found.ratios[n:]
