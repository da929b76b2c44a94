"""The ways in which people speak of a series: its level, its changes and its growth rates."""

from enum import StrEnum

import numpy as np

from nightcast.arrays import Floats
from nightcast.periods import Frequency

# Finer data looks back 52 weeks, so that like weekdays meet.
_PERIODS_IN_A_YEAR = {Frequency.WEEKLY: 52, Frequency.BUSINESS_DAILY: 260, Frequency.DAILY: 364}

OTHER_NAMES = {
    "lin": "level",
    "chg": "change",
    "ch1": "change_yoy",
    "pch": "growth",
    "pc1": "growth_yoy",
    "pca": "growth_annualised",
    "growth_annualized": "growth_annualised",
}


class Measure(StrEnum):
    LEVEL = "level"
    CHANGE = "change"
    CHANGE_YOY = "change_yoy"
    GROWTH = "growth"
    GROWTH_YOY = "growth_yoy"
    GROWTH_ANNUALISED = "growth_annualised"

    def lag(self, frequency: Frequency) -> int:
        """How many periods back its base lies."""
        if self is Measure.LEVEL:
            return 0
        return periods_in_a_year(frequency) if self.endswith("_yoy") else 1

    def of(self, values: Floats, bases: Floats, frequency: Frequency) -> Floats:
        """Growth is in percent, and NaN unless its base is positive."""
        if self is Measure.LEVEL:
            return values
        if self.startswith("change"):
            return values - bases
        # In place where it can be: these are thousands of paths, for every series.
        with np.errstate(all="ignore"):
            ratios = values / bases
            ratios[bases <= 0] = np.nan
            if self is Measure.GROWTH_ANNUALISED and frequency is not Frequency.ANNUAL:
                ratios[ratios < 0] = np.nan
                ratios = _power(ratios, periods_in_a_year(frequency))
            ratios -= 1
            ratios *= 100
        return ratios


def periods_in_a_year(frequency: Frequency) -> int:
    return _PERIODS_IN_A_YEAR.get(frequency) or round(frequency.per_year)


def frequencies_for(own: Frequency) -> list[Frequency]:
    """A series' own frequency, and the coarser calendar ones."""
    calendar = (Frequency.MONTHLY, Frequency.QUARTERLY, Frequency.ANNUAL)
    return [own, *(coarser for coarser in calendar if coarser.per_year < own.per_year)]


def _power(values: Floats, exponent: int) -> Floats:
    """By repeated squaring, which is several times quicker than numpy's."""
    result = values.copy()
    for bit in f"{exponent:b}"[1:]:
        result *= result
        if bit == "1":
            result *= values
    return result
