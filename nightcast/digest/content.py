"""A digest as plain data. Its names and messages are untrusted, so whatever shows them escapes."""

import datetime as dt
from dataclasses import dataclass, replace

from nightcast.phrases import some_of

SCREEN_LINES = 24


@dataclass(frozen=True)
class Line:
    """What there is to say of a series, and of any `others` of which the same is true."""

    series_id: str
    text: str
    others: tuple[str, ...] = ()

    @property
    def subject(self) -> str:
        return some_of([self.series_id, *self.others])


@dataclass(frozen=True)
class Section:
    """Lines of one kind, most important first. The `view` has them all, and any `left_out`."""

    kind: str
    title: str
    view: str
    lines: tuple[Line, ...]
    left_out: int = 0

    @property
    def heading(self) -> str:
        rest = f" ({self.left_out:,} more in the view {self.view})" if self.left_out else ""
        return self.title + rest


@dataclass(frozen=True)
class Digest:
    """A quiet night has a `headline` and no sections. Times are in UTC."""

    headline: str
    since: dt.datetime | None
    run_ids: tuple[int, ...]
    sections: tuple[Section, ...]

    def shortened(self, most_lines: int = SCREEN_LINES) -> "Digest":
        """The sections take a line each in turn, until with the headings there are `most_lines`."""
        turns = sorted(
            (place, number)
            for number, section in enumerate(self.sections)
            for place in range(len(section.lines))
        )
        room = max(most_lines - 1 - len(self.sections), len(self.sections))
        shown = {number: place + 1 for place, number in turns[:room]}
        sections = (
            replace(
                section,
                lines=section.lines[: shown[number]],
                left_out=section.left_out + len(section.lines) - shown[number],
            )
            for number, section in enumerate(self.sections)
        )
        return replace(self, sections=tuple(sections))
