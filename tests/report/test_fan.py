import numpy as np
import pandas as pd

from nightcast.periods import Calendar, Frequency
from nightcast.report.fan import fan_chart
from nightcast.series import TimeSeries

SERIES = TimeSeries(Calendar(Frequency.ANNUAL), -50, np.arange(100.0))
FORECASTS = pd.DataFrame(
    {
        "origin_date": pd.Timestamp("2019"),
        "target_date": pd.to_datetime(["2020", "2021"]),
        "forecast": [100.0, 101],
        "lower_80": [99.0, 98],
        "upper_80": [101.0, 104],
        "lower_95": [98.0, 96],
        "upper_95": [102.0, 106],
    }
)


def test_the_fan_spreads_from_the_last_value():
    lines = [list(trace.y) for trace in fan_chart(SERIES, FORECASTS, "Output").data]
    for name in ("forecast", "lower_80", "upper_80", "lower_95", "upper_95"):
        assert list(FORECASTS[name]) in lines
        assert [99, FORECASTS[name][0]] in lines
    assert list(SERIES.values) in lines


def test_it_opens_on_the_recent_past_with_the_whole_fan_in_view():
    layout = fan_chart(SERIES, FORECASTS, "Output").layout
    assert layout.xaxis.range == ("1996-01-01", "2021-01-01")
    assert 70 < layout.yaxis.range[0] < 76 and 106 < layout.yaxis.range[1] < 112


def test_its_title_and_units_stay_text():
    layout = fan_chart(SERIES, FORECASTS, "<b>%{x}</b>", "$ per $").layout
    assert layout.title.text == "&lt;b&gt;&#37;{x}&lt;/b&gt;"
    assert layout.yaxis.title.text == "&#36; per &#36;"
