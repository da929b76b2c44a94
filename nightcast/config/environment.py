"""Secrets, which come from the environment or a .env file and never from a config."""

import os
from pathlib import Path

from dotenv import dotenv_values

from nightcast.charsets import evident_encoding
from nightcast.errors import ConfigError


def secret(name: str, folder: Path | None = None) -> str | None:
    """The variable `name`, else its value in the .env file of `folder` or of this directory."""
    if value := os.environ.get(name, "").strip():
        return value
    for file in (place / ".env" for place in (folder, Path.cwd()) if place):
        if file.is_file() and (value := (_read(file).get(name) or "").strip()):
            return value
    return None


def _read(file: Path) -> dict[str, str | None]:
    try:
        # PowerShell's `>` writes UTF-16.
        return dotenv_values(file, encoding=evident_encoding(file.read_bytes()) or "utf-8")
    except (OSError, UnicodeError):
        raise ConfigError(f"Cannot read {file}. Check its permissions; save it as UTF-8.") from None
