"""A dry run: pulls the data and says what a run would do, without storing anything."""

from contextlib import nullcontext
from dataclasses import dataclass
from typing import Literal

from nightcast.pipeline.decisions import Decision, decide
from nightcast.pipeline.deliveries import deliver_each
from nightcast.pipeline.ingest import ingest
from nightcast.pipeline.night import Night
from nightcast.pipeline.plan import Plan
from nightcast.storage.attempts import run_lock
from nightcast.storage.connection import explained_failures
from nightcast.storage.runs import NO_RUN, moment_after_last_run
from nightcast.storage.warehouse import inspect_warehouse, warehouse_path


@dataclass(frozen=True, order=True)
class Intention:
    series_id: str
    action: Literal["refit", "reuse", "fail", "remove"]
    reason: str


def preview(plan: Plan) -> list[Intention]:
    database = plan.job.database
    lock = run_lock(database) if warehouse_path(database).exists() else nullcontext()
    with lock, inspect_warehouse(database) as connection, explained_failures(database):
        night = Night(plan, connection, NO_RUN, moment_after_last_run(connection, plan.clock()))
        ingest(night, deliver_each, is_dry=True)
        return sorted(
            [
                *(_intention(decision, plan) for decision in decide(night)),
                *(Intention(s.series_id, "fail", str(s.message)) for s in night.states.values()),
                *(Intention(s.series_id, "remove", "no longer configured") for s in night.dropped),
            ]
        )


def _intention(decision: Decision, plan: Plan) -> Intention:
    series_id, options = decision.target.state.series_id, plan.options
    reason = f"as of {options.as_of}" if options.as_of else decision.reason
    if decision.reusable is None:
        return Intention(series_id, "refit", f"--force; {reason}" if options.force else reason)
    if decision.reusable != decision.previous:
        reason += "; an earlier result matches"
    return Intention(series_id, "reuse", reason)
