"""Which measure a series leads with, and what a recent chart leaves off its scale."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from nightcast.periods import Frequency
from nightcast.report.fan import recent_layout
from nightcast.report.presentations import presentations
from nightcast.report.scale import Scale, scale_of

MONTHS = pd.date_range("2001-01", periods=72, freq="MS")
WAVE = np.sin(np.arange(72.0))
RISING = 100 + np.arange(72.0)


@pytest.mark.parametrize(
    ("values", "units", "headline", "names"),
    [
        (RISING, "Index", None, ["% on the year", "Level", "% on the month"]),
        (RISING, "Index", "change", ["Change on the month", "Level", "% on the year"]),
        (RISING, "Percent", None, ["Level", "Change on the year", "Change on the month"]),
        (RISING - 110, None, None, ["Level", "Change on the year", "Change on the month"]),
        (5 + WAVE, None, None, ["Level", "% on the year", "% on the month"]),
    ],
)
def test_a_series_leads_with_its_headline_or_with_growth_if_it_grows(
    values, units, headline, names
):
    measures = ["change", "change_yoy", "growth", "growth_yoy"]
    observed = {"measure": measures, "frequency": "monthly", "date": MONTHS[-1], "value": 1.0}
    series = SimpleNamespace(
        frequency=Frequency.MONTHLY,
        units=units,
        headline=headline,
        observations=pd.DataFrame({"date": MONTHS, "value": values}),
        observed_measures=pd.DataFrame(observed),
        forecasts=pd.DataFrame(),
    )
    assert [each.name for each in presentations(series)][:3] == names


def test_a_crisis_is_left_off_the_scale_and_labelled():
    values = WAVE.copy()
    values[20:23], values[40] = (-15, -30, -9), 25
    history = pd.DataFrame({"date": MONTHS, "value": values})
    layout = recent_layout(history, pd.DataFrame(), Frequency.MONTHLY, ".0f")
    assert layout["yaxis"]["range"] == pytest.approx([-1.2, 1.2], abs=0.01)
    labels = {each["x"]: each["text"] for each in layout["annotations"]}
    assert labels == {"2002-10-01": "▼ −30", "2004-05-01": "▲ 25"}


@pytest.mark.parametrize(
    ("past", "essential"),
    [
        (np.append(WAVE, 50), []),
        (np.append(50, WAVE), [50.0]),
        (np.exp(np.arange(72) / 10), []),
        (np.append([3.0, 5.0], np.zeros(70)), []),
    ],
    ids=["the latest value", "a peak that is forecast again", "fast growth", "mostly constant"],
)
def test_nothing_else_is_left_off(past, essential):
    assert scale_of(past, np.array(essential)) == Scale(past.min(), past.max())
