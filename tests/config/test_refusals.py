"""A bad config is refused whole, with each problem's place and cure."""

import json
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from nightcast.config import text as config_text
from nightcast.config.load import load_job
from nightcast.config.schema import config_schema
from nightcast.errors import ConfigError
from tests.support.configs import FRED_SERIES, job_from, refusal_of

BAD_SERIES_KEYS = {
    # Misspelt or misplaced
    "horizn = 3": 'horizn: is not a known key. Did you mean "horizon"?',
    'transform = "logs"': 'transform: "logs" is not known. Did you mean "log"?',
    'models.m = { kind = "arima" }': 'models.m.kind: "arima" is not known. Did you mean',
    "models.mine = { p = 1 }": "models.mine: has no `kind` key",
    "models.arma.fixed = { sigma = 1 }": "models.arma.fixed.sigma: is not a known key. Did you",
    'publish = "armaa"': 'publish: no model is called "armaa". Did you mean "arma"?',
    "p = 2": "p: does not apply here. It belongs in a model's table",
    'database = "a.duckdb"': "database: does not apply here. It belongs at the top of the file",
    # Of the wrong type, or past a limit
    "horizon = true": "horizon: must be a whole number, not true.",
    "horizon = 2.5": "horizon: must be a whole number, not 2.5.",
    "horizon = 1001": "horizon: must be from 1 to 1,000",
    "holdout = -1": "holdout: must be from 0 to 5,000",
    "levels = [100]": "levels: 100 is not a level",
    "levels = [nan]": "levels: nan is not a level",
    'vintages = "maybe"': "vintages: must be true or false",
    'models.arma.p = "0..999999999"': "models.arma.p: must be from 0 to 24",
    'models.arma.p = "4..1"': 'models.arma.p: "4..1" runs backwards',
    "models.arma.box_level = 5": "models.arma.box_level: must be less than 1",
    "models.arma.fixed.mean = true": "models.arma.fixed.mean: must be a number, not true.",
    "models.arma.fixed.ar = [nan]": "models.arma.fixed.ar[1]: must be a finite number",
    "models = []": "models: must hold from 1 to 50 models",
    # Contradictory
    "start = 2014\nend = 2013": "end: 2013-12-31 is before the start",
    'publish = "best"\nholdout = 0': 'publish: "best" needs the backtest',
    "models.arma = { ar_lags = [2], p = 3 }": "models.arma.p: contradicts ar_lags",
    "models.arma = { fixed.ar = [0.5], p = 2 }": "models.arma.p: contradicts fixed.ar",
    "models.arma = { fixed.ma = 0.5, ma_lags = 1 }": "models.arma.ma_lags: contradicts fixed.ma",
    'models.arma = { method = "ols", q = 1 }': 'models.arma.method: "ols" cannot fit MA terms',
    "models.arma.fixed.ar = [0.5, 0.5]": "models.arma.fixed.ar: is not stationary",
    "models.arma.fixed.ma = [-1.2]": "models.arma.fixed.ma: is not invertible",
    "models.arma.fixed.sigma2 = 0": "models.arma.fixed.sigma2: is a variance",
    "models.arfima.fixed.d = 0.5": "models.arfima.fixed.d: 0.5 is not stationary",
    'events = { name = "a", date = 2020, kind = "step", end = 2021 }': "events[1].end: a step has",
    # Of no effect
    "fill_gaps = 1": "fill_gaps: has no effect without a frequency",
    'program = "marts"': 'program: does not apply here. It is a key of series with source = "cen',
    "models.ets.p = 1": "models.ets.p: does not apply here",
    "models.arma.fixed.d = 0.2": 'models.arma.fixed: only kind = "arfima" has a d',
    'models = "ets"\nevents = { name = "a", date = 2020 }': "events: no model uses them",
}
BAD_HEADS = {
    'databse = "a"': 'databse: is not a known key. Did you mean "database"?',
    'database = "nightcast.toml"': "database: would replace an input",
    'database = "."': "database: is a folder",
    'report = "nightcast.toml"': "report: is a file",
    'schedule.cron = "at two"': 'schedule.cron: "at two" is not a cron line',
    'schedule.cron = "0 2 30 2 *"': "is not a cron line",
    'schedule.timezone = "Chicago"': 'Did you mean "America/Chicago"?',
    "defaults.fill_gaps = 1": "defaults.fill_gaps: has no effect",
    'defaults.geo = "MW"': "defaults.geo: has no effect",
    '[series.l]\nsource = "fred"\nid = ["GDP", "gdp"]': 'the series_id "GDP" is used twice',
    '[series.l]\nsource = "fred"\nid = "GDP&units=pch"': 'series.l.id: "GDP&units=pch" is not a',
    '[series.l]\nsource = "fred"': "series.l.id: is missing",
    '[series.l]\nid = "GDP"': "series.l.source: is missing",
    '[series.l]\nsource = "file"\npath = "data\\new.csv"': "series.l.path: holds a control",
    '[series.us.gdp]\nsource = "fred"': "series.us.gdp: looks like a series",
    # Not TOML
    "database = a.duckdb": "Put text in quotes",
    "database = “a.duckdb”": "Use straight quotes",
    'database = "C:\\Users\\a.duckdb"': "in single quotes",
    "defaults.vintages = True": "in lower case",
    "```toml": "Remove the ``` lines",
}


