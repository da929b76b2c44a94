"""Numbers move only together with ENGINE_VERSION."""

import numpy as np
import pytest

from nightcast.version import ENGINE_VERSION
from tests.release import golden
from tests.release.golden_cases import CASES

VERSION, RECORDED = golden.read(golden.RECORD)


def test_the_record_is_of_this_version_and_these_cases():
    assert (VERSION, list(RECORDED)) == (ENGINE_VERSION, list(CASES)), f"Run: {golden.COMMAND}"


@pytest.mark.parametrize("name", CASES)
def test_the_numbers_are_those_recorded(name):
    numbers = CASES[name].numbers()
    assert list(numbers) == list(RECORDED[name]), f"Run: {golden.COMMAND}"
    if moved := golden.moves(name, RECORDED[name], numbers):
        pytest.fail(
            f"Moved: {golden.describe(moved)}. "
            f"If that is meant, raise ENGINE_VERSION and run: {golden.COMMAND}"
        )


def one_case(*numbers):
    return {"gdp": {"table.forecast": np.array(numbers, float)}}


@pytest.mark.parametrize("moved", [(100, 200.02), (100, np.nan), (100, np.inf), (100, 200, 300)])
@pytest.mark.filterwarnings("ignore:invalid value")
def test_moved_numbers_are_recorded_only_under_a_higher_version(tmp_path, capsys, moved):
    path = tmp_path / "golden.txt"
    golden.write(path, 3, one_case(100, 200))
    before = path.read_text()
    assert golden.record(path, 3, one_case(*moved)) == 1
    assert "gdp: table.forecast" in capsys.readouterr().out
    assert golden.record(path, 3, one_case(100, 200.00001)) == 0
    assert path.read_text() == before

    assert golden.record(path, 4, one_case(*moved)) == 0
    version, cases = golden.read(path)
    assert version == 4
    np.testing.assert_array_equal(cases["gdp"]["table.forecast"], moved)
