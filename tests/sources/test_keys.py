"""Where API keys come from, and that they go nowhere else."""

import logging
import traceback

import pytest

from nightcast.errors import ConfigError, SourceError, TransientSourceError
from nightcast.sources.registry import require_keys
from tests.support.configs import FRED_SERIES, job_from
from tests.support.pulls import RETAIL, UNRATE, pull_one
from tests.support.stand_in import CENSUS_KEY, FRED_KEY, faults

CENSUS_SERIES = """
[series.retail]
source = "census"
program = "marts"
category = "44X72"
data_type = "SM"
adjusted = false
"""


def everything_in(error):
    """All that a logger or a debugger could show of an error, and of those chained to it."""
    if error is None:
        return ""
    shown = traceback.TracebackException.from_exception(error, capture_locals=True)
    frames = [frame.locals for frame in shown.stack if "tests" not in frame.filename]
    chained = everything_in(error.__cause__) + everything_in(error.__context__)
    return f"{error!r} {vars(error)} {frames} {chained}"


def redirect_with_key(exchange):
    faults.reply("", 302, {"Location": f"moved?{str(exchange.request).split('?')[1]}"})(exchange)


def bare_key_at_the_cut(exchange):
    key = exchange.request.query.get("api_key") or exchange.request.query["key"]
    faults.reply("x" * 220 + key, 500)(exchange)


@pytest.mark.parametrize(("source", "key"), [(UNRATE, FRED_KEY), (RETAIL, CENSUS_KEY)])
@pytest.mark.parametrize(
    "fault",
    [
        *map(faults.echo, (200, 400, 403, 500)),
        *(faults.dropped, faults.truncated, redirect_with_key, bare_key_at_the_cut),
    ],
)
def test_no_error_or_log_holds_the_key(stand_in, caplog, source, key, fault):
    caplog.set_level(logging.DEBUG)
    stand_in.inject(fault)
    with pytest.raises(SourceError) as failure:
        pull_one(source)
    assert key in str(stand_in.requests[0])
    assert caplog.text
    assert key[:16] not in everything_in(failure.value) + caplog.text


@pytest.mark.parametrize(
    ("source", "variable"), [(UNRATE, "FRED_API_KEY"), (RETAIL, "CENSUS_API_KEY")]
)
def test_a_rejected_key_names_its_variable_and_is_not_retried(
    stand_in, monkeypatch, caplog, source, variable
):
    caplog.set_level(logging.DEBUG)
    monkeypatch.setenv(variable, "wrong T0PSECRET&")
    with pytest.raises(SourceError, match=f"rejected the API key.*{variable}") as failure:
        pull_one(source)
    assert not isinstance(failure.value, TransientSourceError)
    assert "T0PSECRET" not in everything_in(failure.value) + caplog.text


def test_a_key_that_is_quoted_in_data_is_not_stored(stand_in):
    stand_in.fred.publish("X", {"2020-01-01": 1}, title=f"Served to {FRED_KEY}")
    assert pull_one(UNRATE, id="X").info.title == "Served to (hidden)"


def test_every_missing_key_is_reported_before_any_pull(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("FRED_API_KEY", " ")
    with pytest.raises(ConfigError, match=r"FRED_API_KEY.*\n.*CENSUS_API_KEY"):
        require_keys(job_from(tmp_path, FRED_SERIES + CENSUS_SERIES))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_dot_env_file_beside_the_config_supplies_the_key(
    stand_in, tmp_path, monkeypatch, encoding
):
    monkeypatch.delenv("FRED_API_KEY")
    (tmp_path / ".env").write_text(f'FRED_API_KEY = "{FRED_KEY}"\r\n', encoding)
    require_keys(job_from(tmp_path, FRED_SERIES))
    assert pull_one(UNRATE).name == "UNRATE"


def test_a_replaced_key_is_used_without_a_restart(stand_in, tmp_path, monkeypatch):
    monkeypatch.delenv("FRED_API_KEY")
    for key in ("revoked", FRED_KEY):
        (tmp_path / ".env").write_text(f"FRED_API_KEY={key}")
        require_keys(job_from(tmp_path, FRED_SERIES))
    assert pull_one(UNRATE).name == "UNRATE"


def test_the_environment_outranks_a_dot_env_file(stand_in, tmp_path):
    (tmp_path / ".env").write_text("FRED_API_KEY=stale")
    require_keys(job_from(tmp_path, FRED_SERIES))
    assert pull_one(UNRATE).name == "UNRATE"
