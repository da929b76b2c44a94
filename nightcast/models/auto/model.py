"""The combination: effects are taken out, the members forecast the rest, and effects go back in."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from nightcast.config.models import AutoSpec
from nightcast.config.settings import Treatment
from nightcast.models.auto.cleaning import Cleaning
from nightcast.models.auto.combination import Combination
from nightcast.models.auto.distribution import HeavyTailed
from nightcast.models.auto.members import Seat, choose_members
from nightcast.models.details import Details, Member
from nightcast.models.effects.estimates import components_of, effects_of, regressor_coefficients
from nightcast.models.effects.interventions import left_out
from nightcast.models.effects.selection import reestimated, select_with_season
from nightcast.models.fit import Fit, Label, join_notes
from nightcast.models.prediction import Prediction
from nightcast.models.regarima import RegArima
from nightcast.models.regressors import describe
from nightcast.models.transform import Transform, choose_transform
from nightcast.series import TimeSeries


def fit_auto(series: TimeSeries, spec: AutoSpec, treatment: Treatment) -> "AutoFit":
    transform = choose_transform(series, treatment.transform)
    reference = select_with_season(transform.apply(series), spec.regressors, treatment.events)
    cleaning = Cleaning(reference, transform)
    return AutoFit(spec, treatment, Combination(cleaning, choose_members(cleaning, treatment)))


@dataclass(frozen=True, eq=False)
class AutoFit(Fit):
    spec: AutoSpec
    treatment: Treatment
    combination: Combination

    @property
    def label(self) -> Label:
        kinds = " + ".join(dict.fromkeys(seat.kind for seat in self.combination.seats if seat.fit))
        regressors = self._reference.structure.regressors
        events = self.treatment.events if "events" in self.spec.regressors else ()
        note = join_notes(self.combination.failures, left_out(events, regressors))
        return Label(self._transform.specification(kinds, *describe(regressors)), note=note)

    def predict(self, horizon: int) -> Prediction:
        (centre, variance), floor = self.combination.project(horizon), self._floor
        return HeavyTailed(np.maximum(centre, floor), np.sqrt(variance), self._transform, floor)

    def extend(self, series: TimeSeries) -> Self:
        reference = self._reference.applied_to(self._transform.apply(series))
        return self._carried(reference, lambda fit, regular: fit.extend(regular))

    def reestimate(self, series: TimeSeries) -> Self:
        finds_outliers = "outliers" in self.spec.regressors
        reference = reestimated(self._reference, self._transform.apply(series), finds_outliers)
        return self._carried(reference, lambda fit, regular: fit.reestimate(regular))

    def details(self) -> Details:
        estimated = self._reference.parent or self._reference
        return Details(
            components=components_of(self._reference, self.combination.residuals),
            coefficients=tuple(regressor_coefficients(estimated)),
            effects=effects_of(estimated),
            members=tuple(self._member(seat) for seat in self.combination.seats),
        )

    @property
    def _reference(self) -> RegArima:
        return self.combination.cleaning.reference

    @property
    def _transform(self) -> Transform:
        return self.combination.cleaning.transform

    @property
    def _floor(self) -> float:
        """A series that has never been negative is kept so, unless the user chose its scale."""
        is_open = self.treatment.transform == "auto" and self._transform is Transform.NONE
        return 0.0 if is_open and np.nanmin(self._reference.series.values) >= 0 else -np.inf

    def _carried(self, reference: RegArima, step: Callable[[Fit, TimeSeries], Fit]) -> Self:
        cleaning = Cleaning(reference, self._transform)
        seats = tuple(seat.after(step, cleaning.series) for seat in self.combination.seats)
        return replace(self, combination=Combination(cleaning, seats))

    def _member(self, seat: Seat) -> Member:
        if seat.fit is None:
            return Member(seat.kind, 0.0, None, "failed", seat.failure)
        label = seat.fit.label
        return Member(seat.kind, self.combination.share(seat), label.specification, note=label.note)
