"""Providers' API keys: where they come from, and how they are kept out of text."""

import logging
import re
from dataclasses import dataclass
from pathlib import Path

from nightcast.config.environment import secret
from nightcast.config.job import Job
from nightcast.errors import ConfigError

_IN_ADDRESS = re.compile(r"""(key(?:=|%3D))[^&\s"'<>]+""", re.IGNORECASE)
_HIDDEN = "(hidden)"
_SHORTEST_REAL_KEY = 16

_config_folder: Path | None = None


@dataclass(frozen=True)
class ApiKey:
    """The variable that holds a key, the query parameter that carries it, and where to get one."""

    variable: str
    parameter: str
    sign_up: str

    @property
    def cure(self) -> str:
        return f"Set {self.variable} in the environment or in .env; keys are free at {self.sign_up}"

    def value(self) -> str:
        key = secret(self.variable, _config_folder)
        if key is None:
            raise ConfigError(f"{self.variable} is not set. {self.cure}")
        return key

    def hide_in(self, text: str) -> str:
        key = secret(self.variable, _config_folder)
        return hide_keys(text.replace(key, _HIDDEN) if key else text)

    def hide_in_reply(self, body: bytes) -> bytes:
        """`body` without the key. A short, made-up key is left: it could match the data."""
        key = self.value().encode()
        return body.replace(key, _HIDDEN.encode()) if len(key) >= _SHORTEST_REAL_KEY else body


FRED_KEY = ApiKey("FRED_API_KEY", "api_key", "https://fredaccount.stlouisfed.org/apikeys")
CENSUS_KEY = ApiKey("CENSUS_API_KEY", "key", "https://api.census.gov/data/key_signup.html")

_KEY_OF_SOURCE = {"fred": FRED_KEY, "census": CENSUS_KEY}


def missing_keys(job: Job) -> list[str]:
    """A sentence for each key that the job needs and does not have."""
    sources = {entry.source.source for entry in job.series}
    return [
        f'Series with source = "{source}" need an API key. {key.cure}'
        for source, key in _KEY_OF_SOURCE.items()
        if source in sources and secret(key.variable, job.folder) is None
    ]


def look_for_keys_in(folder: Path | None) -> None:
    """Make later pulls consult the .env file of `folder`, where their config lies.

    Its keys are not copied into the environment. There they would outrank the file, and a
    scheduler would go on using a key that has since been replaced.
    """
    global _config_folder
    _config_folder = folder


def hide_keys(text: str) -> str:
    """`text` without the key of any address in it."""
    return _IN_ADDRESS.sub(rf"\1{_HIDDEN}", text)


def hide_keys_in_record(record: logging.LogRecord) -> bool:
    """A logging filter that lets every record through, less its keys."""
    record.msg, record.args = hide_keys(record.getMessage()), ()
    return True