@pytest.mark.parametrize(("keys", "expected"), BAD_SERIES_KEYS.items())
def test_a_bad_series_key(tmp_path, keys, expected):
    assert f"nightcast.toml: series.x.{expected}" in refusal_of(tmp_path, FRED_SERIES + keys)


@pytest.mark.parametrize(("head", "expected"), BAD_HEADS.items())
def test_a_mistake_elsewhere(tmp_path, head, expected):
    assert expected in refusal_of(tmp_path, f"{head}\n{FRED_SERIES}")


def test_every_problem_is_reported_at_once_and_a_bad_default_only_once(tmp_path):
    text = """
        databse = "a"
        schedule.timezone = "Mars"
        defaults = { source = "fred", horizon = 0, models.arma.criterion = "hic" }
        series.a = { id = "A", end = "soon", refit = "always" }
        series."b c" = { id = "B", models.arma = { p = -1, q = "many" } }
        series.d = { source = "frde" }
    """
    heading, *lines = refusal_of(tmp_path, text).splitlines()
    assert heading.endswith("has 9 problems:")
    assert {line.split(":")[0].strip() for line in lines} == {
        *("databse", "schedule.timezone", "defaults.horizon", "defaults.models.arma.criterion"),
        *("series.a.end", "series.a.refit", "series.d.source"),
        *('series."b c".models.arma.p', 'series."b c".models.arma.q'),
    }


def test_a_long_list_of_problems_is_cut_short(tmp_path):
    message = refusal_of(tmp_path, "".join(f"[series.s{number}]\n" for number in range(80)))
    assert message.endswith("… and 30 more.")


@pytest.mark.parametrize(
    "line",
    [
        'api_key = "T0PSECRET"',
        "api_key = T0PSECRET",
        '[fred]\nkey = "T0PSECRET"',
        '[notify]\nwebhook = "T0PSECRET"',
        '[notify]\nwebhook = "https://[T0PSECRET]/"',
        '[notify]\nwebhok = "https://example.org/T0PSECRET"',
    ],
)
def test_a_secret_is_refused_without_being_quoted(tmp_path, line):
    assert "T0PSECRET" not in refusal_of(tmp_path, FRED_SERIES + line)


def test_a_config_that_cannot_be_read(tmp_path, monkeypatch):
    with pytest.raises(ConfigError, match="`nightcast init` writes one"):
        load_job(tmp_path / "absent.toml")
    with pytest.raises(ConfigError, match="Cannot read the config"):
        load_job(tmp_path)
    assert "there is no series" in refusal_of(tmp_path, "")
    assert "not [[series]]" in refusal_of(tmp_path, '[[series]]\nsource = "fred"')
    assert "too deeply" in refusal_of(tmp_path, "a = " + "[" * 5000)
    monkeypatch.setattr(config_text, "MAX_CONFIG_BYTES", 2**20)
    assert "over 1 MB" in refusal_of(tmp_path, FRED_SERIES + "#" * 2**20)


def _every_key():
    schema = json.loads(config_schema())
    tables = {
        "series.x.": "Series",
        "defaults.": "Series",
        "series.x.models.arma.": "Model",
        "series.x.models.arfima.fixed.": "FixedParameters",
        "series.x.events.": "Event",
        "schedule.": "Schedule",
        "notify.": "Notify",
    }
    inner = [at + key for at, name in tables.items() for key in schema["$defs"][name]["properties"]]
    return [*schema["properties"], *inner]


TOML_VALUES = st.recursive(
    st.sampled_from(["true", "nan", "inf", "1e400", "2020-01-01", "10:00:00", '""', '"*"', '"~a"'])
    | st.integers().map(str)
    | st.text(max_size=5).map(lambda text: json.dumps(text, ensure_ascii=False)),
    lambda values: values.map("[{}]".format) | values.map("{{ kind = {} }}".format),
    max_leaves=3,
)


@settings(max_examples=600)
@given(key=st.sampled_from(_every_key()), value=TOML_VALUES)
def test_any_value_is_accepted_or_refused_but_never_crashes(tmp_path_factory, key, value):
    keys = {"series.x.source": '"fred"', "series.x.id": '"GDP"', key: value}
    text = "\n".join(f"{name} = {typed}" for name, typed in keys.items())
    with suppress(ConfigError):
        assert job_from(tmp_path_factory.getbasetemp(), text).series
