"""The keys of each model kind."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self, get_args

from pydantic import (
    BeforeValidator,
    Field,
    PositiveFloat,
    SerializeAsAny,
    ValidationInfo,
    field_validator,
    model_validator,
)

from nightcast.config.fixed import FixedParameters
from nightcast.config.limits import (
    MAX_BOX_LAGS,
    MAX_DIFFERENCES,
    MAX_LAG,
    MAX_MODELS,
    MAX_ORDER,
    MAX_SEASONAL_ORDER,
    MAX_TREND_DEGREE,
)
from nightcast.config.spelling import plain_word
from nightcast.config.table import Table
from nightcast.config.values import (
    as_list,
    choice,
    read_choice,
    read_path,
    read_range,
    read_whole,
    whole,
    whole_range,
)
from nightcast.models.kinds import KINDS, model_of
from nightcast.models.regressors import ALL_REGRESSORS, RegressorKind

if TYPE_CHECKING:
    from nightcast.models.model import Model

_Seasonal = Literal["auto", "dummies", "fourier", "none"]
_Criterion = Literal["bic", "aic", "aicc"]
_BoxTest = Literal["ljung_box", "box_pierce"]
_Estimation = Literal["two_step", "joint"]
_Method = Literal["ml", "css", "ols"]
_SIDE_OF = {"p": "ar", "q": "ma"}
_DEFAULT_ORDERS = (0, 1, 2, 3, 4)


def _read_regressors(value: object) -> tuple[RegressorKind, ...]:
    if isinstance(value, bool):
        return ALL_REGRESSORS if value else ()
    wanted = {read_choice(item, ALL_REGRESSORS) for item in as_list(value)}
    return tuple(kind for kind in ALL_REGRESSORS if kind in wanted)


_Regressors = Annotated[
    tuple[RegressorKind, ...],
    BeforeValidator(
        _read_regressors, json_schema_input_type=bool | RegressorKind | list[RegressorKind]
    ),
]
_Lags = Annotated[tuple[int, ...], whole_range(1, MAX_LAG)]


def _order(letters: str, most_terms: int) -> BeforeValidator:
    """Annotates a key that takes an AR order, a number of differences and an MA order."""

    def read(value: object) -> tuple[int, ...]:
        if len(parts := as_list(value)) != len(letters):
            season = " The frequency sets the season's length." if parts[len(letters) :] else ""
            raise ValueError(f"must be [{', '.join(letters)}], such as [0, 1, 1].{season}")
        limits = (most_terms, MAX_DIFFERENCES, most_terms)
        return tuple(read_whole(part, 0, most) for part, most in zip(parts, limits, strict=True))

    return BeforeValidator(read)


def _implied_order(keys: Mapping[str, Any], side: str) -> int | None:
    """The order that subset lags or known coefficients settle for the "ar" or "ma" side."""
    if lags := keys.get(f"{side}_lags"):
        return int(max(lags))
    known = getattr(keys.get("fixed"), side, None)
    return None if known is None else len(known)


def _default_orders(keys: Mapping[str, Any], side: str) -> tuple[int, ...]:
    if (order := _implied_order(keys, side)) is not None:
        return (order,)
    fixed = keys.get("fixed")
    return (0,) if fixed and (fixed.ar is not None or fixed.ma is not None) else _DEFAULT_ORDERS


def _has_fixed_mean(keys: Mapping[str, Any]) -> bool:
    return getattr(keys.get("fixed"), "mean", None) is not None


class ModelTable(Table):
    """A model with no keys of its own. A kind that has some adds them in a subclass."""

    kind: str

    def model(self, transform: str) -> "Model":
        return model_of(transform=transform, **self._settings())

    def beside(self, folder: Path) -> Self:
        """With its paths taken from `folder`."""
        return self

    @property
    def uses_predictors(self) -> bool:
        return self.kind in ("auto", "sarima", "arma", "arfima")

    def _settings(self) -> dict[str, Any]:
        return dict(self)


class ClassicalSpec(ModelTable):
    """Trend, season and a stationary cycle. Degrees and orders are the ascending values to try.

    The first three keys come first because the defaults of the next four depend on them.
    """

    fixed: FixedParameters | None = None
    """Parameters that are known rather than estimated."""
    ar_lags: _Lags | None = None
    """The only lags that have an AR term, in place of `p`."""
    ma_lags: _Lags | None = None
    """The only lags that have an MA term, in place of `q`."""
    trend: Annotated[tuple[int, ...], whole_range(0, MAX_TREND_DEGREE)] = Field(
        default_factory=lambda keys: (0,) if _has_fixed_mean(keys) else (0, 1, 2)
    )
    """The degrees of polynomial trend to try. Default "0..2", or 0 with a fixed mean."""
    seasonal: Annotated[_Seasonal, choice(get_args(_Seasonal), false="none")] = Field(
        default_factory=lambda keys: "none" if _has_fixed_mean(keys) else "auto"
    )
    """The form of the season. Default "auto", or "none" with a fixed mean."""
    p: tuple[int, ...] = Field(default_factory=lambda keys: _default_orders(keys, "ar"))
    """The AR orders to try. Default "0..4", or what `ar_lags` or `fixed` implies."""
    q: tuple[int, ...] = Field(default_factory=lambda keys: _default_orders(keys, "ma"))
    """The MA orders to try. Default "0..4", or what `ma_lags` or `fixed` implies."""
    criterion: Annotated[_Criterion, choice(get_args(_Criterion), sic="bic")] = "bic"
    """The information criterion that chooses among candidates. "sic" means "bic"."""
    box_test: Annotated[_BoxTest, choice(get_args(_BoxTest))] = "ljung_box"
    """The white-noise test that a candidate's residuals must pass."""
    box_level: float = Field(default=0.05, ge=0, lt=1)
    """That test's significance level. 0 lets every candidate pass."""
    box_lags: Annotated[int, whole(1, MAX_BOX_LAGS)] | None = None
    """That test's number of lags. Default √n, raised to cover two seasons and the orders."""
    box_adjust: bool = True
    """Whether p + q is subtracted from that test's degrees of freedom."""
    estimation: Annotated[_Estimation, choice(get_args(_Estimation))] = "two_step"
    """Whether trend and season are fitted before the cycle or together with it."""
    parameter_uncertainty: bool = False
    """Whether intervals include the variance of the estimates."""

    def _settings(self) -> dict[str, Any]:
        from nightcast.models.classical import settings

        fixed = self.fixed and settings.FixedParameters(**dict(self.fixed))
        return dict(self) | {"fixed": fixed}

    @field_validator("ar_lags", "ma_lags")
    @classmethod
    def _is_not_also_fixed(cls, lags: object, info: ValidationInfo) -> object:
        side = str(info.field_name).removesuffix("_lags")
        if lags and getattr(info.data.get("fixed"), side, None) is not None:
            raise ValueError(
                f"contradicts fixed.{side}. Remove it, and put 0 in fixed.{side} at unused lags."
            )
        return lags

    @field_validator("p", "q", mode="before", json_schema_input_type=int | str | list[int | str])
    @classmethod
    def _read_orders(cls, value: object, info: ValidationInfo) -> tuple[int, ...]:
        side = _SIDE_OF[str(info.field_name)]
        implied = _implied_order(info.data, side)
        orders = read_range(value, 0, max(MAX_ORDER, implied or 0))
        if implied is not None and orders != (implied,):
            other = f"{side}_lags" if info.data.get(f"{side}_lags") else f"fixed.{side}"
            raise ValueError(f"contradicts {other}, which makes it {implied}. Remove one of them.")
        return orders


