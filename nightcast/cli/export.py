"""`nightcast export`."""

from pathlib import Path
from typing import Literal

from nightcast.cli.database import DatabaseOption, find_database
from nightcast.cli.output import say
from nightcast.errors import ConfigError


def export(
    *views: str,
    out: Path = Path("export"),
    format: Literal["csv", "parquet", "xlsx"] | None = None,
    all: bool = False,
    series: list[str] | None = None,
    db: DatabaseOption = None,
) -> None:
    """Save published views as CSV, Parquet or an Excel workbook.

    Examples

    ```
    nightcast export --out forecasts.xlsx
    nightcast export forecasts accuracy --series cpi
    nightcast export --all --format parquet
    ```

    Parameters
    ----------
    views
        The views to save. Default: forecasts.
    out
        A .csv, .parquet or .xlsx file, or a folder for a file per view.
    format
        The format in a folder. Default: csv.
    all
        Save every view.
    series
        Only this series. Repeat it for more.
    """
    from nightcast.storage.export import export_views

    if all and views:
        raise ConfigError("Name some views or pass --all, not both.")
    wanted = None if all else views or ["forecasts"]
    for path in export_views(find_database(db), wanted, out.expanduser(), format, series or ()):
        say(str(path))
