"""A predictor on the target's calendar: known as far as it goes, and forecast from there on."""

from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import Self

import numpy as np

from nightcast.arrays import Flags, Floats, Ints
from nightcast.errors import ModelError, RefusedError
from nightcast.information import InformationSet
from nightcast.models.decomposition import filled
from nightcast.models.guarded import GuardedFit, fit_model
from nightcast.models.kinds import model_of
from nightcast.models.related.coarsening import on_calendar
from nightcast.models.related.inputs import Input
from nightcast.periods import Calendar, Frequency
from nightcast.series import TimeSeries

_MONTHS = Calendar(Frequency.MONTHLY)


@dataclass(frozen=True, eq=False)
class Path:
    """`series` keeps its own calendar, and `past` is its part up to the target's last period.

    A target's period has the mean of the finer periods in it, or the value of the one around it.
    """

    name: str
    series: TimeSeries
    past: TimeSeries
    calendar: Calendar
    country: str | None
    _forecasts: dict[int, tuple[Floats, Floats]] = field(default_factory=dict)

    @classmethod
    def of(cls, name: str, known: InformationSet) -> Self:
        target = known.series
        series = known.related.get(name, target.with_values(np.empty(0))).trimmed()
        if series.frequency.per_year > _MONTHS.frequency.per_year >= target.frequency.per_year:
            series = on_calendar(series, _MONTHS)
        last_day = target.calendar.last_day(target.last)
        present = int(series.calendar.periods(last_day))
        if not len(past := series.between(last=present).trimmed()):
            raise RefusedError(
                f"the predictor {name} has no value up to {last_day}. Give it a longer history."
            )
        if present - past.last > series.frequency.default_horizon:
            raise RefusedError(
                f"the predictor {name} stops at {past.dates[-1]}, long before the series does. "
                "Bring it up to date, or remove it."
            )
        return cls(name, series, past, target.calendar, known.country)

    @property
    def first(self) -> int:
        """The first of the target's periods that it covers."""
        period = self.calendar.periods(self.series.calendar.dates([self.series.first]))
        return int(period[0] + (self._own(period).min() < self.series.first))

    def is_forecast(self, periods: Ints) -> Flags:
        own = self._own(periods)
        return np.asarray(((own > self.past.last) & np.isnan(self.series.at(own))).any(axis=1))

    def at(self, periods: Ints) -> Floats:
        own, series = self._own(periods), self._unbroken
        if (steps := int(own.max()) - series.last) > 0:
            is_forecast = self.is_forecast(periods).any()
            later = self._forecast(steps)[0] if is_forecast else self._stated(steps)
            series = series.with_values(np.append(series.values, later))
        return np.asarray(series.at(own).mean(axis=1))

    def covariance(self, periods: Ints) -> Floats:
        """Of the errors in `at`, for periods of which some are forecast."""
        steps = self._own(periods) - self._unbroken.last
        covariance = self._forecast(int(steps.max()))[1]
        weights = (steps[:, :, None] == np.arange(1, len(covariance) + 1)).mean(axis=1)
        return np.asarray(weights @ covariance @ weights.T)

    def surprises(self, periods: Ints) -> Floats:
        """Its past one-step errors, and 0 where there is none."""
        errors = self.past.with_values(self._fit.details().components.residual)
        return np.asarray(np.nan_to_num(errors.at(self._own(periods))).mean(axis=1))

    def _own(self, periods: Ints) -> Ints:
        """A row of its own periods for each of the target's."""
        last_days = self.calendar.dates(periods)
        if self.calendar.frequency.per_year <= _MONTHS.frequency.per_year:
            last_days = self.calendar.dates(periods + 1) - 1
        count = round(self.series.frequency.per_year / self.calendar.frequency.per_year)
        return self.series.calendar.periods(last_days)[:, None] - np.arange(max(count, 1))

    @cached_property
    def _unbroken(self) -> TimeSeries:
        """The past with its gaps filled in, and what follows it up to the first gap."""
        later = self.series.between(self.past.last + 1).values
        count = int(np.isnan(np.append(later, np.nan)).argmax())
        return self.past.with_values(np.append(filled(self.past), later[:count]))

    def _stated(self, steps: int) -> Floats:
        return self.series.at(self._unbroken.future_periods(steps))

    @property
    def _fit(self) -> GuardedFit:
        try:
            return _fit_to(Input.of(self.past), self.country)
        except ModelError as error:
            raise RefusedError(f"the predictor {self.name} cannot be forecast: {error}") from None

    def _forecast(self, steps: int) -> tuple[Floats, Floats]:
        """Its next values and their covariance. Values stated beyond a gap bear on those before."""
        reach = steps + self.series.frequency.default_horizon
        steps = max(steps, min(self.series.last - self._unbroken.last, reach))
        if steps not in self._forecasts:
            fit, last = self._fit, self._unbroken.last
            if last > self.past.last:
                fit = fit.extend(fit.known.with_series(self.series.between(last=last)))
            self._forecasts[steps] = _given(fit, self._stated(steps))
        return self._forecasts[steps]


@lru_cache(maxsize=16)  # models, scenarios and news all ask for the same few
def _fit_to(past: Input, country: str | None) -> GuardedFit:
    return fit_model(model_of("auto"), InformationSet(past.series, country=country))


def _given(fit: GuardedFit, stated: Floats) -> tuple[Floats, Floats]:
    """The normal approximation to the fit's forecast, given those of `stated` that are not NaN.

    The weights come from the model's own dynamics, which calibrated intervals would distort.
    """
    forecast, is_stated = fit.predict(len(stated)), ~np.isnan(stated)
    low, centre, high = forecast.values_at(np.outer([-1, 0, 1], np.ones(len(stated))))
    dynamics = forecast.covariance()
    links = np.linalg.pinv(dynamics[is_stated][:, is_stated], hermitian=True)
    slopes = centre if forecast.transform == "log" else np.ones(len(stated))
    weights = np.zeros(dynamics.shape)
    weights[:, is_stated] = slopes[:, None] * (dynamics[:, is_stated] @ links) / slopes[is_stated]
    left = (np.eye(len(stated)) - weights) * (high - low) / 2
    left[is_stated] = 0
    centre = centre + weights @ np.nan_to_num(stated - centre)
    return np.where(is_stated, stated, centre), left @ forecast.correlation() @ left.T
