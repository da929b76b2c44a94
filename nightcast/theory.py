"""What an ARMA or ARFIMA model implies, given its coefficients.

    Φ(L) (1 − L)^d (y_t − μ) = Θ(L) e_t        e_t ~ N(0, σ²)

`ar` is φ1 to φp in Φ(L) = 1 − φ1 L − …, and `ma` is θ1 to θq in Θ(L) = 1 + θ1 L + ….
A result by lag is an array that starts at lag 0.
"""

from nightcast.models.theory import *  # noqa: F403
from nightcast.models.theory import __all__ as __all__
