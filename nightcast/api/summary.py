"""A fitted model as a page of text."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Mapping, Sequence
from html import escape
from math import exp, floor, isfinite, log10

import numpy as np
import pandas as pd

from nightcast.arrays import Floats
from nightcast.evaluation.precision import magnitude
from nightcast.models.details import Details
from nightcast.models.diagnostics import box_lags, box_test
from nightcast.models.guarded import GuardedFit
from nightcast.sources.assembly import describe
from nightcast.text_table import DIGITS, columns_and_rows, text_table

_WIDTH = 78
_LABEL_WIDTH = 16
_MOST_ROWS = 60
_FEWEST_FOR_NORMALITY = 8
_BOX_NAMES = {"ljung_box": "Ljung-Box", "box_pierce": "Box-Pierce"}
_ARMA_TERM = re.compile(r"s?(ar|ma)\d+|d")
_DECIMAL_PLACES = {
    **dict.fromkeys(("t_value", "p_value", "weight", "mase", "skill_vs_simple"), 3),
    **dict.fromkeys(("coverage_80", "coverage_95"), 1),
}
_ESTIMATE_COLUMNS = ["term", "estimate", "std_error", "t_value"]
_FORECAST_COLUMNS = [
    "target_date",
    "forecast",
    "std_error",
    "lower_80",
    "upper_80",
    "lower_95",
    "upper_95",
]
_SCORE_COLUMNS = [
    "model",
    "n",
    "rmse",
    "mae",
    "mase",
    "skill_vs_simple",
    "coverage_80",
    "coverage_95",
]


class Summary(str):
    """Text that shows as it prints, at a prompt and in a notebook."""

    def __repr__(self) -> str:
        return str(self)

    def _repr_html_(self) -> str:
        return f"<pre>{escape(self)}</pre>"


def summarise(
    name: str,
    fit: GuardedFit,
    details: Details,
    tables: Mapping[str, pd.DataFrame],
    warnings: Sequence[str],
) -> Summary:
    scale = "in logs" if fit.distribution.transform == "log" else "in levels"
    sections = {
        "Members": tables["members"][["member", "weight", "status", "specification"]],
        "Coefficients": tables["coefficients"][[*_ESTIMATE_COLUMNS, "p_value"]],
        "Effects": tables["effects"][["kind", *_ESTIMATE_COLUMNS]],
        f"Forecasts (standard errors {scale})": tables["model_forecasts"][_FORECAST_COLUMNS],
    }
    if "accuracy" in tables:
        sections["Backtest, all horizons"] = tables["accuracy"].query("horizon.isna()")[
            _SCORE_COLUMNS
        ]
    facts = {"Series": name} | _model_facts(fit) | _fit_facts(fit, details)
    lines = ["=" * _WIDTH, *(_fact(label, text) for label, text in facts.items() if text)]
    for title, frame in sections.items():
        if len(frame):
            lines += ["-" * _WIDTH, title, aligned(frame)]
    lines += [_fact("Warning", warning) for warning in warnings]
    return Summary("\n".join([*lines, "=" * _WIDTH]))


def heading(forecasts: pd.DataFrame) -> str:
    """One line on what was fitted to give these `forecasts` rows, with any caveat."""
    row = forecasts.iloc[0]
    model = f"a fallback for {row.model}" if row.is_fallback else row.model
    fitted = "" if row.specification == model else f": {row.specification}"
    caveat = "" if pd.isna(row.note) else f" ({row.note})"
    return f"Forecast of {row.series_id} by {model}{fitted}{caveat}"


def aligned(frame: pd.DataFrame) -> str:
    """A frame as aligned text, with a blank for what is missing."""
    return text_table(*columns_and_rows(frame), _decimal_places(frame), _MOST_ROWS)


def _decimal_places(frame: pd.DataFrame) -> dict[str, int]:
    """Forecasts share their decimal places, so that a column can be read downwards."""
    places = dict(_DECIMAL_PLACES)
    if "forecast" in frame and 1e-3 < (size := frame["forecast"].abs().max()) < 1e15:
        shared = max(DIGITS - 1 - floor(log10(size)), 0)
        in_units = [name for name in _FORECAST_COLUMNS if name not in ("target_date", "std_error")]
        places |= dict.fromkeys(in_units, shared)
    return {name: count for name, count in places.items() if name in frame}


def _model_facts(fit: GuardedFit) -> dict[str, str | None]:
    label, kind = fit.label, fit.model.kind
    return {
        "Sample": describe(fit.series),
        "Model": f"a fallback for {kind}" if label.is_fallback else kind,
        "Specification": label.specification,
        "Note": label.note,
    }


def _fit_facts(fit: GuardedFit, details: Details) -> dict[str, str | None]:
    criteria = {"Log likelihood": details.loglik, "AIC": details.aic, "BIC": details.bic}
    facts: dict[str, str | None]
    facts = {name: f"{value:.3f}" for name, value in criteria.items() if isfinite(value)}
    residuals = details.components.residual
    size = magnitude(residuals)
    if size > 0 and fit.substitute is None:
        facts[_BOX_NAMES[getattr(fit.model, "box_test", "ljung_box")]] = _whiteness(
            residuals / size, fit, details
        )
        facts["Jarque-Bera"] = _normality(residuals / size)
    return facts


def _whiteness(residuals: Floats, fit: GuardedFit, details: Details) -> str | None:
    """The test that the model's own keys describe, if it has them."""
    n_fitted = getattr(fit.model, "box_adjust", True) * sum(
        bool(_ARMA_TERM.fullmatch(coefficient.term)) and isfinite(coefficient.std_error)
        for coefficient in details.coefficients
    )
    n = int(np.count_nonzero(~np.isnan(residuals)))
    stated = getattr(fit.model, "box_lags", None)
    lags = min(stated, n - 1) if stated else box_lags(n, fit.series.frequency, n_fitted)
    test = box_test(residuals, lags, n_fitted, getattr(fit.model, "box_test", "ljung_box"))
    if not isfinite(test.p_value):
        return None
    freedom = f"on {lags - n_fitted} degrees of freedom"
    return f"Q({lags}) = {test.statistic:.2f} {freedom}, p = {test.p_value:.3f}"


def _normality(residuals: Floats) -> str | None:
    """JB = n (S² + (K − 3)² / 4) / 6, against a χ² on two degrees of freedom."""
    observed = residuals[~np.isnan(residuals)]
    if len(observed) < _FEWEST_FOR_NORMALITY or not observed.std():
        return None
    scores = (observed - observed.mean()) / observed.std()
    skew, kurtosis = (scores**3).mean(), (scores**4).mean()
    statistic = len(scores) * (skew**2 + (kurtosis - 3) ** 2 / 4) / 6
    shape = f"skew {skew:.2f}, kurtosis {kurtosis:.2f}"
    return f"{statistic:.2f}, p = {exp(-statistic / 2):.3f} ({shape})"


def _fact(label: str, text: str) -> str:
    first = f"{label}:".ljust(_LABEL_WIDTH)
    return textwrap.fill(text, _WIDTH, initial_indent=first, subsequent_indent=" " * _LABEL_WIDTH)
