"""The second stage: gives every target a result, reusing what it can."""

import logging
import math
from dataclasses import asdict

from nightcast.pipeline.assignments import Assignment, Dispatcher, Outcome, Publication
from nightcast.pipeline.batches import batched
from nightcast.pipeline.decisions import Decision, decide
from nightcast.pipeline.ingest import model_data
from nightcast.pipeline.night import Night
from nightcast.results import Analysis
from nightcast.storage.connection import transaction
from nightcast.storage.editions import load_histories
from nightcast.storage.results import StoredResult, next_result_id, published_points, save_results
from nightcast.storage.states import save_changes

# A signal waits for the batches in hand, and each is held in memory, so they stay small.
_LARGEST_BATCH = 20
_BATCHES_PER_WORKER = 4
_log = logging.getLogger(__name__)


def settle_unchanged(night: Night) -> list[Decision]:
    """Point series at stored results where no forecast moves. Returns the work that is left."""
    work = []
    for decision in decide(night):
        reusable = decision.reusable
        if reusable and _previous(night, decision) in (None, reusable):
            night.settle(decision.target, reusable.result_id)
        else:
            work.append(decision)
    return work


def forecast(night: Night, work: list[Decision], dispatcher: Dispatcher, workers: int = 1) -> None:
    """Stream the work through `dispatcher`, storing each batch as it comes back."""
    _log.info("Forecasting %d series.", len(work))
    size = min(math.ceil(len(work) / (_BATCHES_PER_WORKER * workers)), _LARGEST_BATCH)
    show, done = night.plan.progress or (lambda done, total: None), 0
    show(done, len(work))
    for outcomes in dispatcher(_assignments(night, batch) for batch in batched(work, size)):
        _store(night, outcomes)
        done += len(outcomes)
        show(done, len(work))


def _previous(night: Night, decision: Decision) -> StoredResult | None:
    """The result that this run replaces. An --as-of run replaces none."""
    return None if night.plan.options.as_of else decision.previous


def _assignments(night: Night, decisions: list[Decision]) -> list[Assignment]:
    histories = load_histories(night.connection, {d.target.edition for d in decisions})
    results = {r.result_id for d in decisions for r in (_previous(night, d), d.reusable) if r}
    points = published_points(night.connection, results)

    def publication(result: StoredResult | None, has_same_basis: bool) -> Publication | None:
        return Publication(result, points[result.result_id], has_same_basis) if result else None

    assignments = []
    for decision in decisions:
        target = decision.target
        history = histories[target.edition.edition_id]
        series, vintages = model_data(target.entry, history, night.plan.options.as_of)
        assignments.append(
            Assignment(
                target.state.series_id,
                series,
                vintages,
                target.entry.settings,
                target.inputs,
                previous=publication(_previous(night, decision), decision.has_same_basis),
                reusable=publication(decision.reusable, True),
            )
        )
    return assignments


def _store(night: Night, outcomes: list[Outcome]) -> None:
    first_id = next_result_id(night.connection)
    analyses: dict[StoredResult, Analysis] = {}
    for outcome in outcomes:
        target, analysis = night.targets[outcome.series_id], outcome.analysis
        if analysis is not None:
            result = StoredResult(
                **asdict(target.inputs),
                result_id=first_id + len(analyses),
                published_model=analysis.published_model,
                forecast_digest=outcome.forecast_digest,
                warnings="\n".join(analysis.warnings) or None,
            )
            analyses[result] = analysis
            night.settle(target, result.result_id)
            if analysis.warnings:
                night.caveats[outcome.series_id] = " ".join(analysis.warnings)
        elif outcome.reused_id is not None:
            night.settle(target, outcome.reused_id)
        else:
            night.fail_to_forecast(target, str(outcome.failure))
    with transaction(night.connection):
        save_results(night.connection, night.run_id, analyses)
        save_changes(night.connection, night.run_id, (c for o in outcomes for c in o.changes))
    night.fitted += len(analyses)
