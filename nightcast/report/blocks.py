"""What a series' page is made of. All text here is plain; the templates escape it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import ClassVar, Literal

from nightcast.report.figures import Spec


@dataclass(frozen=True, eq=False)
class Chart:
    """`views` are figures by name. With more than one, the reader switches between them.

    A view that has one of `headings` shows it in place of the title.
    """

    kind: ClassVar = "chart"
    title: str
    caption: str
    views: Mapping[str, Spec]
    size: Literal["hero", "tall", "full", "half", "third"] = "half"
    headings: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Column:
    heading: str
    cells: Sequence[str]
    is_text: bool = False


@dataclass(frozen=True)
class Table:
    """`marked` rows stand out. A folded table opens on a click."""

    kind: ClassVar = "table"
    title: str
    caption: str
    columns: Sequence[Column]
    size: Literal["full", "half"] = "full"
    marked: Sequence[bool] = ()
    is_folded: bool = False

    @property
    def filled_columns(self) -> list[Column]:
        return [column for column in self.columns if any(column.cells)]


@dataclass(frozen=True)
class Remark:
    """Says why something that a reader would look for is not there."""

    kind: ClassVar = "remark"
    size: ClassVar = "full"
    title: str
    caption: str


Block = Chart | Table | Remark


@dataclass(frozen=True)
class Section:
    """The blocks of a group sit side by side, as far as the screen allows.

    A folded section opens on a click.
    """

    title: str
    intro: str
    groups: Sequence[Sequence[Block]]
    is_folded: bool = False


def section(
    title: str, intro: str, *groups: Iterable[Block | None], is_folded: bool = False
) -> Section:
    """A section of those blocks that apply."""
    kept = ([block for block in group if block] for group in groups)
    return Section(title, intro, [group for group in kept if group], is_folded)
