"""What a config file may say, and how it is read."""

from pathlib import Path

# Here, so that `nightcast --help` can name them without loading the rest.
DEFAULT_CONFIG = Path("nightcast.toml")
DEFAULT_DATABASE = Path("nightcast.duckdb")
