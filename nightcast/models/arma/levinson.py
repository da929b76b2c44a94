"""Between a lag polynomial and its reflection coefficients (Durbin, 1960).

The reflection coefficients are the partial autocorrelations with their sign changed. A polynomial
has all its roots outside the unit circle exactly when they all lie in (−1, 1).
"""

from typing import TypeVar

from nightcast.arrays import Floats
from nightcast.models.compiled import subroutine
from nightcast.models.lanes import Lanes, Row, log, spread

# A polynomial in each lane, or a single one in a plain array.
_Coefficients = TypeVar("_Coefficients", Row, Floats)


@subroutine
def raise_order(row: _Coefficients, order: int) -> None:
    """c_j += r c_(order−j), where r is the reflection coefficient in `row[order]`."""
    reflection = row[order]
    for j in range(1, order // 2 + 1):
        low, high = row[j], row[order - j]
        row[j], row[order - j] = low + reflection * high, high + reflection * low


@subroutine
def lower_order(row: _Coefficients, order: int) -> None:
    """Undo `raise_order`."""
    reflection = row[order]
    scale = 1.0 / (1.0 - reflection * reflection)
    for j in range(1, order // 2 + 1):
        low, high = row[j], row[order - j]
        row[j], row[order - j] = (
            (low - reflection * high) * scale,
            (high - reflection * low) * scale,
        )


@subroutine
def autocovariances(out: Row, count: int, polynomial: Row, degree: int, scratch: Row) -> Lanes:
    """Write `count` autocovariances of the AR process Φ(L) x = e, where e has unit variance.

    Returns the log-determinant of the covariance matrix of `degree` or more consecutive values,
    −Σ k ln(1 − r_k²).
    """
    for k in range(degree + 1):
        scratch[k] = polynomial[k]
    precision = determinant = spread(1.0)
    for k in range(degree, 0, -1):
        lower_order(scratch, k)
        precision *= 1.0 - scratch[k] * scratch[k]
        determinant *= precision
    out[0] = 1.0 / precision
    for k in range(1, count):
        if k <= degree:
            raise_order(scratch, k)
        total = spread(0.0)
        for j in range(1, min(k, degree) + 1):
            total -= scratch[j] * out[k - j]
        out[k] = total
    return 0.0 - log(determinant)
