"""Run by the release, in an empty folder: a user's first six runs.

`tests.support` here is the release's own, which runs the pipeline without a Prefect server.
"""

import datetime as dt
from pathlib import Path

import numpy as np
import pandas as pd

from tests.support.nights import run_night

CONFIG = """
[defaults]
models = ["drift", "seasonal_naive"]
horizon = 4
holdout = 3
transform = "none"
stale_after = 999

[series.sales]
source = "file"
path = "sales.csv"

[series.quarterly_sales]
source = "file"
path = "sales.csv"
frequency = "quarterly"
aggregate = "sum"

[series.stock]
source = "file"
path = "stock.csv"
date_column = "counted"
column = "units"
delimiter = ";"
decimal = ","
missing = [-999]

[series.regions]
source = "file"
path = "regions.csv"
column = "*"

[series.orders]
source = "sample"
dataset = "elec_equip"
end = 2000
"""
REMOVED_LATER = '\n[series.closed]\nsource = "file"\npath = "closed.csv"\n'


def monthly(seed, months):
    walk = 100 + np.cumsum(np.random.RandomState(seed).normal(0.5, 2, 60))
    dates = pd.date_range("2020-01-01", periods=months, freq="MS", name="date")
    return pd.Series(walk[:months].round(2), dates, name="value")


def save_data(months):
    """Each night adds months. The last three sales figures are first published too low."""
    sales = monthly(1, months)
    sales.iloc[-3:] -= [0.25, 0.5, 1]
    sales.round(2).to_csv("sales.csv")
    monthly(2, months).to_csv("closed.csv")
    pd.DataFrame({"north": monthly(3, months), "south": monthly(4, months)}).to_csv("regions.csv")
    units = monthly(5, months)
    units.iloc[10] = -999
    reported = units.index + pd.DateOffset(months=1)
    stock = pd.DataFrame({"reported": reported, "counted": units.index, "units": units.to_numpy()})
    stock.to_csv("stock.csv", sep=";", decimal=",", index=False)


def night(at, **options):
    summary = run_night(Path("nightcast.toml").absolute(), at=at, **options)
    assert not summary.failed, summary.failed


if __name__ == "__main__":
    Path("nightcast.toml").write_text(CONFIG + REMOVED_LATER)
    for at, months in [("2023-01-10", 36), ("2023-02-10", 37), ("2023-04-10", 39)]:
        save_data(months)
        night(at)
    night("2023-04-11", as_of=dt.date(2023, 2, 28))
    Path("nightcast.toml").write_text(CONFIG)
    save_data(42)
    night("2023-07-10")
    night("2023-07-11")
