"""A year and one more number: 1992.3 may be a month, a quarter, a week or a fraction of the year.

Only the whole column can tell, so it is rewritten here in a spelling that leaves no doubt.
"""

import re
from collections.abc import Sequence

_YEAR_FIRST = re.compile(r"(?P<year>1[7-9]\d\d|2[01]\d\d)(?P<mark>[-/:.]?)(?P<number>\d*)")
_MONTH_FIRST = re.compile(r"(0?[1-9]|1[0-2])\.(1[7-9]\d\d|2[01]\d\d)")
_MONTH_ROUNDING = 0.07  # a fraction with two decimals is this near to a whole month

_Found = Sequence[re.Match[str]]
_Reading = tuple[dict[str, str], str | None]


def respell(texts: list[str], may_be_quarters: bool) -> tuple[list[str], str | None]:
    """The column's distinct dates, and a remark if their reading is an assumption."""
    months = {t: f"{m[2]}M{m[1]}" for t in texts if (m := _MONTH_FIRST.fullmatch(t))}
    if len(months) > len(texts) / 2:
        return [months.get(text, text) for text in texts], None

    found = [match for match in map(_YEAR_FIRST.fullmatch, texts) if match]
    numbered = [match for match in found if not re.fullmatch(r"\d{4}(\.0*)?", match[0])]
    if len(numbered) < max(len(texts) / 3, 2):
        return texts, None
    spelt, remark = _as_fractions(found) or _as_periods(numbered, may_be_quarters)
    return [spelt.get(text, text) for text in texts], remark


def _as_fractions(found: _Found) -> _Reading | None:
    if any(match["mark"] != "." and match["number"] for match in found):
        return None
    months = [12 * float("0." + match["number"]) for match in found]
    if min(months) > 0 or any(abs(month - round(month)) > _MONTH_ROUNDING for month in months):
        return None
    spelt = {m[0]: f"{m['year']}M{round(n) + 1}" for m, n in zip(found, months, strict=True)}
    return spelt, "dates read as fractions of years"


def _as_periods(found: _Found, may_be_quarters: bool) -> _Reading:
    if all(m["mark"] in ("-", "/") and _is_next_year(m["year"], m["number"]) for m in found):
        return {m[0]: f"FY{m['year']}" for m in found}, "split years dated by their first year"

    found = [match for match in found if len(match["number"]) <= 2]
    # As a number, October's 1992.10 loses its zero.
    has_lost_zero = any(m["mark"] == "." and m["number"].startswith("0") for m in found)
    numbers = [int(m["number"].ljust(2, "0") if has_lost_zero else m["number"]) for m in found]
    distinct = set(numbers)
    if may_be_quarters and distinct == {1, 2, 3, 4} and len({m["year"] for m in found}) > 1:
        code, remark = "Q", "periods 1 to 4 read as quarters"
    elif any(not m["mark"] and len(m["number"]) == 1 for m in found):
        return {}, None  # Five digits are otherwise a spreadsheet's serial.
    elif len(distinct - set(range(14))) > 1:
        code, remark = "W", "periods read as ISO weeks"
    else:
        code, remark = "M", None
    pairs = zip(found, numbers, strict=True)
    return {m[0]: f"{m['year']}{code}{n}" for m, n in pairs if (code, n) != ("M", 13)}, remark


def _is_next_year(year: str, number: str) -> bool:
    return len(number) in (2, 4) and str(int(year) + 1).endswith(number)
