"""Who is in the combination, and with what weight."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from math import exp, inf

import numpy as np

from nightcast.errors import NUMERICAL_FAILURES
from nightcast.information import InformationSet
from nightcast.models import tuning
from nightcast.models.auto.cleaning import Cleaning
from nightcast.models.classical.model import ArmaModel
from nightcast.models.ets.model import EtsFit, rank_forms
from nightcast.models.fit import Fit
from nightcast.models.model import Model
from nightcast.models.regarima import RegArima
from nightcast.models.sarima.model import SarimaFit
from nightcast.models.sarima.search import rank_orders
from nightcast.models.theta import Theta

_CLASSICAL = ArmaModel(trend=(0, 1), p=(0, 1, 2), q=(0, 1))


@dataclass(frozen=True, eq=False)
class Member:
    """One model in the combination. One that failed has no fit, and the `failure`."""

    kind: str
    weight: float
    fit: Fit | None
    failure: str | None = None

    def after(self, step: Callable[[Fit, InformationSet], Fit], known: InformationSet) -> "Member":
        if self.fit is None:
            return self
        try:
            return replace(self, fit=step(self.fit, known))
        except NUMERICAL_FAILURES as error:
            return replace(self, fit=None, failure=str(error))


def choose_members(cleaning: Cleaning, auto: Model) -> tuple[Member, ...]:
    """Fit each kind to the regular series. A kind's weight is shared among its fits."""
    members = []
    choosers = {"sarima": _sarima, "ets": _ets, "theta": _theta, "arma": _classical}
    usual_share = np.interp(cleaning.series.n_observed, tuning.SHORT_AND_LONG, (0, 1))
    for kind, usual in tuning.WEIGHTS.items():
        weight = float(usual_share * usual + (1 - usual_share) * tuning.SHORT_WEIGHTS[kind])
        try:
            members += [
                Member(kind, weight * share, fit) for share, fit in choosers[kind](cleaning, auto)
            ]
        except NUMERICAL_FAILURES as error:
            members.append(Member(kind, weight, None, str(error)))
    return tuple(members)


def _sarima(cleaning: Cleaning, _: Model) -> list[tuple[float, Fit]]:
    scaled = cleaning.series.with_values(cleaning.values)
    best = rank_orders(scaled)[0]
    model = RegArima.estimate(scaled, best.structure, best.point, turns=0)
    return [(1.0, SarimaFit(model, cleaning.transform))]


def _ets(cleaning: Cleaning, auto: Model) -> list[tuple[float, Fit]]:
    """The best form with no trend, with a trend, and with a damped one."""
    by_trend: dict[tuple[bool, bool], EtsFit] = {}
    for fit in rank_forms(cleaning.series, auto.stated_transform):
        if fit.smoothed.is_usable:
            by_trend.setdefault((fit.smoothed.form.has_trend, fit.smoothed.form.is_damped), fit)
    fits = list(by_trend.values())
    best = fits[0].smoothed.criteria.aicc
    odds = [(exp((best - fit.smoothed.criteria.aicc) / tuning.AICC_SCALE), fit) for fit in fits]
    odds = [(odd, fit) for odd, fit in odds if odd >= tuning.LEAST_ODDS]
    return [(odd / sum(odd for odd, _ in odds), fit) for odd, fit in odds]


def _theta(cleaning: Cleaning, auto: Model) -> list[tuple[float, Fit]]:
    """With the whole slope: the other members damp the trend enough."""
    return [(1.0, Theta(transform=auto.transform, theta=inf).fit(InformationSet(cleaning.series)))]


def _classical(cleaning: Cleaning, _: Model) -> list[tuple[float, Fit]]:
    same_scale = replace(_CLASSICAL, transform=cleaning.transform.value)
    return [(1.0, same_scale.fit(InformationSet(cleaning.series)))]
