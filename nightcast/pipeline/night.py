"""A run in progress: what it has open, and what it has found so far."""

import datetime as dt
from dataclasses import dataclass, field, replace
from functools import cached_property

from nightcast.config.job import SeriesEntry
from nightcast.pipeline.plan import Plan
from nightcast.storage.connection import Connection
from nightcast.storage.editions import Edition
from nightcast.storage.results import Inputs
from nightcast.storage.states import SeriesState, published_states


@dataclass(frozen=True, slots=True)
class Target:
    """A series whose data is in, and that is ready to be forecast. It holds no values."""

    entry: SeriesEntry
    state: SeriesState
    edition: Edition
    inputs: Inputs


@dataclass
class Night:
    """Only a few small records are kept for each series, so that its values can stream."""

    plan: Plan
    connection: Connection
    run_id: int
    started_at: dt.datetime
    targets: dict[str, Target] = field(default_factory=dict)
    states: dict[str, SeriesState] = field(default_factory=dict)
    fitted: int = 0
    caveats: dict[str, str] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)

    @cached_property
    def previous(self) -> dict[str, SeriesState]:
        """Each series as the last run left it."""
        return published_states(self.connection)

    @cached_property
    def previous_ids(self) -> dict[str, list[str]]:
        """The series that each config entry gave in the last run."""
        ids: dict[str, list[str]] = {}
        for state in self.previous.values():
            if state.status != "removed":
                ids.setdefault(state.entry, []).append(state.series_id)
        return ids

    @property
    def dropped(self) -> list[SeriesState]:
        """The series on show that a run of the whole config has not met."""
        if self.plan.options.series or self.plan.options.as_of:
            return []
        on_show = (state for state in self.previous.values() if state.status != "removed")
        return [state for state in on_show if not self.has_seen(state.series_id)]

    def has_seen(self, series_id: str) -> bool:
        return series_id in self.targets or series_id in self.states

    def fail_to_get(self, entry: SeriesEntry, series_id: str, message: str) -> None:
        """Mark a series that has no usable data. It keeps its last data and forecast."""
        blank = SeriesState(series_id, entry.name, entry.source.source, "failed")
        kept = self.previous.get(series_id)
        state = kept if kept and kept.feed else blank
        self.states[series_id] = replace(state, entry=entry.name, status="failed", message=message)

    def fail_to_forecast(self, target: Target, message: str) -> None:
        """Mark a series that has its new data, and keeps its last forecast."""
        state = replace(target.state, status="failed", message=message, basis=None)
        if kept := self.previous.get(state.series_id):
            state = replace(state, basis=kept.basis, result_id=kept.result_id)
        self.states[state.series_id] = state

    def settle(self, target: Target, result_id: int) -> None:
        self.states[target.state.series_id] = replace(target.state, result_id=result_id)
