"""Choosing and fitting an ETS model."""

from dataclasses import asdict, dataclass, replace
from typing import Self

from nightcast.arrays import Floats
from nightcast.errors import ModelError
from nightcast.information import InformationSet
from nightcast.models.decomposition import FixedSeason, fixed_season
from nightcast.models.details import Candidate, Coefficient, Components, Details
from nightcast.models.distribution import Distribution, psi_covariance
from nightcast.models.ets.estimate import Smoothed
from nightcast.models.ets.forms import forms_for, free_parameters, name_of
from nightcast.models.fit import InnovationsFit, Label
from nightcast.models.model import Model
from nightcast.models.transform import Transform
from nightcast.periods import Frequency
from nightcast.series import TimeSeries

_SMOOTHING_TERMS = ("alpha", "beta", "gamma", "phi")


class Ets(Model):
    """The form with the smallest AICc. Multiplicative forms do the work of logs, unless asked."""

    kind = "ets"

    def fit(self, known: InformationSet) -> "EtsFit":
        best, *others = rank_forms(known.series, self.stated_transform)
        rows = [replace(best.candidate(), is_selected=True), *(fit.candidate() for fit in others)]
        return replace(best, candidates=tuple(rows))


def rank_forms(series: TimeSeries, transform: Transform) -> list["EtsFit"]:
    """A fit of each form, the usable ones first and in order of AICc."""
    scaled = transform.apply(series)
    season = FixedSeason.none()
    if series.frequency is Frequency.WEEKLY:
        season = fixed_season(scaled, may_multiply=transform is Transform.NONE)
    adjusted = season.adjusted(scaled)
    forms = forms_for(adjusted, may_multiply=transform is Transform.NONE)
    found = [Smoothed.estimate(adjusted, form) for form in forms]
    found.sort(key=lambda one: (not one.is_usable, one.criteria.aicc))
    if not (found and found[0].is_usable):
        raise ModelError("no ETS likelihood could be maximised")
    return [EtsFit(one, one.sigma, season, transform) for one in found]


@dataclass(frozen=True, eq=False)
class EtsFit(InnovationsFit):
    """`smoothed` describes the series on the model's scale, less any fixed `season`."""

    smoothed: Smoothed
    sigma: float
    season: FixedSeason
    transform: Transform
    candidates: tuple[Candidate, ...] = ()

    @property
    def label(self) -> Label:
        return Label(self.transform.specification(self.season.name, self._method))

    @property
    def fitted(self) -> Floats:
        return self.transform.invert(self._restored(self._fitted))

    def psi_weights(self, count: int) -> Floats:
        return self.smoothed.psi_weights(count)

    def predict(self, horizon: int) -> Distribution:
        future = self.smoothed.series.future_periods(horizon)
        mean, spread = self._project(horizon)
        factor = self.season.at(future) if self.season.is_multiplicative else 1.0
        return Distribution(
            self.season.restored(mean, future),
            self.sigma * spread * factor,
            self.transform,
            lambda: psi_covariance(self.psi_weights(horizon)),
        )

    def extend(self, known: InformationSet) -> Self:
        adjusted = self.season.adjusted(self.transform.apply(known.series))
        return replace(self, smoothed=self.smoothed.carried_to(adjusted, is_estimated=False))

    def reestimate(self, known: InformationSet) -> Self:
        scaled = self.transform.apply(known.series)
        season = self.season.refitted(scaled)
        smoothed = self.smoothed.carried_to(season.adjusted(scaled), is_estimated=True)
        return replace(self, smoothed=smoothed, sigma=smoothed.sigma, season=season)

    def details(self) -> Details:
        smoothed, criteria = self.smoothed, self.smoothed.criteria
        values, trend = self._restored(smoothed.series.values), smoothed.levels
        signal = self._restored(trend + smoothed.seasonal)
        residual = values - self._restored(self._fitted)
        return Details(
            components=Components(trend, signal - trend, values - signal, residual),
            coefficients=(*self._coefficients(), Coefficient("sigma2", self.sigma**2)),
            candidates=self.candidates,
            loglik=criteria.loglik,
            aic=criteria.aic,
            bic=criteria.bic,
        )

    def candidate(self) -> Candidate:
        row = Candidate("ets", self._method, **asdict(self.smoothed.criteria))
        if self.smoothed.is_usable:
            return row
        if self.smoothed.is_converged:
            return replace(row, status="unstable", note="a fitted value is not positive")
        return replace(row, status="not_converged", note="the search did not settle")

    @property
    def _method(self) -> str:
        return name_of(self.smoothed.form)

    @property
    def _fitted(self) -> Floats:
        return self.smoothed.fitted

    def _project(self, horizon: int) -> tuple[Floats, Floats]:
        return self.smoothed.project(horizon)

    def _coefficients(self) -> list[Coefficient]:
        terms = zip(
            _SMOOTHING_TERMS,
            self.smoothed.smoothing,
            free_parameters(self.smoothed.form),
            strict=False,
        )
        return [Coefficient(term, float(value)) for term, value, is_free in terms if is_free]

    def _restored(self, values: Floats) -> Floats:
        return self.season.restored(values, self.smoothed.series.periods)
