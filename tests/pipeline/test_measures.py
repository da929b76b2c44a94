"""The measures in SQL, against pandas and against the Python API."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import nightcast
from tests.support.cases import ORDERED, noise
from tests.support.project import Project, from_file, monthly

SALES = monthly(62)[1:]
COUNTS = pd.Series(np.random.default_rng(0).poisson(1.5, 62), monthly(62).index, name="value")
DAYS = pd.Series(100 + noise(600).cumsum(), pd.bdate_range("2021-02-01", periods=600, name="date"))
KEYS = 'models = ["auto"]\ntransform = "auto"\nhorizon = 24\nholdout = 0'


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("measures"))
    for name, data in (
        ("sales", SALES.drop("2024-10-01")),
        ("counts", COUNTS),
        ("days", DAYS.drop("2022-07-04")),
    ):
        project.save(name, data)
    project.configure(
        sales=from_file("sales", f'{KEYS}\naggregate = "sum"'),
        counts=from_file("counts", KEYS),
        days=from_file("days", "horizon = 40"),
    )
    assert not project.run().failed
    return project


def observed(project, *keys):
    wanted = "series_id = ? AND measure = ? AND frequency = ?"
    return dict(project.rows(f"SELECT date, value FROM observed_measures WHERE {wanted}", *keys))


def by_day(series):
    return approx({day.date(): value for day, value in series.dropna().items()})


def test_observed_measures_are_those_of_pandas(project):
    bridged = SALES.mask(SALES.index == "2024-10-01").interpolate()
    quarters = bridged.resample("QS").sum(min_count=3)
    expected = {
        ("level", "annual"): bridged.resample("YS").sum(min_count=12),
        ("change", "monthly"): bridged.diff().drop("2024-10-01"),
        ("change_yoy", "quarterly"): quarters.diff(4),
        ("growth", "quarterly"): 100 * quarters.pct_change(),
        ("growth_yoy", "monthly"): 100 * bridged.pct_change(12).drop("2024-10-01"),
        ("growth_annualised", "quarterly"): 100 * ((1 + quarters.pct_change()) ** 4 - 1),
    }
    for keys, values in expected.items():
        assert observed(project, "sales", *keys) == by_day(values), keys
    months = DAYS.drop("2022-07-04").resample("MS").mean()[:-1]
    assert observed(project, "days", "level", "monthly") == by_day(months)
    labelled = (
        "SELECT date::TEXT FROM observed_measures WHERE note IS NOT NULL AND series_id = 'sales'"
    )
    assert project.column(f"{labelled} AND measure = 'change' AND frequency = 'monthly'") == [
        "2024-11-01"
    ]


def test_the_level_at_the_series_frequency_is_exactly_the_forecast(project):
    numbers = f"series_id, target_date, mean, {', '.join(ORDERED)}"
    levels = "forecast_measures JOIN series USING (series_id, frequency) WHERE measure = 'level'"
    assert project.rows(f"SELECT {numbers} FROM {levels} ORDER BY ALL") == project.rows(
        f"SELECT {numbers} FROM forecasts"
    )


@pytest.mark.parametrize(
    ("name", "data", "aggregate"),
    [("sales", SALES.drop("2024-10-01"), "sum"), ("counts", COUNTS, "mean")],
)
def test_the_views_give_what_python_does(project, name, data, aggregate):
    result = nightcast.forecast(data)
    found = project.rows(
        "SELECT DISTINCT measure, frequency FROM forecast_measures WHERE series_id = ?", name
    )
    assert len(found) == 18 or name == "counts"
    for keys in found:
        wanted = "WHERE series_id = ? AND measure = ? AND frequency = ?"
        table = result.measure(*keys, aggregate)[ORDERED].to_numpy()
        stored = project.rows(
            f"SELECT {', '.join(ORDERED)} FROM forecast_measures {wanted}", name, *keys
        )
        assert np.array(stored) == approx(table)
        exact = result.quantiles(np.arange(1, 100) / 100, *keys, aggregate).to_numpy()
        shown = project.column(f"SELECT value FROM forecast_quantiles {wanted}", name, *keys)
        misses = np.abs(np.reshape(shown, exact.shape) - exact).max(axis=1)
        assert (misses <= 0.01 * np.ptp(table, axis=1)).all()
    lowest = (
        "SELECT min(value) FROM forecast_quantiles WHERE measure = 'level' AND series_id = 'counts'"
    )
    assert project.column(lowest) == [0]


def test_the_adjusted_series_has_lost_its_season(project):
    adjusted = "SELECT adjusted FROM components WHERE series_id = 'sales' AND model = 'auto'"
    wave = 8 * np.sin(2 * np.pi * np.arange(1, 62) / 12)
    assert np.nanstd(np.array(project.column(adjusted), float) - (SALES - wave)) < 1
