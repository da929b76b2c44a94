"""The interface that every model kind answers."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from nightcast.information import InformationSet
from nightcast.models.distribution import UNBOUNDED
from nightcast.models.fit import Fit
from nightcast.models.transform import Transform, WantedTransform
from nightcast.series import TimeSeries


@dataclass(frozen=True, kw_only=True)
class Model(ABC):
    """Plain settings. The fields are the kind's config keys, and the series' `transform`."""

    kind: ClassVar[str]
    transform: WantedTransform = "auto"

    @abstractmethod
    def fit(self, known: InformationSet) -> Fit:
        """Choose and estimate. Raises ModelError, which `guarded.fit_model` makes a fallback."""

    def natural_bounds(self, series: TimeSeries) -> tuple[float, float]:
        """A series that has never been negative is kept so, unless the user chose its scale."""
        is_kept = self.transform == "auto" and np.fmin.reduce(series.values) >= 0
        return (0.0, np.inf) if is_kept else UNBOUNDED

    @property
    def stated_transform(self) -> Transform:
        """The scale of a kind that works in levels unless logs are asked for."""
        return Transform.LOG if self.transform == "log" else Transform.NONE

    @property
    def uses_events(self) -> bool:
        return "events" in getattr(self, "regressors", ())

    @property
    def looks_for_a_season(self) -> bool:
        """Whether to say so when the series is too short for one."""
        return True

    @property
    def is_stated(self) -> bool:
        """Whether the user named one model, which must then be fitted or refused."""
        return False

    @property
    def needs_a_sample(self) -> bool:
        """False when the level and the variance are both given."""
        return True
