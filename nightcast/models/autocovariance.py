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
    q, theta = len(ma), ma_polynomial(ma)
    inputs = np.zeros(max(count, len(ar) + 1, q + 1))
    inputs[: q + 1] = np.correlate(theta, series_ratio(theta, ar_polynomial(ar), q + 1), "full")[q:]
    return _solve_yule_walker(ar, inputs)[:count]


def _long_memory(ar: Floats, ma: Floats, d: float, count: int) -> Floats:
    """The same equations, with fractional noise's autocovariances filtered by Θ(L) Θ(L⁻¹) / Φ(L⁻¹).

    The backward recursion starts so far out that it has forgotten its start. Unlike the closed
    form of Sowell (1992), this stays accurate at repeated and zero roots.
    """
    q, theta, needed = len(ma), ma_polynomial(ma), max(count, len(ar) + 1)
    noise = fractional_noise(d, needed + settling_time(ar, ma) + q)
    backwards = divide(np.concatenate([noise[::-1], noise[1 : q + 1]]), ar_polynomial(ar))
    inputs = np.convolve(
        backwards[::-1][: needed + 2 * q], np.correlate(theta, theta, "full"), "valid"
    )
    return _solve_yule_walker(ar, inputs)[:count]


def _solve_yule_walker(ar: Floats, inputs: Floats) -> Floats:
    """The γ for which γ_k − Σ φ_i γ_|k−i| is `inputs[k]`, given at least p + 1 of them."""
    phi, lags = ar_polynomial(ar), np.arange(len(ar) + 1)
    system = np.zeros((len(lags), len(lags)))
    np.add.at(system, (lags[:, None], np.abs(lags[:, None] - lags)), phi)
    # Replace the first inputs by those that make the recursion start from γ_0 to γ_p.
    first = multiply(np.linalg.solve(system, inputs[lags]).astype(np.float64), phi)
    return divide(np.concatenate([first, inputs[len(lags) :]]), phi)


def fractional_noise(d: float, count: int) -> Floats:
    """γ_0 = Γ(1 − 2d) / Γ(1 − d)², and γ_k = γ_(k−1) (k − 1 + d) / (k − d) (Hosking, 1981)."""
    lags = np.arange(1, count)
    variance = exp(lgamma(1 - 2 * d) - 2 * lgamma(1 - d))
    return np.cumprod(np.append(variance, (lags - 1 + d) / (lags - d)))
