"""What `nightcast.forecast` returns."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property
from html import escape
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from nightcast.api.arguments import read_argument
from nightcast.api.inputs import future_values, with_observations
from nightcast.api.questions import measured, read_probabilities, read_thresholds
from nightcast.api.summary import Summary, aligned, heading, summarise
from nightcast.config.settings import ForecastSettings
from nightcast.config.values import read_whole
from nightcast.errors import ModelError
from nightcast.evaluation import rows
from nightcast.evaluation.answers import SHOWN_QUANTILES, shown_columns
from nightcast.evaluation.result import evaluate
from nightcast.models.details import Details
from nightcast.models.guarded import GuardedFit
from nightcast.tables import Block, Result, stack, to_frame

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

_SHOWN_COLUMNS = ["target_date", "forecast", "lower_80", "upper_80", "lower_95", "upper_95"]
_MOST_DRAWS = 10**8


class Forecast:
    """One model fitted to one series, with its forecasts.

    Each table is a data frame with the columns of the database's view of that name, and is
    worked out when it is first read.
    """

    def __init__(self, name: str, fit: GuardedFit, settings: ForecastSettings) -> None:
        self._name = name
        self._fit = fit
        self._settings = settings
        (self._model,) = settings.models

    @cached_property
    def table(self) -> pd.DataFrame:
        """A row for each future period, as in the `forecasts` view."""
        return self.model_forecasts.drop(columns="std_error")

    @cached_property
    def model_forecasts(self) -> pd.DataFrame:
        """The same, with `std_error` on the model's scale."""
        return self._frame("model_forecasts", rows.forecast_rows(self._fit, None))

    @cached_property
    def intervals(self) -> pd.DataFrame:
        """A row for each future period and requested level, as in `forecast_intervals`."""
        blocks = (rows.interval_rows(self._fit, level) for level in self._settings.levels)
        return self._frame("forecast_intervals", *blocks)

    @cached_property
    def coefficients(self) -> pd.DataFrame:
        """The estimates, with standard errors, t-values and p-values."""
        return self._estimates("coefficients")

    @cached_property
    def candidates(self) -> pd.DataFrame:
        """Every fit that was tried."""
        return self._estimates("candidates")

    @cached_property
    def effects(self) -> pd.DataFrame:
        """The calendar effects, outliers and events that were found."""
        return self._estimates("effects")

    @cached_property
    def members(self) -> pd.DataFrame:
        """The models inside a combination, and their weights."""
        return self._estimates("members")

    @cached_property
    def components(self) -> pd.DataFrame:
        """Trend, season, cycle and residuals, on the model's scale."""
        return self._decomposition("components")

    @cached_property
    def correlograms(self) -> pd.DataFrame:
        """Autocorrelations of the residuals and the cycle."""
        return self._decomposition("correlograms")

    @cached_property
    def backtests(self) -> pd.DataFrame:
        """The model's and the benchmark's forecasts of the hold-out."""
        return self._evaluation("backtests")

    @cached_property
    def accuracy(self) -> pd.DataFrame:
        """Scores and tests of those forecasts, by horizon."""
        return self._evaluation("accuracy")

    def paths(self, n: int = 1000, seed: int = 0) -> pd.DataFrame:
        """Joint draws of the future: a row for each target date, and a column for each path."""
        count = read_argument("n", read_whole, n, 1, _MOST_DRAWS // len(self._fit.distribution))
        draws = self._fit.distribution.paths(
            count, read_argument("seed", read_whole, seed, 0, 2**53)
        )
        return pd.DataFrame(draws.T[self._fit.gaps.is_listed], pd.Index(self.table["target_date"]))

    def quantiles(
        self,
        probabilities: float | Sequence[float] = (0.05, 0.5, 0.95),
        measure: str = "level",
        frequency: str | None = None,
        aggregate: str | None = None,
    ) -> pd.DataFrame:
        """A row for each target date, and a column for each probability. See `measure`."""
        wanted = read_probabilities(probabilities)
        found = measured(self._fit, wanted, measure, frequency, aggregate)
        return pd.DataFrame(found.quantiles, _by_date(found.dates), wanted)

    def measure(
        self, measure: str = "level", frequency: str | None = None, aggregate: str | None = None
    ) -> pd.DataFrame:
        """A measure with its intervals, as in `forecast_measures`. Observed periods count as known.

        Args:
            measure: level, change, change_yoy, growth, growth_yoy or growth_annualised.
            frequency: A coarser one than the series': monthly, quarterly or annual.
            aggregate: How its periods combine: mean (the default), sum, last, max or min.
        """
        found = measured(self._fit, [*SHOWN_QUANTILES.values()], measure, frequency, aggregate)
        frame = self._frame("forecast_measures", shown_columns(found))
        return frame.drop(columns=["series_id", "measure", "frequency"])

    def probability(
        self,
        above: float | None = None,
        below: float | None = None,
        measure: str = "level",
        frequency: str | None = None,
        aggregate: str | None = None,
    ) -> pd.Series[float]:
        """The chance, from 0 to 1, that a measure lies above a value, below one, or between two."""
        low, high = read_thresholds(above, below)
        found = measured(self._fit, [0.5], measure, frequency, aggregate)
        return pd.Series(found.chance_between(low, high), _by_date(found.dates), name="probability")

    def scenario(self, values: Mapping[str, Any] | pd.DataFrame) -> Forecast:
        """The forecast given these future values of other series. It is no causal effect.

        Each is a Series, a mapping by date, or a list that follows on from that series' last value.
        """
        known = self._fit.known
        supposed = self._fit.extend(known.supposing(future_values(known, values)))
        return Forecast(self._name, supposed, self._settings)

    def summary(self) -> Summary:
        """The model, its estimates, a check of its residuals and its forecasts, as text.

        With a stated `holdout`, it has the backtest's scores too.
        """
        names = ["members", "coefficients", "effects", "model_forecasts"]
        names += ["accuracy"] if self._settings.holdout else []
        warnings = self._result.warnings if self._settings.holdout else ()
        tables = {name: getattr(self, name) for name in names}
        return summarise(self._name, self._fit, self._details, tables, warnings)

    def plot(self) -> Figure:
        """The fan chart. A notebook shows it; elsewhere, call `.show()` or `.write_html(path)`."""
        from nightcast.report.fan import fan_chart  # the command line has no use for it

        return fan_chart(self._fit.series, self.table, self._name)

    def update(self, new_observations: ArrayLike | pd.Series[Any]) -> Forecast:
        """A new forecast from later data, with the same model and parameters.

        A Series adds or revises the periods that it dates. A number or a list of them follows on
        from the last period. This forecast is left as it is.
        """
        series = with_observations(self._fit.series, new_observations)
        return Forecast(
            self._name, self._fit.extend(self._fit.known.with_series(series)), self._settings
        )

    def to_statsmodels(self) -> Any:
        """The statsmodels results object that is equivalent to a fitted `arma` model."""
        convert = getattr(self._fit.fit, "to_statsmodels", None)
        if convert is None:
            raise ModelError(
                f"only an ARMA converts to statsmodels, and this is {self._fit.label.specification}"
                f". {self._conversion_cure()}"
            )
        return convert()

    def __repr__(self) -> str:
        return f"{self._heading}\n{aligned(self.table[_SHOWN_COLUMNS])}"

    def _repr_html_(self) -> str:
        table = self.table[_SHOWN_COLUMNS].to_html(index=False, border=0, max_rows=60)
        return f"<p>{escape(self._heading)}</p>{table}"

    @cached_property
    def _details(self) -> Details:
        return self._fit.details()

    @cached_property
    def _result(self) -> Result:
        return evaluate(self._fit.known, self._settings)

    @property
    def _heading(self) -> str:
        return heading(self.table)

    def _conversion_cure(self) -> str:
        if self._model == "arma":
            return f"No ARMA was fitted: {self._fit.label.note}."
        return 'Forecast with model="arma".'

    def _estimates(self, table: str) -> pd.DataFrame:
        return self._frame(table, {**rows.estimate_rows(self._details)[table], "sample": "full"})

    def _decomposition(self, table: str) -> pd.DataFrame:
        return self._frame(table, rows.decomposition_rows(self._fit, self._details)[table])

    def _evaluation(self, table: str) -> pd.DataFrame:
        return to_frame(table, self._result.tables[table], self._name)

    def _frame(self, table: str, *blocks: Block) -> pd.DataFrame:
        named = [{**block, "model": self._model} for block in blocks]
        return to_frame(table, stack(table, named), self._name)


def _by_date(dates: ArrayLike) -> pd.DatetimeIndex:
    return pd.DatetimeIndex(np.asarray(dates, "datetime64[s]"), name="target_date")
