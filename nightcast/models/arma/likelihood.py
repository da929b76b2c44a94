"""The exact ARMA likelihood and its gradient in O(n (p + q)), for a series without gaps.

Write y = Θ(L) x, where x is the pure AR process Φ(L) x = e. The density of x is known in closed
form (Gohberg and Semencul, 1972): its quadratic form is |Φ(L) x|² − |Φ*(L) x|², where Φ* has Φ's
coefficients in reverse and the second sum has only p terms. Put q unknown values u before the
data, and x = Θ(L)⁻¹ (u, y) is a change of variable with unit Jacobian. Both sums are then squared
norms of vectors linear in u, so u integrates out as in a regression (Ljung and Box, 1979):

    deviance = n ln(S / n) + ln|Γ| + ln|G|

S is the quadratic form minimised over u and the mean, G the normal matrix of u, and Γ the
covariance of x. The deviance is −2ℓ − n (1 + ln 2π), with σ² and the mean at their optimum.
The gradient comes from running the same filters backwards, at about the same cost again.
"""

from typing import NamedTuple

from nightcast.arrays import Floats
from nightcast.models.arma.filters import (
    SLACK,
    add_filtered,
    divide_pair,
    dot,
    fill,
    lagged_products,
)
from nightcast.models.arma.levinson import autocovariances
from nightcast.models.compiled import subroutine
from nightcast.models.lanes import Lanes, Row, allocate, log, row_of, spread

# Keeps a decaying impulse response from reaching subnormal numbers, which are many times slower.
_FLOOR = 1e-100


class _Sum(NamedTuple):
    """One of the two sums of squares: that of numerator(L) / Θ(L) applied to (u, y)."""

    sign: float
    length: int
    numerator: Row
    errors: Row
    impulse: Row  # the filter's response to one unit of u
    step: Row  # its response to one unit of the mean


class Workspace(NamedTuple):
    """The inputs, results and scratch rows of one evaluation."""

    n: int
    p: int
    q: int
    has_mean: bool
    ar: Row
    ma: Row
    ar_slopes: Row
    ma_slopes: Row
    data: Row  # (u, y)
    unknowns: Row  # u, then minus the mean
    normal: Row  # the normal matrix of the unknowns, q + 1 wide; later its inverse
    products: Row
    error_slopes: Row
    impulse_slopes: Row
    main: _Sum
    correction: _Sum


def new_memory(values: Floats, p: int, q: int) -> tuple[Floats, Floats]:
    """The long and the short rows for `workspace`, with `values` in place."""
    margin = 2 * q + p + 2 * SLACK
    long_rows = allocate(6, len(values) + q + 2 * margin)
    long_rows[0, margin + q : margin + q + len(values)] = values[:, None]
    return long_rows, allocate(11, max((q + 1) ** 2, p + 2 * margin))


@subroutine
def workspace(long: Floats, short: Floats, p: int, q: int, has_mean: bool) -> Workspace:
    margin, stride, width = 2 * q + p + 2 * SLACK, long.shape[1], short.shape[1]
    length = stride - 2 * margin
    data, ar = row_of(long) + margin, row_of(short)
    brief = ar + (8 * width + margin)
    return Workspace(
        length - q, p, q, has_mean,
        ar, ar + width, ar + 2 * width, ar + 3 * width,
        data, ar + 4 * width, ar + 5 * width, ar + 6 * width,
        data + stride, data + 2 * stride,
        _Sum(1.0, length, ar, data + 3 * stride, data + 4 * stride, data + 5 * stride),
        _Sum(-1.0, p, ar + 7 * width, brief, brief + width, brief + 2 * width),
    )  # fmt: skip


@subroutine
def deviance(work: Workspace) -> tuple[Lanes, Lanes]:
    """The deviance and σ² for `work.ar` and `work.ma`. Leaves the gradient in the slopes."""
    p, q = work.p, work.q
    for k in range(p):
        work.correction.numerator[k] = work.ar[p - k]
    fill(work.data, q, 0.0)
    fill(work.unknowns, q + 1, 0.0)
    fill(work.normal, (q + 1) * (q + 1), 0.0)
    for part in work.main, work.correction:
        _filter(work, part)
        _add_normal_equations(work, part)
    log_determinant = _solve_unknowns(work)
    squares = spread(0.0)
    for part in work.main, work.correction:
        squares += part.sign * _sum_of_squares(work, part)
    log_determinant += _autoregression_term(work)
    fill(work.ma_slopes, q + 1, 0.0)
    for part in work.main, work.correction:
        _add_slopes(work, part, work.n / squares)
    variance = squares / work.n
    return work.n * log(variance) + log_determinant, variance


@subroutine
def _filter(work: Workspace, part: _Sum) -> None:
    """Filter the data with u = 0, an impulse and a step."""
    terms = min(work.p + 1, part.length)
    for t in range(part.length + SLACK):
        part.errors[t] = 0.0
        part.impulse[t] = part.numerator[t] if t < terms else spread(_FLOOR)
    add_filtered(part.errors, part.length, part.numerator, terms, work.data)
    divide_pair(part.errors, part.impulse, part.length, work.ma, work.q, 1)
    if work.has_mean:
        total = spread(0.0)
        for t in range(part.length):
            total += part.impulse[t]
            part.step[t] = total


