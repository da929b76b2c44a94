"""The ETS forms that suit a series."""

from functools import cache
from itertools import product

import numpy as np

from nightcast.arrays import Flags
from nightcast.models.ets.recursion import BETA, GAMMA, PHI, SEASON, SLOPE, Form
from nightcast.models.seasonality import (
    may_be_seasonal,
    season_length,
)
from nightcast.periods import Frequency
from nightcast.series import TimeSeries

SIMPLE = Form(False, False, False, 1, False)
_TRENDS = ((False, False), (True, False), (True, True))
_SPARE_VALUES = 4


def forms_for(series: TimeSeries, may_multiply: bool) -> list[Form]:
    """Every form that the series can carry, but for additive errors with a multiplicative season,
    whose forecast variance is infinite. Weekly data has too many places for a state each.
    """
    length = season_length(series)
    has_season = series.frequency is not Frequency.WEEKLY and may_be_seasonal(series)
    periods = {1, length} if has_season else {1}
    is_positive = may_multiply and np.nanmin(series.values) > 0
    kinds = ((False, False), (True, False), (True, True)) if is_positive else ((False, False),)
    forms = [
        Form(is_relative, *trend, period, is_multiplicative)
        for period, (is_relative, is_multiplicative), trend in product(
            sorted(periods), kinds, _TRENDS
        )
        if period > 1 or not is_multiplicative
    ]
    return [f for f in forms if parameter_count(f) + _SPARE_VALUES <= series.n_observed]


@cache
def free_parameters(form: Form) -> Flags:
    """Which entries of a point this form estimates."""
    is_free = np.ones(SEASON + form.period - 1, bool)
    is_free[[BETA, SLOPE]] = form.has_trend
    is_free[GAMMA], is_free[PHI] = form.period > 1, form.is_damped
    is_free.flags.writeable = False
    return is_free


@cache
def parameter_count(form: Form) -> int:
    return int(free_parameters(form).sum())


def name_of(form: Form) -> str:
    trend = "Ad" if form.is_damped else "A" if form.has_trend else "N"
    season = "M" if form.is_multiplicative else "A" if form.period > 1 else "N"
    return f"ETS({'M' if form.has_relative_errors else 'A'},{trend},{season})"
