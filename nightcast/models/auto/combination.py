"""From the members' forecasts to one centre and one variance."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from nightcast.arrays import Floats
from nightcast.errors import ModelError
from nightcast.models import tuning
from nightcast.models.auto.calibration import penalty_factors, pooled_variance, variance_estimates
from nightcast.models.auto.cleaning import Cleaning
from nightcast.models.auto.members import Member
from nightcast.models.fit import InnovationsFit, join_notes
from nightcast.models.seasonality import season_length
from nightcast.models.transform import Transform


@dataclass(frozen=True, eq=False)
class Combination:
    """The core is the members whose past errors can be traced. It alone sets the variance."""

    cleaning: Cleaning
    members: tuple[Member, ...]

    def __post_init__(self) -> None:
        if not self._core:
            raise ModelError(f"its main members failed ({self.failures})")

    @property
    def failures(self) -> str | None:
        return join_notes(*(f"{m.kind} failed: {m.failure}" for m in self.members if not m.fit))

    @property
    def residuals(self) -> Floats:
        return self._weights @ self._errors

    def share(self, member: Member) -> float:
        """A member's weight, once that of failed and outclassed members is shared out."""
        total = sum(other.weight for other in self.members if other.fit)
        if member not in self._core:
            return member.weight / total
        place = list(self._core).index(member)
        return float(self._weights[place]) * sum(other.weight for other in self._core) / total

    def project(self, horizon: int) -> tuple[Floats, Floats]:
        """The centre and variance on the model's scale, with the effects back in."""
        centre, estimates = self.core_forecast(horizon)
        variance = pooled_variance(estimates)
        pull = self._pull_of_the_rest(centre, np.sqrt(variance))
        return centre + pull + self.cleaning.future(horizon), variance

    def core_forecast(self, horizon: int) -> tuple[Floats, dict[str, Floats]]:
        """The core's centre for the regular series, and the estimates of its variance."""
        series = self.cleaning.series
        estimates = variance_estimates(
            self._errors,
            self._psi(horizon),
            self._weights,
            self.cleaning.shocks,
            series.frequency.per_year,
        )
        medians = np.array([fit.predict(horizon).median for fit in self._core.values()])
        if self._is_log:
            lowest = np.minimum(
                np.fmin.reduce(series.values[-season_length(series) :]), abs(medians[0])
            )
            medians = np.maximum(medians, tuning.LOWEST_RATIO * lowest)
        centre = self._scaled(self._weights @ medians)
        disagreement = self._weights @ (self._scaled(medians) - centre) ** 2
        return centre, estimates | {"disagreement": disagreement}

    def psi_weights(self, count: int) -> Floats:
        return np.asarray(self._weights @ self._psi(count))

    @cached_property
    def _core(self) -> dict[Member, InnovationsFit]:
        return {
            member: member.fit for member in self.members if isinstance(member.fit, InnovationsFit)
        }

    @cached_property
    def _weights(self) -> Floats:
        weights = penalty_factors(self._errors, self._psi(tuning.JUDGED_HORIZON))
        weights *= [member.weight for member in self._core]
        return np.asarray(weights / weights.sum())

    @cached_property
    def _errors(self) -> Floats:
        """Each core member's one-step errors on the model's scale."""
        fitted = np.array([fit.fitted for fit in self._core.values()])
        if self._is_log:
            fitted = np.maximum(fitted, tuning.LOWEST_RATIO * self.cleaning.series.values)
        return self.cleaning.values - self._scaled(fitted)

    def _psi(self, count: int) -> Floats:
        return np.array([fit.psi_weights(count) for fit in self._core.values()])

    def _pull_of_the_rest(self, centre: Floats, reach: Floats) -> Floats:
        """The classical member's part. It can be far out, so it counts as within `reach`."""
        pull = np.zeros(len(centre))
        for member in self.members:
            if member.fit and member not in self._core:
                distance = member.fit.predict(len(centre)).centre - centre
                pull += self.share(member) * np.maximum(np.minimum(distance, reach), -reach)
        return pull

    @property
    def _is_log(self) -> bool:
        return self.cleaning.transform is Transform.LOG

    def _scaled(self, values: Floats) -> Floats:
        return np.log(values) if self._is_log else values
