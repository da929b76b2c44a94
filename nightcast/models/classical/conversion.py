"""Handing a fitted model over to statsmodels."""

from typing import Any

import numpy as np
import pandas as pd
from statsmodels.tsa.arima.model import ARIMA, ARIMAResults, ARIMAResultsWrapper

from nightcast.arrays import Ints
from nightcast.errors import ModelError
from nightcast.models.classical.design import Design
from nightcast.models.classical.profile import Estimate
from nightcast.models.polynomials import ar_polynomial, is_invertible
from nightcast.periods import Frequency
from nightcast.series import TimeSeries

_STEPS: dict[Frequency, pd.offsets.BaseOffset] = {
    Frequency.ANNUAL: pd.offsets.YearBegin(),
    Frequency.QUARTERLY: pd.offsets.QuarterBegin(startingMonth=1),
    Frequency.MONTHLY: pd.offsets.MonthBegin(),
    Frequency.BUSINESS_DAILY: pd.offsets.BusinessDay(),
    Frequency.DAILY: pd.offsets.Day(),
}


class _SelfExtendingResults(ARIMAResults):  # type: ignore[misc]
    """Results that supply their own future trend and season, so `forecast(8)` needs no `exog`."""

    design: Design

    def get_prediction(self, start: Any = None, end: Any = None, *args: Any, **keys: Any) -> Any:
        if keys.get("exog") is None and self.design.width > 1:
            index = self.model.data.row_labels
            last = int(self.design.calendar.periods(index[-1].to_datetime64()))
            if ahead := self.model._get_prediction_index(start or 0, end)[2]:
                keys["exog"] = _exog(self.design, np.arange(last + 1, last + 1 + ahead))
        return super().get_prediction(start, end, *args, **keys)


def to_arima_results(series: TimeSeries, estimate: Estimate) -> Any:
    """A regression with ARMA errors at the estimate's parameters, under the exact likelihood."""
    shape, design, cycle = (
        estimate.problem.shape,
        estimate.problem.regression.design,
        estimate.cycle,
    )
    if shape.has_d:
        raise ModelError('statsmodels has no ARFIMA model. Use kind = "arma" to convert a fit.')
    if not is_invertible(ar_polynomial(cycle.ar)):
        raise ModelError(
            "statsmodels' ARIMA cannot hold this fit, whose AR part is not stationary. "
            "Add a trend, or difference the series."
        )
    model = ARIMA(
        pd.Series(series.values, _index(design, series.periods), name="y"),
        exog=_exog(design, series.periods) if design.width > 1 else None,
        order=(list(shape.ar_lags) or 0, 0, list(shape.ma_lags) or 0),
        trend="c",
    )
    of_cycle = shape.values_by_term(cycle).values()
    parameters = [*(estimate.coefficients * design.units), *of_cycle, cycle.sigma2]
    results = model.smooth(
        parameters,
        cov_type="approx",
        results_class=_SelfExtendingResults,
        results_wrapper_class=ARIMAResultsWrapper,
    )
    results._results.design = design
    return results


def _exog(design: Design, periods: Ints) -> pd.DataFrame:
    columns = design.matrix(periods) / design.units
    return pd.DataFrame(columns[:, 1:], _index(design, periods), design.terms[1:])


def _index(design: Design, periods: Ints) -> pd.DatetimeIndex:
    calendar = design.calendar
    step = _STEPS.get(calendar.frequency, pd.offsets.Week(weekday=calendar.weekday))
    return pd.DatetimeIndex(calendar.dates(periods), freq=step)
