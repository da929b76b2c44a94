"""Dates written as bare numbers: years, 199201, 19920131, spreadsheet serials and Unix times."""

import datetime as dt
import re
from collections.abc import Callable, Sequence
from statistics import median

from nightcast.date_spellings import RawDate
from nightcast.periods import Frequency

_BARE_NUMBER = re.compile(r"-?[0-9]{1,19}(?:\.[0-9]+)?")
_LAST_YEAR = 2200
_LAST_SERIAL = 99_999
_SERIAL_ZERO = dt.date(1899, 12, 30)
_UNIX_ZERO = dt.date(1970, 1, 1)
_SECONDS_A_DAY = 86_400


def is_bare_number(text: str) -> bool:
    return _BARE_NUMBER.fullmatch(text) is not None


def read_bare_numbers(texts: Sequence[str], are_years: bool) -> list[RawDate | None]:
    """Read a column's distinct bare numbers, all in the one way that their size suggests."""
    numbers = [float(text) for text in texts]
    if not numbers or (not are_years and _count_rows(numbers)):
        return [None] * len(numbers)
    if are_years and all(len(text) == 2 for text in texts):
        return [RawDate(int(year), 1, 1, Frequency.ANNUAL, lacks_century=True) for year in numbers]
    return list(map(_reader_for(numbers), numbers))


def _count_rows(numbers: Sequence[float]) -> bool:
    """Whether these are 1, 2, 3, ...: the row numbers of a table with no dates."""
    return sum(0 <= number < 100 for number in numbers) >= min(len(numbers), 20)


def _reader_for(numbers: Sequence[float]) -> Callable[[float], RawDate | None]:
    size = median(map(abs, numbers))
    if size >= 1e8:
        ticks = next(ticks for ticks in (1, 1e3, 1e6, 1e9, 1e12) if size / ticks < 1e10)
        return lambda time: _days_after(_UNIX_ZERO, time / ticks // _SECONDS_A_DAY)
    return _from_serial if _LAST_YEAR < size <= _LAST_SERIAL else _from_digits


def _from_digits(number: float) -> RawDate | None:
    if not number.is_integer():
        return None
    digits = int(number)
    if 100 <= digits <= _LAST_YEAR:
        return RawDate(digits, grain=Frequency.ANNUAL)
    if 1000_00 < digits <= _LAST_YEAR * 100:
        return RawDate(digits // 100, digits % 100, grain=Frequency.MONTHLY)
    if 1000_00_00 < digits <= _LAST_YEAR * 100_00:
        return RawDate(digits // 100_00, digits // 100 % 100, digits % 100)
    return None


def _from_serial(serial: float) -> RawDate | None:
    # Excel counts a 29 February 1900 that never was, so its first serials are one short.
    return _days_after(_SERIAL_ZERO, serial // 1 + (0 < serial < 60))


def _days_after(zero: dt.date, days: float) -> RawDate | None:
    try:
        date = zero + dt.timedelta(days)
    except OverflowError:
        return None
    return RawDate(date.year, date.month, date.day) if date.year <= _LAST_YEAR else None
