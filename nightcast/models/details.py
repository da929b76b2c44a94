"""What a fitted model reports about itself. A number that does not apply is NaN."""

from dataclasses import dataclass
from math import nan
from typing import Literal

import numpy as np

from nightcast.arrays import Floats


@dataclass(frozen=True)
class Candidate:
    """One fit that was tried. `stage` is "trend", "arma", "fallback", "sarima" or "ets"."""

    stage: str
    specification: str
    status: Literal["ok", "unstable", "not_converged", "failed", "skipped"] = "ok"
    is_selected: bool = False
    trend: int | None = None
    seasonal: str | None = None
    p: int | None = None
    q: int | None = None
    loglik: float = nan
    aic: float = nan
    aicc: float = nan
    bic: float = nan
    box_q: float = nan
    box_p: float = nan
    note: str | None = None


@dataclass(frozen=True)
class Coefficient:
    term: str
    estimate: float
    std_error: float = nan


@dataclass(frozen=True, eq=False)
class Components:
    """Parts of the transformed series, one value a period.

    Those other than `residual` add up to the series. `residual` is the one-step error, and is
    NaN at gaps and during start-up.
    """

    trend: Floats
    seasonal: Floats
    cycle: Floats
    residual: Floats
    calendar: Floats | None = None
    outliers: Floats | None = None
    events: Floats | None = None


@dataclass(frozen=True)
class Effect:
    """A calendar effect, outlier, level shift or event that was kept in the model."""

    kind: str
    term: str
    estimate: float
    std_error: float
    date: np.datetime64 | None = None


@dataclass(frozen=True)
class MemberSummary:
    """One model inside a combination."""

    name: str
    weight: float
    specification: str | None
    status: Literal["ok", "failed"] = "ok"
    note: str | None = None


@dataclass(frozen=True, eq=False)
class Details:
    """`implied_acf` is the cycle's autocorrelation under the model, from lag 0."""

    components: Components
    coefficients: tuple[Coefficient, ...] = ()
    candidates: tuple[Candidate, ...] = ()
    effects: tuple[Effect, ...] = ()
    members: tuple[MemberSummary, ...] = ()
    implied_acf: Floats | None = None
    loglik: float = nan
    aic: float = nan
    bic: float = nan
