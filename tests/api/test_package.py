"""The names that `import nightcast` offers, and what importing it costs."""

import subprocess
import sys

import pytest

import nightcast


def test_importing_the_package_loads_nothing_heavy():
    script = "import nightcast, sys; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"duckdb", "numba", "numpy", "pandas", "prefect"} & set(loaded)


@pytest.mark.parametrize("name", nightcast.__all__)
def test_each_public_name_resolves_and_is_listed(name):
    assert getattr(nightcast, name).__doc__
    assert name in dir(nightcast)


def test_an_unknown_name_is_an_attribute_error():
    with pytest.raises(AttributeError, match="forcast"):
        _ = nightcast.forcast


def test_theory_is_reached_from_the_package():
    assert list(nightcast.theory.acf(ar=[0.5], lags=2)) == [1, 0.5, 0.25]
