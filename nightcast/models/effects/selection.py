"""Choosing the regressors that a series' data supports.

They are judged in a reference model that suits most economic series: the airline model of Box and
Jenkins for a seasonal one, and an ARIMA(1,1,1) with drift otherwise.
"""

from collections.abc import Collection, Sequence
from dataclasses import replace
from math import log1p
from typing import NamedTuple

import numpy as np

from nightcast.information import Event
from nightcast.models import tuning
from nightcast.models.arma.parameters import Orders
from nightcast.models.effects.calendar import Group, alternatives, harmonics
from nightcast.models.effects.forward import Candidates
from nightcast.models.effects.holidays import holiday_alternatives, keeps_chinese_new_year
from nightcast.models.effects.interventions import event
from nightcast.models.effects.outliers import critical_value, find_outliers, most_outliers
from nightcast.models.regarima import RegArima, Structure
from nightcast.models.regressors import Regressor, RegressorKind
from nightcast.models.seasonality import is_seasonal, season_length
from nightcast.periods import Frequency
from nightcast.series import TimeSeries

_LEAST_FREEDOM = 8
_VALUES_PER_REGRESSOR = 3
_HARMONICS = (1, 2, 3, 4, 6, 9, 13, 19, 26)
_YEARS_FOR_A_CALENDAR = 3
_YEARS_FOR_HARMONICS = 2
_UNSETTLED_PERIODS = 6


class _Choice(NamedTuple):
    """The forms that one effect may take, of which one at most is kept."""

    penalty: float
    groups: list[Group]


def select_regressors(
    series: TimeSeries,
    kinds: Collection[RegressorKind],
    events: Sequence[Event],
    country: str | None = None,
    given: Sequence[Regressor] = (),
) -> tuple[Regressor, ...]:
    """The calendar effects, outliers and events that are kept, for a series on its scale."""
    chosen = select_with_season(series, kinds, events, country, given).structure.regressors
    return tuple(regressor for regressor in chosen if regressor.component != "seasonal")


def select_with_season(
    series: TimeSeries,
    kinds: Collection[RegressorKind],
    events: Sequence[Event],
    country: str | None = None,
    given: Sequence[Regressor] = (),
) -> RegArima:
    """The reference model with its regressors, the year's harmonics among them for fine data.

    Those that are `given` come first, and are always kept.
    """
    model = _with(_reference_model(series), given)
    choices = _choices(series, kinds, events if "events" in kinds else (), country)
    # Calendar effects and outliers hide each other, so each is chosen again given the other.
    for _ in range(2):
        before = model
        outliers = [r for r in model.structure.regressors if r.component == "outliers"]
        kept = [*given, *_selected(_with(model, [*given, *outliers], turns=0), choices)]
        model = _with(model, [*kept, *outliers])
        if "outliers" in kinds:
            model = _with(model, kept + find_outliers(_with(model, kept, turns=0), series.first))
        if model is before:
            break
    return _without_weak_outliers(model, critical_value(model.sample.n) - 0.5)


def reestimated(model: RegArima, series: TimeSeries, finds_outliers: bool) -> RegArima:
    """The same structure, estimated on later data.

    Outliers belong to the data and not to the structure, so the latest periods are searched again:
    what follows an outlier is what shows its shape. Past the limit, the weakest make way.
    """
    since = model.series.last + 1 - (_UNSETTLED_PERIODS if finds_outliers else 0)
    unsettled = min(since, series.last + 1)
    settled = [
        regressor
        for regressor in model.structure.regressors
        if regressor.component != "outliers" or series.first <= regressor.period < unsettled
    ]
    structure = replace(model.structure, regressors=tuple(settled))
    model = RegArima.estimate(series, structure, model.point, turns=0)
    if finds_outliers and (found := find_outliers(model, since)):
        model = _without_weak_outliers(_with(model, [*settled, *found], turns=0), least_t=0.0)
    return model.refined(turns=1)


def has_whole_season(series: TimeSeries) -> bool:
    """Whether it has a season that lags can model, as that of weekly data cannot be."""
    return series.frequency is not Frequency.WEEKLY and is_seasonal(series)


