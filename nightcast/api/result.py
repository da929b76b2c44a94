"""What `nightcast.forecast` returns."""

from __future__ import annotations

from functools import cached_property
from html import escape
from typing import TYPE_CHECKING, Any

import pandas as pd
from numpy.typing import ArrayLike

from nightcast.api.inputs import with_observations
from nightcast.api.summary import Summary, aligned, heading, summarise
from nightcast.config.settings import ForecastSettings
from nightcast.errors import ModelError
from nightcast.evaluation import rows
from nightcast.evaluation.result import evaluate
from nightcast.models.details import Details
from nightcast.models.guarded import GuardedFit
from nightcast.tables import Block, Result, stack, to_frame

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

_SHOWN_COLUMNS = ["target_date", "forecast", "lower_80", "upper_80", "lower_95", "upper_95"]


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
        return self._frame(table, rows.decomposition_rows(self._fit.series, self._details)[table])

    def _evaluation(self, table: str) -> pd.DataFrame:
        return to_frame(table, self._result.tables[table], self._name)

    def _frame(self, table: str, *blocks: Block) -> pd.DataFrame:
        named = [{**block, "model": self._model} for block in blocks]
        return to_frame(table, stack(table, named), self._name)
