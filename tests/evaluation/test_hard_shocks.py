"""What the default model makes of a one-off dip and of a lasting drop."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from tests.support.cases import (
    forecasts_for,
    published_series,
    seasonal_values,
    series_of,
    tables_for,
)


def widths(rows):
    return (rows.upper_95 - rows.lower_95).to_numpy()


def test_auto_neither_repeats_a_dip_nor_widens_for_ever():
    values = seasonal_values(168)
    dipped = values * np.where(np.arange(168) == 147, 0.6, 1)
    clean = forecasts_for(series_of(values, start="2008-01-01"), "auto")
    tables = tables_for(series_of(dipped, start="2008-01-01"), "auto", holdout=0)
    rows = tables["model_forecasts"]
    assert rows.forecast.to_numpy() == approx(clean.forecast.to_numpy(), rel=0.02)
    assert (widths(rows) < 1.5 * widths(clean)).all()
    assert pd.Timestamp("2020-04-01") in set(tables["effects"].date)


def test_auto_follows_a_lasting_drop():
    values = seasonal_values(180) * np.where(np.arange(180) >= 160, 0.85, 1)
    series = series_of(values[:168])
    tables = tables_for(series, "auto", holdout=0, horizon=12)
    assert tables["model_forecasts"].forecast.to_numpy() == approx(values[168:], rel=0.04)
    assert pd.Timestamp(series.dates[160]) in set(tables["effects"].date)


@pytest.mark.parametrize("name", ["RSXFSN", "UNRATENSA"])
def test_april_2020_is_listed_and_not_repeated(shared, name):
    series = published_series(shared, name)
    until_2022 = series.between(last=int(series.calendar.periods(np.datetime64("2022-12-01"))))
    tables = tables_for(until_2022, "auto", holdout=0)
    march, april, may = tables["model_forecasts"].forecast.iloc[2:5]
    assert april == approx((march + may) / 2, rel=0.1)
    assert pd.Timestamp("2020-04-01") in set(tables["effects"].date)
