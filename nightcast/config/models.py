"""The keys of each model kind."""

from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

RegressorKind = Literal[
    "trading_days", "leap_year", "easter", "chinese_new_year", "outliers", "events"
]
ALL_REGRESSORS: tuple[RegressorKind, ...] = RegressorKind.__args__  # type: ignore[attr-defined]


class Table(BaseModel):
    """A TOML table: immutable, and strict about unknown keys."""

    model_config = ConfigDict(frozen=True, extra="forbid")


class FixedParameters(Table):
    """Parameters that are known rather than estimated."""

    mean: float | None = None
    ar: tuple[float, ...] | None = None
    ma: tuple[float, ...] | None = None
    d: float | None = None
    sigma2: float | None = None


class ClassicalSpec(Table):
    """Trend, season and a stationary cycle. Degrees and orders are the ascending values to try."""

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
    ar_lags: tuple[int, ...] | None = None
    ma_lags: tuple[int, ...] | None = None
    fixed: FixedParameters | None = None
    parameter_uncertainty: bool = False


class ArmaSpec(ClassicalSpec):
    kind: Literal["arma"] = "arma"
    method: Literal["ml", "css", "ols"] = "ml"
    regressors: tuple[RegressorKind, ...] = ()


class ArfimaSpec(ClassicalSpec):
    kind: Literal["arfima"] = "arfima"


class SarimaSpec(Table):
    kind: Literal["sarima"] = "sarima"
    regressors: tuple[RegressorKind, ...] = ALL_REGRESSORS


class AutoSpec(Table):
    kind: Literal["auto"] = "auto"
    regressors: tuple[RegressorKind, ...] = ALL_REGRESSORS


class PlainSpec(Table):
    """A model with no keys of its own."""

    kind: Literal["ets", "theta", "naive", "seasonal_naive", "drift"]


ModelSpec = Annotated[
    ArmaSpec | ArfimaSpec | SarimaSpec | AutoSpec | PlainSpec, Field(discriminator="kind")
]
