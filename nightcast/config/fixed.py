"""Parameters that the user knows, and what makes them admissible."""

from typing import Annotated

import numpy as np
from pydantic import BeforeValidator, field_validator

from nightcast.config.limits import MAX_ORDER
from nightcast.config.table import Table
from nightcast.config.values import as_list, read_real

# A computed root is only this accurate, so one this near the unit circle counts as on it.
_ROOT_TOLERANCE = 1e-7

_Real = Annotated[float, BeforeValidator(read_real)]
_Coefficients = Annotated[
    tuple[_Real, ...], BeforeValidator(as_list, json_schema_input_type=list[float] | float)
]


class FixedParameters(Table):
    """Parameters that are known rather than estimated."""

    mean: _Real | None = None
    """The constant level, on the model's scale."""
    ar: _Coefficients | None = None
    """φ1, φ2, … in Φ(L) = 1 − φ1 L − φ2 L² − …; they must be stationary."""
    ma: _Coefficients | None = None
    """θ1, θ2, … in Θ(L) = 1 + θ1 L + θ2 L² + …; they must be invertible."""
    d: _Real | None = None
    """The fractional difference of an `arfima` model, between −0.5 and 0.5."""
    sigma2: _Real | None = None
    """The variance of the innovations."""

    @field_validator("ar")
    @classmethod
    def _is_stationary(cls, ar: tuple[float, ...] | None) -> tuple[float, ...] | None:
        _check_roots([-phi for phi in ar or ()], "stationary", "1 − φ1 z − …")
        return ar

    @field_validator("ma")
    @classmethod
    def _is_invertible(cls, ma: tuple[float, ...] | None) -> tuple[float, ...] | None:
        _check_roots(list(ma or ()), "invertible", "1 + θ1 z + …")
        return ma

    @field_validator("d")
    @classmethod
    def _is_fractional(cls, d: float | None) -> float | None:
        if d is not None and abs(d) >= 0.5:
            fault = "stationary" if d > 0 else "invertible"
            raise ValueError(f"{d:g} is not {fault}. It must lie strictly between -0.5 and 0.5.")
        return d

    @field_validator("sigma2")
    @classmethod
    def _is_positive(cls, sigma2: float | None) -> float | None:
        if sigma2 is not None and sigma2 <= 0:
            raise ValueError(f"is a variance, so it must be above 0, not {sigma2:g}.")
        return sigma2


def _check_roots(terms: list[float], quality: str, polynomial: str) -> None:
    """Refuse 1 + terms[0] z + terms[1] z² + … unless its roots lie outside the unit circle."""
    if len(terms) > MAX_ORDER:
        raise ValueError(f"has {len(terms)} coefficients, and the limit is {MAX_ORDER}.")
    largest_inverse_root = np.abs(np.roots([1.0, *terms])).max(initial=0.0)
    if largest_inverse_root > 1 - _ROOT_TOLERANCE:
        raise ValueError(
            f"is not {quality}: {polynomial} has a root of modulus {1 / largest_inverse_root:.4g}. "
            "Choose coefficients whose roots all have a modulus above 1."
        )
