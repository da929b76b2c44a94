"""Many likelihood descents at once, one in each vector lane, for a series without gaps."""

from typing import NamedTuple

import numpy as np

from nightcast.arrays import Flags, Floats, Ints
from nightcast.models.arma.likelihood import deviance, new_memory, workspace
from nightcast.models.arma.parameters import Orders, contract, degrees, expand, new_tables
from nightcast.models.bfgs import (
    EVALUATIONS,
    EXPECTED_GAIN,
    MAX_EVALUATIONS,
    NUMBERS,
    POINT,
    SLOPES,
    TRIAL,
    VALUE,
    advance,
    begin,
    has_ended,
    new_states,
)
from nightcast.models.compiled import kernel, subroutine
from nightcast.models.lanes import WIDTH, allocate, row_of

_IDLE = -1
# A lane's job: its place in the queue, how many parameters are free, and where each of those lies.
_PLACE, _SIZE, _SLOTS = range(3)
# What the lanes and the descents exchange, and the entries of an evaluation's results.
_TRIALS, _GRADIENTS, _RESULTS = range(3)
_DEVIANCE, _MEAN, _VARIANCE, _EVALUATIONS = range(4)
# After this many evaluations, and one a parameter, a descent that trails its rivals by more than
# `_PATIENCE` steps at its present pace is abandoned.
_GRACE, _PATIENCE = 8, 60.0


class Optima(NamedTuple):
    """Where each descent ended."""

    points: Floats
    deviances: Floats
    means: Floats
    variances: Floats
    is_converged: Flags

    @classmethod
    def unreached(cls, count: int, size: int) -> "Optima":
        deviances, means, variances = np.full((3, count), [[np.inf], [0.0], [np.nan]])
        return cls(np.zeros((count, size)), deviances, means, variances, np.zeros(count, bool))


class Pruning(NamedTuple):
    """Starts in the same group are rivals, and `records` has each group's deviance to beat."""

    groups: Ints
    records: Floats


class _Queue(NamedTuple):
    points: Floats
    is_free: Flags
    groups: Ints
    records: Floats
    outcomes: Floats


@subroutine
def initial_variance(parameter: float, n: int) -> float:
    """The inverse curvature of the deviance in a parameter, were it alone in the model."""
    stretch = 1 + parameter * parameter
    return stretch * stretch / (8 * n)


def descend(
    values: Floats,
    orders: Orders,
    starts: Floats,
    has_mean: bool,
    is_free: Flags | None = None,
    pruning: Pruning | None = None,
) -> Optima:
    """Minimise the deviance from each row of `starts`.

    Parameters not marked `is_free` keep their value, so that smaller models can share the lanes.
    Without a `pruning`, every descent runs to its end.
    """
    count, size = starts.shape
    groups, records = pruning or Pruning(np.arange(count), np.full(count, np.inf))
    queue = _Queue(
        np.array(starts, float, order="C"),
        np.ones(starts.shape, bool) if is_free is None else np.array(is_free, order="C"),
        groups,
        records.copy(),
        np.zeros((count, _EVALUATIONS + 1)),
    )
    long, short = new_memory(values, orders.ar_degree, orders.ma_degree)
    exchange = allocate(_RESULTS + 1, max(size, _VARIANCE + 1))
    jobs, states = np.full((WIDTH, _SLOTS + size), _IDLE), new_states(WIDTH, size)
    _run(queue, orders, has_mean, long, short, new_tables(orders), exchange, jobs, states)
    deviances, means, variances, evaluations = queue.outcomes.T
    is_converged = np.isfinite(deviances) & (evaluations < MAX_EVALUATIONS)
    return Optima(queue.points, deviances, means, variances, is_converged)


@kernel
def _run(
    queue: _Queue,
    orders: Orders,
    has_mean: bool,
    long: Floats,
    short: Floats,
    table_memory: Floats,
    exchange: Floats,
    jobs: Ints,
    states: Floats,
) -> None:
    """Keep every lane busy: one whose descent ends takes the next from the queue."""
    p, q = degrees(orders)
    work, tables = workspace(long, short, p, q, has_mean), row_of(table_memory)
    trial, results = row_of(exchange[_TRIALS]), row_of(exchange[_RESULTS])
    started = finished = 0
    while finished < len(queue.points):
        for lane in range(WIDTH):
            if jobs[lane, _PLACE] == _IDLE and started < len(queue.points):
                jobs[lane, _PLACE], started = started, started + 1
                _begin(queue, jobs[lane], states[lane], exchange, lane, work.n)

        expand(trial, orders, tables, work.ar, work.ma)
        results[_DEVIANCE], results[_VARIANCE] = deviance(work)
        results[_MEAN] = 0.0 - work.unknowns[q]
        contract(
            trial, orders, tables, work.ar_slopes, work.ma_slopes, row_of(exchange[_GRADIENTS])
        )

        for lane in range(WIDTH):
            if jobs[lane, _PLACE] != _IDLE and _step(
                queue, jobs[lane], states[lane], exchange, lane
            ):
                jobs[lane, _PLACE], finished = _IDLE, finished + 1


@subroutine
def _begin(queue: _Queue, job: Ints, state: Floats, exchange: Floats, lane: int, n: int) -> None:
    """Start a descent over the free parameters of its place in the queue."""
    size, place = 0, job[_PLACE]
    for i in range(len(queue.points[place])):
        start = exchange[_TRIALS, i, lane] = queue.points[place, i]
        if queue.is_free[place, i]:
            state[TRIAL, size], state[SLOPES, size] = start, initial_variance(start, n)
            job[_SLOTS + size], size = i, size + 1
    job[_SIZE] = size
    begin(state, size, state[TRIAL], state[SLOPES])


@subroutine
def _step(queue: _Queue, job: Ints, state: Floats, exchange: Floats, lane: int) -> bool:
    """Advance one descent with its lane's evaluation. Returns whether it is over."""
    place, size, value = job[_PLACE], job[_SIZE], exchange[_RESULTS, _DEVIANCE, lane]
    for i in range(size):
        state[SLOPES, i] = exchange[_GRADIENTS, job[_SLOTS + i], lane]
    advance(state, size, value)
    for i in range(size):
        queue.points[place, job[_SLOTS + i]] = state[POINT, i]
        exchange[_TRIALS, job[_SLOTS + i], lane] = state[TRIAL, i]
    best, evaluations = state[NUMBERS, VALUE], state[NUMBERS, EVALUATIONS]
    queue.outcomes[place, _DEVIANCE], queue.outcomes[place, _EVALUATIONS] = best, evaluations
    if best == value:
        queue.outcomes[place, _MEAN] = exchange[_RESULTS, _MEAN, lane]
        queue.outcomes[place, _VARIANCE] = exchange[_RESULTS, _VARIANCE, lane]

    group = queue.groups[place]
    queue.records[group] = min(queue.records[group], best)
    is_hopeless = best - queue.records[group] > _PATIENCE * state[NUMBERS, EXPECTED_GAIN]
    return bool(has_ended(state) or (is_hopeless and evaluations > _GRACE + size))