def _reference_model(series: TimeSeries) -> RegArima:
    if has_whole_season(series):
        airline = Structure(Orders(0, 1, 0, 1, season_length(series)), 1, 1)
        return RegArima.estimate(series, airline, np.array([-0.2, -0.35]), turns=1)
    plain = Structure(Orders(1, 1), 1, has_constant=True)
    return RegArima.estimate(series, plain, np.array([-0.2, -0.1]), turns=1)


def _with(model: RegArima, regressors: Sequence[Regressor], turns: int = 1) -> RegArima:
    if tuple(regressors) == model.structure.regressors:
        return model
    structure = replace(model.structure, regressors=tuple(regressors))
    return RegArima.estimate(model.series, structure, model.point, turns)


def _choices(
    series: TimeSeries,
    kinds: Collection[RegressorKind],
    events: Sequence[Event],
    country: str | None = None,
) -> list[_Choice]:
    frequency, penalty = series.frequency, tuning.ENTRY_PENALTY[series.is_adjusted]
    years = series.n_observed / frequency.per_year
    choices = []
    if frequency.per_year > 12 and years >= _YEARS_FOR_HARMONICS:
        choices.append((penalty, [harmonics(frequency, count) for count in _HARMONICS]))
    choices += [(tuning.EVENT_PENALTY, [(event(dated, series.calendar),)]) for dated in events]
    if years >= _YEARS_FOR_A_CALENDAR:
        extra = tuning.EXTRA_PENALTIES
        if country and "holidays" in kinds and not series.is_adjusted:
            holidays = holiday_alternatives(country, series.calendar)
            choices += [(penalty + extra["holidays"], groups) for groups in holidays]
            extra = {} if keeps_chinese_new_year(country) else extra
        choices += [(penalty + extra.get(k, 0), alternatives(k, frequency)) for k in kinds]
    return [_Choice(penalty, groups) for penalty, groups in choices if groups]


def _selected(model: RegArima, choices: list[_Choice]) -> list[Regressor]:
    """Admit the group that most lowers the penalised deviance, until none that is left does."""
    by_term = {(r.kind, r.term): r for _, groups in choices for group in groups for r in group}
    if not by_term:
        return []
    column_of = {key: column for column, key in enumerate(by_term)}
    entries = [
        (choice, [column_of[r.kind, r.term] for r in group])
        for choice, (_, groups) in enumerate(choices)
        for group in groups
    ]
    regressors, admitted = list(by_term.values()), list[int]()
    candidates = Candidates.of(model, regressors)

    def improvement(entry: tuple[int, list[int]]) -> float:
        choice, columns = entry
        freedom = model.freedom - len(admitted) - len(columns)
        if freedom < _LEAST_FREEDOM + _VALUES_PER_REGRESSOR * len(columns):
            return -np.inf
        fall = -freedom * log1p(-min(candidates.gain(columns), 1 - 1e-12))
        return fall - choices[choice].penalty - tuning.REGRESSOR_PENALTY * len(columns)

    while entries and improvement(best := max(entries, key=improvement)) > 0:
        candidates.add(best[1])
        admitted += best[1]
        entries = [entry for entry in entries if entry[0] != best[0]]
    return [regressors[column] for column in sorted(admitted)]


def _without_weak_outliers(model: RegArima, least_t: float) -> RegArima:
    """Drop, weakest first, those that are too many, or that later choices have made redundant."""
    while regressors := list(model.structure.regressors):
        variances = model.sigma2 * model.unit_covariance.diagonal()
        statistics = np.abs(model.coefficients) / np.sqrt(variances)
        outliers = [
            i for i, regressor in enumerate(regressors) if regressor.component == "outliers"
        ]
        weakest = min(outliers, key=lambda i: statistics[i], default=None)
        has_room = len(outliers) <= most_outliers(model)
        if weakest is None or (has_room and statistics[weakest] >= least_t):
            break
        del regressors[weakest]
        model = _with(model, regressors, turns=0)
    return model
