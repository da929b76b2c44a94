"""The one interface that every fitted model answers."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

from nightcast.arrays import Floats
from nightcast.information import InformationSet
from nightcast.models.details import Details
from nightcast.models.distribution import Distribution


@dataclass(frozen=True)
class Label:
    """What was really fitted, such as "log, linear trend, ARMA(2,1)", and any caveat."""

    specification: str
    is_fallback: bool = False
    note: str | None = None


def join_notes(*notes: str | None) -> str | None:
    return "; ".join(dict.fromkeys(filter(None, notes))) or None


class Fit(ABC):
    """A model chosen for, and estimated on, a target that starts and ends with a real value.

    A fit never changes. `extend` and `reestimate` take all that is known later, when the target may
    have revised values and another first period, and they look at nothing else.
    """

    @property
    @abstractmethod
    def label(self) -> Label: ...

    @abstractmethod
    def predict(self, horizon: int) -> Distribution:
        """Forecast the `horizon` periods after the series' last."""

    @abstractmethod
    def extend(self, known: InformationSet) -> "Fit":
        """The same specification and parameters, applied to `known`."""

    @abstractmethod
    def reestimate(self, known: InformationSet) -> "Fit":
        """The same specification, estimated on `known` starting from these parameters."""

    @abstractmethod
    def details(self) -> Details:
        """Everything to show of the fit. Slow parts, such as standard errors, are done here."""


class InnovationsFit(Fit):
    """A fit whose h-step error is ψ_0 e_(t+h) + … + ψ_(h−1) e_(t+1), for one-step errors e.

    Its errors from every past origin therefore follow without fitting or filtering again.
    """

    @property
    @abstractmethod
    def fitted(self) -> Floats:
        """Each period's one-step forecast in the series' units, or NaN where there is none."""

    @abstractmethod
    def psi_weights(self, count: int) -> Floats: ...
