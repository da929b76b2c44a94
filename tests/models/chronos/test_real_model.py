"""Run by `make chronos`, which downloads the model."""

import os
import subprocess
import sys
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import numpy as np
import pytest
from pytest import approx

import nightcast
from nightcast.config.problems import Problems
from nightcast.config.resolve import resolve_series
from nightcast.errors import SourceError
from nightcast.models.chronos.checkpoint import _loaded
from tests.support.cases import (
    ORDERED,
    assert_sound,
    dated,
    forecasts_for,
    seasonal_values,
    series_of,
    tables_for,
)

pytestmark = pytest.mark.skipif(not os.environ.get("NIGHTCAST_TEST_CHRONOS"), reason="make chronos")
VALUES = seasonal_values(108)
SALES = dated(VALUES[:96])


def python(*words, **keys):
    return subprocess.run([sys.executable, *words], capture_output=True, text=True, **keys)


@pytest.mark.parametrize("transform", ["auto", "log"])
def test_it_follows_a_season_across_a_gap_and_warns_of_its_training(transform):
    values = np.where(np.arange(96) == 90, np.nan, VALUES[:96])
    rows = forecasts_for(series_of(values), "chronos", horizon=12, transform=transform)
    assert rows.forecast.to_numpy() == approx(VALUES[96:], abs=4)
    assert not rows.is_fallback.any()
    assert "trained on public series" in rows.note[0]


def test_its_quantiles_are_the_pipelines_own():
    [own], _ = _loaded("amazon/chronos-2").predict_quantiles(
        [SALES.to_numpy()], 32, [0.1, 0.5, 0.9]
    )
    table = nightcast.forecast(SALES, 5, "chronos").table
    assert table[ORDERED[1:4]].to_numpy() == approx(own[0, :5].numpy(), rel=1e-4)


def test_units_change_nothing_else():
    plain, tiny = (nightcast.forecast(k * SALES, 3, "chronos").table[ORDERED] for k in (1, 1e-9))
    assert 1e9 * tiny.to_numpy() == approx(plain.to_numpy(), rel=1e-5)


def test_it_goes_through_the_backtest():
    tables = tables_for(series_of(VALUES), "chronos", holdout=3, horizon=2)
    assert_sound(tables["backtests"])
    first = forecasts_for(series_of(VALUES[:-3]), "chronos", horizon=2)
    assert tables["backtests"].forecast[:2].tolist() == approx(first.forecast.tolist())
    assert tables["accuracy"].n.sum() > 0 and len(tables["components"]) == len(VALUES)


def test_it_combines_with_auto():
    both = nightcast.forecast(SALES, 4, "combination", of=["auto", "chronos"])
    each = [nightcast.forecast(SALES, 4, kind).table[ORDERED] for kind in ("auto", "chronos")]
    assert both.table[ORDERED].to_numpy() == approx(np.mean(each, axis=0))
    assert "trained on public series" in both.table.note[0]
    assert both.members.member.tolist() == ["auto", "chronos"]


def test_a_folder_is_found_beside_the_config(tmp_path):
    _loaded("amazon/chronos-2").save_pretrained(tmp_path / "mine")
    keys = {"source": "file", "path": "a.csv", "models": {"chronos": {"checkpoint": "mine"}}}
    [entry] = resolve_series({"a": keys}, {}, tmp_path, Problems())
    checkpoint = entry.settings.models["chronos"].checkpoint
    mine, named = (
        nightcast.forecast(SALES, 2, "chronos", checkpoint=each) for each in (checkpoint, None)
    )
    assert mine.table.forecast.tolist() == approx(named.table.forecast.tolist())
    assert str(tmp_path) in mine.table.specification[0]


def test_a_folder_without_a_model_fails_a_combination_too(tmp_path):
    members = ["ets", {"kind": "chronos", "checkpoint": str(tmp_path)}]
    with pytest.raises(SourceError, match="cannot load the checkpoint"):
        nightcast.forecast(SALES, 2, "combination", of=members)


def test_a_failed_download_fails_the_series_in_a_run(tmp_path):
    class NotFound(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_error(404)

        do_HEAD = do_GET  # noqa: N815

    SALES.rename_axis("date").rename("sales").to_csv(tmp_path / "sales.csv")
    config = '[series.sales]\nsource = "file"\npath = "sales.csv"\nmodels = "chronos"\n'
    (tmp_path / "nightcast.toml").write_text(config)
    with HTTPServer(("127.0.0.1", 0), NotFound) as hub:
        threading.Thread(target=hub.serve_forever, daemon=True).start()
        places = {
            "HF_ENDPOINT": f"http://127.0.0.1:{hub.server_port}",
            "HF_HUB_CACHE": str(tmp_path),
        }
        run = python("-m", "nightcast", "run", cwd=tmp_path, env=os.environ | places)
        hub.shutdown()
    assert run.returncode == 1
    assert 'cannot load the checkpoint "amazon/chronos-2"' in " ".join(
        (run.stdout + run.stderr).split()
    )
    assert "Traceback" not in run.stderr


def test_the_default_never_imports_it():
    script = (
        "import sys, nightcast; from tests.support.cases import dated, noise;"
        "nightcast.forecast(dated(noise(40))); print({'torch', 'chronos'} & set(sys.modules))"
    )
    assert python("-c", script).stdout.strip() == "set()"
