"""What an ARMA or ARFIMA model implies, given its coefficients.

    Φ(L) (1 − L)^d (y_t − μ) = Θ(L) e_t        e_t ~ N(0, σ²)
    Φ(L) = 1 − φ1 L − … − φp L^p               Θ(L) = 1 + θ1 L + … + θq L^q

`ar` is φ1 to φp and `ma` is θ1 to θq. A result by lag is an array that starts at lag 0.
"""

from nightcast.models.theory import (
    acf,
    autocovariance,
    moment_sigma2,
    pacf,
    pi_weights,
    psi_weights,
    simulate,
    unconditional_mean,
    unconditional_variance,
)

__all__ = [
    "acf",
    "autocovariance",
    "moment_sigma2",
    "pacf",
    "pi_weights",
    "psi_weights",
    "simulate",
    "unconditional_mean",
    "unconditional_variance",
]
