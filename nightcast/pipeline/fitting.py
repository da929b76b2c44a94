"""The work on one batch of series, which needs neither the database nor the network."""

from collections.abc import Iterable, Iterator

from nightcast.errors import ModelError
from nightcast.evaluation.analysis import analyse
from nightcast.pipeline.changes import explain_changes
from nightcast.pipeline.failures import explain
from nightcast.pipeline.orders import Order, Outcome, published_rows
from nightcast.results import ENGINE_VERSION


def fill_orders(orders: list[Order]) -> list[Outcome]:
    outcomes = []
    for order in orders:
        try:
            outcomes.append(_fill(order))
        except Exception as error:  # one series must not stop the rest, whatever broke
            outcomes.append(Outcome(order.series_id, explain(error)))
    return outcomes


def fill_each(batches: Iterable[list[Order]]) -> Iterator[list[Outcome]]:
    return map(fill_orders, batches)


def _fill(order: Order) -> Outcome:
    if order.inputs.engine_version != ENGINE_VERSION:
        raise ModelError("A worker has another version of Nightcast. Install the same one there.")
    if stored := order.reusable:
        changes = explain_changes(order, stored.result.published_model, stored.points)
        return Outcome(order.series_id, reused_id=stored.result.result_id, changes=changes)
    analysis = analyse(order.series, order.settings, order.vintages)
    rows = published_rows(analysis)
    points = dict(zip(rows["target_date"].dt.date, rows["forecast"].tolist(), strict=True))
    changes = explain_changes(order, analysis.published_model, points)
    return Outcome(order.series_id, analysis=analysis, changes=changes)
