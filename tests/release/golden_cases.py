"""The series and settings whose forecasts are recorded. They use the public interface alone."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from statsmodels.datasets import co2, elec_equip, macrodata, nile, sunspots

import nightcast

# Named one by one, so that a new column moves nothing.
PINNED_COLUMNS = {
    "model_forecasts": (
        *("forecast", "mean", "std_error", "lower_80", "upper_80", "lower_95", "upper_95"),
        "is_fallback",
    ),
    "intervals": ("lower", "upper"),
    "coefficients": ("estimate", "std_error"),
    "effects": ("estimate",),
    "members": ("weight",),
    "backtests": ("forecast", "upper_95"),
    "accuracy": ("rmse", "mase", "coverage_80", "interval_score_95", "skill", "dm_p", "bias_p"),
}


@dataclass(frozen=True)
class Case:
    series: pd.Series
    model: str
    keys: dict = field(default_factory=dict)
    tables: tuple[str, ...] = ()
    update: tuple[float, ...] = ()

    @property
    def has_monthly_ets(self):
        return self.model in ("auto", "ets") and self.series.index.freqstr == "MS"

    def numbers(self):
        """The pinned numbers, by `table.column`."""
        result = nightcast.forecast(self.series, model=self.model, **{"horizon": 6, **self.keys})
        if self.update:
            result = result.update(list(self.update))
        return {
            f"{table}.{column}": getattr(result, table)[column].to_numpy(float, na_value=np.nan)
            for table in ("model_forecasts", *self.tables)
            for column in PINNED_COLUMNS[table]
        }


def case(series, model, *tables, update=(), **keys):
    return Case(series, model, keys, tables, update)


def dated(values, start, frequency):
    index = pd.date_range(start, periods=len(values), freq=frequency)
    return pd.Series(np.asarray(values, float), index)


def noise(n, seed):
    """From the one generator whose stream numpy promises never to change."""
    return np.random.RandomState(seed).standard_normal(n)


def changed(series, where, factor):
    series = series.copy()
    series.iloc[where] *= factor
    return series


def trading_month():
    """Sales that grow, and are higher in months with more weekdays."""
    days = pd.date_range("2005-01-01", "2019-12-31")
    weekdays = pd.Series(days.day_of_week < 5, days).resample("MS").sum()
    return 200 * np.exp(0.015 * weekdays + np.cumsum(0.002 + 0.006 * noise(len(weekdays), 1)))


_macro = macrodata.load().data
gdp, cpi, unemployment, inflation, real_rate = (
    dated(_macro[name], "1959", "QS") for name in ("realgdp", "cpi", "unemp", "infl", "realint")
)
orders = dated(elec_equip.load().data.iloc[:, 0], "1995", "MS")
river = dated(nile.load().data["volume"], "1871", "YS")
spots = dated(sunspots.load().data["SUNACTIVITY"], "1700", "YS")
carbon = co2.load().data["co2"]
gappy = changed(orders[:150], [20, 21, 77, 140], np.nan)
spiked = changed(orders[:150], [60, 110], 1.4)
strike = changed(orders[:150], slice(100, 103), 0.7)
strike_event = [{"name": "strike", "date": "2003-05", "end": "2003-07"}]
price = dated(100 * np.exp(np.cumsum(0.01 * noise(400, 2))), "2018-01-01", "B")
visits = dated(500 + np.tile([0, 10, 15, 20, 60, 120, 90], 40) + 12 * noise(280, 3), "2019", "D")
counts = dated(np.maximum(0, np.round(1.5 * noise(72, 4))), "2014", "MS")
small = {"p": "0..2", "q": "0..1"}
flat = {"trend": 0, "seasonal": "none", "transform": "none"}
known = {"mean": 4, "ar": [0.6], "ma": [0.2], "sigma2": 6}
scored = ("backtests", "accuracy")

CASES = {
    "auto_annual": case(river, "auto", "members"),
    "auto_quarterly": case(gdp, "auto", "members", "intervals", levels=[50, 99]),
    "auto_adjusted": case(unemployment, "auto", "members", adjusted=True),
    "auto_negative": case(real_rate, "auto", "members"),
    "auto_monthly": case(orders, "auto", "members", horizon=14),
    "auto_weekly": case(carbon["1996":], "auto", "members"),
    "auto_business_daily": case(price, "auto", "members"),
    "auto_daily": case(visits, "auto", "members", horizon=8),
    "auto_gaps": case(gappy, "auto", "members"),
    "auto_outliers": case(spiked, "auto", "effects"),
    "auto_event": case(strike, "auto", "effects", events=strike_event),
    "auto_calendar": case(trading_month(), "auto", "effects"),
    "auto_counts": case(counts, "auto"),
    "auto_short": case(orders[:9], "auto"),
    "auto_three_values": case(gdp[:3], "auto"),
    "auto_constant": case(dated([7.5] * 30, "2015", "MS"), "auto"),
    "auto_updated": case(cpi[:-2], "auto", update=tuple(cpi[-2:])),
    "arma_default": case(orders, "arma", "coefficients"),
    "arma_levels": case(spots, "arma", "coefficients", **small, **flat, criterion="aic"),
    "arma_gaps": case(gappy, "arma", "coefficients", **small, transform="log"),
    "arma_fourier": case(carbon["1996":], "arma", **small, seasonal="fourier"),
    "arma_lags": case(spots, "arma", "coefficients", ar_lags=[1, 2, 9], q=0, **flat),
    "arma_css": case(inflation, "arma", "coefficients", p=1, q=1, method="css", **flat),
    "arma_ols": case(unemployment, "arma", "coefficients", p="1..3", method="ols", **flat),
    "arma_joint": case(gdp, "arma", "coefficients", p=2, q=0, trend=1, estimation="joint"),
    "arma_fixed": case(inflation, "arma", fixed=known, transform="none"),
    "arma_uncertain": case(river, "arma", p=1, q=1, trend=1, parameter_uncertainty=True),
    "arma_event": case(strike, "arma", "effects", **small, regressors=True, events=strike_event),
    "arma_short": case(orders[:5], "arma"),
    "arfima_nile": case(river, "arfima", "coefficients", p="0..1", q=0, **flat),
    "arfima_fixed": case(inflation, "arfima", fixed={"mean": 4, "d": 0.3, "sigma2": 6}, p=0, q=0),
    "sarima_monthly": case(orders, "sarima", "coefficients", "effects"),
    "sarima_plain": case(cpi, "sarima", "coefficients", regressors=False, transform="log"),
    "sarima_gaps": case(gappy, "sarima", transform="none"),
    "ets_monthly": case(orders, "ets"),
    "ets_annual": case(river, "ets", transform="none"),
    "ets_daily": case(visits, "ets", horizon=8),
    "ets_gaps": case(gappy, "ets"),
    "theta_monthly": case(orders, "theta"),
    "theta_quarterly": case(gdp, "theta", transform="none"),
    "naive_business_daily": case(price, "naive"),
    "seasonal_naive_gaps": case(gappy, "seasonal_naive"),
    "drift_logs": case(cpi, "drift", transform="log"),
    "backtest_none": case(orders, "arma", *scored, **small, horizon=2, holdout=12, refit="none"),
    "backtest_estimate": case(gdp, "auto", *scored, horizon=2, holdout=12, refit="estimate"),
    "backtest_select": case(river, "arma", *scored, **small, horizon=2, holdout=6, refit="select"),
    "backtest_window": case(cpi, "drift", *scored, horizon=2, holdout=16, window=40),
    "backtest_event": case(
        strike[:108], "sarima", *scored, horizon=2, holdout=10, events=strike_event
    ),
}
