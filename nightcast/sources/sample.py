"""Real series that ship with statsmodels, for trying Nightcast with no key and no network."""

import importlib

import numpy as np

from nightcast.config.sources import SampleSource
from nightcast.periods import Frequency
from nightcast.series import SeriesInfo
from nightcast.sources.assembly import assemble
from nightcast.sources.pulled import Pulled

_REAL_DOLLARS = "Billions of chained 2005 dollars, annual rate"
_MACRODATA = {
    "realgdp": ("US real gross domestic product", _REAL_DOLLARS, True),
    "realcons": ("US real personal consumption", _REAL_DOLLARS, True),
    "realinv": ("US real gross private investment", _REAL_DOLLARS, True),
    "realgovt": ("US real federal consumption and investment", _REAL_DOLLARS, True),
    "realdpi": ("US real disposable income", _REAL_DOLLARS, True),
    "cpi": ("US consumer price index", "Index, 1982-84 = 100", True),
    "m1": ("US M1 money stock", "Billions of dollars", True),
    "tbilrate": ("US three-month Treasury bill rate", "Percent", None),
    "unemp": ("US unemployment rate", "Percent", True),
    "pop": ("US population", "Millions", None),
    "infl": ("US inflation", "Percent, annual rate", True),
    "realint": ("US real interest rate", "Percent", None),
}
_CREDIT = "From the sample data of statsmodels. Source: {}."
_SINGLE_SERIES = {
    "elec_equip": SeriesInfo(
        "Euro area turnover in electrical equipment", "Index", _CREDIT.format("Eurostat")
    ),
    "co2": SeriesInfo(
        "Atmospheric carbon dioxide at Mauna Loa",
        "Parts per million",
        _CREDIT.format("Keeling and Whorf (2004)"),
    ),
}


def pull_sample(source: SampleSource) -> list[Pulled]:
    frame = importlib.import_module(f"statsmodels.datasets.{source.dataset}").load_pandas().data
    if info := _SINGLE_SERIES.get(source.dataset):
        series = assemble(frame.index, frame.iloc[:, 0], is_adjusted=False)
        return [Pulled(source.dataset, info, series)]
    months = 12 * (frame["year"] - 1970) + 3 * (frame["quarter"] - 1)
    dates = months.to_numpy(np.int64).astype("datetime64[M]")
    return [
        Pulled(
            column,
            SeriesInfo(title, units, _CREDIT.format("FRED and the Bureau of Labor Statistics")),
            assemble(dates, frame[column], Frequency.QUARTERLY, is_adjusted),
        )
        for column, (title, units, is_adjusted) in _MACRODATA.items()
        if source.column in (column, "*")
    ]
