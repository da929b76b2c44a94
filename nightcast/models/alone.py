"""`auto` kept from the other series, to be scored beside the one that sees them."""

from dataclasses import dataclass, replace
from typing import Self

from nightcast.information import InformationSet
from nightcast.models.details import Details
from nightcast.models.distribution import Distribution
from nightcast.models.fit import Fit, Label
from nightcast.models.model import Model


@dataclass(frozen=True, kw_only=True)
class Alone(Model):
    kind = "auto"
    model: Model

    @property
    def uses_events(self) -> bool:
        return self.model.uses_events

    def fit(self, known: InformationSet) -> Fit:
        return _AloneFit(self.model.fit(_alone(known)))


@dataclass(frozen=True, eq=False)
class _AloneFit(Fit):
    fit: Fit

    @property
    def label(self) -> Label:
        return self.fit.label

    def predict(self, horizon: int) -> Distribution:
        return self.fit.predict(horizon)

    def extend(self, known: InformationSet) -> Self:
        return replace(self, fit=self.fit.extend(_alone(known)))

    def reestimate(self, known: InformationSet) -> Self:
        return replace(self, fit=self.fit.reestimate(_alone(known)))

    def details(self) -> Details:
        return self.fit.details()


def _alone(known: InformationSet) -> InformationSet:
    return replace(known, related={}, predictors=())
