"""A last value that may be a mistake."""

import numpy as np
import pytest

import nightcast
from nightcast.alerts import suspect_value
from tests.support.cases import KINDS, arguments_for, dated, noise, published_series, series_of

VALUES = 900 + 2 * noise(120).cumsum()


@pytest.mark.parametrize("slip", [1000, 0.001])
@pytest.mark.parametrize("kind", KINDS)
def test_the_interval_admits_both_readings_until_the_next_value(kind, slip):
    typed = np.append(VALUES[:-1], slip * VALUES[-1])
    result = nightcast.forecast(dated(typed), 3, kind, **arguments_for(kind))
    for row in result.table.itertuples():
        assert "2009-12-01" in row.note and "suspect" in row.note
        assert row.lower_95 < min(VALUES[-1], typed[-1]) < max(VALUES[-1], typed[-1]) < row.upper_95
        assert row.lower_95 <= row.mean <= row.upper_95
    for settled in (VALUES[-1], typed[-1]):
        assert not result.update(settled).table.note.str.contains("suspect").any()


@pytest.mark.parametrize(
    ("values", "is_suspect"),
    [
        ([*VALUES, 10 * VALUES[-1]], True),
        ([*VALUES, 0], True),
        ([*VALUES, -VALUES[-1]], True),
        ([*noise(40), 300], True),
        ([5, 6, 5000], True),
        ([*[0.25] * 30, 0.5], False),
        ([*[0] * 30, 40], False),
        ([*np.tile([1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 60], 3)], False),
        (1.5 ** np.arange(40), False),
    ],
)
def test_what_is_suspect(values, is_suspect):
    assert bool(suspect_value(series_of(values))) == is_suspect


def test_on_real_series_it_finds_every_slip_and_hardly_anything_else(shared):
    real, slipped = [], []
    for path in (shared / "data/fred").glob("*.csv"):
        series = published_series(shared, path.stem)
        if series.frequency != "monthly" or np.nanmin(series.values) <= 0:
            continue
        years = series.dates.astype("datetime64[Y]").astype(int) + 1970
        is_origin = (years >= 1990) & (years != 2020) & ~np.isnan(series.values)
        for period in series.periods[2:][is_origin[2:]]:
            known = series.between(period - 24, period)
            real.append(bool(suspect_value(known)))
            for slip in (100, 1000, 0.001):
                typed = np.append(known.values[:-1], slip * known.values[-1])
                slipped.append(bool(suspect_value(known.with_values(typed))))
    assert len(real) > 7000
    assert np.mean(real) < 0.002
    assert all(slipped)
