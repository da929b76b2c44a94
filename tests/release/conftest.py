"""The real release, and a folder that it has been run in."""

from pathlib import Path

import pytest

from benchmarks.release import NoHistoryError, extract_release


@pytest.fixture(scope="session")
def release(tmp_path_factory):
    try:
        return extract_release(tmp_path_factory.mktemp("release"))
    except NoHistoryError as error:
        pytest.skip(str(error))


@pytest.fixture(scope="session")
def released_project(release, tmp_path_factory):
    """A config, its data and its databases, as the release left them."""
    folder = tmp_path_factory.mktemp("released")
    release.python(Path(__file__).with_name("released_nights.py"), cwd=folder)
    return folder


@pytest.fixture(scope="session")
def old_database(released_project):
    return released_project / "nightcast.duckdb"
