"""The kind `bvar`: a Bayesian VAR of the target and its related series."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Self

import numpy as np

from nightcast.information import TARGET, InformationSet
from nightcast.models.details import Components, Details
from nightcast.models.distribution import UNBOUNDED, Distribution
from nightcast.models.fit import Fit, Label, join_notes
from nightcast.models.model import Model
from nightcast.models.related import tuning
from nightcast.models.related.conditioning import Moments
from nightcast.models.related.evidence import Evidence
from nightcast.models.related.inputs import Column, Input, select
from nightcast.models.related.system import System
from nightcast.models.related.variable import Variable
from nightcast.models.transform import Transform, choose_transform
from nightcast.series import TimeSeries

_LARGEST_REVISION = 1.25


@dataclass(frozen=True, kw_only=True)
class Bvar(Model):
    kind = "bvar"

    def fit(self, known: InformationSet) -> "BvarFit":
        return self.fit_on(known, {TARGET: choose_transform(known.series, self.transform)})

    def fit_on(self, known: InformationSet, transforms: Mapping[str, Transform]) -> "BvarFit":
        """With the scales of some series settled, as far as their values allow."""
        columns, note = select(known)
        for name, column in columns.items():
            settled = transforms.get(name, column.transform)
            if settled is not column.transform and (
                name == TARGET or not (column.sample.series.values <= 0).any()
            ):
                columns[name] = replace(column, transform=settled)
        system, names = _estimate(tuple(columns.values())), tuple(columns)
        evidence = _evidence(system, names, known)
        return BvarFit(self, names, known, evidence, evidence.last, known, note)


# Enough for every origin of a backtest that chooses afresh at each.
@lru_cache(maxsize=32)
def _estimate(columns: tuple[Column, ...]) -> System:
    return System.estimate([c.sample.series for c in columns], [c.transform for c in columns])


def _evidence(system: System, names: tuple[str, ...], known: InformationSet) -> Evidence:
    """A series that is no longer there counts as one with no values."""
    series = {**known.related, TARGET: known.series}
    inputs = []
    for name, variable in zip(names, system.variables, strict=True):
        one = series[name] if name in series else variable.trend.with_values(np.empty(0))
        inputs.append(Input.of(one))
    return Evidence(system, tuple(inputs))


@dataclass(frozen=True, eq=False)
class BvarFit(Fit):
    """`names` are those of the system's series, and `sample` is what it was estimated on.

    Related values after the period `present` of its finest block are a scenario's.
    """

    model: Bvar
    names: tuple[str, ...]
    known: InformationSet
    evidence: Evidence
    present: int
    sample: InformationSet
    note: str | None

    @property
    def label(self) -> Label:
        name = f"BVAR of {len(self.names)} series"
        form = "in changes" if self.variable.is_differenced else "in levels"
        season = "seasonal" if self.variable.is_seasonal else None
        events = "a BVAR leaves events out" if self.known.events else None
        specification = self.variable.transform.specification(name, form, season)
        return Label(specification, note=join_notes(self.note, events))

    @property
    def variable(self) -> Variable:
        return self._system.variables[self._column]

    @property
    def is_led(self) -> bool:
        """Whether the target's equation has a use for other series."""
        return self._system.equations[self._column].is_led

    @property
    def is_informed(self) -> bool:
        """Whether other series lead the target, or have a value beyond its last."""
        end = self._system.block_of(self._column).end_of(self.known.series.last)
        return self.is_led or self.evidence.last > end

    def predict(self, horizon: int) -> Distribution:
        moments, transform = self.given_all(horizon), self.variable.transform
        bounds = self.model.natural_bounds(self.known.series)
        return Distribution(
            moments.mean,
            np.sqrt(moments.variance),
            transform,
            lambda: moments.covariance,
            bounds=UNBOUNDED if transform is Transform.LOG else bounds,
        )

    def given_all(self, horizon: int) -> Moments:
        return self.evidence.forecast(self._column, horizon, self.present)

    def given_the_past(self, horizon: int) -> Moments:
        """Without what the related series have published beyond the target's last period."""
        target = self.known.series
        past = self.evidence.until(target.calendar.last_day(target.last))
        return past.forecast(self._column, horizon, self.present)

    def given_its_own_past(self, horizon: int) -> Moments:
        return self.evidence.forecast_alone(self._column, horizon)

    def extend(self, known: InformationSet) -> Self:
        return replace(self, known=known, evidence=_evidence(self._system, self.names, known))

    def reestimate(self, known: InformationSet) -> "BvarFit":
        """A few more periods hardly move the estimates, so they are renewed every few only."""
        extended = self.extend(known)
        if extended._is_current:
            return replace(extended, present=extended.evidence.last)
        transforms = (variable.transform for variable in self._system.variables)
        return self.model.fit_on(known, dict(zip(self.names, transforms, strict=True)))

    def details(self) -> Details:
        series = self.variable.transform.apply(self.known.series)
        season = self.variable.season(series.periods)
        errors = self._system.errors(self._column).at(series.periods)
        return Details(Components(series.values - season, season, np.zeros(len(series)), errors))

    @property
    def _system(self) -> System:
        return self.evidence.system

    @cached_property
    def _column(self) -> int:
        return self.names.index(TARGET)

    @property
    def _is_current(self) -> bool:
        """Whether the series are the same ones, and the sample lacks under a lag length of them."""
        step = self._system.block_of(self._column).step
        added = (self.known.series.last - self.sample.series.last) * step
        lags = tuning.LAGS[self._system.variables[0].trend.frequency]
        if not 0 <= added < lags or self.known.related.keys() != self.sample.related.keys():
            return False
        before, now = ({**k.related, TARGET: k.series} for k in (self.sample, self.known))
        return not any(
            _has_other_units(before[name], now[name])
            for name, variable in zip(self.names, self._system.variables, strict=True)
            if variable.transform is Transform.NONE or not variable.is_differenced
        )


def _has_other_units(before: TimeSeries, now: TimeSeries) -> bool:
    """Whether a year of settled values has changed more in size than a revision would."""
    old, new = (one.values[: before.last - one.first - 1][-12:] for one in (before, now))
    sizes = sorted(np.abs(values).sum() for values in (old, new))
    return bool(sizes[1] > _LARGEST_REVISION * sizes[0])
