"""Forecasts of economic series, with intervals that hold.

    nightcast.forecast(series, horizon=12)     forecast a pandas Series
    nightcast.arma_grid(values)                fit every ARMA(p, q) of a grid
    nightcast.run("nightcast.toml")            run the whole pipeline
    nightcast.theory                           what an ARMA model's coefficients imply

Each name is imported on first use, so that importing the package is instant.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from nightcast.errors import NightcastError
from nightcast.version import __version__

if TYPE_CHECKING:
    from nightcast import theory
    from nightcast.api.forecasting import forecast
    from nightcast.api.grid import arma_grid
    from nightcast.api.result import Forecast
    from nightcast.flows.launch import run

__all__ = ["Forecast", "NightcastError", "__version__", "arma_grid", "forecast", "run", "theory"]

_HOMES = {
    "Forecast": "nightcast.api.result",
    "arma_grid": "nightcast.api.grid",
    "forecast": "nightcast.api.forecasting",
    "run": "nightcast.flows.launch",
}


def __getattr__(name: str) -> object:
    if name == "theory":
        return import_module("nightcast.theory")
    if name in _HOMES:
        return getattr(import_module(_HOMES[name]), name)
    raise AttributeError(f"module 'nightcast' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
