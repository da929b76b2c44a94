"""Every model kind. Each is imported on use, so that a naive forecast waits for no compiler."""

from pkgutil import resolve_name
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from nightcast.models.model import Model

KINDS = {
    "auto": "auto.model:Auto",
    "arma": "classical.model:ArmaModel",
    "arfima": "classical.model:ArfimaModel",
    "sarima": "sarima.model:Sarima",
    "ets": "ets.model:Ets",
    "theta": "theta:Theta",
    "bvar": "related.model:Bvar",
    "naive": "simple:Naive",
    "seasonal_naive": "simple:SeasonalNaive",
    "drift": "simple:Drift",
    "combination": "combination:Combination",
    "chronos": "chronos.model:Chronos",
}
SIMPLE_KINDS = ("naive", "seasonal_naive", "drift")


def model_of(kind: str, **settings: Any) -> "Model":
    model: Model = resolve_name(f"{__package__}.{KINDS[kind]}")(**settings)
    return model
