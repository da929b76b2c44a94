"""Keeps every test off the network, and finds the optional reference data."""

import atexit
import os
import shutil
import tempfile
from pathlib import Path

import pytest
from hypothesis import settings

# Set before anything imports Prefect, which starts its analytics on import.
os.environ.update(
    DO_NOT_TRACK="1",
    PREFECT_SERVER_ANALYTICS_ENABLED="false",
    PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY="false",
    PREFECT_TELEMETRY_ENABLE_RESOURCE_METRICS="false",
    PREFECT_HOME=tempfile.mkdtemp(prefix="nightcast-tests-"),
)
atexit.register(shutil.rmtree, os.environ["PREFECT_HOME"], ignore_errors=True)
# On a busy machine, BLAS threads make statsmodels' small fits ten times slower.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
for provider in ("FRED", "CENSUS", "CENSTATD"):
    os.environ[f"NIGHTCAST_{provider}_URL"] = "http://127.0.0.1:9/no-stand-in"
_SECRETS = ("PREFECT_API_KEY", "FRED_API_KEY", "CENSUS_API_KEY", "NIGHTCAST_WEBHOOK_URL")
for inherited in ("PREFECT_API_URL", *_SECRETS):
    os.environ.pop(inherited, None)

_SLOW_FIXTURES = {"family", "prefect_server", "release", "shared"}

pytest_plugins = ["tests.support.processes", "tests.support.stand_in.fixtures"]

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """The folder that holds data/, panels/ and reference/."""
    folder = os.environ.get("NIGHTCAST_TEST_DATA")
    if not folder:
        pytest.skip("NIGHTCAST_TEST_DATA does not name the reference data")
    return Path(folder).resolve()


@pytest.fixture
def project(tmp_path):
    """A config with two short series in files, not yet run."""
    from tests.support.project import Project

    return Project(tmp_path)


def pytest_collection_modifyitems(items):
    """Mark as slow the tests that run other processes or read the reference data."""
    for item in items:
        if _SLOW_FIXTURES.intersection(item.fixturenames):
            item.add_marker("slow")
