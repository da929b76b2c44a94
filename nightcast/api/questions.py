"""Reads the arguments that say which measure of a forecast is meant."""

from collections.abc import Sequence
from typing import cast, get_args

import numpy as np

from nightcast.api.arguments import read_argument, read_frequency
from nightcast.config.values import AGGREGATE_NAMES, as_list, read_choice, read_measure, read_real
from nightcast.errors import ConfigError
from nightcast.evaluation.outlook import Aggregate, Measured, Outlook
from nightcast.models.guarded import GuardedFit


def measured(
    fit: GuardedFit,
    probabilities: Sequence[float],
    measure: str,
    frequency: str | None,
    aggregate: str | None,
) -> Measured:
    """Raises ConfigError for a bad argument, and where the forecast gives no such figure."""
    own = fit.series.frequency
    name, wanted = read_argument("measure", read_measure, measure), read_frequency(frequency) or own
    how = read_argument(
        "aggregate", read_choice, aggregate or "mean", get_args(Aggregate), AGGREGATE_NAMES
    )
    found = Outlook(fit.series, fit.distribution, probabilities, fit.gaps).measure(
        name, wanted, cast(Aggregate, how)
    )
    if not len(found.dates):
        raise ConfigError(
            f"There is no {wanted} {name} to give. It needs a horizon that completes a period, "
            "a history that holds its base, and for growth a base above zero."
        )
    return found


def read_probabilities(probabilities: object) -> list[float]:
    numbers = [read_argument("probabilities", read_real, each) for each in as_list(probabilities)]
    if not numbers or not all(0 < number < 1 for number in numbers):
        raise ConfigError("probabilities: give numbers between 0 and 1, such as [0.05, 0.5, 0.95].")
    return numbers


def read_thresholds(above: float | None, below: float | None) -> tuple[float, float]:
    low = -np.inf if above is None else read_argument("above", read_real, above)
    high = np.inf if below is None else read_argument("below", read_real, below)
    if (above is None and below is None) or not low < high:
        raise ConfigError("Give `above`, `below`, or both with `above` the smaller.")
    return low, high