@subroutine
def _add_normal_equations(work: Workspace, part: _Sum) -> None:
    """Add the regression of the errors on the q lags of the impulse response and on the step.

    Down a diagonal of the matrix, each entry is the one before less its last product.
    """
    q, width, last = work.q, work.q + 1, part.length - 1
    lagged_products(work.products, q, part.impulse, part.impulse, part.length)
    for lag in range(q):
        total = work.products[lag]
        for j in range(q - lag):
            work.normal[(j + lag) * width + j] += part.sign * total
            total -= part.impulse[last - j] * part.impulse[last - j - lag]
    lagged_products(work.products, q, part.errors, part.impulse, part.length)
    for j in range(q):
        work.unknowns[j] -= part.sign * work.products[j]
    if work.has_mean:
        lagged_products(work.products, q, part.step, part.impulse, part.length)
        for j in range(q):
            work.normal[q * width + j] += part.sign * work.products[j]
        work.normal[q * width + q] += part.sign * dot(part.step, part.step, part.length)
        work.unknowns[q] -= part.sign * dot(part.step, part.errors, part.length)


@subroutine
def _solve_unknowns(work: Workspace) -> Lanes:
    """Solve the normal equations with the sweep operator (Goodnight, 1979). Returns ln|G|.

    Sweeping u alone leaves −G⁻¹ in the lower triangle, as the gradient of ln|G| needs.
    """
    q, width, matrix, column = work.q, work.q + 1, work.normal, work.products
    determinant = spread(1.0)
    for k in range(q):
        for i in range(width):
            column[i] = matrix[max(i, k) * width + min(i, k)]
        determinant *= column[k]
        inverse, target = 1.0 / column[k], work.unknowns[k]
        for i in range(width):
            ratio = column[i] * inverse
            for j in range(i + 1):
                matrix[i * width + j] -= ratio * column[j]
            work.unknowns[i] -= ratio * target
        for i in range(width):
            matrix[max(i, k) * width + min(i, k)] = column[i] * inverse
        matrix[k * width + k], work.unknowns[k] = 0.0 - inverse, target * inverse
    if work.has_mean:
        work.unknowns[q] /= matrix[q * width + q]
    for j in range(q):
        work.unknowns[j] -= work.unknowns[q] * matrix[q * width + j]
        work.data[j] = work.unknowns[j]
    return log(determinant)


@subroutine
def _sum_of_squares(work: Workspace, part: _Sum) -> Lanes:
    """Correct the errors for the solved unknowns, and sum their squares."""
    add_filtered(part.errors, part.length, work.unknowns, work.q, part.impulse)
    level, total = work.unknowns[work.q], spread(0.0)
    for t in range(part.length):
        error = part.errors[t] + level * part.step[t]
        part.errors[t] = error
        total += error * error
    return total


@subroutine
def _autoregression_term(work: Workspace) -> Lanes:
    """ln|Γ|. Starts the AR slopes with its gradient, 2 Σ_j j c_j γ_(j−k) for Φ = Σ c_j L^j."""
    p, covariances = work.p, work.products
    log_determinant = autocovariances(covariances, p, work.ar, p, work.ar_slopes)
    for k in range(1, p + 1):
        total = spread(0.0)
        for j in range(1, p + 1):
            total += j * work.ar[j] * covariances[abs(j - k)]
        work.ar_slopes[k] = 2.0 * total
    return log_determinant


@subroutine
def _add_slopes(work: Workspace, part: _Sum, precision: Lanes) -> None:
    """Add this sum's share of the gradient of n ln S + ln|G|.

    The unknowns are at their optimum, so they can be held fixed. For out = Θ⁻¹ N in and slopes g
    on out, let λ = Θ⁻ᵀ g: the slope on N_k is Σ λ_t in_(t−k), and on θ_k it is −Σ λ_t out_(t−k).
    """
    p, q, last = work.p, work.q, part.length - 1
    by_error, by_impulse = work.error_slopes, work.impulse_slopes
    for t in range(part.length):
        by_error[t] = precision * part.errors[t]
    _determinant_slopes(work, part)
    fill(by_error + part.length, q + SLACK, 0.0)
    fill(by_impulse + part.length, q + SLACK, 0.0)
    divide_pair(by_error + last, by_impulse + last, part.length, work.ma, q, -1)

    twice = 2.0 * part.sign
    for slopes, out in (by_error, part.errors), (by_impulse, part.impulse):
        lagged_products(work.products, q, slopes, out + -1, part.length)
        for k in range(q):
            work.ma_slopes[k + 1] -= twice * work.products[k]

    terms = min(p + 1, part.length)
    lagged_products(work.products, terms, by_error, work.data, part.length)
    remaining = spread(0.0)
    for t in range(last, -1, -1):
        remaining += by_error[t]
        if t < terms:
            slope = work.products[t] + work.unknowns[q] * remaining + by_impulse[t]
            work.ar_slopes[t if part.sign > 0 else p - t] += twice * slope


@subroutine
def _determinant_slopes(work: Workspace, part: _Sum) -> None:
    """Half the slope of ln|G| on the impulse response a: Σ_ij G⁻¹_ij a_(t+i−j), for t + i < length.

    Away from the end that is a filter whose weights are the sums of the diagonals of G⁻¹.
    """
    q, weights, out = work.q, work.products, work.impulse_slopes
    fill(weights, 2 * q, 0.0)
    fill(out, part.length, 0.0)
    for i in range(q):
        for j in range(q):
            weights[q - 1 + j - i] -= work.normal[max(i, j) * (q + 1) + min(i, j)]
        # So far the weights hold rows up to i, which are all that reach this period.
        t = part.length - 1 - i
        if t >= 0:
            for k in range(q - 1 - i, 2 * q - 1):
                out[t] += weights[k] * part.impulse[t + q - 1 - k]
    inner = part.length - q
    if inner > 0:
        kept0, kept1, kept2 = out[inner], out[inner + 1], out[inner + 2]
        add_filtered(out, inner, weights, 2 * q - 1, part.impulse + (q - 1))
        out[inner], out[inner + 1], out[inner + 2] = kept0, kept1, kept2
