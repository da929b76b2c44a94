"""Numbers and dates as a reader would write them."""

from typing import Any

import pandas as pd

from nightcast.periods import Frequency
from nightcast.phrases import number_format, period_name

MISSING = "–"

_PERIOD_NOUNS = {
    Frequency.ANNUAL: "year",
    Frequency.QUARTERLY: "quarter",
    Frequency.MONTHLY: "month",
    Frequency.WEEKLY: "week",
    Frequency.BUSINESS_DAILY: "business day",
    Frequency.DAILY: "day",
}


def forecast_format(forecasts: pd.DataFrame) -> str:
    """As many digits as the nearest forecast's interval can support."""
    first = forecasts.iloc[0]
    size = max(abs(first.lower_95), abs(first.upper_95))
    return number_format(size, first.upper_80 - first.lower_80)


def number(value: Any, style: str | None = None, *, is_signed: bool = False) -> str:
    """`value` in the format `style`, by default to three digits."""
    if pd.isna(value):
        return MISSING
    style = style or number_format(value)
    written = format(value, f"z{style}")
    sign = "+" if is_signed and value > 0 and written != format(0.0, style) else ""
    return sign + written.replace("-", "−")


def percent(value: Any, *, is_signed: bool = False) -> str:
    """A value that is already in percent."""
    return MISSING if pd.isna(value) else number(value, ",.0f", is_signed=is_signed) + "%"


def p_value(value: Any) -> str:
    return "<0.001" if pd.notna(value) and value < 0.001 else number(value, ".3f")


def span(lower: float, upper: float, style: str) -> str:
    return f"{number(lower, style)} to {number(upper, style)}"


def period(date: Any, frequency: Frequency) -> str:
    """2026, 2026 Q1, Jan 2026 or 3 Jan 2026."""
    return MISSING if pd.isna(date) else period_name(pd.Timestamp(date), frequency)


def period_noun(frequency: Frequency) -> str:
    return _PERIOD_NOUNS[frequency]


def text(value: Any) -> str:
    """A cell of text, which is empty where the database has NULL."""
    return "" if pd.isna(value) else str(value)
