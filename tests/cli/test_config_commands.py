"""`nightcast init`, `check` and `search`."""

import json
import re
from pathlib import Path

from nightcast.config.load import load_job
from nightcast.config.schema import config_schema
from nightcast.sources.keys import look_for_keys_in
from nightcast.sources.registry import pull
from tests.support.configs import FRED_SERIES, job_from
from tests.support.stand_in import faults

CONFIG = Path("nightcast.toml")


def test_the_starter_needs_nothing_else(command):
    assert command("init")[0] == 0
    status, out, err = command("check")
    assert (status, err) == (0, "")
    assert "nightcast.toml is valid" in out
    assert pull(load_job(CONFIG).series[0].source)[0].series.n_observed == 203


def test_the_starters_examples_are_valid_once_uncommented(command, tmp_path):
    command("init")
    job = job_from(tmp_path, re.sub(r"(?m)^# (?=\[|\w+ = )", "", CONFIG.read_text()))
    sources = {entry.source.source for entry in job.series}
    assert sources == {"sample", "file", "fred", "census", "censtatd"}


def test_init_never_replaces_a_file(command):
    CONFIG.write_text("mine")
    for arguments in ((), (".",), ("nightcast.toml/inside.toml",)):
        status, _, err = command("init", *arguments)
        assert (status, CONFIG.read_text()) == (2, "mine")
        assert re.search("already exists|Cannot write", err)


def test_init_makes_folders_and_quotes_the_next_command(command):
    _, out, _ = command("init", "my configs/a.toml")
    assert "nightcast run 'my configs/a.toml'" in out
    assert load_job("my configs/a.toml").series


def test_check_shows_what_it_understood_and_warns_of_what_a_run_would_lack(command, tmp_path):
    file_series = '[series.mine]\nsource = "file"\npath = "absent.csv"'
    CONFIG.write_text(f'{FRED_SERIES}frequency = "Q"\nend = 2013Q4\n{file_series}')
    status, out, err = command("check")
    assert status == 0
    assert re.search(r"x +fred +id = UNRATE +quarterly mean to 2013-12-31 +auto, arma +auto", out)
    assert "FRED_API_KEY" in err
    assert "absent.csv" in err
    assert [path.name for path in tmp_path.iterdir()] == ["nightcast.toml"]


def test_check_shows_the_series_that_each_forecast_uses(command):
    other = '[series.y]\nsource = "fred"\nid = "GDP"\nrelated = ["x"]\n'
    CONFIG.write_text(f'{FRED_SERIES}predictors = ["y"]\n{other}')
    status, out, _ = command("check")
    assert status == 0
    assert re.search(r"^x .* predictors: y$", out, re.MULTILINE)
    assert re.search(r"^y .* related: x$", out, re.MULTILINE)


def test_check_refuses_a_bad_or_absent_config(command):
    assert command("check")[:2] == (2, "")
    CONFIG.write_text(FRED_SERIES + "horizn = 1\nholdout = -1")
    status, out, err = command("check")
    assert (status, out) == (2, "")
    assert "has 2 problems" in err


def test_check_prints_the_schema(command):
    assert command("check", "--schema") == (0, config_schema() + "\n", "")
    assert command("check", "a.toml", "--schema")[0] == 2


def test_search_lists_matches_with_freds_notice(command, stand_in):
    status, out, err = command("search", "housing", "starts", "--limit", "1", "--format", "json")
    (match,) = json.loads(out)
    assert (status, match["id"], match["frequency"]) == (0, "HOUST", "M")
    assert "not endorsed or certified" in err


def test_search_words_and_titles_stay_text(command, stand_in):
    stand_in.fred.publish("X", {"2020-01-01": 1}, title="R&D #1 + 電 \u202e")
    _, out, _ = command("search", "R&D #1 + 電")
    assert stand_in.requests[0].query["search_text"] == "R&D #1 + 電"
    assert "R&D #1 + 電 \\u202e" in out


def test_search_with_nothing_to_show(command, stand_in, monkeypatch):
    status, out, err = command("search", "unicorns")
    assert (status, out) == (0, "")
    assert "no series that matches" in err
    assert command("search")[0] == command("search", "gdp", "--limit", "0")[0] == 2
    stand_in.inject(faults.status(503))
    assert command("search", "gdp")[:2] == (1, "")
    monkeypatch.delenv("FRED_API_KEY")
    look_for_keys_in(None)  # an earlier test's config may have had a .env file
    status, _, err = command("search", "gdp")
    assert status == 2
    assert "FRED_API_KEY is not set" in err
