"""The keys of the `file` source."""

from pathlib import Path
from typing import Literal

from nightcast.config.table import Table


class FileSource(Table):
    """A data file."""

    source: Literal["file"] = "file"
    path: Path
    """The file, relative to the config."""
    column: str | None = None
    """The series to read from a file that holds several, or "*" for all of them."""
