"""From a series to an estimated model: its scale, its terms, and the turns of estimation."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from nightcast.countries import WEEKEND, holiday_calendar
from nightcast.information import InformationSet
from nightcast.models.effects.calendar import lunar_holiday
from nightcast.models.effects.interventions import event
from nightcast.models.regressors import RegressorKind
from nightcast.models.seasonality import is_seasonal, too_short_for_a_season
from nightcast.models.structural import terms, tuning
from nightcast.models.structural.dynamics import Dynamics
from nightcast.models.structural.estimate import gain_from_logs, improved_dynamics, misfit, regress
from nightcast.models.structural.fixed_dates import find_fixed_dates
from nightcast.models.structural.holidays import day_off_terms, holiday_terms
from nightcast.models.structural.sample import Sample, recent_part
from nightcast.models.structural.shrinkage import Posterior, Prior
from nightcast.models.structural.state import State
from nightcast.models.structural.terms import DRIFT, Term
from nightcast.models.transform import Transform, WantedTransform
from nightcast.periods import Calendar, Frequency
from nightcast.series import TimeSeries

Kinds = Collection[RegressorKind]

_YEARS_FOR_A_SEASON = 2
_PILOT_ORDERS = 4
# A tie goes to logs, since holidays and shocks mostly scale with the series.
_BENEFIT_OF_THE_DOUBT = 0.01
_LEAST_EVENT_T = 1.6
_LUNAR_KINDS = ("easter", "chinese_new_year")


def select(
    known: InformationSet, wanted: WantedTransform, kinds: Kinds
) -> tuple[Transform, State, Posterior]:
    events = [terms.event_term(event(dated, known.series.calendar)) for dated in known.events]
    events = events if "events" in kinds else []
    series = recent_part(known.series, events)
    events = [term for term in events if _varies_in(series, term)]
    transform, pilot = _better_scale(series, wanted, events)
    chosen = [DRIFT, *_calendar_terms(series, known.country, kinds), *events]
    state, posterior = _first_turn(pilot, chosen)
    kept = _without_weak_events(chosen, posterior)
    if "holidays" in kinds:
        kept += _fixed_date_terms(state, known.country)
    if kept != chosen:
        state, posterior = _first_turn(pilot, kept)
    return transform, *next_turn(robust(state, kinds), posterior.prior, kinds, steps=2)


def next_turn(state: State, prior: Prior, kinds: Kinds, steps: int) -> tuple[State, Posterior]:
    """Improve the dynamics by so many steps, and then the coefficients."""
    state = replace(state, dynamics=improved_dynamics(state, steps))
    posterior = regress(state, prior)
    return robust(State.of(state.sample, state.dynamics, posterior.mean), kinds), posterior


def robust(state: State, kinds: Kinds) -> State:
    """With its shocks, unless the series mostly stands still. Its moves are then all it has."""
    changes = np.diff(state.sample.series.values[state.sample.is_observed])
    return state.with_shocks() if "outliers" in kinds and np.mean(changes == 0) < 0.5 else state


def _better_scale(
    series: TimeSeries, wanted: WantedTransform, events: list[Term]
) -> tuple[Transform, State]:
    """The scale on which a small model has the higher likelihood, and that model."""
    if wanted != "auto" or np.nanmin(series.values) <= 0:
        scale = Transform.LOG if wanted == "log" else Transform.NONE
        return scale, _pilot(scale.apply(series), events)
    in_levels, in_logs = (_pilot(scale.apply(series), events) for scale in Transform)
    if gain_from_logs(in_levels.with_shocks(), in_logs.with_shocks()) > -_BENEFIT_OF_THE_DOUBT:
        return Transform.LOG, in_logs
    return Transform.NONE, in_levels


def _pilot(series: TimeSeries, events: list[Term]) -> State:
    settings = tuning.tuning_for(series.frequency)
    week = 1 if series.frequency is Frequency.WEEKLY else round(series.frequency.season)
    usual = [Dynamics(week, settings.damping, at, at) for at in np.array(settings.usual, float)]
    if usual[1:] and is_seasonal(series):
        usual = usual[:1]
    year = terms.yearly_terms(series.frequency, _PILOT_ORDERS if _has_years(series) else 0)
    sample = Sample(series, (DRIFT, *year, *events))
    bare = State.of(sample, usual[0], np.zeros(len(sample.terms)))
    coefficients = regress(bare, Prior.of(sample.terms)).mean
    starts = (State.of(sample, dynamics, coefficients) for dynamics in usual)
    steps = 2 * len(usual)  # rivals must come nearer to their best before they are compared
    return min((replace(s, dynamics=improved_dynamics(s, steps)) for s in starts), key=misfit)


def _first_turn(pilot: State, chosen: Sequence[Term]) -> tuple[State, Posterior]:
    """No shocks are looked for yet, since a holiday that is not yet known would pass for one."""
    sample = Sample(pilot.sample.series, tuple(chosen))
    so_far = {
        t.regressor.term: b for t, b in zip(pilot.sample.terms, pilot.coefficients, strict=True)
    }
    start = np.array([so_far.get(term.regressor.term, 0.0) for term in chosen])
    posterior = regress(State.of(sample, pilot.dynamics, start), Prior.of(chosen), trusts_all=True)
    return State.of(sample, pilot.dynamics, posterior.mean), posterior


def _calendar_terms(series: TimeSeries, country: str | None, kinds: Kinds) -> Iterator[Term]:
    frequency = series.frequency
    if _has_years(series):
        yield from terms.yearly_terms(frequency, tuning.tuning_for(frequency).harmonics)
        if frequency is not Frequency.WEEKLY:
            yield from terms.weekday_terms(frequency)
    if "trading_days" in kinds:
        yield from terms.monthly_terms(frequency)
    # A holiday that has not been seen yet has its place, and with it a wider interval.
    periods = np.arange(series.first, series.last + round(frequency.per_year))
    for term in _holiday_terms(series.calendar, country, tuple(kinds)):
        if term.regressor.values(series.calendar, periods).any():
            yield term


@lru_cache(maxsize=16)
def _holiday_terms(
    calendar: Calendar, country: str | None, kinds: tuple[RegressorKind, ...]
) -> tuple[Term, ...]:
    """A country's calendar says whether it keeps Chinese New Year, but not always Easter Sunday."""
    found, weekend = list[Term](), WEEKEND
    lunar = [kind for kind in _LUNAR_KINDS if kind in kinds]
    if country and "holidays" in kinds:
        kept = holiday_calendar(country)
        lunar, weekend = [kind for kind in lunar if kind == "easter"], kept.weekend
        found += day_off_terms(kept, calendar)
        for holiday in kept.holidays:
            found += holiday_terms(holiday, "holiday", calendar, weekend)
    for kind in lunar:
        found += holiday_terms(lunar_holiday(kind), kind, calendar, weekend)
    return tuple(found)


