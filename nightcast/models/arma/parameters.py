"""From free parameters to a model's lag polynomials, and from their slopes back.

Each factor of the model is given by its reflection coefficients r = 2z / (1 + z²). Every real z
is then stationary and invertible, and the boundary, where many likelihoods peak, lies at the finite
point z = ±1, so a search can reach it. Parameters are ordered MA, seasonal MA, AR, seasonal AR.
"""

from typing import NamedTuple

import numpy as np

from nightcast.arrays import Floats
from nightcast.models.arma.filters import dot, fill
from nightcast.models.arma.levinson import lower_order, raise_order
from nightcast.models.arma.process import Arma
from nightcast.models.compiled import kernel, subroutine
from nightcast.models.lanes import Row, allocate

_INSIDE = 1 - 1e-9


class Orders(NamedTuple):
    """The orders of Φ(L) Φs(L^period) y = Θ(L) Θs(L^period) e."""

    p: int
    q: int
    seasonal_p: int = 0
    seasonal_q: int = 0
    period: int = 1

    @property
    def size(self) -> int:
        return self.p + self.q + self.seasonal_p + self.seasonal_q

    @property
    def ar_degree(self) -> int:
        return self.p + self.period * self.seasonal_p

    @property
    def ma_degree(self) -> int:
        return self.q + self.period * self.seasonal_q

    def split(self, point: Floats) -> tuple[Floats, Floats, Floats, Floats]:
        """The MA, seasonal MA, AR and seasonal AR parameters."""
        ma_end = self.q + self.seasonal_q
        ar_end = ma_end + self.p
        return point[: self.q], point[self.q : ma_end], point[ma_end:ar_end], point[ar_end:]


def polynomial_of(parameters: Floats) -> Floats:
    """The lag polynomial, from lag 0, of one factor's parameters along the last axis."""
    work = np.ones((*parameters.shape[:-1], parameters.shape[-1] + 1))
    work[..., 1:] = parameters
    _step_up(work.reshape(-1, work.shape[-1]))
    return work


def parameters_of(polynomials: Floats) -> Floats:
    """The inverse of `polynomial_of`. Roots inside the unit circle are moved out."""
    work = np.array(polynomials, float, order="C")
    _step_down(work.reshape(-1, work.shape[-1]))
    return work[..., 1:]


@kernel
def _step_up(rows: Floats) -> None:
    """Turn each row's parameters, from index 1, into its polynomial."""
    for i in range(rows.shape[0]):
        for k in range(1, rows.shape[1]):
            z = rows[i, k]
            rows[i, k] = 2.0 * z / (1.0 + z * z)
            raise_order(rows[i], k)


@kernel
def _step_down(rows: Floats) -> None:
    """Turn each row's polynomial into its parameters, from index 1."""
    for i in range(rows.shape[0]):
        for k in range(rows.shape[1] - 1, 0, -1):
            reflection = rows[i, k] = min(max(rows[i, k], -_INSIDE), _INSIDE)
            lower_order(rows[i], k)
            rows[i, k] = reflection / (1.0 + np.sqrt(1.0 - reflection * reflection))


def process_of(point: Floats, orders: Orders) -> Arma:
    """The plain ARMA that a point's factors multiply out to."""
    # Parameters of zero add nothing to a polynomial, so all four factors can share one table.
    factors = np.zeros((4, max(orders[:4]) + 1))
    factors[:, 0] = 1.0
    for factor, parameters in zip(factors, orders.split(point), strict=True):
        factor[1 : len(parameters) + 1] = parameters
    _step_up(factors)

    def product(side: int, order: int, seasonal_order: int) -> Floats:
        plain = factors[side, : order + 1]
        if not seasonal_order:
            return plain[1:]
        spaced = np.zeros(orders.period * seasonal_order + 1)
        spaced[:: orders.period] = factors[side + 1, : seasonal_order + 1]
        return np.convolve(plain, spaced)[1:]

    return Arma(-product(2, orders.p, orders.seasonal_p), product(0, orders.q, orders.seasonal_q))


