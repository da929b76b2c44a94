"""The configs in configs/, through `nightcast run`, the real clients and the stand-in.

The reference values come from R's `arima`, and from least squares for the trends.
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from pytest import approx

from nightcast.config.load import load_job
from nightcast.sources.registry import pull
from nightcast.sources.shaping import reshape
from tests.support.configs import job_from
from tests.support.nights import rows
from tests.support.pulls import by_date
from tests.support.stand_in import StandIn

CONFIGS = Path(__file__).parents[2] / "configs"
NAMES = sorted(path.stem for path in CONFIGS.glob("*.toml"))

# One process for all of them, so that Prefect and the compiled models are loaded once.
RUN_EACH = """
import sys
from nightcast.cli.main import main
sys.exit(max(main(["run", config]) for config in sys.argv[1:]))
"""


@pytest.fixture(scope="module")
def ran(tmp_path_factory, prefect_server):
    """A copy of configs/ after each has run, on the reference data if there is any."""
    folder = shutil.copytree(
        CONFIGS,
        tmp_path_factory.mktemp("shipped") / "configs",
        ignore=lambda _, names: [name for name in names if not name.endswith(".toml")],
    )
    reference_data = os.environ.get("NIGHTCAST_TEST_DATA")
    with StandIn(reference_data) as stand_in:
        finished = subprocess.run(
            [sys.executable, "-c", RUN_EACH, *(folder / f"{name}.toml" for name in NAMES)],
            env=os.environ | stand_in.environment | {"PREFECT_API_URL": prefect_server.url},
            capture_output=True,
            text=True,
        )
    assert finished.returncode == 0, finished.stderr
    return folder


@pytest.fixture
def study(shared, ran):
    """Queries a study's database. Skips the test without the reference data."""
    return lambda name, sql, *parameters: rows(ran / f"{name}.duckdb", sql, *parameters)


CHOSEN = """
    SELECT p, q, loglik, aic, bic FROM candidates
    WHERE model = ? AND sample = 'training' AND stage = 'arma' AND is_selected
"""


@pytest.mark.parametrize("name", NAMES)
def test_every_series_is_forecast_by_the_model_that_it_asks_for(ran, name):
    job = load_job(ran / f"{name}.toml")
    published = rows(job.database, "SELECT DISTINCT series_id, is_fallback FROM forecasts")
    assert sorted(published) == sorted(
        (entry.name, False) for entry in job.series if entry.forecast
    )


def test_the_nowcasts_rest_on_the_other_series(ran):
    sql = "SELECT DISTINCT series_id FROM forecasts WHERE specification ILIKE '%BVAR%'"
    assert len(rows(ran / "us_nowcast.duckdb", sql)) == 5


def test_the_nightly_config_backtests_gdp_in_real_time_and_writes_its_report(ran):
    real_time = "SELECT DISTINCT series_id FROM backtests WHERE data_basis = 'real_time'"
    assert rows(ran / "nightly.duckdb", real_time) == [("gdp",)]
    assert (ran / "nightly-report/index.html").is_file()


@pytest.mark.parametrize(
    ("model", "fit", "forecasts", "std_errors"),
    [
        ("grid", (2, 1, -1300.897, 2611.795, 2628.578), (773.4, 1471.8), (111.15, 348.3)),
        ("ar3", (3, 0, -1301.334, 2612.669, 2629.452), (750.4, 1216.6), (111.40, 355.3)),
        ("ma8", (0, 8, -1305.612, 2631.224, 2664.790), (802.7, 1470.4), (113.65, 324.4)),
    ],
)
def test_adjusted_housing_starts(study, model, fit, forecasts, std_errors):
    assert study("housing_starts", CHOSEN, model) == [approx(fit, abs=0.002)]
    first_origin = """
        SELECT forecast, std_error FROM backtests
        WHERE model = ? AND origin_date = '2011-10-01' AND horizon IN (1, 8) ORDER BY horizon
    """
    found = zip(*study("housing_starts", first_origin, model), strict=True)
    # The likelihood is flat in the mean, so optimisers stop a little apart.
    assert list(found) == [approx(forecasts, rel=1e-3), approx(std_errors, rel=1e-3)]


def test_unadjusted_housing_starts(study):
    expected = (5, 4, -814.317, 1650.63, 1687.56)
    assert study("housing_starts_unadjusted", CHOSEN, "grid") == [approx(expected, abs=0.01)]


@pytest.mark.parametrize("model", ["with_arma", "without_arma"])
def test_hong_kong_electricity_has_a_quadratic_trend_with_dummies(study, model):
    trends = """
        SELECT trend, seasonal, aic, bic, is_selected FROM candidates
        WHERE model = ? AND sample = 'training' AND stage = 'trend'
    """
    found = {row[:2]: row[2:] for row in study("hong_kong_electricity", trends, model)}
    assert found[1, "none"] == approx((-58.202, -46.258, False), abs=0.001)
    assert found[2, "none"] == approx((-220.966, -205.040, False), abs=0.001)
    assert found[2, "dummies"] == approx((-1378.795, -1319.074, True), abs=0.001)


@pytest.mark.parametrize("name", ["housing_starts", "housing_starts_unadjusted"])
def test_the_census_keys_in_a_studys_comment_give_the_same_data(real_stand_in, tmp_path, name):
    def data(text):
        (entry,) = job_from(tmp_path, text).series
        return entry.source.source, by_date(reshape(pull(entry.source)[0].series, entry.shape))

    text = (CONFIGS / f"{name}.toml").read_text("utf-8")
    census_keys = "\n".join(re.findall(r"(?m)^#   (.*)", text))
    _, from_fred = data(text)
    assert data(re.sub(r'source = "fred"\nid = .*', census_keys, text)) == ("census", from_fred)
