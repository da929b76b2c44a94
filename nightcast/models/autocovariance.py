"""Second moments of Φ(L) (1 − L)^d c_t = Θ(L) e_t, for a stationary Φ and σ² = 1."""

from math import ceil, exp, lgamma, log

import numpy as np

from nightcast.arrays import Floats
from nightcast.models.arma.levinson import lower_order, raise_order
from nightcast.models.compiled import kernel, subroutine
from nightcast.models.polynomials import (
    ar_polynomial,
    divide,
    fractional_difference,
    ma_polynomial,
    multiply,
    spectral_radius,
)

# With d, the work grows as 1 / (1 − radius), where radius is Φ's largest inverse root.
MAX_LONG_MEMORY_RADIUS = 0.9995
_NEGLIGIBLE_WEIGHT = 1e-14


def psi_weights(ar: Floats, ma: Floats, d: float, count: int) -> Floats:
    """The first `count` coefficients of Θ(L) / (Φ(L) (1 − L)^d). Φ need not be stationary."""
    return divide(multiply(fractional_difference(-d, count), ma_polynomial(ma)), ar_polynomial(ar))


def autocovariances(ar: Floats, ma: Floats, d: float, count: int) -> Floats:
    """γ_0 to γ_(count − 1), by solving γ_k − Σ φ_i γ_|k−i| = v_k.

    v is the autocovariance of fractional noise, filtered by Θ(L) Θ(L⁻¹) / Φ(L⁻¹). The backward
    recursion starts so far out that it has forgotten its start. Unlike the closed form of Sowell
    (1992), this stays accurate at repeated and zero roots.
    """
    theta, out = ma_polynomial(ma), np.empty(max(count, len(ar) + 1))
    work = np.empty(len(out) + 2 * len(ma) + (settling_time(ar, ma) if d else 0))
    work[len(ma)] = exp(lgamma(1 - 2 * d) - 2 * lgamma(1 - d))
    _filter_noise(float(d), ar_polynomial(ar), np.correlate(theta, theta, "full"), work, out)
    return out[:count]


def settling_time(ar: Floats, ma: Floats) -> int:
    """Periods after which the filter Θ/Φ has forgotten how it was started."""
    radius = max(spectral_radius(ar_polynomial(ar)), _NEGLIGIBLE_WEIGHT)
    return ceil(log(_NEGLIGIBLE_WEIGHT) / log(radius)) + 2 * len(ar) + len(ma)


@kernel
def _filter_noise(d: float, phi: Floats, products: Floats, work: Floats, out: Floats) -> None:
    """`work` runs from lag −q, and has the noise's variance at lag 0."""
    p, q = len(phi) - 1, len(products) // 2
    for k in range(1, len(work) - q):  # Hosking (1981)
        work[q + k] = work[q + k - 1] * ((k - 1 + d) / (k - d))
    for k in range(q):
        work[k] = work[2 * q - k]
    for k in range(len(work) - 1, -1, -1):
        total = work[k]
        for j in range(min(p, len(work) - 1 - k), 0, -1):
            total -= phi[j] * work[k + j]
        work[k] = total
    for k in range(len(out)):
        total = 0.0
        for j in range(len(products)):
            total += products[j] * work[k + j]
        out[k] = total
    _solve_yule_walker(phi, out, work)


@subroutine
def _solve_yule_walker(phi: Floats, out: Floats, work: Floats) -> None:
    """Turn v into γ: lower the equations' order until γ_0 stands alone, and raise it again."""
    p = len(phi) - 1
    for order in range(p, 0, -1):
        for k in range(order):
            work[k] = (out[k] - phi[order] * out[order - k]) / (1.0 - phi[order] * phi[order])
        for k in range(order):
            out[k] = work[k]
        lower_order(phi, order)
    for k in range(1, len(out)):
        if k <= p:
            raise_order(phi, k)
        total = out[k]
        for j in range(min(k, p), 0, -1):
            total -= phi[j] * out[k - j]
        out[k] = total
