"""Keeps a bounded number of tasks in flight."""

from collections import deque
from collections.abc import Iterable, Iterator
from typing import TypeVar

_Item = TypeVar("_Item")


def read_ahead(items: Iterable[_Item], count: int) -> Iterator[_Item]:
    """`items` in order, drawn `count` ahead of the consumer.

    Where drawing an item submits a task, the workers stay busy, memory stays flat, and results
    are stored in the same order whichever task finishes first.
    """
    drawn: deque[_Item] = deque()
    for item in items:
        drawn.append(item)
        if len(drawn) > count:
            yield drawn.popleft()
    while drawn:
        yield drawn.popleft()
