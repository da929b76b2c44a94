"""Any supported spelling of a series reads back as that series."""

import csv
import datetime as dt
import io
import tempfile
from pathlib import Path

import pandas as pd
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.files import Files

DAYS = ["%Y-%m-%d", "%d %b %Y", "%B %d, %Y", "%Y%m%d", "%Y-%m-%dT%H:%M:%SZ", "serial"]
ORDERED_DAYS = ["%m/%d/%Y", "%d/%m/%Y", "%d.%m.%Y", "%m/%d/%y"]
CALENDARS = {
    "annual": ("YS", ["%Y", "FY%Y"]),
    "quarterly": ("QS", ["%YQ{q}", "Q{q}-%Y", "%Y Q{q}", "%Y-%m", *ORDERED_DAYS]),
    "monthly": ("MS", ["%b-%Y", "%b-%y", "%YM%m", "%Y%m", "%Y-%m", "%m/%Y", *ORDERED_DAYS]),
    "weekly": ("W-SAT", ORDERED_DAYS),
    "business_daily": ("B", ORDERED_DAYS),
    "daily": ("D", ORDERED_DAYS),
}
NUMBERS = [(".", ""), (".", ","), (",", ""), (",", "."), (",", "\xa0"), (".", "'")]
DRESSES = ["{}", "${}", "{} €", "{}%", " {} "]


def spell_date(date, spelling):
    if spelling == "serial":
        return str((date.date() - dt.date(1899, 12, 30)).days)
    return date.strftime(spelling.format(q=date.quarter))


def spell_number(cents, marks, dress, negative):
    digits = f"{abs(cents) / 100:,.2f}".translate({ord("."): marks[0], ord(","): marks[1]})
    return (negative if cents < 0 else "{}").format(dress.format(digits))


@st.composite
def spelt_series(draw):
    """The outline of a series, and its rows as (date, value) texts."""
    frequency = draw(st.sampled_from(list(CALENDARS)))
    step, spellings = CALENDARS[frequency]
    cents = draw(st.lists(st.integers(-(10**9), 10**9), min_size=24, max_size=40))
    start = draw(st.dates(dt.date(1950, 1, 1), dt.date(2015, 1, 1)))
    dates = pd.date_range(start, periods=len(cents), freq=step)
    spelling = draw(st.sampled_from(spellings + DAYS))
    style = [draw(st.sampled_from(each)) for each in (NUMBERS, DRESSES, ["-{}", "({})"])]
    gaps = draw(st.sets(st.integers(1, len(cents) - 2), max_size=3))
    marker = draw(st.sampled_from([None, "", ".", "NA", "#N/A", "(S)"]))
    rows = [
        (spell_date(date, spelling), marker if index in gaps else spell_number(value, *style))
        for index, (date, value) in enumerate(zip(dates, cents, strict=True))
    ]
    values = [None if index in gaps else value / 100 for index, value in enumerate(cents)]
    return (frequency, f"{dates[0]:%F}", values), [row for row in rows if row[1] is not None]


@st.composite
def saved(draw, rows):
    """The rows as the bytes of a file, in some layout."""
    order = draw(st.sampled_from([list, lambda rows: rows[::-1], lambda rows: rows + rows[:2]]))
    layout = draw(st.sampled_from(["wide", "no header", "values first", "long", "across"]))
    table = [("Date", "Café"), *order(rows)]
    table = {
        "wide": table,
        "no header": table[1:],
        "values first": [row[::-1] for row in table],
        "long": [("series_id", "date", "value"), *(("Café", *row) for row in table[1:])],
        "across": list(zip(*table, strict=True)),
    }[layout]
    title = draw(st.sampled_from([[], [["Sales, 1990 to 2020"], []], [["Source", "Us"], []]]))
    footnote = draw(st.sampled_from([[], [[], ["1 Provisional; see p. 2."]]]))
    file = io.StringIO()
    csv.writer(
        file,
        delimiter=draw(st.sampled_from(",;\t")),
        lineterminator=draw(st.sampled_from(["\n", "\r\n", "\r"])),
        quoting=draw(st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])),
    ).writerows([*title, *table, *footnote])
    return file.getvalue().encode(draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"])))


@settings(max_examples=250)
@given(spelt_series(), st.data())
def test_any_spelling_reads_back(series, data):
    expected, rows = series
    with tempfile.TemporaryDirectory() as folder:
        assert Files(Path(folder)).outline(data.draw(saved(rows))) == expected
