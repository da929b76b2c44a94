"""Fits any model so that what comes back is sound: the model, or a labelled simple forecast."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace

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
from nightcast.models.simple import Naive
from nightcast.series import TimeSeries


def fit_model(model: Model, known: InformationSet, horizon: int | None = None) -> "GuardedFit":
    """Fit `model`, or a labelled simple one in its place, with sound forecasts to `horizon`.

    Raises RefusedError for what no fallback should hide: too few values, logs of a value that
    is not positive, or stated orders or parameters that cannot hold.
    """
    known = known.with_series(known.series.trimmed())
    series, horizon = known.series, horizon or known.series.frequency.default_horizon
    guards.refuse_impossible(series, model)
    with np.errstate(all="ignore"):
        try:
            if substitute := guards.find_substitute(series, model):
                return _guarded(model, known, substitute.walk.fit(series), horizon, substitute)
            caveat = too_short_for_a_season(series) if model.looks_for_a_season else None
            return _guarded(model, known, model.fit(known), horizon, caveat=caveat)
        except RefusedError:
            raise
        except NUMERICAL_FAILURES as error:
            return _fall_back(model, known, horizon, f"{model.kind} failed: {_cause(error)}")


@dataclass(frozen=True, eq=False)
class GuardedFit(Fit):
    """A fit whose guards hold again whenever it is carried to more data."""

    model: Model
    known: InformationSet
    fit: Fit
    distribution: Distribution
    substitute: guards.Substitute | None
    caveat: str | None
    suspicion: str | None

    @property
    def series(self) -> TimeSeries:
        return self.known.series

    @property
    def label(self) -> Label:
        label = self.fit.label
        if substitute := self.substitute:
            label = Label(substitute.specification, substitute.is_fallback, substitute.cause)
        caveats = [c for c in (self.caveat, self.suspicion) if c and c not in (label.note or "")]
        return replace(label, note=join_notes(label.note, *caveats)) if caveats else label

    def predict(self, horizon: int) -> Distribution:
        if horizon == len(self.distribution):
            return self.distribution
        return _guarded(self.model, self.known, self.fit, horizon, self.substitute).distribution

    def extend(self, known: InformationSet) -> "GuardedFit":
        return self._carry(self.fit.extend, known.with_series(known.series.trimmed()))

    def reestimate(self, known: InformationSet) -> "GuardedFit":
        series = known.series.trimmed()
        guards.refuse_impossible(series, self.model)
        # Adding values cannot make a series too short, constant or free of noise.
        if not _continues(series, self.series) and guards.find_substitute(series, self.model):
            return self._afresh(known)
        return self._carry(self.fit.reestimate, known.with_series(series))

    def details(self) -> Details:
        with np.errstate(all="ignore"):
            return self.fit.details()

    def _afresh(self, known: InformationSet) -> "GuardedFit":
        return fit_model(self.model, known, len(self.distribution))

    def _carry(self, step: Callable[[InformationSet], Fit], known: InformationSet) -> "GuardedFit":
        """Take `step`, or choose afresh when the earlier choice no longer serves."""
        if self.substitute:
            return self._afresh(known)
        try:
            with np.errstate(all="ignore"):
                fit = step(known)
                return _guarded(self.model, known, fit, len(self.distribution), caveat=self.caveat)
        except NUMERICAL_FAILURES as error:
            fresh = self._afresh(known)
            # The cure that ends a message does not apply once the model has been chosen again.
            reason = f"chosen again: {_cause(error).split('. ')[0]}"
            return replace(fresh, caveat=join_notes(fresh.caveat, reason))


def _guarded(
    model: Model,
    known: InformationSet,
    fit: Fit,
    horizon: int,
    substitute: guards.Substitute | None = None,
    caveat: str | None = None,
) -> GuardedFit:
    series, distribution = known.series, fit.predict(horizon)
    if substitute and substitute.is_fallback and not substitute.walk.has_drift:
        distribution = replace(distribution, bounds=model.natural_bounds(series))
    if doubt := suspect_value(series):
        distribution = _with_both_readings(model, known, distribution)
    if not guards.is_sound(distribution):
        raise ModelError(f"its forecasts do not stay finite for {horizon} periods")
    return GuardedFit(model, known, fit, distribution, substitute, caveat, doubt)


def _with_both_readings(model: Model, known: InformationSet, taken: Distribution) -> Distribution:
    series = known.series
    earlier = known.with_series(series.between(last=series.last - 1).trimmed())
    horizon = series.last - earlier.series.last + len(taken)
    without = Naive(transform=model.transform).fit(earlier).predict(horizon)
    if not suspect_value(earlier.series):
        with suppress(RefusedError):  # the shorter sample is too short
            without = fit_model(model, earlier, horizon).distribution
    return Envelope.around(taken, without, float(series.values[-1]))


def _fall_back(model: Model, known: InformationSet, horizon: int, cause: str) -> GuardedFit:
    for substitute in guards.fallbacks(known.series, model, cause):
        try:
            return _guarded(model, known, substitute.walk.fit(known.series), horizon, substitute)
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
