"""Databases of three nights, with every kind of series that the report and export must show."""

import json
from functools import cache

import numpy as np
import pandas as pd
import pytest

from tests.support.nights import run_night
from tests.support.stand_in import StandIn

# Text that would run, link, or be taken for a template or a formula, if it did not stay text.
ODD_ID = '=../A&B "</script><b>ü'
ODD_TITLE = "<r></title></script><img src=x onerror=alert(1)> {{ 7 * 7 }} 電力</r>"
ODD_MODEL = '@<a href="x">%{y}</a> $x$ &amp;'

_QUICK = '{ kind = "arma", p = "0..1", q = "0..1" }'
_CONFIG = f"""
[series.{json.dumps(ODD_ID)}]
source = "fred"
id = "ODD"
models.{json.dumps(ODD_MODEL)} = {{ kind = "drift" }}
models.arma = {_QUICK}

[series.sales]
source = "file"
path = "sales.csv"
headline = "level"
horizon = 12
holdout = 6
levels = [50, 95]
events = [{{ name = "strike", date = 2019-06-01 }}]

[series.weekly]
source = "file"
path = "weekly.csv"
holdout = 0
horizon = 1
models.arma = {_QUICK}

[series.ancient]
source = "file"
path = "ancient.csv"
models.long = {{ kind = "arfima", p = 0, q = 0, trend = 0 }}
"""
_CONFIG += "".join(
    f'[series.{name}]\nsource = "file"\npath = "{name}.csv"\nmodels.arma = {_QUICK}\n'
    for name in ("constant", "gone", "short", "tiny", "two")
)

_ECONOMY = """
[defaults]
horizon = 4
holdout = 6
models.auto = { kind = "auto" }

[series]
orders = { source = "file", path = "orders.csv", forecast = false }
flag = { source = "file", path = "flag.csv", forecast = false }
prices = { source = "file", path = "prices.csv", holdout = 0 }

[series.ratio]
source = "derived"
formula = "prices / (orders - orders * flag)"
models.mean = { kind = "arma", trend = 0, p = 0, q = 0 }

[series.output]
source = "file"
path = "output.csv"
aggregate = "sum"
headline = "growth_annualised"
related = ["orders"]

[scenarios.slump]
orders = { 2024-02 = 120, 2024-03 = 115 }
"""


def economy(folder):
    """Related and derived series. The second night has new orders, and the third a revision."""
    (folder / "nightcast.toml").write_text(_ECONOMY)
    months = pd.date_range(end="2023-12", periods=180, freq="MS")
    noise = np.random.default_rng(3).normal(size=(3, 180))
    orders = pd.Series(100 * np.exp((0.003 + 0.01 * noise[0]).cumsum()), months)
    output = (orders * np.exp(0.001 * noise[1].cumsum())).resample("QS").sum().iloc[:-1]
    shift = np.where(months.year < 2020, 1, 1.3)
    _save(folder, "prices", pd.Series((50 + 0.1 * noise[2].cumsum()) * shift, months))
    _save(folder, "flag", pd.Series(1 * (months == "2015-05-01"), months))
    for day, unseen, revision in ((1, 2, 0), (2, 1, 0), (3, 1, 5)):
        output.iloc[-1] += revision
        _save(folder, "orders", orders.iloc[:-unseen])
        _save(folder, "output", output)
        summary = run_night(folder / "nightcast.toml", at=f"2024-01-0{day}T02:00")
    return summary.database


@cache
def showcase(folder):
    """The database's path. It is built once, under the session's temporary `folder`."""
    folder = folder / "showcase"
    folder.mkdir()
    (folder / "nightcast.toml").write_text(_CONFIG, "utf-8")
    _write_steady_files(folder)
    sales = _sales()
    with StandIn() as providers, pytest.MonkeyPatch.context() as patch:
        for name, value in providers.environment.items():
            patch.setenv(name, value)
        providers.fred.publish("ODD", sales.tail(40).round(), on="2024-01-05", title=ODD_TITLE)
        _save(folder, "sales", sales.iloc[:-2])
        run_night(folder / "nightcast.toml", at="2024-01-10T02:00")
        _save(folder, "sales", sales.iloc[:-1])
        run_night(folder / "nightcast.toml", at="2024-01-11T02:00")
        sales.iloc[-2] += 15
        _save(folder, "sales", sales)
        (folder / "gone.csv").write_text("Moved to the new portal")
        return run_night(folder / "nightcast.toml", at="2024-01-12T02:00").database


def _sales():
    months = np.arange(120)
    noise = pd.Series(np.random.default_rng(1).normal(0, 0.02, 120)).ewm(alpha=0.3).mean()
    values = 1000 * np.exp(0.006 * months + 0.1 * np.sin(months * np.pi / 6) + noise.to_numpy())
    sales = pd.Series(values.round(1), pd.date_range("2014-01", periods=120, freq="MS"))
    sales["2019-06-01"] *= 0.8
    sales["2020-04-01"] *= 0.6
    return sales


def _write_steady_files(folder):
    noise = np.random.default_rng(2).normal(size=80)
    months = pd.date_range(end="2023-12", periods=30, freq="MS")
    weekly = pd.Series(noise.cumsum() - 5, pd.date_range(end="2024-01-06", periods=80, freq="7D"))
    _save(folder, "weekly", weekly.drop(weekly.index[[70, 72]]))
    _save(folder, "ancient", pd.Series(1100 + 70 * noise, range(1201, 1281)))
    _save(
        folder, "tiny", pd.Series(1e-9 * (50 + noise), pd.bdate_range(end="2024-01-09", periods=80))
    )
    _save(folder, "constant", pd.Series(7, months))
    _save(folder, "gone", pd.Series(50 + noise[:30], months))
    _save(folder, "short", pd.Series([134, 140, 222, 213], months[-4:]))
    _save(folder, "two", pd.Series([1, 2], months[-2:]))


def _save(folder, name, series):
    series.rename(name.capitalize()).rename_axis("date").to_csv(folder / f"{name}.csv")
