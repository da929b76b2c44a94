"""The test for a season."""

import numpy as np
import pytest

from nightcast.models.seasonality import is_seasonal, too_short_for_a_season
from tests.support.cases import noise, published_series, seasonal_values, series_of


@pytest.mark.parametrize(
    ("frequency", "season", "n"),
    [("quarterly", 4, 24), ("monthly", 12, 36), ("weekly", 365.25 / 7, 520), ("daily", 7, 60)],
)
def test_a_clear_season_is_found_despite_gaps_in_any_units(frequency, season, n):
    values = seasonal_values(n, season=season)
    values[[5, 17]] = np.nan
    for scale in (1, -1e-9, 1e12):
        assert is_seasonal(series_of(scale * values, frequency))


@pytest.mark.parametrize("shape", [np.asarray, np.cumsum, lambda x: x.cumsum().cumsum()])
def test_series_with_no_season_are_seldom_called_seasonal(shape):
    assert sum(is_seasonal(series_of(shape(noise(120, seed)))) for seed in range(200)) <= 6


def test_one_wild_month_neither_makes_nor_hides_a_season():
    spike = 500 * (np.arange(96) == 50)
    assert not is_seasonal(series_of(noise(96) + spike))
    assert is_seasonal(series_of(seasonal_values(96) + spike))


def test_a_december_peak_alone_is_a_season():
    assert is_seasonal(series_of(100 + noise(48) + 30 * (np.arange(48) % 12 == 11)))


def test_the_adjustment_flag_sets_how_much_evidence_is_needed():
    faint = [noise(120, seed) + np.sin(np.arange(120) * np.pi / 6) * 1.6 for seed in range(40)]
    found = [
        sum(is_seasonal(series_of(values, is_adjusted=flag)) for values in faint)
        for flag in (True, None, False)
    ]
    assert found[0] < found[1] < found[2]


@pytest.mark.parametrize("values", [np.full(60, 7.0), np.arange(60.0), 1.01 ** np.arange(60)])
def test_an_exact_path_has_no_season(values):
    assert not is_seasonal(series_of(values))


@pytest.mark.parametrize(("frequency", "n", "needed"), [("monthly", 26, 27), ("weekly", 95, 107)])
def test_two_cycles_and_a_bit_are_needed(frequency, n, needed):
    short = series_of(seasonal_values(n), frequency)
    assert not is_seasonal(short)
    assert f"needs {needed} values" in too_short_for_a_season(short)
    assert too_short_for_a_season(series_of(noise(needed), frequency)) is None


def test_annual_data_has_no_season_to_be_too_short_for():
    annual = series_of(noise(4), "annual")
    assert not is_seasonal(annual)
    assert too_short_for_a_season(annual) is None


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        *((name, True) for name in ("HOUSTNSA", "RSXFSN", "ICNSA", "ND000334Q", "UNRATENSA")),
        *((name, False) for name in ("HOUST", "DGS10", "T10Y2YM")),
    ],
)
def test_published_series(shared, name, expected):
    assert is_seasonal(published_series(shared, name)) is expected
