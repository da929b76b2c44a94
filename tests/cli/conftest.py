import pytest

from nightcast.cli.main import main
from tests.support.showcase import showcase


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    """Runs a command in an empty folder, and gives its status, output and errors."""
    monkeypatch.chdir(tmp_path)
    return lambda *arguments: (main(arguments), *capsys.readouterr())


@pytest.fixture
def database(tmp_path_factory, tmp_path, monkeypatch):
    """A published database, with the test in an empty folder elsewhere."""
    monkeypatch.chdir(tmp_path)
    return showcase(tmp_path_factory.getbasetemp())
