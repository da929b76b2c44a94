"""`nightcast.arma_grid`: every ARMA(p, q) up to given orders, as a table."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from nightcast.api.arguments import one_model, orders_up_to
from nightcast.api.inputs import name_of, to_sequence
from nightcast.errors import RefusedError
from nightcast.evaluation.rows import candidate_rows
from nightcast.information import InformationSet
from nightcast.models.guards import refuse_impossible
from nightcast.models.patterns import is_constant
from nightcast.tables import stack, to_frame


def arma_grid(
    values: ArrayLike | pd.Series[Any],
    max_p: int = 8,
    max_q: int = 8,
    *,
    criterion: str = "bic",
    box_test: str = "ljung_box",
    box_level: float = 0.05,
    box_lags: int | None = None,
    box_adjust: bool = True,
) -> pd.DataFrame:
    """Fit each ARMA(p, q) with a mean by exact likelihood, and return the `candidates` columns.

    `is_selected` marks the smallest `criterion` among the stable fits whose residuals pass the
    Box test. An order that the sample cannot carry has the status "skipped".

    Args:
        values: Numbers in time order, or a Series indexed by dates. NaN is a gap.
        max_p: The largest AR order.
        max_q: The largest MA order.
        criterion: "bic", "aic" or "aicc".
        box_test: "ljung_box" or "box_pierce".
        box_level: That test's significance level. 0 lets every fit pass.
        box_lags: That test's number of lags. Default √n, raised to cover the orders.
        box_adjust: Whether p + q is subtracted from that test's degrees of freedom.

    Raises:
        ValueError: A `NightcastError` that gives the cause and the cure.
    """
    keys = {
        "trend": 0,
        "seasonal": "none",
        "p": orders_up_to("max_p", max_p),
        "q": orders_up_to("max_q", max_q),
        "criterion": criterion,
        "box_test": box_test,
        "box_level": box_level,
        "box_lags": box_lags,
        "box_adjust": box_adjust,
    }
    settings = one_model("arma", keys, transform="none")
    model, series = settings.model("arma"), to_sequence(values)
    refuse_impossible(series, model)
    if is_constant(series.values):
        raise RefusedError("the values are constant, so no ARMA likelihood has a maximum.")
    with np.errstate(all="ignore"):
        tried = model.fit(InformationSet(series)).details().candidates
    cells = candidate_rows([candidate for candidate in tried if candidate.stage == "arma"])
    rows = stack("candidates", [{**cells, "model": "arma", "sample": "full"}])
    return to_frame("candidates", rows, name_of(values))
