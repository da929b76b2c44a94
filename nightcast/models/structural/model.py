"""The fit that `auto` gives weekly, business-daily and daily data."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Self

import numpy as np

from nightcast.information import InformationSet
from nightcast.models.auto.distribution import HalfSkewed
from nightcast.models.details import Coefficient, Details, MemberSummary
from nightcast.models.distribution import UNBOUNDED, Distribution
from nightcast.models.effects.interventions import left_out
from nightcast.models.fit import Fit, Label, join_notes
from nightcast.models.patterns import is_constant
from nightcast.models.regressors import describe
from nightcast.models.structural import report, tuning
from nightcast.models.structural.intervals import error_loadings
from nightcast.models.structural.projection import Projection
from nightcast.models.structural.sample import Sample, recent_part
from nightcast.models.structural.selection import next_turn, robust, select
from nightcast.models.structural.shrinkage import Posterior
from nightcast.models.structural.state import State
from nightcast.models.transform import Transform
from nightcast.periods import Frequency
from nightcast.series import TimeSeries

if TYPE_CHECKING:
    from nightcast.models.auto.model import Auto

_LEAST_VALUES = 56
_SUGGESTION = 'set country, such as "US", to allow for holidays'


def suits(series: TimeSeries) -> bool:
    """Whether it is finer than monthly, with enough recent values to tell the parts apart."""
    if series.frequency.per_year <= Frequency.MONTHLY.per_year:
        return False
    recent = recent_part(series)
    return recent.n_observed >= _LEAST_VALUES and not is_constant(recent.values)


def fit_structural(model: "Auto", known: InformationSet) -> "StructuralFit":
    transform, state, posterior = select(known, model.transform, model.regressors)
    regressors = [term.regressor for term in state.sample.terms]
    # Every term is in the model, but most are shrunk to nothing and would only mislead.
    shown = {"harmonic", *(effect.kind for effect in report.calendar_effects(state, posterior))}
    kinds = describe(regressor for regressor in regressors if regressor.kind in shown)
    events = known.events if "events" in model.regressors else ()
    is_daily = known.series.frequency is not Frequency.WEEKLY
    wants_a_country = is_daily and not known.country and "holidays" in model.regressors
    note = join_notes(
        left_out(events, regressors, known.series), _SUGGESTION if wants_a_country else None
    )
    label = Label(transform.specification("structural", *kinds), note=note)
    return StructuralFit(model, known.series, transform, state, posterior, label)


@dataclass(frozen=True, eq=False)
class StructuralFit(Fit):
    model: "Auto"
    series: TimeSeries
    transform: Transform
    state: State
    posterior: Posterior
    chosen: Label

    @property
    def label(self) -> Label:
        return self.chosen

    def predict(self, horizon: int) -> Distribution:
        projection = Projection(self.state, horizon)
        loadings = error_loadings(projection, self.posterior)
        is_log = self.transform is Transform.LOG
        bounds = UNBOUNDED if is_log else self.model.natural_bounds(self.series)
        return HalfSkewed(
            projection.centre.clip(*bounds),
            np.linalg.norm(loadings, axis=1),
            self.transform,
            lambda: loadings @ loadings.T,
            tuning.TAIL_DF,
            bounds,
        )

    def extend(self, known: InformationSet) -> Self:
        terms = self.state.sample.terms
        sample = Sample(recent_part(self.transform.apply(known.series), terms), terms)
        state = State.of(sample, self.state.dynamics, self.state.coefficients)
        return replace(self, series=known.series, state=robust(state, self.model.regressors))

    def reestimate(self, known: InformationSet) -> Self:
        carried = self.extend(known)
        state, posterior = next_turn(carried.state, self.posterior.prior, self.model.regressors, 1)
        return replace(carried, state=state, posterior=posterior)

    def details(self) -> Details:
        effects = report.calendar_effects(self.state, self.posterior)
        effects += report.shock_effects(self.state)
        coefficients = report.coefficients_of(self.state, self.posterior)
        coefficients += [Coefficient(each.term, each.estimate, each.std_error) for each in effects]
        return Details(
            components=report.components_of(self.state, self.transform.apply(self.series)),
            coefficients=tuple(coefficients),
            effects=tuple(effects),
            members=(MemberSummary("structural", 1.0, self.label.specification),),
        )
