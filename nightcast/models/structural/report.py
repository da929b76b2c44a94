"""What an estimated structural model shows of itself: its effects and its components."""

from typing import get_args

import numpy as np

from nightcast.arrays import Flags
from nightcast.models.decomposition import described
from nightcast.models.details import Coefficient, Components, Effect
from nightcast.models.effects.interventions import outlier
from nightcast.models.regressors import Component, Regressor
from nightcast.models.structural.dynamics import Part
from nightcast.models.structural.forward import forward_selection
from nightcast.models.structural.shocks import Shock
from nightcast.models.structural.shrinkage import Posterior
from nightcast.models.structural.state import State
from nightcast.models.structural.terms import DRIFT
from nightcast.series import TimeSeries

_LISTED_T = 3.5
_MOST_LISTED = 60


def calendar_effects(state: State, posterior: Posterior) -> list[Effect]:
    """The holidays and the days of the month whose effect is clear, and the events."""
    terms, errors = state.sample.terms, np.linalg.norm(posterior.root, axis=0)
    is_holiday = state.sample.is_holiday_term
    is_monthly = np.array([term.regressor.kind == "day_of_month" for term in terms])
    effects = [
        *_clear_days(state, posterior, is_holiday),
        *_clear_days(state, posterior, is_monthly),
    ]
    return effects + [
        Effect(term.regressor.kind, term.regressor.term, size, error, term.regressor.date)
        for term, size, error in zip(terms, posterior.mean, errors, strict=True)
        if term.regressor.component == "events"
    ]


def _clear_days(state: State, posterior: Posterior, is_included: Flags) -> list[Effect]:
    """Terms overlap, as "Christmas Day" and "day off" do, so their sum is restated in a few."""
    terms, design = state.sample.terms, state.sample.design[state.sample.is_observed]
    listed = np.flatnonzero(is_included & [term.is_listed for term in terms])
    overlaps = design[:, listed].T @ design * is_included
    moments = overlaps @ posterior.mean / np.sqrt(np.median(state.variance))
    chosen = sorted(
        forward_selection(overlaps[:, listed], moments, listed, _LISTED_T, _MOST_LISTED)
    )
    rows = np.asarray(np.linalg.solve(overlaps[chosen][:, listed[chosen]], overlaps[chosen]), float)
    sizes, errors = rows @ posterior.mean, np.sqrt(posterior.variance_of(rows))
    return [
        Effect(terms[at].regressor.kind, terms[at].regressor.term, size, error)
        for at, size, error in zip(listed[chosen], sizes, errors, strict=True)
        if abs(size) > _LISTED_T * error
    ]


def shock_effects(state: State) -> list[Effect]:
    pairs = ((_regressor_of(shock, state), shock) for shock in state.shocks)
    return [Effect(r.kind, r.term, shock.size, shock.std_error, r.date) for r, shock in pairs]


def coefficients_of(state: State, posterior: Posterior) -> list[Coefficient]:
    """The dynamics' parameters, which have no standard errors, and the drift in a year."""
    dynamics, drift = state.dynamics, state.sample.terms.index(DRIFT)
    shares = zip(Part, dynamics.variances, strict=True)
    return [
        Coefficient(
            "drift", posterior.mean[drift], float(np.linalg.norm(posterior.root[:, drift]))
        ),
        Coefficient("ar1", dynamics.persistence),
        *(Coefficient(f"{part.name.lower()}_share", share) for part, share in shares if share),
    ]


def components_of(state: State, series: TimeSeries) -> Components:
    """For the whole series, of which the sample is the end. Residuals are the sample's alone."""
    sample = state.sample
    sized = [
        (t.regressor, size)
        for t, size in zip(sample.terms, state.coefficients, strict=True)
        if t is not DRIFT
    ]
    sized += [(_regressor_of(shock, state), shock.size) for shock in state.shocks]
    parts, periods = {part: np.zeros(len(series)) for part in get_args(Component)}, series.periods
    for regressor, size in sized:
        parts[regressor.component] += size * regressor.values(series.calendar, periods)
    residuals = np.full(len(series), np.nan)
    residuals[-len(state.errors) :] = np.where(
        state.is_observed, state.errors * np.median(state.filter.spreads[state.is_observed]), np.nan
    )
    return described(series, residuals, **parts)


def _regressor_of(shock: Shock, state: State) -> Regressor:
    kept = {Part.NOISE: 0.0, Part.CYCLE: round(state.dynamics.persistence, 2), Part.LEVEL: 1.0}
    series = state.sample.series
    return outlier(series.calendar, series.first + shock.position, kept[shock.part])
