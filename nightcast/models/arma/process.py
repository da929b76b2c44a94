"""An ARMA process, and an estimate of one."""

from dataclasses import dataclass

from nightcast.arrays import Floats
from nightcast.models.polynomials import ar_polynomial, ma_polynomial


@dataclass(frozen=True, eq=False)
class Arma:
    """Φ(L) (y − mean) = Θ(L) e, with Φ = 1 − Σ ar_k L^k, Θ = 1 + Σ ma_k L^k and Var e = sigma2."""

    ar: Floats
    ma: Floats
    mean: float = 0.0
    sigma2: float = 1.0

    @property
    def ar_polynomial(self) -> Floats:
        return ar_polynomial(self.ar)

    @property
    def ma_polynomial(self) -> Floats:
        return ma_polynomial(self.ma)


@dataclass(frozen=True, eq=False)
class ArmaEstimate:
    process: Arma
    loglik: float
    is_converged: bool
