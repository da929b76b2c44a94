"""Choosing the trend and the season by least squares."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass

from nightcast.arrays import Floats
from nightcast.errors import ModelError, RefusedError
from nightcast.models.classical.design import (
    Design,
    Dummies,
    Fourier,
    NoSeason,
    Season,
)
from nightcast.models.classical.regression import Regression, regress, without_idle_regressors
from nightcast.models.classical.settings import MAX_TREND_DEGREE, Classical
from nightcast.models.details import Candidate
from nightcast.models.regressors import Regressor
from nightcast.models.seasonality import too_short_for_a_season
from nightcast.periods import Frequency
from nightcast.series import TimeSeries

_HARMONICS = (1, 2, 3, 4, 6, 9, 13, 18)
_VALUES_PER_DEGREE = 4
# A lead of 10 in BIC is "very strong" evidence (Kass and Raftery, 1995).
_LEAD_AGAINST_THE_SOURCE = 10.0


@dataclass(frozen=True, eq=False)
class TrendTrial:
    """A design that was tried. Without a regression, `note` says why it was skipped."""

    design: Design
    regression: Regression | None = None
    note: str | None = None

    def candidate(self, selected: Design) -> Candidate:
        return Candidate(
            stage="trend",
            specification=self.design.name,
            status="ok" if self.regression else "skipped",
            is_selected=self.design.name == selected.name,
            trend=self.design.degree,
            seasonal=self.design.season.kind,
            note=self.note,
            **(asdict(self.regression.criteria) if self.regression else {}),
        )


@dataclass(frozen=True, eq=False)
class TrendChoice:
    best: Regression
    trials: tuple[TrendTrial, ...]
    note: str | None

    @property
    def every_degree(self) -> list[Regression]:
        """The regressions that have the best one's season."""
        season = self.best.design.season
        return [t.regression for t in self.trials if t.regression and t.design.season == season]


def choose_trend(
    series: TimeSeries, settings: Classical, regressors: tuple[Regressor, ...] = ()
) -> TrendChoice:
    """Fit each degree with each form of season, and keep the smallest criterion."""
    seasons, note = _seasons(series, settings)
    trials = _try_designs(series, settings, seasons, regressors)
    if not any(trial.regression for trial in trials) and NoSeason() not in seasons:
        note = f"no season: {trials[0].note}"
        trials += _try_designs(series, settings, [NoSeason()], regressors)
    fits = [trial.regression for trial in trials if trial.regression]
    if not fits:
        raise RefusedError(
            f"trend = {settings.trend[0]} cannot be fitted: {trials[-1].note}. "
            "Lower the degree, or give the series a longer history."
        )
    best = min(fits, key=lambda fit: fit.criteria.by(settings.criterion))
    if series.is_adjusted and settings.seasonal == "auto" and best.design.season.terms:
        best, note = _weigh_against_the_source(best, fits, settings)
    return TrendChoice(best, tuple(trials), note)


def trend_residuals(
    series: TimeSeries, specifications: Iterable[str], settings: Classical
) -> dict[str, Floats]:
    """Least-squares residuals of each trend candidate, named as in `Candidate.specification`.

    `series` is on the model's scale. Other regressors are left out, and so is any name that this
    series cannot be fitted to.
    """
    seasons = [NoSeason(), *_dummies(series), *_fourier(series)]
    wanted = set(specifications)
    designs = _designs(series, range(MAX_TREND_DEGREE + 1), seasons, ())
    trials = [_try(series, settings, design) for design in designs if design.name in wanted]
    return {t.design.name: t.regression.residuals for t in trials if t.regression}


def _seasons(series: TimeSeries, settings: Classical) -> tuple[list[Season], str | None]:
    """The forms of season to try, and the reason if they are not those asked for."""
    none: list[Season] = [NoSeason()]
    if settings.seasonal == "none":
        return none, None
    if series.frequency is Frequency.ANNUAL:
        return none, None if settings.seasonal == "auto" else "annual data has no season"
    if reason := too_short_for_a_season(series):
        return none, reason
    if settings.seasonal == "auto":
        return none + (_dummies(series) or _fourier(series)), None
    if settings.seasonal == "fourier":
        return _fourier(series), None
    if dummies := _dummies(series):
        return dummies, None
    return _fourier(series), "Fourier terms replace dummies, as a year is no whole number of weeks"


def _dummies(series: TimeSeries) -> list[Season]:
    length = series.frequency.season
    return [Dummies(series.calendar)] if length > 1 and length == int(length) else []


def _fourier(series: TimeSeries) -> list[Season]:
    length = series.frequency.season
    return [Fourier(series.calendar, count) for count in _HARMONICS if 2 * count <= length]


def _designs(
    series: TimeSeries,
    degrees: Iterable[int],
    seasons: list[Season],
    regressors: tuple[Regressor, ...],
) -> list[Design]:
    return [
        Design(series.calendar, series.first, len(series), degree, season, regressors)
        for degree in degrees
        for season in seasons
    ]


def _try_designs(
    series: TimeSeries,
    settings: Classical,
    seasons: list[Season],
    regressors: tuple[Regressor, ...],
) -> list[TrendTrial]:
    designs = _designs(series, settings.trend, seasons, regressors)
    return [_try(series, settings, without_idle_regressors(design, series)) for design in designs]


def _try(series: TimeSeries, settings: Classical, design: Design) -> TrendTrial:
    needed = design.width + (_VALUES_PER_DEGREE - 1) * design.degree + 1
    if design.width > 1 and series.n_observed < needed:
        return TrendTrial(design, note=f"it needs {needed} values, not {series.n_observed}")
    try:
        return TrendTrial(design, regress(series, design, settings))
    except ModelError as error:
        return TrendTrial(design, note=str(error))


def _weigh_against_the_source(
    seasonal: Regression, fits: list[Regression], settings: Classical
) -> tuple[Regression, str]:
    """A series that its source calls adjusted keeps a season only on strong evidence."""
    plain = [fit for fit in fits if not fit.design.season.terms]
    rival = min(plain, key=lambda fit: fit.criteria.by(settings.criterion))
    lead = rival.criteria.by(settings.criterion) - seasonal.criteria.by(settings.criterion)
    if lead > _LEAD_AGAINST_THE_SOURCE:
        return seasonal, "a clear season remains, though the source says that it was removed"
    return rival, "no season: the evidence is weak, and the source says that it was removed"
