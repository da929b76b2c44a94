"""The model kind that the architecture page says to copy."""

import runpy

from tests.support.manual import ROOT


def test_it_gives_the_mean_and_a_normal_bound(capsys):
    runpy.run_path(str(ROOT / "examples" / "mean_kind.py"), run_name="__main__")
    assert capsys.readouterr().out == "5.0 6.96\n"
