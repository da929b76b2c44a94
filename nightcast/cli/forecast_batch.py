"""The series of one file, forecast so that one that is refused spares the rest."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial

from nightcast.cli.forecast_answer import Answer, answer
from nightcast.cli.forecast_question import Question
from nightcast.cli.output import note
from nightcast.errors import NightcastError
from nightcast.models.kinds import SIMPLE_KINDS
from nightcast.phrases import COMPILING
from nightcast.pipeline.failures import explain
from nightcast.sources.pulled import Pulled, Unreadable
from nightcast.workers.pool import WorkerPool
from nightcast.workers.sizing import processes_for


@dataclass(frozen=True)
class Failure:
    name: str
    message: str


_Outcome = Answer | Failure


def forecast_each(
    found: Sequence[Pulled | Unreadable], question: Question, workers: int
) -> Iterator[_Outcome]:
    """Each series' answer or failure, in the order given."""
    attempt = partial(_attempt, question=question)
    if (
        question.settings.models.keys() & SIMPLE_KINDS
    ):  # no kernel to load, and quicker than a process
        yield from map(attempt, found)
        return
    processes = processes_for(len(found), workers)
    # The pool closes first, so that Ctrl-C does not wait for the fits under way.
    with (
        ThreadPoolExecutor(processes or 1) as threads,
        WorkerPool(processes, partial(note, COMPILING)) as pool,
    ):
        yield from (threads.map if processes else map)(partial(_attempt_in, pool, attempt), found)


def _attempt(one: Pulled | Unreadable, question: Question) -> _Outcome:
    if isinstance(one, Unreadable):
        return Failure(one.name, one.message)
    try:
        return answer(one, question)
    except Exception as error:  # one series must not stop the rest, whatever broke
        return Failure(one.name, explain(error))


def _attempt_in(
    pool: WorkerPool, attempt: Callable[[Pulled | Unreadable], _Outcome], one: Pulled | Unreadable
) -> _Outcome:
    try:
        return pool.call(attempt, one)
    except NightcastError as error:  # its worker died
        return Failure(one.name, str(error))
