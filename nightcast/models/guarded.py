"""Fits any model so that what comes back is sound: the model, or a labelled simple forecast."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from nightcast.alerts import suspect_value
from nightcast.errors import NUMERICAL_FAILURES, ModelError, RefusedError
from nightcast.information import InformationSet
from nightcast.models import guards
from nightcast.models.details import Details
from nightcast.models.distribution import Distribution
from nightcast.models.envelope import Envelope
from nightcast.models.fit import Fit, Label, join_notes
from nightcast.models.model import Model
from nightcast.models.seasonality import too_short_for_a_season
from nightcast.models.shapes.prior import PriorAdjustments
from nightcast.models.shapes.regular_gaps import RegularGaps
from nightcast.models.simple import Naive
from nightcast.series import TimeSeries


def fit_model(model: Model, known: InformationSet, horizon: int | None = None) -> "GuardedFit":
    """Fit `model`, or a labelled simple one in its place, with sound forecasts to `horizon`.

    Raises RefusedError for what no fallback should hide: too few values, logs of a value that
    is not positive, or stated orders or parameters that cannot hold.
    """
    prior = _adjusted(model, known)
    series, horizon = prior.regular.series, horizon or known.series.frequency.default_horizon
    guards.refuse_impossible(known.series, model)
    if prior.steps:
        guards.refuse_impossible(series, model)
    with np.errstate(all="ignore"):
        try:
            if substitute := guards.find_substitute(series, model):
                return _guarded(model, prior, substitute.walk.fit(series), horizon, substitute)
            wants_a_season = model.looks_for_a_season and "short_season" not in prior.names
            caveat = too_short_for_a_season(series) if wants_a_season else None
            return _guarded(model, prior, model.fit(prior.regular), horizon, caveat=caveat)
        except RefusedError:
            raise
        except NUMERICAL_FAILURES as error:
            return _fall_back(model, prior, horizon, f"{model.kind} failed: {_cause(error)}")


@dataclass(frozen=True, eq=False)
class GuardedFit(Fit):
    """A fit whose guards hold again whenever it is carried to more data.

    `fit` is that of the regular series. `distribution` is the forecast of the series itself.
    """

    model: Model
    prior: PriorAdjustments
    fit: Fit
    distribution: Distribution
    substitute: guards.Substitute | None
    caveat: str | None
    suspicion: str | None

    @property
    def known(self) -> InformationSet:
        return self.prior.known

    @property
    def series(self) -> TimeSeries:
        return self.known.series

    @property
    def label(self) -> Label:
        label = self.fit.label
        if substitute := self.substitute:
            label = Label(substitute.specification, substitute.is_fallback, substitute.cause)
        caveats = [c for c in (self.caveat, self.suspicion) if c and c not in (label.note or "")]
        note = join_notes(self.prior.note, label.note, *caveats)
        return label if note == label.note else replace(label, note=note)

    @cached_property
    def gaps(self) -> RegularGaps:
        """Which horizons of `distribution` will have no value."""
        return RegularGaps.ahead(self.known, len(self.distribution))

    def predict(self, horizon: int) -> Distribution:
        if horizon == len(self.distribution):
            return self.distribution
        return _guarded(self.model, self.prior, self.fit, horizon, self.substitute).distribution

    def extend(self, known: InformationSet) -> "GuardedFit":
        return self._carry(self.fit.extend, _adjusted(self.model, known))

    def reestimate(self, known: InformationSet) -> "GuardedFit":
        guards.refuse_impossible(known.series, self.model)
        prior = _adjusted(self.model, known)
        series, earlier = prior.regular.series, self.prior.regular.series
        # Adding values cannot make a series too short, constant or free of noise.
        if not _continues(series, earlier) and guards.find_substitute(series, self.model):
            return self._afresh(known)
        return self._carry(self.fit.reestimate, prior)

    def details(self) -> Details:
        with np.errstate(all="ignore"):
            return self.prior.restore_details(self.fit.details(), self.distribution.transform)

    def _afresh(self, known: InformationSet) -> "GuardedFit":
        return fit_model(self.model, known, len(self.distribution))

    def _carry(
        self, step: Callable[[InformationSet], Fit], prior: PriorAdjustments
    ) -> "GuardedFit":
        """Take `step`, or choose afresh when the earlier choice no longer serves."""
        if self.substitute or prior.names != self.prior.names:
            return self._afresh(prior.known)
        try:
            with np.errstate(all="ignore"):
                fit = step(prior.regular)
                return _guarded(self.model, prior, fit, len(self.distribution), caveat=self.caveat)
        except NUMERICAL_FAILURES as error:
            fresh = self._afresh(prior.known)
            # The cure that ends a message does not apply once the model has been chosen again.
            reason = f"chosen again: {_cause(error).split('. ')[0]}"
            return replace(fresh, caveat=join_notes(fresh.caveat, reason))


def _adjusted(model: Model, known: InformationSet) -> PriorAdjustments:
    with np.errstate(all="ignore"):
        return PriorAdjustments.of(model, known.with_series(known.series.trimmed()))


def _guarded(
    model: Model,
    prior: PriorAdjustments,
    fit: Fit,
    horizon: int,
    substitute: guards.Substitute | None = None,
    caveat: str | None = None,
) -> GuardedFit:
    series, distribution = prior.regular.series, fit.predict(prior.lead + horizon)
    if substitute and substitute.is_fallback and not substitute.is_exact:
        distribution = replace(distribution, bounds=model.natural_bounds(series))
    if doubt := suspect_value(series):
        distribution = _with_both_readings(model, prior.regular, distribution)
    distribution = prior.restore(distribution)
    if not guards.is_sound(distribution):
        raise ModelError(f"its forecasts do not stay finite for {horizon} periods")
    return GuardedFit(model, prior, fit, distribution, substitute, caveat, doubt)


def _with_both_readings(model: Model, known: InformationSet, taken: Distribution) -> Distribution:
    series = known.series
    earlier = known.with_series(series.between(last=series.last - 1).trimmed())
    horizon = series.last - earlier.series.last + len(taken)
    without = Naive(transform=model.transform).fit(earlier).predict(horizon)
    if not suspect_value(earlier.series):
        with suppress(RefusedError):  # the shorter sample is too short
            without = fit_model(model, earlier, horizon).distribution
    return Envelope.around(taken, without, float(series.values[-1]))


def _fall_back(model: Model, prior: PriorAdjustments, horizon: int, cause: str) -> GuardedFit:
    series = prior.regular.series
    for substitute in guards.fallbacks(series, model, cause):
        try:
            return _guarded(model, prior, substitute.walk.fit(series), horizon, substitute)
        except ModelError:
            continue
    raise ModelError(
        f"{cause}, and no simple forecast is finite either. "
        "Rescale the series or shorten the horizon."
    )


def _continues(series: TimeSeries, earlier: TimeSeries) -> bool:
    """Whether `series` is `earlier` with more values at its end. Bytes are quick, and match NaN."""
    return series.values[: len(earlier)].tobytes() == earlier.values.tobytes()


def _cause(error: Exception) -> str:
    message = str(error).partition("\n")[0].rstrip(".")
    return message if isinstance(error, ModelError) else f"{type(error).__name__}: {message}"
