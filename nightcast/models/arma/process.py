"""An ARMA process, and an estimate of one."""

from dataclasses import dataclass

import numpy as np

from nightcast.arrays import Floats


@dataclass(frozen=True, eq=False)
class Arma:
    """Φ(L) (y − mean) = Θ(L) e, with Φ = 1 − Σ ar_k L^k, Θ = 1 + Σ ma_k L^k and Var e = sigma2."""

    ar: Floats
    ma: Floats
    mean: float = 0.0
    sigma2: float = 1.0

    @property
    def ar_polynomial(self) -> Floats:
        return np.concatenate(([1.0], np.negative(self.ar)))

    @property
    def ma_polynomial(self) -> Floats:
        return np.concatenate(([1.0], self.ma))


@dataclass(frozen=True, eq=False)
class ArmaEstimate:
    process: Arma
    loglik: float
    is_converged: bool
