"""A weighted mean of other models' quantiles."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from nightcast.arrays import Floats
from nightcast.errors import NUMERICAL_FAILURES, ModelError, RefusedError
from nightcast.information import InformationSet
from nightcast.models.auto.members import Member
from nightcast.models.decomposition import described
from nightcast.models.details import Details, MemberSummary
from nightcast.models.distribution import Distribution
from nightcast.models.fit import Fit, Label, join_notes
from nightcast.models.model import Model
from nightcast.models.tabulated import Tabulated
from nightcast.models.transform import Transform
from nightcast.series import TimeSeries

_TAILS = np.array([1e-6, 1e-5, 1e-4, 5e-4, 1e-3, 2.5e-3])
_PROBABILITIES = np.concatenate([_TAILS, np.arange(1, 200) / 200, 1 - _TAILS[::-1]])


@dataclass(frozen=True, kw_only=True)
class Combination(Model):
    """`weights` need not add up to 1, and are equal if there are none."""

    kind = "combination"
    of: tuple[Model, ...]
    weights: tuple[float, ...] = ()

    def fit(self, known: InformationSet) -> Fit:
        weights = self.weights or (1.0,) * len(self.of)
        members = (_member(*pair, known) for pair in zip(self.of, weights, strict=True))
        return CombinationFit(known.series, self.stated_transform, tuple(members))

    @property
    def looks_for_a_season(self) -> bool:
        return any(model.looks_for_a_season for model in self.of)


def _member(model: Model, weight: float, known: InformationSet) -> Member:
    try:
        return Member(model.kind, weight, model.fit(known))
    except RefusedError:
        raise
    except NUMERICAL_FAILURES as error:
        return Member(model.kind, weight, None, str(error))


@dataclass(frozen=True, eq=False)
class CombinationFit(Fit):
    """The weight of a member that has failed is shared among the rest."""

    series: TimeSeries
    transform: Transform
    members: tuple[Member, ...]

    def __post_init__(self) -> None:
        if not self._fits:
            raise ModelError(f"all its members failed ({self.label.note})")

    @property
    def label(self) -> Label:
        kinds = " + ".join(member.kind for member in self.members if member.fit)
        notes = (
            m.fit.label.note if m.fit else f"{m.kind} failed: {m.failure}" for m in self.members
        )
        return Label(self.transform.specification(kinds), note=join_notes(*notes))

    def predict(self, horizon: int) -> Distribution:
        parts, weights = [fit.predict(horizon) for fit in self._fits], self._weights
        table = np.tensordot(weights, [part.quantile(_PROBABILITIES) for part in parts], 1)
        lowest = min(0 if part.transform is Transform.LOG else part.bounds[0] for part in parts)
        return Tabulated.of(
            _PROBABILITIES,
            np.log(table) if self.transform is Transform.LOG else table,
            self.transform,
            lambda: np.tensordot(weights, [_correlation(part) for part in parts], 1),
            (lowest, max(part.bounds[1] for part in parts)),
        )

    def extend(self, known: InformationSet) -> Self:
        return self._carried(lambda fit, later: fit.extend(later), known)

    def reestimate(self, known: InformationSet) -> Self:
        return self._carried(lambda fit, later: fit.reestimate(later), known)

    def details(self) -> Details:
        residuals = self._weights @ np.array([self._residuals(fit) for fit in self._fits])
        components = described(self.transform.apply(self.series), residuals)
        return Details(components, members=tuple(map(self._summary, self.members)))

    @property
    def _fits(self) -> list[Fit]:
        return [member.fit for member in self.members if member.fit]

    @property
    def _weights(self) -> Floats:
        return np.array([self._share(member) for member in self.members if member.fit])

    def _share(self, member: Member) -> float:
        return member.weight / sum(other.weight for other in self.members if other.fit)

    def _carried(self, step: Callable[[Fit, InformationSet], Fit], known: InformationSet) -> Self:
        members = tuple(member.after(step, known) for member in self.members)
        return replace(self, series=known.series, members=members)

    def _residuals(self, fit: Fit) -> Floats:
        """A member's one-step errors on the combination's scale."""
        residuals = fit.details().components.residual
        if fit.predict(1).transform is self.transform:
            return residuals
        return np.asarray(-self.series.values * np.expm1(-residuals))

    def _summary(self, member: Member) -> MemberSummary:
        if member.fit is None:
            return MemberSummary(member.kind, 0.0, None, "failed", member.failure)
        label = member.fit.label
        return MemberSummary(member.kind, self._share(member), label.specification, note=label.note)


def _correlation(distribution: Distribution) -> Floats:
    covariance = distribution.covariance()
    spread = np.sqrt(covariance.diagonal()).clip(np.finfo(float).tiny)
    return np.asarray(covariance / spread / spread[:, None])
