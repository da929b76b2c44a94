"""The names by which one series calls on others: in its formula, `related` and `predictors`."""

from collections.abc import Iterable, Iterator, Sequence
from graphlib import CycleError, TopologicalSorter

from nightcast.config.job import EVERY_SERIES, SeriesEntry
from nightcast.config.problems import Problems
from nightcast.config.scenarios import Scenario
from nightcast.config.spelling import shown, suggestion


def check_links(
    entries: Sequence[SeriesEntry], scenarios: dict[str, Scenario], problems: Problems
) -> None:
    """Refuse what is wrong whatever the files hold. The run finds the rest."""
    ids = [entry.name for entry in entries if not entry.is_wildcard]
    known, tables = set(ids), {entry.table for entry in entries}
    is_closed = len(ids) == len(entries)

    def check(place: tuple[str, ...], names: Iterable[str]) -> None:
        for name in names:
            if name not in known and (is_closed or name in tables):
                problems.add(place, unknown_name(name, ids))

    members = [member for each in entries for member in each.with_overrides]
    for entry in members:
        check(("series", entry.table, "formula"), entry.formula_names)
        check(("series", entry.table, "predictors"), entry.predictor_names)
        single = [name for name in entry.related if name not in tables and name != EVERY_SERIES]
        check(("series", entry.table, "related"), single)
    for name, scenario in scenarios.items():
        check(("scenarios", name), scenario)
        if not any(entry.related or entry.predictor_names for entry in members):
            why = "has no effect, as no series has `related` ones or `predictors`."
            problems.add(("scenarios", name), why)
    try:
        TopologicalSorter({entry.name: entry.formula_names for entry in entries}).prepare()
    except CycleError as error:
        cycle = error.args[1][::-1]
        problems.add(
            ("series", cycle[0], "formula"),
            f"goes round in a cycle, {' → '.join(cycle)}. Write one of them from other series.",
        )


def unknown_name(name: str, ids: Sequence[str]) -> str:
    return f"no series is called {shown(name)}. {suggestion(name, ids)}"


def linked_names(entries: Sequence[SeriesEntry], asked: Iterable[str]) -> set[str]:
    """`asked`, whatever depends on them, and whatever any of those depends on."""
    by_name: dict[str, set[str]] = {EVERY_SERIES: {entry.name for entry in entries}}
    for entry in entries:
        for name in (entry.name, entry.table):
            by_name.setdefault(name, set()).add(entry.name)
    files = {entry.name for entry in entries if entry.is_wildcard}
    links = [(entry.name, set(_names_in(entry))) for entry in entries if any(_names_in(entry))]

    def overlap(one: str, other: str) -> bool:
        """A name that the config lacks may be in any of its files."""
        if one not in by_name and other not in by_name:
            return one == other
        return bool(by_name.get(one, files) & by_name.get(other, files))

    wanted, pending = set(), set(asked)
    while pending:
        wanted |= pending
        pending = {n for n, uses in links if any(overlap(a, b) for a in uses for b in pending)}
        pending -= wanted
    pending = set(wanted)
    while pending:
        wanted |= pending
        pending = {use for n, uses in links if any(overlap(n, b) for b in pending) for use in uses}
        pending -= wanted
    return wanted


def _names_in(entry: SeriesEntry) -> Iterator[str]:
    for member in entry.with_overrides:
        yield from (*member.formula_names, *member.related, *member.predictor_names)
