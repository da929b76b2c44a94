"""What a user can say about the classical model."""

from dataclasses import dataclass
from typing import ClassVar, Literal

from nightcast.models.model import Model
from nightcast.models.regressors import RegressorKind

MAX_TREND_DEGREE = 5


@dataclass(frozen=True)
class FixedParameters:
    """Parameters that are known rather than estimated."""

    mean: float | None = None
    ar: tuple[float, ...] | None = None
    ma: tuple[float, ...] | None = None
    d: float | None = None
    sigma2: float | None = None


@dataclass(frozen=True, kw_only=True)
class Classical(Model):
    """Trend, season and a stationary cycle. Degrees and orders are the ascending values to try."""

    has_long_memory: ClassVar[bool] = False

    fixed: FixedParameters | None = None
    ar_lags: tuple[int, ...] | None = None
    ma_lags: tuple[int, ...] | None = None
    trend: tuple[int, ...] = (0, 1, 2)
    seasonal: Literal["auto", "dummies", "fourier", "none"] = "auto"
    p: tuple[int, ...] = (0, 1, 2, 3, 4)
    q: tuple[int, ...] = (0, 1, 2, 3, 4)
    criterion: Literal["bic", "aic", "aicc"] = "bic"
    box_test: Literal["ljung_box", "box_pierce"] = "ljung_box"
    box_level: float = 0.05
    box_lags: int | None = None
    box_adjust: bool = True
    estimation: Literal["two_step", "joint"] = "two_step"
    parameter_uncertainty: bool = False
    method: Literal["ml", "css", "ols"] = "ml"
    regressors: tuple[RegressorKind, ...] = ()

    @property
    def looks_for_a_season(self) -> bool:
        return self.seasonal == "auto" and self.fixed is None

    @property
    def is_stated(self) -> bool:
        is_one_order = len(self.p) == len(self.q) == 1
        return is_one_order or bool(self.ar_lags or self.ma_lags) or self.fixed is not None

    @property
    def needs_a_sample(self) -> bool:
        return self.fixed is None or None in (self.fixed.mean, self.fixed.sigma2)
