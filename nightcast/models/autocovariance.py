"""Second moments of Φ(L) (1 − L)^d c_t = Θ(L) e_t, for a stationary Φ and σ² = 1."""

from math import ceil, exp, lgamma, log

import numpy as np
from scipy.linalg import lapack

from nightcast.arrays import Floats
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
    q, phi, theta = len(ma), ar_polynomial(ar), ma_polynomial(ma)
    needed = max(count, len(phi))
    noise = fractional_noise(d, needed + q + (settling_time(ar, ma) if d else 0))
    backwards = divide(np.concatenate([noise[::-1], noise[1 : q + 1]]), phi)
    products = np.correlate(theta, theta, "full")
    inputs = np.correlate(backwards[::-1][: needed + 2 * q], products)
    # Replace the first inputs by those that make the recursion start from γ_0 to γ_p.
    first = lapack.dgesv(_yule_walker_matrix(phi), inputs[: len(phi)])[2]
    inputs[: len(phi)] = np.convolve(first, phi)[: len(phi)]
    return divide(inputs, phi)[:count]


def settling_time(ar: Floats, ma: Floats) -> int:
    """Periods after which the filter Θ/Φ has forgotten how it was started."""
    radius = max(spectral_radius(ar_polynomial(ar)), _NEGLIGIBLE_WEIGHT)
    return ceil(log(_NEGLIGIBLE_WEIGHT) / log(radius)) + 2 * len(ar) + len(ma)


def _yule_walker_matrix(phi: Floats) -> Floats:
    """Row k has the weights that Φ(L) γ_k puts on γ_0 to γ_p, as γ_(−j) = γ_j."""
    padded, lags = np.concatenate([phi, np.zeros(len(phi))]), np.arange(len(phi))
    matrix: Floats = padded[lags[:, None] - lags] + padded[lags[:, None] + lags]
    matrix[:, 0] = phi
    return matrix


def fractional_noise(d: float, count: int) -> Floats:
    """γ_0 = Γ(1 − 2d) / Γ(1 − d)², and γ_k = γ_(k−1) (k − 1 + d) / (k − d) (Hosking, 1981)."""
    lags = np.arange(float(count))
    ratios = np.empty(count)
    ratios[0] = exp(lgamma(1 - 2 * d) - 2 * lgamma(1 - d))
    ratios[1:] = (lags[:-1] + d) / (lags[1:] - d)
    return ratios.cumprod()
