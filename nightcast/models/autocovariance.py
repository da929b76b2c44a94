"""Second moments of Φ(L) (1 − L)^d c_t = Θ(L) e_t, for a stationary Φ and σ² = 1."""

from math import ceil, exp, lgamma, log

import numpy as np

from nightcast.arrays import Floats
from nightcast.models.polynomials import (
    ar_polynomial,
    divide,
    fractional_difference,
    ma_polynomial,
    multiply,
    series_ratio,
    spectral_radius,
)

# With d, the work grows as 1 / (1 − radius), where radius is Φ's largest inverse root.
MAX_LONG_MEMORY_RADIUS = 0.9995
_NEGLIGIBLE_WEIGHT = 1e-14


def psi_weights(ar: Floats, ma: Floats, d: float, count: int) -> Floats:
    """The first `count` coefficients of Θ(L) / (Φ(L) (1 − L)^d). Φ need not be stationary."""
    return divide(multiply(fractional_difference(-d, count), ma_polynomial(ma)), ar_polynomial(ar))


def autocovariances(ar: Floats, ma: Floats, d: float, count: int) -> Floats:
    """γ_0 to γ_(count − 1)."""
    return _long_memory(ar, ma, d, count) if d else _short_memory(ar, ma, count)


def settling_time(ar: Floats, ma: Floats) -> int:
    """Periods after which the filter Θ/Φ has forgotten how it was started."""
    radius = max(spectral_radius(ar_polynomial(ar)), _NEGLIGIBLE_WEIGHT)
    return ceil(log(_NEGLIGIBLE_WEIGHT) / log(radius)) + 2 * len(ar) + len(ma)


def _short_memory(ar: Floats, ma: Floats, count: int) -> Floats:
    """Solve γ_k − Σ φ_i γ_|k−i| = Σ θ_j ψ_(j−k) (Brockwell and Davis, 1991, section 3.3)."""
    p, q = len(ar), len(ma)
    phi, theta = ar_polynomial(ar), ma_polynomial(ma)
    shocks = np.zeros(max(count, p + 1, q + 1))
    shocks[: q + 1] = np.correlate(theta, series_ratio(theta, phi, q + 1), "full")[q:]
    lags = np.arange(p + 1)
    system = np.zeros((p + 1, p + 1))
    np.add.at(system, (lags[:, None], np.abs(lags[:, None] - lags)), phi)
    # Replace the first inputs by those that make the recursion start from γ_0 to γ_p.
    shocks[: p + 1] = multiply(np.linalg.solve(system, shocks[: p + 1]).astype(np.float64), phi)
    return divide(shocks, phi)[:count]


def _long_memory(ar: Floats, ma: Floats, d: float, count: int) -> Floats:
    """Filter fractional noise's autocovariances by Θ/Φ, once in each direction of time.

    Both passes start so far out that the AR recursion has forgotten its start. Unlike the
    closed form of Sowell (1992), this stays accurate at repeated and zero roots.
    """
    phi, theta = ar_polynomial(ar), ma_polynomial(ma)
    margin = settling_time(ar, ma)
    noise = fractional_noise(d, count + margin)
    two_sided = np.concatenate([noise[margin:0:-1], noise])
    backwards = divide(multiply(two_sided[::-1], theta), phi)
    return divide(multiply(backwards[::-1], theta), phi)[margin : margin + count]


def fractional_noise(d: float, count: int) -> Floats:
    """γ_0 = Γ(1 − 2d) / Γ(1 − d)², and γ_k = γ_(k−1) (k − 1 + d) / (k − d) (Hosking, 1981)."""
    lags = np.arange(1, count)
    variance = exp(lgamma(1 - 2 * d) - 2 * lgamma(1 - d))
    return variance * np.concatenate([[1.0], np.cumprod((lags - 1 + d) / (lags - d))])
