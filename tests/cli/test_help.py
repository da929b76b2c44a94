"""The help of every command."""

import pytest

from nightcast.cli.main import app

COMMANDS = [name for name in app if not name.startswith("-")]


@pytest.mark.parametrize("name", COMMANDS)
def test_help_has_examples(command, name):
    status, out, _ = command(name, "--help")
    assert status == 0
    assert f"nightcast {name}" in out.partition("Examples")[2]
