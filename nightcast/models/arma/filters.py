"""Linear filters and lagged products on rows of vector lanes: where nearly all the time goes.

A polynomial is the row of its coefficients from lag 0. Rows that are filtered have zeros before
index 0. Loops take four outputs at a time, to load each coefficient once and to keep four
independent additions in flight, so rows have `SLACK` spare entries at each end.
"""

from nightcast.models.compiled import subroutine
from nightcast.models.lanes import Lanes, Row, spread

SLACK = 4


@subroutine
def fill(row: Row, length: int, value: float) -> None:
    for t in range(length):
        row[t] = value


@subroutine
def dot(left: Row, right: Row, length: int) -> Lanes:
    total = spread(0.0)
    for t in range(length):
        total += left[t] * right[t]
    return total


@subroutine
def add_filtered(out: Row, length: int, weights: Row, count: int, source: Row) -> None:
    """out_t += Σ_k weights_k source_(t−k), for k < count."""
    for t in range(0, length, 4):
        sum0, sum1, sum2, sum3 = out[t], out[t + 1], out[t + 2], out[t + 3]
        ahead1, ahead2, ahead3 = source[t + 1], source[t + 2], source[t + 3]
        for k in range(count):
            weight, here = weights[k], source[t - k]
            sum0 += weight * here
            sum1 += weight * ahead1
            sum2 += weight * ahead2
            sum3 += weight * ahead3
            ahead1, ahead2, ahead3 = here, ahead1, ahead2
        out[t], out[t + 1], out[t + 2], out[t + 3] = sum0, sum1, sum2, sum3


@subroutine
def divide_pair(
    first: Row, second: Row, length: int, polynomial: Row, degree: int, direction: int
) -> None:
    """Solve Θ(L) out = row in place for two rows, forwards (1) or backwards (−1) in time.

    Each output waits for the one before, so two rows together cost little more than one. The
    polynomial has a leading 1, and zeros up to lag 2 at least.
    """
    lag1, lag2 = polynomial[1], polynomial[2]
    last_a = last_b = before_a = before_b = spread(0.0)
    for step in range(0, length, 2):
        t = step * direction
        a0, a1, b0, b1 = first[t], first[t + direction], second[t], second[t + direction]
        older_a, older_b = first[t - degree * direction], second[t - degree * direction]
        for k in range(degree, 2, -1):
            weight, at = polynomial[k], t - (k - 1) * direction
            newer_a, newer_b = first[at], second[at]
            a0 -= weight * older_a
            a1 -= weight * newer_a
            b0 -= weight * older_b
            b1 -= weight * newer_b
            older_a, older_b = newer_a, newer_b
        before_a = a0 - lag2 * before_a - lag1 * last_a
        before_b = b0 - lag2 * before_b - lag1 * last_b
        last_a = a1 - lag2 * last_a - lag1 * before_a
        last_b = b1 - lag2 * last_b - lag1 * before_b
        first[t], first[t + direction] = before_a, last_a
        second[t], second[t + direction] = before_b, last_b


@subroutine
def lagged_products(out: Row, count: int, left: Row, right: Row, length: int) -> None:
    """out_k = Σ_t left_t right_(t−k), for k < count."""
    for k in range(0, count, 4):
        sum0 = sum1 = sum2 = sum3 = spread(0.0)
        back1, back2, back3 = right[-k - 1], right[-k - 2], right[-k - 3]
        for t in range(length):
            weight, here = left[t], right[t - k]
            sum0 += weight * here
            sum1 += weight * back1
            sum2 += weight * back2
            sum3 += weight * back3
            back1, back2, back3 = here, back1, back2
        out[k], out[k + 1], out[k + 2], out[k + 3] = sum0, sum1, sum2, sum3
