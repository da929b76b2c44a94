import runpy
import sys
from pathlib import Path

import numpy as np
from pytest import approx

SCRIPT = str(Path(__file__).parents[2] / "examples" / "dummies_or_arma.py")


def test_the_dummies_win(monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", [SCRIPT, "--replications", "2"])
    runpy.run_path(SCRIPT, run_name="__main__")
    rows = [line.rsplit(maxsplit=2) for line in capsys.readouterr().out.splitlines()[2:]]
    wins = {name: int(count) for name, _, count in rows}
    assert wins == {"dummies": 2, "ARMA from a grid": 0, "AR at lag 12": 0}


def test_the_dummies_forecast_is_the_mean_of_that_month_so_far():
    example = runpy.run_path(SCRIPT)
    series = example["simulate"](0)
    values = series.to_numpy()
    errors = [values[t] - values[t % 12 : t : 12].mean() for t in range(360, 396)]
    mspe = example["one_step_mspe"](series, example["APPROACHES"]["dummies"])
    assert mspe == approx(np.mean(np.square(errors)))
