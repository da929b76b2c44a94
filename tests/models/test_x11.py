"""The moving season, and `components.adjusted` against the agencies' own series."""

import io

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from statsmodels.tsa.seasonal import STL

import nightcast
from nightcast.models.x11 import moving_season
from tests.support.cases import dated, noise


@pytest.mark.parametrize("count", [4, 5, 7, 12, 52])
def test_a_fixed_season_on_a_steep_line_is_found_to_both_ends(count):
    pattern = noise(count) - noise(count).mean()
    season = np.resize(pattern, 2 * count + 3)
    assert moving_season(season + 50 * np.arange(len(season)), count) == approx(season)


def test_a_growing_season_is_followed_and_one_wild_month_is_not():
    time = np.arange(240)
    season = (1 + time / 100) * np.sin(time * np.pi / 6)
    found = moving_season(season + 0.05 * noise(240) + 3 * (time == 123), 12)
    assert found[36:-36] == approx(season[36:-36], abs=0.15)


def test_a_season_that_grows_with_the_level_is_taken_out_of_a_model_in_levels():
    time = np.arange(240)
    level = 100 * np.exp(0.6 * np.sin(time / 15) + 0.01 * noise(240))
    raw = dated(level * np.exp(0.2 * np.sin(time * np.pi / 6)))
    result = nightcast.forecast(raw, model="sarima", transform="none", regressors=False)
    assert list(result.components.adjusted) == approx(list(level), rel=0.03)


def housing_starts(shared):
    files = (shared / f"data/fred/{name}.csv" for name in ("HOUSTNSA", "HOUST"))
    return [dated(pd.read_csv(file).iloc[:, 1].to_numpy(), "1959-01-01") for file in files]


def retail_sales(shared):
    text = (shared / "data/census/MRTS-mf.csv").read_text().split("\nDATA\n")[1]
    rows = pd.read_csv(io.StringIO(text), dtype={"val": str}).query("cat_idx == 1 and dt_idx == 1")
    both = rows.pivot(index="per_idx", columns="is_adj", values="val").to_numpy(float)
    return [dated(column, "1992-01-01") for column in both.T]


@pytest.mark.parametrize("read", [housing_starts, retail_sales])
def test_monthly_changes_are_nearer_the_agencys_than_stls_are(shared, read):
    raw, official = read(shared)
    logs = np.log(raw.to_numpy())

    def miss(adjusted):
        errors = 100 * np.diff(adjusted - np.log(official.to_numpy()))
        return np.array([np.abs(errors).mean(), np.sqrt(np.mean(errors**2))])

    ours = miss(np.log(nightcast.forecast(raw).components.adjusted.to_numpy()))
    stl = [
        miss(logs - STL(logs, 12, window, robust=robust).fit().seasonal)
        for window in (7, 9, 11, 13, 17)
        for robust in (False, True)
    ]
    assert (ours < np.min(stl, axis=0)).all()
