import pytest

from nightcast.report.build import build_report
from tests.support.showcase import showcase


@pytest.fixture(scope="session")
def database(tmp_path_factory):
    return showcase(tmp_path_factory.getbasetemp())


@pytest.fixture(scope="session")
def report(database, tmp_path_factory):
    return build_report(database, tmp_path_factory.mktemp("report")).parent
