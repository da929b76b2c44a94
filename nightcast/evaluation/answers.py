"""Rows of the published model's measures and scenarios."""

from collections.abc import Iterator, Mapping

import numpy as np

from nightcast.evaluation.backtest import BOUNDS
from nightcast.evaluation.outlook import Aggregate, Measured, Outlook
from nightcast.evaluation.rows import forecast_rows
from nightcast.measures import Measure, frequencies_for
from nightcast.models.guarded import GuardedFit
from nightcast.percentiles import PERCENTILES, packed
from nightcast.series import TimeSeries
from nightcast.tables import Block

SHOWN_QUANTILES = {"forecast": 0.5, **BOUNDS}
_ALL_PAST = "every value that the scenario states has since been observed, so it changes nothing"


def measure_rows(fit: GuardedFit, aggregate: Aggregate) -> Iterator[Block]:
    probabilities = [*SHOWN_QUANTILES.values(), *np.divide(PERCENTILES, 100)]
    outlook = Outlook(fit.series, fit.distribution, probabilities, fit.gaps)
    for frequency in frequencies_for(fit.series.frequency):
        for measure in Measure:
            found = outlook.measure(measure, frequency, aggregate)
            percentiles = found.quantiles[:, len(SHOWN_QUANTILES) :]
            yield shown_columns(found) | {
                "measure": measure.value,
                "frequency": frequency.value,
                "lowest": percentiles[:, 0],
                "highest": percentiles[:, -1],
                "shares": np.fromiter(packed(percentiles), object),
            }


def shown_columns(found: Measured) -> dict[str, object]:
    """Of a measure whose first quantiles are the `SHOWN_QUANTILES`."""
    quantiles = dict(zip(SHOWN_QUANTILES, found.quantiles.T, strict=False))
    return {"target_date": found.dates, "mean": found.mean, **quantiles, "note": found.notes}


def scenario_rows(
    fit: GuardedFit, scenarios: Mapping[str, Mapping[str, TimeSeries]]
) -> Iterator[Block]:
    for name, future in scenarios.items():
        supposed = fit.extend(fit.known.supposing(future))
        note = None if any(future.values()) else _ALL_PAST
        difference = (supposed.distribution.median - fit.distribution.median)[fit.gaps.is_listed]
        yield {**forecast_rows(supposed, note), "scenario": name, "difference": difference}
