"""Takes a series' title, units and seasonal adjustment from what its file says of it."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from nightcast.series import SeriesInfo
from nightcast.sources.files import headings
from nightcast.sources.files.grid import Grid
from nightcast.sources.files.headings import Names, name_key
from nightcast.sources.files.quoting import printable
from nightcast.sources.files.series.cut import RawSeries
from nightcast.sources.files.tables.date_parts import year_of
from nightcast.sources.files.tables.header import NAME_JOINER, Field

_TOP_ROWS = 500
_LONGEST = 1000
_STATEMENT = re.compile(r"(?:series )?(title|id|units|seasonal adjustment): +(.+)", re.IGNORECASE)
_FRED_CAPTION = re.compile(
    r"(?P<title>.+), (?P<units>[^,]+), "
    r"(?P<rest>(?:Annual|Quarterly|Monthly|Weekly|Daily)\b.*Adjusted.*)"
)
_IN_BRACKETS = re.compile(r".*[(\[]([^()\[\]]+)[)\]]")
_UNIT_WORDS = re.compile(
    r"%|= ?100|[$€£元万]|\b(?:per ?cent(?:age)?|per|persons|dollars|euros?|index|terajoule"
    r"|USD|EUR|GBP|(?:thousand|[mb]illion)s?)\b",
    re.IGNORECASE,
)
_ONLY_UNITS = re.compile(r"(?:in )?\(?%\)?|\d{4} ?= ?100")
_SHORT = 30
_GLOSSARY = "glossary"
_NO_SCALE = ("0", "1", "one", "units")
_ADJUSTMENT = re.compile(
    r"(?P<no>\b(?:(?:not|non|nicht)[- ](?:seasonally[- ]adjusted|saisonbereinigt|désaisonnalis\w+)"
    r"|neither seasonally|unadjusted|original series|originalwerte|n\.s\.a\.|(?-i:NSA\b))"
    r"|^(?:original|raw)$)"
    r"|seasonally(?: and \w+(?:[- ]days?)?)?[- ]adjusted|saisonbereinigt|désaisonnalis"
    r"|季節調整[済値]|(?-i:^s\.a\.|\bCVS-CJO|(?:Série|Indice) CVS|(?:\bCVM|\bCP|:.*:) ?SA$"
    r"|\bSAAR\b)",
    re.IGNORECASE,
)
_ADJUSTMENT_CODES = {
    **dict.fromkeys(("sa", "sca", "trend", "tc"), True),
    **dict.fromkeys(("nsa", "ca", "original"), False),
}


def with_notes(found: Sequence[RawSeries], notes: Sequence[Grid]) -> list[RawSeries]:
    """The series, with the fields that title blocks and sheets of notes hold for them."""
    rows = [list(filter(None, row)) for grid in notes for row in grid.cells[:_TOP_ROWS]]
    # A glossary: the id, then perhaps a short label, then the description.
    glossary = {
        row[0]: max(row[1:3], key=len)[:_LONGEST]
        for grid in notes
        for row in grid.cells[:_TOP_ROWS]
        if len(row) > 1 and row[0]
    }
    described = [replace(raw, fields=(*raw.fields, *_looked_up(raw, glossary))) for raw in found]
    if len(described) == 1:
        return [_with_title_block(described[0], [" ".join(row)[:_LONGEST] for row in rows])]
    return described


def describe(raw: RawSeries, has_footnotes: bool) -> tuple[SeriesInfo, bool | None]:
    """The description, whose title is "" if the name says it all, and whether it is adjusted."""
    fields = [
        field._replace(text=field.text[:_LONGEST])
        for field in _with_labels_for_codes(list(_unpacked(raw.fields)))
    ]
    title = _title(raw.name, fields)
    if has_footnotes:
        title = re.sub(r"(?:(?: |(?<=\)))\d\d?)+(?= / |$)", "", title or raw.name)
    year = year_of(_said(fields, headings.ESTIMATES))
    remark = f"values after {year} are the publisher's estimates" if year else None
    units = printable(_units(fields, title or raw.name, raw.captions))
    return SeriesInfo(printable(title), units or None, remark), _is_adjusted(fields, raw.captions)


def _looked_up(raw: RawSeries, glossary: dict[str, str]) -> list[Field]:
    """FRED puts "title, units, frequency, adjustment" beside each id."""
    caption = raw.grid.titles.get(raw.name) or glossary.get(raw.name, "")
    if fred := _FRED_CAPTION.fullmatch(caption):
        return [
            Field(*pair)
            for pair in zip(("title", "units", "adjustment"), fred.groups(), strict=True)
        ]
    return [Field("title" if raw.grid.titles else _GLOSSARY, caption)]


def _with_title_block(raw: RawSeries, lines: Sequence[str]) -> RawSeries:
    """FRED's text has lines such as "Units: Percent". Census has a fixed order of lines."""
    stated = {found[1].lower(): found[2] for found in map(_STATEMENT.fullmatch, lines) if found}
    if len(lines) > 3 and lines[0] == "U.S. Census Bureau":
        units = _IN_BRACKETS.fullmatch(lines[3])
        stated = {"title": lines[2], "units": units[1] if units else ""}
    if "id" in stated and (not raw.name or raw.name in headings.VALUE):
        raw = replace(raw, name=stated["id"], former_name=stated["id"])
    fields = (*raw.fields, *(Field(*pair) for pair in stated.items()))
    return replace(raw, fields=fields, captions=[*raw.captions, *lines])


