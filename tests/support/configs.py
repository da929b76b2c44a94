"""Configs written to disk and loaded, as a user's would be."""

import pytest

from nightcast.config.load import load_job
from nightcast.errors import ConfigError

FRED_SERIES = '[series.x]\nsource = "fred"\nid = "UNRATE"\n'


def job_from(folder, text):
    path = folder / "nightcast.toml"
    path.write_bytes(text if isinstance(text, bytes) else text.encode())
    return load_job(path)


def entry_with(folder, keys):
    """A FRED series called x, with these further lines."""
    return job_from(folder, FRED_SERIES + keys).series[0]


def refusal_of(folder, text):
    with pytest.raises(ConfigError) as refusal:
        job_from(folder, text)
    return str(refusal.value)
