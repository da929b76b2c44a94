"""Stage 6: gives each series of a file a name of its own, and finds a series by name."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence

from nightcast.config.spelling import nearest
from nightcast.errors import DataError
from nightcast.sources.files.entry import Entry
from nightcast.sources.files.quoting import listed, printable, quoted
from nightcast.sources.files.tables.header import NAME_JOINER
from nightcast.sources.pulled import Pulled


def with_distinct_names(entries: Sequence[Entry]) -> list[Entry]:
    """A name that is used twice gains its sheet's name, or failing that a number."""
    sheets = [entry.sheet for entry in entries]
    names = _distinct([entry.name for entry in entries], sheets)
    former = _distinct([(*entry.result.former_names, entry.name)[0] for entry in entries], sheets)
    firsts = _first_of_several_frequencies(entries)
    taken = set(names)
    named = []
    for entry, name, former_name in zip(entries, names, former, strict=True):
        others = dict.fromkeys([former_name, *([entry.name] if entry in firsts else [])])
        named.append(entry.named(name, tuple(other for other in others if other not in taken)))
    return named


def find_by_name(entries: Sequence[Entry], name: str) -> Entry:
    """The series of exactly that name, or else the only one that it can mean."""
    wanted = printable(name).casefold()

    def is_among(names: Iterable[str]) -> bool:
        return any(printable(other).casefold() == wanted for other in names)

    ways: tuple[Callable[[Entry], bool], ...] = (
        lambda entry: entry.name == name,
        lambda entry: entry.name.casefold() == wanted,
        lambda entry: name in entry.result.former_names,
        lambda entry: is_among(entry.result.former_names),
        lambda entry: is_among(entry.headings),
        lambda entry: is_among(entry.headings) and not entry.left_out_as,
        lambda entry: isinstance(entry.result, Pulled) and is_among([entry.result.info.title]),
    )
    for matches in ways:
        if len(found := list(filter(matches, entries))) == 1:
            return found[0]
    names = [entry.name for entry in entries]
    whole_word = re.compile(rf"(?<![^\W_]){re.escape(wanted)}(?![^\W_])")
    names = [each for each in names if whole_word.search(each.casefold())] or names
    if guess := names[0] if len(names) == 1 else nearest(name, names):
        raise DataError(f"It has no series {quoted(name)}. Did you mean {quoted(guess)}?")
    raise DataError(f"It has no series {quoted(name)}. Set `column` to one of: {listed(names)}.")


def _distinct(names: list[str], sheets: Sequence[str]) -> list[str]:
    counts = Counter(names)
    if len(set(sheets)) > 1:
        names = [
            printable(f"{sheet}{NAME_JOINER}{name}") if counts[name] > 1 else name
            for name, sheet in zip(names, sheets, strict=True)
        ]
        counts = Counter(names)
    numbers: Counter[str] = Counter()
    for index, name in enumerate(names):
        while counts[name] > 1 and names[index] in counts:
            numbers[name] += 1
            names[index] = f"{name} ({numbers[name]})"
    return names


def _first_of_several_frequencies(entries: Sequence[Entry]) -> set[Entry]:
    """A name that later sheets use only at other frequencies still stands for its first series."""
    namesakes = defaultdict(list)
    for entry in entries:
        if isinstance(entry.result, Pulled):
            namesakes[entry.name].append((entry, entry.result.series.frequency))
    return {
        first
        for (first, frequency), *others in namesakes.values()
        if others and all(e.sheet != first.sheet and f != frequency for e, f in others)
    }