class ArmaSpec(ClassicalSpec):
    """Polynomial trend, fixed season and an ARMA cycle, chosen from a grid."""

    kind: Literal["arma"] = "arma"
    method: Annotated[_Method, choice(get_args(_Method))] = "ml"
    """Exact likelihood, conditional least squares, or least squares for a pure AR."""
    regressors: _Regressors = ()
    """The calendar effects, outliers and events to consider. Default none."""

    @model_validator(mode="before")
    @classmethod
    def _ols_defaults_to_pure_ar(cls, keys: Any) -> Any:
        if not isinstance(keys, dict) or plain_word(keys.get("method")) != "ols":
            return keys
        return keys if keys.get("ma_lags") else {"q": 0, **keys}

    @field_validator("method")
    @classmethod
    def _ols_has_no_ma_terms(cls, method: str, info: ValidationInfo) -> str:
        if method == "ols" and any(info.data.get("q", ())):
            raise ValueError('"ols" cannot fit MA terms. Set q = 0, or use "css" or "ml".')
        return method

    @field_validator("fixed")
    @classmethod
    def _has_no_d(cls, fixed: FixedParameters | None) -> FixedParameters | None:
        if fixed and fixed.d is not None:
            raise ValueError('only kind = "arfima" has a d. Remove it, or change the kind.')
        return fixed


class ArfimaSpec(ClassicalSpec):
    """Polynomial trend, fixed season and a long-memory cycle."""

    kind: Literal["arfima"] = "arfima"