def _unpacked(fields: Iterable[Field]) -> Iterator[Field]:
    """Eurostat packs several into one cell: "M,NSA,DE" under "freq,s_adj,geo\\TIME_PERIOD"."""
    for field in fields:
        labels, texts = field.label.partition("\\")[0].split(","), field.text.split(",")
        if 1 < len(labels) == len(texts):
            yield from map(Field, labels, texts)
        else:
            yield field


def _with_labels_for_codes(fields: list[Field]) -> list[Field]:
    """A code's label may stand beside it: REF_AREA and "Reference area", x_code and x_label."""
    is_sdmx = any(field.label == "STRUCTURE_NAME" for field in fields)
    labels = {name_key(f.label): f.text for f in fields if f.text}
    for at, field in enumerate(fields):
        key = name_key(field.label)
        if is_sdmx and field.label.isupper() and not fields[at:][:2][-1].label.isupper():
            fields[at] = field._replace(text=fields[at + 1].text)
            fields[at + 1] = Field("", "")
        elif key.endswith("code"):
            label = labels.get(key[:-4] + "label") or labels.get(key[:-4] + "name")
            fields[at] = field._replace(text=label or field.text)
    return [field for field in fields if field.text]


def _said(fields: Sequence[Field], kind: Names) -> str:
    return next((field.text for field in reversed(fields) if field.label in kind), "")


def _title(name: str, fields: Sequence[Field]) -> str:
    if stated := _said(fields, headings.TITLE) or _said(fields, headings.DESCRIPTION):
        return stated
    parts = [
        f.text for f in fields if f.is_in_name or (f.label in headings.TOPIC and " " in f.text)
    ]
    if any(field.is_in_name for field in fields) and any(part not in name for part in parts):
        return NAME_JOINER.join(dict.fromkeys(parts))
    # Beside a code, a heading with no label of its own is what the code stands for.
    labels = (_GLOSSARY, "") if re.fullmatch(r"\S*[\d.]\S*", name) else (_GLOSSARY,)
    others = [f.text for f in fields if f.label in labels and " " in f.text]
    worded = (text for text in others if len(text) > _SHORT or not _UNIT_WORDS.search(text))
    return next(worded, "").strip(" ;")


def _units(fields: Sequence[Field], name: str, captions: Sequence[str]) -> str:
    units = _said(fields, headings.UNITS).strip("[] ").replace(":_Per_", " per ")
    units = f"{_said(fields, headings.CURRENCY)} {units}".strip()
    if not units:
        loose = [
            f.text
            for f in fields
            if not f.label and (not f.is_in_name or _ONLY_UNITS.fullmatch(f.text))
        ]
        short = [text for text in (*loose, *captions[1:3]) if len(text) <= _SHORT]
        bracketed = [found[1] for found in map(_IN_BRACKETS.match, [name, *captions[:4]]) if found]
        units = next(filter(_UNIT_WORDS.search, [*short, *bracketed]), "")
    scale = "thousands" if "(x 1,000)" in name else _said(fields, headings.SCALE)
    if scale.lower() in ("", *_NO_SCALE):
        return units
    return f"{units} ({scale})" if units else scale


def _is_adjusted(fields: Sequence[Field], captions: Sequence[str]) -> bool | None:
    """What its own fields say, or else the captions, unless they say both."""
    stated = [field.text for field in fields if field.label in headings.ADJUSTMENT]
    for text in stated:
        if text.lower() in _ADJUSTMENT_CODES:
            return _ADJUSTMENT_CODES[text.lower()]
    own = [field.text for field in fields if field.label not in headings.ASIDE]
    for texts in (stated, own, captions):
        if claims := {not found["no"] for text in texts for found in _ADJUSTMENT.finditer(text)}:
            return claims.pop() if len(claims) == 1 else None
    return None
