"""The cycle's parameters, and the shape that says which of them are estimated."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from nightcast.arrays import Floats
from nightcast.models.arma.process import Arma
from nightcast.models.classical.settings import FixedParameters

NOTHING_FIXED = FixedParameters()


@dataclass(frozen=True, eq=False)
class Cycle:
    """Φ(L) (1 − L)^d c_t = Θ(L) e_t with Var e = sigma2. Its mean is in the regression."""

    ar: Floats
    ma: Floats
    d: float = 0.0
    sigma2: float = 1.0

    @classmethod
    def of(cls, process: Arma) -> Self:
        return cls(process.ar, process.ma, sigma2=process.sigma2)

    @property
    def process(self) -> Arma:
        """The short-memory part, as the compiled kernel takes it."""
        return Arma(self.ar, self.ma, sigma2=self.sigma2)

    def damped(self, factor: float) -> "Cycle":
        """The cycle whose inverse AR and MA roots are `factor` times these."""
        ar, ma = (side * factor ** np.arange(1, len(side) + 1) for side in (self.ar, self.ma))
        return Cycle(ar, ma, self.d, self.sigma2)


@dataclass(frozen=True)
class Shape:
    """The lags that have a term, whether there is a d, and what is known.

    The free parameters make a vector, in the order d, AR, MA. σ² is never part of it.
    """

    ar_lags: tuple[int, ...] = ()
    ma_lags: tuple[int, ...] = ()
    has_d: bool = False
    fixed: FixedParameters = NOTHING_FIXED

    @classmethod
    def of_orders(cls, p: int, q: int, fixed: FixedParameters = NOTHING_FIXED) -> Self:
        return cls(tuple(range(1, p + 1)), tuple(range(1, q + 1)), fixed=fixed)

    @cached_property
    def p(self) -> int:
        return max(self.ar_lags, default=0)

    @cached_property
    def q(self) -> int:
        return max(self.ma_lags, default=0)

    @property
    def name(self) -> str:
        """Such as ARMA(2,1) or ARFIMA(1,d,0), and ARMA([2,12],0) for a subset."""
        ar, ma = _written(self.ar_lags), _written(self.ma_lags)
        return f"ARFIMA({ar},d,{ma})" if self.has_d else f"ARMA({ar},{ma})"

    @property
    def is_d_free(self) -> bool:
        return self.has_d and self.fixed.d is None

    @property
    def free_ar_lags(self) -> tuple[int, ...]:
        return self.ar_lags if self.fixed.ar is None else ()

    @property
    def free_ma_lags(self) -> tuple[int, ...]:
        return self.ma_lags if self.fixed.ma is None else ()

    @cached_property
    def n_free(self) -> int:
        return self.is_d_free + len(self.free_ar_lags) + len(self.free_ma_lags)

    @property
    def is_unrestricted(self) -> bool:
        """Whether every AR and MA coefficient up to (p, q) is estimated."""
        return (len(self.free_ar_lags), len(self.free_ma_lags)) == (self.p, self.q)

    @property
    def free_terms(self) -> list[str]:
        return _terms(self.is_d_free, self.free_ar_lags, self.free_ma_lags)

    def values_by_term(self, cycle: Cycle) -> dict[str, float]:
        """The free and the known parameters alike."""
        ar = [cycle.ar[lag - 1] for lag in self.ar_lags]
        ma = [cycle.ma[lag - 1] for lag in self.ma_lags]
        values = map(float, [cycle.d] * self.has_d + ar + ma)
        return dict(zip(_terms(self.has_d, self.ar_lags, self.ma_lags), values, strict=True))

    def contains(self, other: "Shape") -> bool:
        return {*other.ar_lags} <= {*self.ar_lags} and {*other.ma_lags} <= {*self.ma_lags}

    def vector(self, cycle: Cycle) -> Floats:
        """The free parameters' values in `cycle`, with zero at lags that it lacks."""
        ar = [cycle.ar[lag - 1] if lag <= len(cycle.ar) else 0.0 for lag in self.free_ar_lags]
        ma = [cycle.ma[lag - 1] if lag <= len(cycle.ma) else 0.0 for lag in self.free_ma_lags]
        return np.array([cycle.d] * self.is_d_free + ar + ma)

    def cycle(self, vector: Floats) -> Cycle:
        """The cycle that has these free parameters, and the known ones."""
        values = self._known.copy()
        values[self._free_places] = vector
        ar, ma = values[1 : 1 + self.p], values[1 + self.p :]
        return Cycle(ar, ma, float(values[0]), self.fixed.sigma2 or 1.0)

    @cached_property
    def _known(self) -> Floats:
        ar, ma = self.fixed.ar or (0.0,) * self.p, self.fixed.ma or (0.0,) * self.q
        return np.array([self.fixed.d or 0.0, *ar, *ma])

    @cached_property
    def _free_places(self) -> list[int]:
        ma_places = [self.p + lag for lag in self.free_ma_lags]
        return [*[0] * self.is_d_free, *self.free_ar_lags, *ma_places]


def _terms(has_d: bool, ar_lags: tuple[int, ...], ma_lags: tuple[int, ...]) -> list[str]:
    return ["d"] * has_d + [f"ar{lag}" for lag in ar_lags] + [f"ma{lag}" for lag in ma_lags]


def _written(lags: tuple[int, ...]) -> str:
    is_full = len(lags) == max(lags, default=0)
    return str(len(lags)) if is_full else f"[{','.join(map(str, lags))}]"