class SarimaSpec(ModelTable):
    """Regression with seasonal ARIMA errors."""

    kind: Literal["sarima"] = "sarima"
    regressors: _Regressors = ALL_REGRESSORS
    """The calendar effects, outliers and events to consider. Default all."""
    order: Annotated[tuple[int, int, int], _order("pdq", MAX_ORDER)] | None = None
    """[p, d, q], in place of the search."""
    seasonal_order: Annotated[tuple[int, int, int], _order("PDQ", MAX_SEASONAL_ORDER)] = (0, 0, 0)
    """[P, D, Q], to go with `order`. Default none."""
    drift: bool = False
    """Whether stated orders with one difference have a constant. With none, they have a mean."""

    @field_validator("seasonal_order", "drift")
    @classmethod
    def _goes_with_an_order(cls, value: Any, info: ValidationInfo) -> Any:
        if value in (False, (0, 0, 0)) or "order" not in info.data:
            return value
        if (order := info.data["order"]) is None:
            raise ValueError("needs `order` too, such as order = [0, 1, 1].")
        differences = order[1] + info.data.get("seasonal_order", (0, 0, 0))[1]
        if info.field_name == "drift" and differences != 1:
            raise ValueError(f"needs d + D = 1, and they add up to {differences}. Remove it.")
        return value


class AutoSpec(ModelTable):
    """A combination of models, with calibrated intervals."""

    kind: Literal["auto"] = "auto"
    regressors: _Regressors = ALL_REGRESSORS
    """The calendar effects, outliers and events to consider. Default all."""


class ChronosSpec(ModelTable):
    """Chronos-2, a pretrained model. It needs the `chronos` extra."""

    kind: Literal["chronos"] = "chronos"
    checkpoint: Annotated[str, BeforeValidator(read_path)] = "amazon/chronos-2"
    """A name on huggingface.co, or a folder."""

    def beside(self, folder: Path) -> Self:
        path = folder / Path(self.checkpoint).expanduser()
        return self.model_copy(update={"checkpoint": str(path)}) if path.is_dir() else self


def _table_for_its_kind(keys: object) -> object:
    return MODEL_KINDS[keys["kind"]](**keys) if isinstance(keys, dict) else keys


ModelSpec = Annotated[SerializeAsAny[ModelTable], BeforeValidator(_table_for_its_kind)]


class CombinationSpec(ModelTable):
    """A weighted mean of other models' quantiles."""

    kind: Literal["combination"] = "combination"
    of: Annotated[
        tuple[ModelSpec, ...],
        BeforeValidator(as_list, json_schema_input_type=list[str | dict[str, Any]]),
    ] = Field(
        default_factory=lambda: (SarimaSpec(), *(ModelTable(kind=k) for k in ("ets", "theta")))
    )
    """Its members: kinds, or the series' other models by name. Default sarima, ets and theta."""
    weights: Annotated[tuple[PositiveFloat, ...], BeforeValidator(as_list)] = ()
    """One for each member. They need not add up to 1. Default equal."""

    @field_validator("of")
    @classmethod
    def _are_several(cls, of: tuple[ModelTable, ...]) -> tuple[ModelTable, ...]:
        if not 2 <= len(of) <= MAX_MODELS:
            raise ValueError(f"must name from 2 to {MAX_MODELS} models, not {len(of)}.")
        return of

    @field_validator("weights")
    @classmethod
    def _match_the_members(
        cls, weights: tuple[float, ...], info: ValidationInfo
    ) -> tuple[float, ...]:
        if weights and (of := info.data.get("of")) and len(weights) != len(of):
            raise ValueError(f"must have one for each of the {len(of)} models, not {len(weights)}.")
        return weights

    @property
    def uses_predictors(self) -> bool:
        return any(member.uses_predictors for member in self.of)

    @property
    def regressors(self) -> set[RegressorKind]:
        return {kind for member in self.of for kind in getattr(member, "regressors", ())}

    def model(self, transform: str) -> "Model":
        members = tuple(member.model(transform) for member in self.of)
        return model_of(self.kind, transform=transform, of=members, weights=self.weights)

    def beside(self, folder: Path) -> Self:
        return self.model_copy(update={"of": tuple(member.beside(folder) for member in self.of)})


_TABLES: Mapping[str, type[ModelTable]] = {
    "auto": AutoSpec,
    "arma": ArmaSpec,
    "arfima": ArfimaSpec,
    "sarima": SarimaSpec,
    "combination": CombinationSpec,
    "chronos": ChronosSpec,
}
MODEL_KINDS: Mapping[str, type[ModelTable]] = {
    kind: _TABLES.get(kind, ModelTable) for kind in KINDS
}
