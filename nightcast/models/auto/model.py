"""The combination: effects are taken out, the members forecast the rest, and effects go back in."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from nightcast.information import InformationSet
from nightcast.models import tuning
from nightcast.models.auto.cleaning import Cleaning
from nightcast.models.auto.combination import Combination
from nightcast.models.auto.distribution import HalfSkewed
from nightcast.models.auto.members import Member, choose_members
from nightcast.models.details import Details, MemberSummary
from nightcast.models.distribution import UNBOUNDED, Distribution, psi_covariance
from nightcast.models.effects.estimates import components_of, effects_of, regressor_coefficients
from nightcast.models.effects.interventions import left_out
from nightcast.models.effects.selection import reestimated, select_with_season
from nightcast.models.fit import Fit, Label, join_notes
from nightcast.models.model import Model
from nightcast.models.predictors.fit import fit_with_predictors
from nightcast.models.predictors.remainder import fit_remainder
from nightcast.models.regarima import RegArima
from nightcast.models.regressors import ALL_REGRESSORS, RegressorKind, describe
from nightcast.models.related.combination import fit_with_related
from nightcast.models.structural.model import fit_structural, suits
from nightcast.models.transform import Transform, choose_transform


@dataclass(frozen=True, kw_only=True)
class Auto(Model):
    kind = "auto"
    regressors: tuple[RegressorKind, ...] = ALL_REGRESSORS

    def fit(self, known: InformationSet) -> Fit:
        if known.predictors:
            return fit_with_predictors(self, known, fit_remainder)
        if known.related:
            return fit_with_related(self, known)
        if suits(known.series):
            return fit_structural(self, known)
        transform = choose_transform(known.series, self.transform)
        scaled = transform.apply(known.series)
        reference = select_with_season(scaled, self.regressors, known.events, known.country)
        cleaning = Cleaning(reference, transform)
        events = known.events if "events" in self.regressors else ()
        note = left_out(events, reference.structure.regressors, known.series)
        return AutoFit(self, Combination(cleaning, choose_members(cleaning, self)), note)


@dataclass(frozen=True, eq=False)
class AutoFit(Fit):
    model: Auto
    combination: Combination
    note: str | None

    @property
    def label(self) -> Label:
        kinds = " + ".join(
            dict.fromkeys(member.kind for member in self.combination.members if member.fit)
        )
        regressors = self._reference.structure.regressors
        note = join_notes(self.combination.failures, self.note)
        return Label(self._transform.specification(kinds, *describe(regressors)), note=note)

    def predict(self, horizon: int) -> Distribution:
        (centre, variance), bounds = self.combination.project(horizon), self._bounds
        return HalfSkewed(
            centre.clip(*bounds),
            np.sqrt(variance),
            self._transform,
            lambda: psi_covariance(self.combination.psi_weights(horizon)),
            tuning.TAIL_DF,
            bounds,
        )

    def extend(self, known: InformationSet) -> Self:
        reference = self._reference.applied_to(self._transform.apply(known.series))
        return self._carried(reference, lambda fit, regular: fit.extend(regular))

    def reestimate(self, known: InformationSet) -> Self:
        finds_outliers = "outliers" in self.model.regressors
        reference = reestimated(
            self._reference, self._transform.apply(known.series), finds_outliers
        )
        return self._carried(reference, lambda fit, regular: fit.reestimate(regular))

    def details(self) -> Details:
        estimated = self._reference.parent or self._reference
        return Details(
            components=components_of(self._reference, self.combination.residuals),
            coefficients=tuple(regressor_coefficients(estimated)),
            effects=effects_of(estimated),
            members=tuple(self._member(member) for member in self.combination.members),
        )

    @property
    def _reference(self) -> RegArima:
        return self.combination.cleaning.reference

    @property
    def _transform(self) -> Transform:
        return self.combination.cleaning.transform

    @property
    def _bounds(self) -> tuple[float, float]:
        if self._transform is Transform.LOG:
            return UNBOUNDED
        return self.model.natural_bounds(self._reference.series)

    def _carried(self, reference: RegArima, step: Callable[[Fit, InformationSet], Fit]) -> Self:
        cleaning = Cleaning(reference, self._transform)
        regular = InformationSet(cleaning.series)
        members = tuple(member.after(step, regular) for member in self.combination.members)
        return replace(self, combination=Combination(cleaning, members))

    def _member(self, member: Member) -> MemberSummary:
        if member.fit is None:
            return MemberSummary(member.kind, 0.0, None, "failed", member.failure)
        label = member.fit.label
        return MemberSummary(
            member.kind, self.combination.share(member), label.specification, note=label.note
        )
