"""The cells of a provider's table."""

import math


def number_or_gap(cell: str) -> float:
    """The number in `cell`. Anything else, such as (S) for a withheld value, is a gap."""
    try:
        return float(cell.replace(",", ""))
    except ValueError:
        return math.nan
