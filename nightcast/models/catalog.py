"""The one door to every model kind, which sees that a fit is sound or says what replaced it."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from nightcast.config.models import AutoSpec, ClassicalSpec, ModelSpec, SarimaSpec
from nightcast.config.settings import Treatment
from nightcast.errors import ModelError, RefusedError
from nightcast.models import guards
from nightcast.models.details import Details
from nightcast.models.fit import Fit, Label, join_notes
from nightcast.models.prediction import Prediction
from nightcast.models.seasonality import season_length, too_short_for_a_season
from nightcast.models.simple import Walk
from nightcast.series import TimeSeries


def fit_model(
    series: TimeSeries, spec: ModelSpec, treatment: Treatment, horizon: int | None = None
) -> "GuardedFit":
    """Fit `spec`, or a labelled simple model in its place, with sound forecasts to `horizon`.

    Raises RefusedError for what no fallback should hide: too few values, logs of a value that
    is not positive, or stated orders or parameters that cannot hold.
    """
    return _Request(spec, treatment, horizon or series.frequency.default_horizon).fit(series)


@dataclass(frozen=True, eq=False)
class GuardedFit(Fit):
    """A fit whose guards hold again whenever it is carried to more data."""

    request: "_Request"
    series: TimeSeries
    model: Fit
    prediction: Prediction
    substitute: guards.Substitute | None = None
    caveat: str | None = None

    @property
    def label(self) -> Label:
        if substitute := self.substitute:
            note = join_notes(substitute.cause, self.caveat)
            return Label(substitute.specification, substitute.is_fallback, note)
        own = self.model.label
        if not self.caveat or self.caveat in (own.note or ""):
            return own
        return replace(own, note=join_notes(own.note, self.caveat))

    def predict(self, horizon: int) -> Prediction:
        if horizon == self.request.horizon:
            return self.prediction
        return _sound_prediction(self.model, horizon)

    def extend(self, series: TimeSeries) -> "GuardedFit":
        return self._carry(self.model.extend, series.trimmed())

    def reestimate(self, series: TimeSeries) -> "GuardedFit":
        series = series.trimmed()
        request = self.request
        guards.refuse_impossible(series, request.spec, request.treatment)
        # Adding values cannot make a series too short, constant or free of noise.
        if not _continues(series, self.series) and guards.find_substitute(
            series, request.spec, request.treatment
        ):
            return request.fit(series)
        return self._carry(self.model.reestimate, series)

    def details(self) -> Details:
        with np.errstate(all="ignore"):
            return self.model.details()

    def _carry(self, step: Callable[[TimeSeries], Fit], series: TimeSeries) -> "GuardedFit":
        """Take `step`, or choose afresh when the earlier choice no longer serves."""
        if self.substitute:
            return self.request.fit(series)
        try:
            with np.errstate(all="ignore"):
                model = step(series)
                prediction = _sound_prediction(model, self.request.horizon)
        except Exception as error:  # whatever broke, the label reports it
            fresh = self.request.fit(series)
            # The cure that ends a message does not apply once the model has been chosen again.
            reason = f"chosen again: {_cause(error).split('. ')[0]}"
            return replace(fresh, caveat=join_notes(fresh.caveat, reason))
        return GuardedFit(self.request, series, model, prediction, caveat=self.caveat)


@dataclass(frozen=True)
class _Request:
    spec: ModelSpec
    treatment: Treatment
    horizon: int

    def fit(self, series: TimeSeries) -> GuardedFit:
        series = series.trimmed()
        guards.refuse_impossible(series, self.spec, self.treatment)
        with np.errstate(all="ignore"):
            try:
                if substitute := guards.find_substitute(series, self.spec, self.treatment):
                    return self._stand_in(series, substitute)
                model = _fit_kind(series, self.spec, self.treatment)
                prediction = _sound_prediction(model, self.horizon)
            except RefusedError:
                raise
            except Exception as error:  # whatever broke, the label reports it
                return self._fall_back(series, f"{self.spec.kind} failed: {_cause(error)}")
        caveat = too_short_for_a_season(series) if _looks_for_a_season(self.spec) else None
        return GuardedFit(self, series, model, prediction, caveat=caveat)

    def _stand_in(self, series: TimeSeries, substitute: guards.Substitute) -> GuardedFit:
        model = substitute.walk.fit(series)
        return GuardedFit(self, series, model, _sound_prediction(model, self.horizon), substitute)

    def _fall_back(self, series: TimeSeries, cause: str) -> GuardedFit:
        for substitute in guards.fallbacks(series, self.treatment, cause):
            try:
                return self._stand_in(series, substitute)
            except ModelError:
                continue
        raise ModelError(
            f"{cause}, and no simple forecast is finite either. "
            "Rescale the series or shorten the horizon."
        )


def _continues(series: TimeSeries, earlier: TimeSeries) -> bool:
    """Whether `series` is `earlier` with more values at its end. Bytes are quick, and match NaN."""
    return series.values[: len(earlier)].tobytes() == earlier.values.tobytes()


def _fit_kind(series: TimeSeries, spec: ModelSpec, treatment: Treatment) -> Fit:
    # Imported on use: a naive forecast should not wait for the compiler.
    if isinstance(spec, ClassicalSpec):
        from nightcast.models.classical.model import fit_classical

        return fit_classical(series, spec, treatment)
    if isinstance(spec, AutoSpec):
        from nightcast.models.auto.model import fit_auto

        return fit_auto(series, spec, treatment)
    if isinstance(spec, SarimaSpec):
        from nightcast.models.sarima.model import fit_sarima

        return fit_sarima(series, spec, treatment)
    if spec.kind == "ets":
        from nightcast.models.ets.model import fit_ets

        return fit_ets(series, treatment)
    if spec.kind == "theta":
        from nightcast.models.theta import fit_theta

        return fit_theta(series, treatment)
    lag = _seasonal_lag(series) if spec.kind == "seasonal_naive" else 1
    return Walk(lag, spec.kind == "drift", guards.stated_transform(treatment)).fit(series)


def _seasonal_lag(series: TimeSeries) -> int:
    lag = season_length(series)
    if lag == 1:
        raise ModelError("annual data has no season")
    if len(series) < 2 * lag:
        raise ModelError(f"too short for a season, which needs {2 * lag} periods")
    return lag


def _looks_for_a_season(spec: ModelSpec) -> bool:
    if isinstance(spec, ClassicalSpec):
        return spec.seasonal == "auto" and spec.fixed is None
    return spec.kind not in guards.SIMPLE_KINDS


def _sound_prediction(model: Fit, horizon: int) -> Prediction:
    prediction = model.predict(horizon)
    if not guards.is_sound(prediction):
        raise ModelError(f"its forecasts do not stay finite for {horizon} periods")
    return prediction


def _cause(error: Exception) -> str:
    message = str(error).partition("\n")[0].rstrip(".")
    return message if isinstance(error, ModelError) else f"{type(error).__name__}: {message}"