def _fixed_date_terms(state: State, country: str | None) -> list[Term]:
    """Short Fourier waves are put back for the search, since they blur such a date."""
    sample, weekend = state.sample, holiday_calendar(country).weekend if country else WEEKEND
    is_wave = np.array([term.family.name.startswith("year") for term in sample.terms])
    regular = state.regular + sample.design @ (state.coefficients * is_wave)
    return [
        term
        for holiday in find_fixed_dates(state, regular)
        for term in holiday_terms(holiday, "fixed_date", sample.series.calendar, weekend)
    ]


def _without_weak_events(chosen: list[Term], posterior: Posterior) -> list[Term]:
    scores = np.abs(posterior.mean) / np.linalg.norm(posterior.root, axis=0)
    return [
        term
        for term, score in zip(chosen, scores, strict=True)
        if term.regressor.component != "events" or score > _LEAST_EVENT_T
    ]


def _varies_in(series: TimeSeries, term: Term) -> bool:
    values = term.regressor.values(series.calendar, series.periods)[~np.isnan(series.values)]
    return bool(np.ptp(values))


def _has_years(series: TimeSeries) -> bool:
    is_long = len(series) >= _YEARS_FOR_A_SEASON * series.frequency.per_year
    return is_long and not too_short_for_a_season(series)