def new_tables(orders: Orders) -> Floats:
    """Room for `expand` to record every step of each factor's recursion, and two spare rows."""
    return allocate(2 * (orders.size + 6) * (orders.size + 2))


@subroutine
def degrees(orders: Orders) -> tuple[int, int]:
    """`ar_degree` and `ma_degree`, for compiled code."""
    p, q, seasonal_p, seasonal_q, period = orders
    return p + period * seasonal_p, q + period * seasonal_q


@subroutine
def expand(point: Row, orders: Orders, tables: Row, ar: Row, ma: Row) -> None:
    """Write the full AR and MA polynomials of `point`."""
    p, q, seasonal_p, seasonal_q, period = orders
    width = p + q + seasonal_p + seasonal_q + 2
    _expand_side(point, q, seasonal_q, period, tables, width, ma)
    first = q + seasonal_q
    _expand_side(point + first, p, seasonal_p, period, tables + width * (width + 4), width, ar)


@subroutine
def contract(point: Row, orders: Orders, tables: Row, by_ar: Row, by_ma: Row, out: Row) -> None:
    """The chain rule for `expand`: turn slopes on the polynomials into slopes on `point`."""
    p, q, seasonal_p, seasonal_q, period = orders
    width = p + q + seasonal_p + seasonal_q + 2
    _contract_side(point, q, seasonal_q, period, tables, width, by_ma, out)
    first, tables = q + seasonal_q, tables + width * (width + 4)
    _contract_side(point + first, p, seasonal_p, period, tables, width, by_ar, out + first)


@subroutine
def _expand_side(
    point: Row, order: int, seasonal_order: int, period: int, table: Row, width: int, out: Row
) -> None:
    plain = _build_factor(point, order, table, width)
    seasonal = _build_factor(point + order, seasonal_order, plain + width, width)
    fill(out, order + period * seasonal_order + 1, 0.0)
    for i in range(seasonal_order + 1):
        for j in range(order + 1):
            out[i * period + j] += seasonal[i] * plain[j]


@subroutine
def _build_factor(point: Row, order: int, table: Row, width: int) -> Row:
    """Write the polynomial of each order up to `order` on its own line. Returns the last."""
    line = table
    line[0] = 1.0
    for k in range(1, order + 1):
        for j in range(k):
            line[width + j] = line[j]
        line = line + width
        z = point[k - 1]
        line[k] = 2.0 * z / (1.0 + z * z)
        raise_order(line, k)
    return line


@subroutine
def _contract_side(
    point: Row,
    order: int,
    seasonal_order: int,
    period: int,
    table: Row,
    width: int,
    slopes: Row,
    out: Row,
) -> None:
    plain = table + order * width
    seasonal = plain + (seasonal_order + 1) * width
    by_plain, by_seasonal = seasonal + width, seasonal + 2 * width
    fill(by_plain, order + 1, 0.0)
    for i in range(seasonal_order + 1):
        by_seasonal[i] = dot(slopes + i * period, plain, order + 1)
        for j in range(order + 1):
            by_plain[j] += slopes[i * period + j] * seasonal[i]
    _contract_factor(point, order, table, width, by_plain, out)
    _contract_factor(point + order, seasonal_order, plain + width, width, by_seasonal, out + order)


@subroutine
def _contract_factor(point: Row, order: int, table: Row, width: int, slopes: Row, out: Row) -> None:
    for k in range(order, 0, -1):
        lower, total = table + (k - 1) * width, slopes[k]
        for j in range(1, k):
            total += slopes[j] * lower[k - j]
        square = point[k - 1] * point[k - 1]
        out[k - 1] = total * 2.0 * (1.0 - square) / ((1.0 + square) * (1.0 + square))
        # Raising the order is a symmetric map, so it is its own transpose.
        slopes[k] = lower[width + k]
        raise_order(slopes, k)
