"""Decides which series need a fit, and can say why."""

import json
from collections.abc import Iterator
from dataclasses import dataclass

from nightcast.pipeline.batches import batched
from nightcast.pipeline.night import Night, Target
from nightcast.storage.results import StoredResult, results_by_id, results_by_key

_SERIES_PER_LOOKUP = 2_000


@dataclass(frozen=True, slots=True)
class Decision:
    """`previous` is the result that the series shows now; `reusable` one that has its key."""

    target: Target
    previous: StoredResult | None
    has_same_basis: bool
    reusable: StoredResult | None

    @property
    def reason(self) -> str:
        """What differs from the result that the series shows now."""
        old, new = self.previous, self.target.inputs
        if old is None:
            return "no forecast yet"
        if old.key == new.key:
            return "nothing changed"
        causes = []
        if old.data_digest != new.data_digest:
            causes.append(self._data_change(old))
        if old.settings != new.settings:
            before, after = json.loads(old.settings), json.loads(new.settings)
            keys = sorted(key for key in before | after if before.get(key) != after.get(key))
            causes.append(f"settings changed: {', '.join(keys)}")
        if old.engine_version != new.engine_version:
            causes.append("new engine version")
        return "; ".join(causes) or "vintages changed"

    def _data_change(self, old: StoredResult) -> str:
        if not self.has_same_basis:
            return "source, frequency or start changed"
        return "new data" if self.target.inputs.last_period > old.last_period else "revised data"


def decide(night: Night) -> Iterator[Decision]:
    for targets in batched(night.targets.values(), _SERIES_PER_LOOKUP):
        states = [night.previous.get(target.state.series_id) for target in targets]
        shown = results_by_id(night.connection, {s.result_id for s in states if s and s.result_id})
        keys = {target.inputs.key for target in targets}
        stored = {} if night.plan.options.force else results_by_key(night.connection, keys)
        for target, state in zip(targets, states, strict=True):
            previous = shown[state.result_id] if state and state.result_id else None
            reusable = stored.get(target.inputs.key)
            # Of two results with one key, keep to the one on show, so that nothing is recorded.
            if reusable and previous and previous.key == reusable.key:
                reusable = previous
            has_same_basis = state is not None and state.basis == target.state.basis
            yield Decision(target, previous, has_same_basis, reusable)
