"""What every kind does alike with predictors. The regression itself is the kind's own."""

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NoReturn, Self, TypeVar

import numpy as np

from nightcast.arrays import Floats
from nightcast.errors import ModelError, RefusedError
from nightcast.information import InformationSet
from nightcast.models.details import Coefficient, Components, Details
from nightcast.models.distribution import Distribution
from nightcast.models.fit import Fit, Label, join_notes
from nightcast.models.model import Model
from nightcast.models.predictors.terms import Terms
from nightcast.models.predictors.uncertainty import forecast_errors, widened
from nightcast.models.regressors import PREDICTOR, Regressor
from nightcast.models.transform import Transform, choose_transform

_Kind = TypeVar("_Kind", bound=Model)


class RegressionFit(Fit):
    """A fit with some regressors that were given to it, and not chosen."""

    @abstractmethod
    def with_given(self, given: tuple[Regressor, ...]) -> "RegressionFit":
        """With these in place of its regressors of the same terms, ready to be carried on."""

    @abstractmethod
    def sizes_of(self, given: tuple[Regressor, ...]) -> Floats:
        """Their coefficients, with NaN for one that the rest of the model leaves no room for."""


def fit_with_predictors(
    model: _Kind,
    known: InformationSet,
    fit_given: Callable[[_Kind, InformationSet, tuple[Regressor, ...]], RegressionFit],
) -> "PredictorFit":
    terms = Terms.of(known)
    terms.refuse_impossible()
    if model.transform == "auto" and _suits_levels_after_all(terms):
        model = replace(model, transform="none")
    return PredictorFit(fit_given(model, _covered(terms), terms.regressors), terms)


@dataclass(frozen=True, eq=False)
class PredictorFit(Fit):
    """`regression` takes the predictors' forecasts for facts. Their uncertainty is added here."""

    regression: RegressionFit
    terms: Terms

    def __post_init__(self) -> None:
        for term, size in zip(self.terms.each, self._sizes, strict=True):
            if np.isnan(size):
                raise RefusedError(
                    f"the predictor {term.name} cannot be told from the model's own trend and "
                    "season. Remove it."
                )

    @property
    def label(self) -> Label:
        label = self.regression.label
        return replace(label, note=join_notes(label.note, self.terms.note))

    def predict(self, horizon: int) -> Distribution:
        forecast = self.regression.predict(horizon)
        added = forecast_errors(self.regression, self.terms, self._sizes, horizon)
        return forecast if added is None else widened(forecast, added)

    def extend(self, known: InformationSet) -> Self:
        terms = Terms.of(known, self.terms.units)
        return self._carried(terms, lambda fit: fit.extend(_covered(terms)))

    def reestimate(self, known: InformationSet) -> Self:
        terms = Terms.of(known, self.terms.units)
        terms.refuse_impossible()
        return self._carried(terms, lambda fit: fit.reestimate(_covered(terms)))

    def details(self) -> Details:
        details, terms = self.regression.details(), {term.key: term for term in self.terms.each}

        def in_own_units(row: Coefficient) -> Coefficient:
            if (term := terms.get(row.term)) is None:
                return row
            unit = self.terms.units[term.path.name]
            return Coefficient(term.name, row.estimate / unit, row.std_error / unit)

        uncovered = np.full(len(self.terms.known.series) - len(self.terms.series), np.nan)
        parts = {
            name: np.append(uncovered, part)
            for name, part in vars(details.components).items()
            if part is not None
        }
        return replace(
            details,
            components=Components(**parts),
            coefficients=tuple(map(in_own_units, details.coefficients)),
            effects=tuple(effect for effect in details.effects if effect.kind != PREDICTOR),
        )

    def to_statsmodels(self) -> NoReturn:
        raise ModelError("a fit with predictors does not convert to statsmodels. Leave them out.")

    @property
    def _sizes(self) -> Floats:
        return self.regression.sizes_of(self.terms.regressors)

    def _carried(self, terms: Terms, step: Callable[[RegressionFit], Fit]) -> Self:
        regression = step(self.regression.with_given(terms.regressors))
        assert isinstance(regression, RegressionFit)
        return replace(self, regression=regression, terms=terms)


def _covered(terms: Terms) -> InformationSet:
    """What is known, with the predictors no longer among the other series."""
    names = {path.name for path in terms.paths}
    related = {name: each for name, each in terms.known.related.items() if name not in names}
    return replace(terms.known, series=terms.series, related=related, predictors=())


def _suits_levels_after_all(terms: Terms) -> bool:
    """Whether a series that would be put in logs is nearer a line in the predictors as it is.

    Compares what the predictors' changes leave of its own, with the logarithm's Jacobian.
    """
    if choose_transform(terms.series, "auto") is Transform.NONE:
        return False
    is_observed = ~np.isnan(terms.series.values)
    levels, moves = terms.series.values[is_observed], np.diff(terms.matrix[is_observed], axis=0)
    design = np.column_stack([moves, np.ones(len(moves))])
    changes = np.diff([levels, np.log(levels)]).T
    in_levels, in_logs = np.abs(changes - design @ np.linalg.lstsq(design, changes)[0]).mean(axis=0)
    return bool(in_levels < in_logs * np.exp(np.log(levels[1:]).mean()))
