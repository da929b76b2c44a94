"""All the prior adjustments of one information set, in the order in which they are made."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Self

from nightcast.information import InformationSet, ShapeName
from nightcast.models.details import Details
from nightcast.models.distribution import UNBOUNDED, Distribution
from nightcast.models.fit import join_notes
from nightcast.models.guards import MIN_VALUES
from nightcast.models.kinds import SIMPLE_KINDS
from nightcast.models.model import Model
from nightcast.models.shapes import seasons, zeros
from nightcast.models.shapes.adjustment import Adjustment
from nightcast.models.shapes.rescaled import Rescaled
from nightcast.models.shapes.running_total import running_total
from nightcast.models.shapes.stated_events import stated_events
from nightcast.models.transform import Transform
from nightcast.series import TimeSeries

_DETECTORS: dict[ShapeName, Callable[[TimeSeries], Adjustment | None]] = {
    "discontinued": zeros.discontinued,
    "launch": zeros.launch,
    "running_total": running_total,
    "closure": zeros.closure,
    "new_season": seasons.new_season,
    "short_season": seasons.short_season,
}
_SEASONS: set[ShapeName] = {"new_season", "short_season"}


@dataclass(frozen=True, eq=False)
class PriorAdjustments:
    """The model is fitted to `regular`, which for most series is `known` itself."""

    known: InformationSet
    regular: InformationSet
    steps: tuple[Adjustment, ...]

    @classmethod
    def of(cls, model: Model, known: InformationSet) -> Self:
        """A benchmark or a model that the user spelt out takes the series as it is."""
        series, steps = known.series, []
        if stated := [event for event in known.events if event.size]:
            steps.append(stated_events(series, stated))
            series = steps[0].regular
        if model.kind not in SIMPLE_KINDS and not model.is_stated and model.needs_a_sample:
            # What looks like a season may be a predictor's effect, which has to stay in.
            wanted = set(known.detect) - (_SEASONS if known.predictors else set())
            for shape, detect in _DETECTORS.items():
                step = detect(series) if shape in wanted and len(series) else None
                if step and step.regular.n_observed >= MIN_VALUES:
                    steps.append(step)
                    series = step.regular
        if not steps:
            return cls(known, known, ())
        events = tuple(event for event in known.events if not event.size)
        return cls(known, replace(known, series=series, events=events, detect=()), tuple(steps))

    @property
    def names(self) -> list[str]:
        return [step.name for step in self.steps]

    @property
    def lead(self) -> int:
        """How many periods sooner the regular series ends."""
        return self.known.series.last - self.regular.series.last

    @property
    def note(self) -> str | None:
        (lowest, highest), last = self.known.bounds, self.known.series.values[-1]
        outside = (
            None if lowest <= last <= highest else f"the last value, {last:g}, is out of bounds"
        )
        return join_notes(*(step.note for step in self.steps), outside)

    def restore(self, forecast: Distribution) -> Distribution:
        for step in reversed(self.steps):
            forecast = step.restore(forecast)
        bounds = self.known.bounds
        return forecast if bounds == UNBOUNDED else Rescaled.within(forecast, bounds)

    def restore_details(self, details: Details, transform: Transform) -> Details:
        for step in reversed(self.steps):
            details = step.restore_details(details, transform)
        return details
