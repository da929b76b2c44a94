"""`auto` with related series: its forecast from the target's own past, combined with a BVAR.

The BVAR gives three forecasts: V from everything, P from what is no later than the target's last
period, and O from the target's own past. With A for plain `auto`, each step of the centre is

    V + √s (1 − w)(A − P)

which for s = 1 is the weighted average of A and P, plus all of the news V − P. The share s is what
the related series leave of the variance, so `auto` counts for less as they say more.

A − P is what `auto` adds to the target's own past, A − O, less what the others add, P − O. The
first is kept whole where `auto` knows better, as it does of seasons and events, or where no other
series leads the target. If they say nothing at all, V = P = O and the centre is A.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Self

import numpy as np

from nightcast.arrays import Floats
from nightcast.errors import NUMERICAL_FAILURES, RefusedError
from nightcast.information import TARGET, InformationSet
from nightcast.models.details import Details, MemberSummary
from nightcast.models.distribution import Distribution
from nightcast.models.fit import Fit, Label, join_notes
from nightcast.models.model import Model
from nightcast.models.related import tuning
from nightcast.models.related.conditioning import Moments
from nightcast.models.related.inputs import Input
from nightcast.models.related.model import Bvar, BvarFit

# Even an identity leaves this share of the variance, since data is rounded and revised.
_LEAST_SHARE = 1e-4


def fit_with_related(model: Model, known: InformationSet) -> "RelatedFit":
    """`model` forecasts the target from its own past."""
    return RelatedFit.around(model, model.fit(_unrelated(known)), known)


@dataclass(frozen=True, eq=False)
class RelatedFit(Fit):
    """Where no related series can be used there is no `bvar`, and `note` says why."""

    model: Model
    known: InformationSet
    plain: Fit
    bvar: BvarFit | None
    note: str | None

    @classmethod
    def around(
        cls, model: Model, plain: Fit, known: InformationSet, earlier: BvarFit | None = None
    ) -> Self:
        try:
            if earlier:
                bvar = earlier.reestimate(known)
            else:
                transforms = {TARGET: plain.predict(1).transform}
                bvar = Bvar(transform=model.transform).fit_on(known, transforms)
                _forecasts(bvar, 1)  # a failure here costs the related series, and not all of auto
        except RefusedError:
            if earlier:  # a series has left the range of its transform
                return cls.around(model, plain, known)
            raise
        except NUMERICAL_FAILURES as error:
            return cls(model, known, plain, None, f"forecast without related series: {error}")
        if len(bvar.names) == 1:
            note = join_notes("forecast without related series", bvar.note)
            return cls(model, known, plain, None, note)
        return cls(model, known, plain, bvar, bvar.note)

    @property
    def label(self) -> Label:
        label = self.plain.label
        if self.bvar:
            name = f"{label.specification}, BVAR of {len(self.bvar.names)} series"
            idle = "" if self.bvar.is_informed else " (idle: none leads or is out sooner)"
            label = replace(label, specification=name + idle)
        return replace(label, note=join_notes(label.note, self.note))

    def predict(self, horizon: int) -> Distribution:
        plain = _prediction(self.plain, horizon)
        if (bvar := self.bvar) is None:
            return plain
        full, past, own, share = _forecasts(bvar, horizon)
        trust = np.sqrt(share)
        rest = trust * (1 - _weights(bvar, horizon))
        kept = rest if bvar.is_led and not bvar.variable.is_seasonal else trust
        parts = np.array([plain.centre - own.mean, own.mean - past.mean])
        weights = np.array([np.ones(horizon) if self.known.events else kept, rest])
        if bvar.variable.is_differenced:
            centre = full.mean + (weights * np.diff(parts, prepend=0)).sum(axis=0).cumsum()
        else:
            centre = full.mean + (weights * parts).sum(axis=0)
        return replace(
            plain,
            centre=centre,
            std_error=plain.std_error * trust,
            covariance=_blend(plain.covariance, full.covariance, share.min()),
        )

    def extend(self, known: InformationSet) -> Self:
        alone = _unrelated(known)
        plain = self.plain if _is_same(alone, _unrelated(self.known)) else self.plain.extend(alone)
        return replace(self, known=known, plain=plain, bvar=self.bvar and self.bvar.extend(known))

    def reestimate(self, known: InformationSet) -> Self:
        return self.around(self.model, self.plain.reestimate(_unrelated(known)), known, self.bvar)

    def details(self) -> Details:
        """The weights are those for the next period."""
        details = self.plain.details()
        if (bvar := self.bvar) is None:
            return details
        trust = np.sqrt(_forecasts(bvar, 1)[-1][0])
        rest = float(trust * (1 - _weights(bvar, 1)[0] if bvar.is_led else 1))
        members = [replace(member, weight=rest * member.weight) for member in details.members]
        members.append(MemberSummary(Bvar.kind, 1 - rest, bvar.label.specification, note=bvar.note))
        return replace(details, members=tuple(members))


def _forecasts(bvar: BvarFit, horizon: int) -> tuple[Moments, Moments, Moments, Floats]:
    """V, P, O and s."""
    full, past = bvar.given_all(horizon), bvar.given_the_past(horizon)
    own = bvar.given_its_own_past(horizon)
    # Shrinkage understates far variances, so the past explains no more later than it did sooner.
    left_by_past = np.maximum.accumulate(past.variance / own.variance)
    share = np.minimum(left_by_past, 1.0) * full.variance / past.variance
    return full, past, own, share.clip(_LEAST_SHARE, 1.0)


def _weights(bvar: BvarFit, horizon: int) -> Floats:
    half_life = tuning.span(tuning.WEIGHT_HALF_LIFE, bvar.known.series.frequency)
    fading = np.exp2(-np.arange(horizon) / half_life)
    return np.asarray(tuning.FAR_WEIGHT + (tuning.NEAR_WEIGHT - tuning.FAR_WEIGHT) * fading)


def _blend(plain: Callable[[], Floats], full: Floats, share: float) -> Callable[[], Floats]:
    def correlation(covariance: Floats) -> Floats:
        spread = np.sqrt(np.maximum(covariance.diagonal(), np.finfo(float).tiny))
        return np.asarray(covariance / spread / spread[:, None])

    return lambda: share * correlation(plain()) + (1 - share) * correlation(full)


@lru_cache(maxsize=4)  # news extends one fit by each related series in turn
def _prediction(plain: Fit, horizon: int) -> Distribution:
    return plain.predict(horizon)


def _unrelated(known: InformationSet) -> InformationSet:
    return replace(known, related={})


def _is_same(one: InformationSet, other: InformationSet) -> bool:
    first, second = (vars(k) | {"series": Input.of(k.series), "vintages": {}} for k in (one, other))
    return first == second
