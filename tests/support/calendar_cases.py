"""Made-up series with a calendar effect. Each maker gives the history, what followed, and keys."""

import holidays
import numpy as np
import pandas as pd

import nightcast


def _split(values, horizon, **keys):
    return values.iloc[:-horizon], values.iloc[-horizon:], keys


def _ordinary(rng, dates, weekdays=0.0):
    """Steady growth, a yearly wave, perhaps a pattern of weekdays, and 2% to 4% of noise."""
    years = (dates - dates[0]).days.to_numpy() / 365.25
    logs = rng.uniform(0, 0.05) * years + rng.uniform(0, 0.1) * np.sin(2 * np.pi * years)
    logs += weekdays * rng.normal(size=7)[dates.day_of_week]
    logs += rng.uniform(0.02, 0.04) * rng.normal(size=len(dates))
    return pd.Series(10 ** rng.uniform(1, 6) * np.exp(logs), dates)


def _dates_of(name, country):
    table = holidays.country_holidays(country, years=range(1995, 2030), language="en_US")
    named = sorted(table.get_named(name, "istartswith"))
    return pd.DatetimeIndex([day for day in named if "Second" not in table[day]])


def daily_christmas(seed, country="US"):
    rng = np.random.default_rng(seed)
    end = f"{rng.integers(2015, 2027)}-12-30"
    values = _ordinary(rng, pd.date_range(end=end, periods=rng.integers(1200, 2600)), 0.15)
    values[(values.index.month == 12) & (values.index.day == 25)] *= rng.uniform(0.15, 0.5)
    return _split(values, 30, country=country)


def daily_christmas_without_a_country(seed):
    return daily_christmas(seed, country=None)


def weekly_black_friday(seed):
    rng = np.random.default_rng(seed)
    end, last_day = f"{rng.integers(2015, 2027)}-12-31", rng.choice(["SAT", "SUN", "WED", "FRI"])
    dates = pd.date_range(end=end, periods=rng.integers(260, 520), freq=f"W-{last_day}")
    values = _ordinary(rng, dates)
    fridays = _dates_of("Thanksgiving", "US") + pd.Timedelta(days=1)
    weeks = dates.searchsorted(fridays[(fridays >= dates[0]) & (fridays <= dates[-1])])
    values.iloc[weeks] *= rng.uniform(1.4, 2.2)
    return _split(values, 13, country="US")


def ramadan(seed):
    rng = np.random.default_rng(seed)
    end = f"{rng.integers(2018, 2027)}-12-01"
    values = _ordinary(rng, pd.date_range(end=end, periods=rng.integers(130, 240), freq="MS"))
    days = _dates_of("Eid al-Fitr", "ID").to_numpy("datetime64[D]")[:, None] - np.arange(1, 31)
    shares = pd.Series(days.ravel().astype("datetime64[M]")).value_counts() / 30
    values *= 1 + rng.uniform(0.25, 0.6) * shares.reindex(values.index, fill_value=0)
    return _split(values, 12, country="ID")


def month_start_spike(seed):
    """On the first day, the first business day or the last business day."""
    rng = np.random.default_rng(seed)
    end = pd.Timestamp("2020-01-01") + pd.Timedelta(days=rng.integers(2000))
    dates = pd.date_range(end=end, periods=rng.integers(400, 1500))
    values = _ordinary(rng, dates, 0.15)
    peaks = pd.date_range(dates[0], end, freq=("MS", "BMS", "BME")[seed % 3])
    values[peaks] *= rng.uniform(1.6, 2.5)
    return _split(values, 35)


def claims_after_a_spike(seed):
    """Weekly, with a twenty-fold leap that took a year and a half to fade."""
    rng = np.random.default_rng(seed)
    dates = pd.date_range(end="2023-04-29", periods=rng.integers(500, 950), freq="W-SAT")
    since = np.arange(len(dates)) - (len(dates) - rng.integers(140, 180))
    spike = np.where(since >= 0, rng.uniform(10, 30) * 0.94 ** since.clip(0), 0)
    wander = np.exp(0.02 * rng.normal(size=len(dates)).cumsum())
    return _split(_ordinary(rng, dates) * (1 + spike) * wander, 26)


def is_within_a_fifth(result, actual):
    return np.abs(result.table.forecast.to_numpy() / actual.to_numpy() - 1).max() < 0.2


def keeps_logs_and_a_floor(result, actual):
    table = result.table
    return table.specification[0].startswith("log") and table.lower_95.min() > 0.4 * actual.min()


CHECKS = {
    daily_christmas: is_within_a_fifth,
    daily_christmas_without_a_country: is_within_a_fifth,
    weekly_black_friday: is_within_a_fifth,
    ramadan: is_within_a_fifth,
    month_start_spike: is_within_a_fifth,
    claims_after_a_spike: keeps_logs_and_a_floor,
}


def passes(maker, seed):
    history, actual, keys = maker(seed)
    return CHECKS[maker](nightcast.forecast(history, len(actual), **keys), actual)
