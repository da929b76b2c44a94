"""Trying a grid of cycles, and choosing one: white residuals first, then the smallest criterion."""

from collections.abc import Callable
from dataclasses import dataclass
from math import inf, isnan, nan
from typing import Literal

from nightcast.models import diagnostics
from nightcast.models.classical.cycle import Shape
from nightcast.models.classical.estimators import Estimator
from nightcast.models.classical.orders import carried_shapes, values_needed
from nightcast.models.classical.profile import Estimate
from nightcast.models.classical.regression import Regression
from nightcast.models.classical.settings import Classical
from nightcast.models.classical.stability import instability
from nightcast.models.details import Candidate

_BOX_NAMES = {"ljung_box": "Ljung-Box", "box_pierce": "Box-Pierce"}
_UNTESTED = diagnostics.BoxTest(nan, nan)


@dataclass(frozen=True, eq=False)
class Trial:
    """One cell of a grid."""

    regression: Regression
    shape: Shape
    status: Literal["ok", "unstable", "not_converged", "failed", "skipped"]
    note: str | None = None
    estimate: Estimate | None = None
    box: diagnostics.BoxTest = _UNTESTED


@dataclass(frozen=True, eq=False)
class Grid:
    """The cells that one estimator tried. `stage` names them among the candidates."""

    stage: str
    estimator: Estimator
    settings: Classical
    trials: tuple[Trial, ...]

    @property
    def usable(self) -> list[Trial]:
        return [trial for trial in self.trials if trial.status == "ok"]

    def selected(self) -> tuple[Estimate, str | None] | None:
        """The best usable estimate, with a caveat if it leaves autocorrelation behind."""
        level = self.settings.box_level
        passed = [trial for trial in self.usable if trial.box.p_value >= level or not level]
        leader = min(passed or self.usable, key=self._criterion, default=None)
        if leader is None or (best := leader.estimate) is None:
            return None
        if passed or all(isnan(trial.box.p_value) for trial in self.usable):
            return best, None
        test = _BOX_NAMES[self.settings.box_test]
        return best, f"no candidate's residuals pass the {test} test at {level:g}"

    def breakdown(self) -> str | None:
        """Why this grid's choice should not be trusted, if so."""
        tried = [trial for trial in self.trials if trial.status != "skipped"]
        mixed = [trial for trial in tried if trial.shape.p and trial.shape.q]
        if mixed and all(trial.status == "failed" for trial in mixed):
            return "every mixed fit failed"
        # Without this, a series with a unit root would be left to a pure MA, and jump to its mean.
        essential = [trial for trial in tried if trial.shape.p] or tried
        if any(trial.status == "ok" for trial in essential):
            return None
        # A d can stand in for the AR terms, as long as they would not fit better.
        leader = min(tried, key=self._criterion)
        if leader.shape.has_d and leader.status == "ok":
            return None
        first = f"{essential[0].shape.name}: {essential[0].note}"
        return first if len(tried) == 1 else f"no fit that could serve is usable ({first})"

    def candidates(self, selected: Estimate) -> list[Candidate]:
        return [self._candidate(trial, selected) for trial in self.trials]

    def _criterion(self, trial: Trial) -> float:
        return trial.estimate.criteria.by(self.settings.criterion) if trial.estimate else inf

    def _candidate(self, trial: Trial, selected: Estimate) -> Candidate:
        design = trial.regression.design
        return Candidate(
            stage=self.stage,
            specification=trial.shape.name + self.estimator.suffix,
            status=trial.status,
            is_selected=trial.estimate is selected,
            trend=design.degree,
            seasonal=design.season.kind,
            p=trial.shape.p,
            q=trial.shape.q,
            box_q=trial.box.statistic,
            box_p=trial.box.p_value,
            note=trial.note,
            **(vars(trial.estimate.criteria) if trial.estimate else {}),
        )


def try_grid(
    regressions: list[Regression],
    shapes: list[Shape],
    estimator: Estimator,
    settings: Classical,
    stage: str = "arma",
    objection: Callable[[Estimate], str | None] = instability,
) -> Grid:
    """Estimate each shape on each regression, on one sample and with one Box test for all."""
    widest = max(regressions, key=lambda regression: len(regression.fitted))
    carried = carried_shapes(shapes, widest)
    most_fitted = max(shape.n_free for shape in carried) * settings.box_adjust
    frequency = widest.design.calendar.frequency
    lags = settings.box_lags or diagnostics.box_lags(widest.n, frequency, most_fitted)
    judge = _Judge(settings, min(lags, widest.n - 1), objection)
    trials = []
    for regression in regressions:
        found = dict(zip(carried, estimator.search(regression, carried), strict=True))
        trials += [
            judge(regression, shape, found[shape])
            if shape in found
            else Trial(regression, shape, "skipped", f"needs {values_needed(shape, widest)} values")
            for shape in shapes
        ]
    return Grid(stage, estimator, settings, tuple(trials))


@dataclass(frozen=True)
class _Judge:
    settings: Classical
    box_lags: int
    objection: Callable[[Estimate], str | None]

    def __call__(self, regression: Regression, shape: Shape, estimate: Estimate | None) -> Trial:
        if estimate is None:
            return Trial(regression, shape, "failed", "the likelihood could not be evaluated")
        box, n_fitted = _UNTESTED, shape.n_free * self.settings.box_adjust
        if not regression.is_exact:
            box = diagnostics.box_test(
                estimate.errors, self.box_lags, n_fitted, self.settings.box_test
            )
        if reason := self.objection(estimate):
            return Trial(regression, shape, "unstable", reason, estimate, box)
        if not estimate.is_converged:
            reason = "the search ran out of steps"
            return Trial(regression, shape, "not_converged", reason, estimate, box)
        is_untestable = 0 < self.box_lags <= n_fitted
        note = f"{self.box_lags} lags leave the Box test no freedom" if is_untestable else None
        return Trial(regression, shape, "ok", note, estimate, box)
