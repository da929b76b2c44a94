"""The ways in which one date is written. Configs, indexes and data files share this table."""

import datetime as dt
import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from nightcast.periods import Frequency

FieldOrder = Literal["mdy", "dmy", "ymd"]
FIELD_ORDERS: tuple[FieldOrder, ...] = ("mdy", "dmy", "ymd")

# English, German, French, Spanish, Italian, Portuguese and Dutch, without accents.
_MONTH_NAMES = (
    "january januar janvier enero gennaio janeiro januari",
    "february februar fevrier febrero febbraio fevereiro februari",
    "march marz maerz mrz mars marzo marco maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio maio mei",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro",
)
_MONTHS = {
    name[:length]: number
    for number, names in enumerate(_MONTH_NAMES, start=1)
    for name in names.split()
    for length in range(3, len(name) + 1)
    if name[:length] != "jui"  # juin or juillet
}

_PARTS = {
    "YEAR": r"(?P<year>\d{4})",
    "YY": r"'?(?P<year>\d{4}|\d\d)",
    "MONTH": r"(?P<month>\d\d?)",
    "NAME": r"(?P<month>[a-z]{3,10})\.?",
    "DAY": r"(?P<day>\d\d?)(?:st|nd|rd|th)?",
    "QUARTER": r"(?P<quarter>[1-4])",
    "_": r"(?:[-/.:,_]? ?)",
}
_SPELLINGS = [
    re.compile(re.sub("|".join(_PARTS), lambda part: _PARTS[part[0]], spelling))
    for spelling in (
        "YEAR[-/.] ?MONTH[-/.] ?DAY",
        r"(?P<year>\d{3})-MONTH-DAY",
        "YEAR(?:[-/:]|_m)MONTH",
        "YEARmMONTHdDAY",
        r"(?P<year>\d\d)mMONTH",
        "MONTH[-/]YEAR",
        "NAME_YY",
        "DAY_NAME_YY",
        "NAME_DAY(?:[-/ ]|, ?)YY",
        "YEAR_NAME(?:_DAY)?",
        r"(?P<year>\d\d?)-NAME",
        "YY_(?:q|qtr ?|quarter )QUARTER",
        "YEAR[- ]?tQUARTER",
        "YEAR年第?QUARTER季度?",
        "(?:q|qtr ?|quarter )QUARTER_YY",
        "QUARTER(?:q|(?:st|nd|rd|th) quarter)_YY",
        r"YEAR_w(?P<week>\d\d?)",
        "YEAR",
        "YEAR年度?(?: ?MONTH月(?: ?DAY日)?)?",
    )
]
_FISCAL_YEAR = re.compile(r"fy ?'?(\d{4}|\d\d)(?:[-/]\d\d)?|((?:19|20)\d\d)[-/](?:19|20)\d\d")
_THREE_NUMBERS = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)")
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? ")
_TIME = re.compile(
    r"(?:t|,? )\d\d?:\d\d(?::\d\d(?:\.\d+)?)? ?(?:[ap]m)? ?(?:[a-z]{1,4})?(?:[-+][\d:]+)?$"
)
_FLAG = re.compile(r" ?(?:\*+|[(\[](?:[pre\d]|yr\d{4})[)\]])$|(?:(?<=\d)| )[pre]$")
_START_OF_SPAN = re.compile(r"^\d{4}-\d\d-\d\d/(?=\d{4}-)")  # pandas writes a week so
_PLAIN_NUMBER = re.compile(r"-?\d*[.,]?\d*(?: ?[(\[]?[pPrReE*][)\]]?)?")
# Japan's eras, by name and by initial, with the year before their first.
_ERAS = {"明治": 1867, "大正": 1911, "昭和": 1925, "平成": 1988, "令和": 2018}
_ERAS |= {"s": _ERAS["昭和"], "h": _ERAS["平成"], "r": _ERAS["令和"]}
_ERA_YEAR = re.compile(rf"^({'|'.join(_ERAS)}) ?(元|\d\d?)(?=年|[./]\d\d?[./]\d\d?$)")
_CHINESE_DIGITS = str.maketrans("一二三四", "1234")
_LONGEST = 60


@dataclass(frozen=True, slots=True)
class RawDate:
    """A date as written, and not yet checked. `grain` is the length of time that it names."""

    year: int
    month: int = 1
    day: int = 1
    grain: Frequency = Frequency.DAILY
    lacks_century: bool = False


def month_number(name: str) -> int | None:
    return _MONTHS.get(_FLAG.sub("", _plain(name)).removesuffix("."))


def is_date(text: str) -> bool:
    """Whether this is spelt like a date. Bare numbers are not, though a column of them may be."""
    return not _PLAIN_NUMBER.fullmatch(text) and parse_date(text, "mdy") is not None


def needs_order(text: str) -> bool:
    """Whether this is a date whose meaning depends on the order of day, month and year."""
    return not text[:4].isdecimal() and parse_date(text, "mdy") != parse_date(text, "ymd")


@lru_cache(maxsize=65_536)
def parse_date(text: str, order: FieldOrder | None) -> RawDate | None:
    """The date in `text`, taking a spelling such as 01/02/03 in the given order.

    With no order, such spellings are not read, and nor are fiscal years, whose days are unknown.
    """
    if len(text) > _LONGEST:
        return None
    text = _ERA_YEAR.sub(_western_year, _plain(text))
    for extra in (_FLAG, _WEEKDAY, _TIME, _START_OF_SPAN):
        text = extra.sub("", text)
    if order and (found := _FISCAL_YEAR.fullmatch(text)):
        return _written({"year": found[1] or found[2]})
    if order and (found := _THREE_NUMBERS.fullmatch(text)):
        parts = dict(zip(order, found.group(1, 3, 4), strict=True))
        return _written({"year": parts["y"], "month": parts["m"], "day": parts["d"]})
    for spelling in _SPELLINGS:
        if (found := spelling.fullmatch(text)) and (written := _written(found.groupdict())):
            return written
    return None


def _plain(text: str) -> str:
    """Lower case, with single spaces and no accents."""
    if not text.isascii():
        letters = unicodedata.normalize("NFKD", text.replace("–", "-").translate(_CHINESE_DIGITS))
        text = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return " ".join(text.lower().split())


def _western_year(era: re.Match[str]) -> str:
    return str(_ERAS[era[1]] + int(era[2].replace("元", "1")))


def _written(parts: dict[str, str]) -> RawDate | None:
    year, lacks_century = int(parts["year"]), len(parts["year"]) <= 2
    if parts.get("quarter"):
        return RawDate(year, 3 * int(parts["quarter"]) - 2, 1, Frequency.QUARTERLY, lacks_century)
    if parts.get("week"):
        return _monday(year, int(parts["week"]))
    if not parts.get("month"):
        return RawDate(year, 1, 1, Frequency.ANNUAL, lacks_century)
    month = int(parts["month"]) if parts["month"].isdigit() else _MONTHS.get(parts["month"])
    if month is None:
        return None
    if not parts.get("day"):
        return RawDate(year, month, 1, Frequency.MONTHLY, lacks_century)
    return RawDate(year, month, int(parts["day"]), Frequency.DAILY, lacks_century)


def _monday(year: int, week: int) -> RawDate | None:
    try:
        monday = dt.date.fromisocalendar(year, week, 1)
    except ValueError:
        return None
    return RawDate(monday.year, monday.month, monday.day, Frequency.WEEKLY)
