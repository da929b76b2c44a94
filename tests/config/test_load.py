"""What a valid config resolves to."""

from pathlib import Path

import pytest

from nightcast.config.load import demo_job, load_job, settings_from
from nightcast.errors import ConfigError
from tests.support.configs import FRED_SERIES, entry_with, job_from, refusal_of


def test_a_bare_series_gets_the_documented_defaults(tmp_path):
    job = job_from(tmp_path, FRED_SERIES)
    settings = job.series[0].settings
    arma = settings.models["arma"]
    assert job.database == tmp_path / "nightcast.duckdb"
    assert list(settings.models) == ["auto", "arma"]
    assert (settings.levels, settings.refit, settings.transform) == ((80, 95), "estimate", "auto")
    assert (arma.trend, arma.p, arma.q) == ((0, 1, 2), (0, 1, 2, 3, 4), (0, 1, 2, 3, 4))
    assert (arma.criterion, arma.seasonal, arma.box_adjust) == ("bic", "auto", True)


def test_paths_are_relative_to_the_config_and_not_to_the_working_directory(tmp_path, monkeypatch):
    folder = tmp_path / "my configs"
    folder.mkdir()
    (folder / "a.toml").write_text(
        'database = "out/a.duckdb"\nreport = "~/site"\n[series.x]\nsource = "file"\npath = "x.csv"'
    )
    monkeypatch.chdir(tmp_path)
    job = load_job("my configs/a.toml")
    assert job.database == folder / "out/a.duckdb"
    assert job.series[0].source.path == folder / "x.csv"
    assert job.report == Path.home() / "site"


def test_each_id_in_a_list_becomes_a_series(tmp_path):
    job = job_from(tmp_path, '[series.l]\nsource = "fred"\nid = ["unrate", "PAYEMS"]\nhorizon = 3')
    found = [(entry.name, entry.source.id, entry.settings.horizon) for entry in job.series]
    assert found == [("UNRATE", "UNRATE", 3), ("PAYEMS", "PAYEMS", 3)]


def test_defaults_reach_the_series_that_they_fit_and_yield_to_its_own_keys(tmp_path):
    text = """
        [defaults]
        source = "fred"
        vintages = true
        horizon = 6
        models = ["ets", "theta"]
        publish = "theta"
        [series.inherits]
        id = "GDP"
        [series.own]
        source = "file"
        path = "a.csv"
        horizon = 2
        models = "drift"
    """
    inherits, own = job_from(tmp_path, text).series
    assert inherits.source.vintages
    assert (inherits.settings.horizon, inherits.settings.publish) == (6, "theta")
    assert (own.settings.horizon, own.settings.publish) == (2, None)
    assert list(own.settings.models) == ["drift"]


@pytest.mark.parametrize(
    ("keys", "p", "q", "trend"),
    [
        ("ar_lags = [2, 12]", (12,), (0, 1, 2, 3, 4), (0, 1, 2)),
        ("fixed = { mean = 9, ar = [0.6], sigma2 = 0.1 }", (1,), (0,), (0,)),
        ('method = "OLS"', (0, 1, 2, 3, 4), (0,), (0, 1, 2)),
    ],
)
def test_orders_follow_from_other_keys(tmp_path, keys, p, q, trend):
    model = entry_with(tmp_path, f"[series.x.models.arma]\n{keys}").settings.models["arma"]
    assert (model.p, model.q, model.trend) == (p, q, trend)


def test_settings_are_keyed_by_meaning_and_not_by_spelling(tmp_path):
    def key(keys):
        return entry_with(tmp_path, keys).settings.canonical_json()

    plain = key('levels = [80, 95]\n[series.x.models.arma]\np = "0..2"\ncriterion = "bic"')
    assert plain == key('levels = [0.95, 0.8]\nmodels.arma = { criterion = "SIC", p = [2, 1, 0] }')
    assert plain != key('models.arma = { p = "0..3" }')
    # The first model is the one that is published.
    assert key('models = ["ets", "theta"]') != key('models = ["theta", "ets"]')


def test_the_text_that_a_run_records_has_no_webhook(tmp_path):
    job = job_from(tmp_path, FRED_SERIES + '[notify]\nwebhook = "https://example.org/T0PSECRET"')
    assert job.webhook.get_secret_value() == "https://example.org/T0PSECRET"
    assert "UNRATE" in job.text
    assert "T0PSECRET" not in job.text + repr(job)


def test_the_webhook_may_come_from_a_dot_env_file(tmp_path):
    (tmp_path / ".env").write_text("NIGHTCAST_WEBHOOK_URL=https://example.org/hook\n")
    assert job_from(tmp_path, FRED_SERIES).webhook.get_secret_value() == "https://example.org/hook"
    (tmp_path / ".env").write_text("NIGHTCAST_WEBHOOK_URL=example.org\n")
    assert "NIGHTCAST_WEBHOOK_URL: must be an address" in refusal_of(tmp_path, FRED_SERIES)


def test_a_series_with_an_end_cannot_go_stale(tmp_path):
    assert entry_with(tmp_path, "").can_go_stale
    assert not entry_with(tmp_path, "end = 2013").can_go_stale


def test_the_demo_needs_no_provider_and_writes_here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    job = demo_job()
    assert job.database == tmp_path / "nightcast.duckdb"
    assert {entry.source.source for entry in job.series} == {"sample", "derived"}
    assert not any(entry.can_go_stale for entry in job.series if not entry.formula_names)


def test_python_callers_get_the_same_spellings_and_refusals():
    settings = settings_from({"levels": 0.9, "models": {"m": {"kind": "ARMA", "p": range(3)}}})
    assert (settings.levels, settings.models["m"].p) == ((90,), (0, 1, 2))
    with pytest.raises(ConfigError, match='Did you mean "horizon"'):
        settings_from({"horizn": 3})
