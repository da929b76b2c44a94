"""Made-up series that are the same on every call, and that run up to the present."""

import zlib

import numpy as np
import pandas as pd

UNKNOWN = "NOSUCH"

# FRED's frequency code: pandas' name for it, periods in a year, and the first date.
_CALENDARS = {
    "A": ("YS", 1, "1959-01-01"),
    "Q": ("QS", 4, "1959-01-01"),
    "M": ("MS", 12, "2000-01-01"),
    "W": ("W-SAT", 52, "2015-01-01"),
    "D": ("B", 261, "2020-01-01"),
}


def synthetic_values(name, frequency="M", is_adjusted=True, start=None):
    """Growth, a cycle and perhaps a season, by ISO date. The current period is not out yet."""
    step, per_year, usual_start = _CALENDARS[frequency]
    dates = pd.date_range(start or usual_start, pd.Timestamp.today(), freq=step)[:-1]
    shocks = np.random.default_rng(zlib.crc32(name.encode())).normal(0, 0.01, len(dates))
    cycle = np.convolve(shocks, 0.8 ** np.arange(40))[: len(dates)]
    years = np.arange(len(dates)) / per_year
    season = 0 if is_adjusted else 0.1 * np.sin(2 * np.pi * years)
    values = np.round(500 * np.exp(0.02 * years + season + cycle), 1)
    return dict(zip(dates.strftime("%Y-%m-%d"), values.tolist(), strict=True))
