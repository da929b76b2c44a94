"""The JSON Schema, judged by an independent validator."""

import json
import re
import tomllib

import pytest
from jsonschema import Draft202012Validator

from nightcast.config.schema import config_schema
from tests.support.configs import FRED_SERIES, job_from, refusal_of
from tests.support.manual import ROOT

SCHEMA = json.loads(config_schema())
CONFIGS = sorted([*ROOT.glob("configs/*.toml"), *ROOT.glob("nightcast/config/*.toml")])


def complaints(text):
    # Editors give a validator TOML's dates as text.
    tables = json.loads(json.dumps(tomllib.loads(text), default=str))
    return [error.message for error in Draft202012Validator(SCHEMA).iter_errors(tables)]


def test_the_published_schema_is_valid_and_current():
    Draft202012Validator.check_schema(SCHEMA)
    published = json.loads((ROOT / "docs/config.schema.json").read_text("utf-8"))
    assert published == SCHEMA, "Run: nightcast check --schema > docs/config.schema.json"


def test_the_manual_names_every_key():
    pages = "".join((ROOT / "docs" / page).read_text("utf-8") for page in ("config.md", "files.md"))
    keys = {key for table in (SCHEMA, *SCHEMA["$defs"].values()) for key in table["properties"]}
    assert keys - set(re.findall(r"`\[?(\w+)", pages)) == set()


@pytest.mark.parametrize("path", CONFIGS, ids=lambda path: path.name)
def test_it_accepts_every_shipped_config(path):
    assert complaints(path.read_text("utf-8")) == []


@pytest.mark.parametrize(
    "keys",
    [
        'frequency = "M"\naggregate = "Average"\nend = "2013Q4"\nlevels = 0.95',
        'transform = false\nmodels = ["ETS", "seasonal naive"]',
        'models.arma = { criterion = "sic", p = [0, "2..3"], fixed.ma = 0.3 }',
        'events = [{ name = "strike", date = 2020-04-01 }]',
    ],
)
def test_it_accepts_what_the_loader_accepts(tmp_path, keys):
    job_from(tmp_path, FRED_SERIES + keys)
    assert complaints(FRED_SERIES + keys) == []


@pytest.mark.parametrize(
    "keys",
    [
        "horizn = 3",
        "horizon = 0",
        'transform = "logs"',
        'program = "marts"',
        'models.m = { kind = "ets", p = 1 }',
        "models.arma.fixed = { sigma = 1 }",
        '[defaults]\nrefit = "always"',
        '[schedule]\nzone = "UTC"',
    ],
)
def test_it_refuses_what_the_loader_refuses(tmp_path, keys):
    refusal_of(tmp_path, FRED_SERIES + keys)
    assert complaints(FRED_SERIES + keys)
