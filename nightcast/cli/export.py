"""`nightcast export`."""

from pathlib import Path
from typing import Literal

from nightcast.cli.database import DatabaseOption, find_database
from nightcast.cli.output import say, warn
from nightcast.errors import ConfigError


def export(
    *views: str,
    out: Path = Path("export"),
    format: Literal["csv", "parquet", "xlsx"] | None = None,
    all: bool = False,
    series: list[str] | None = None,
    measure: list[str] | None = None,
    per: str | None = None,
    db: DatabaseOption = None,
) -> None:
    """Save published views as CSV, Parquet or an Excel workbook.

    Examples

    ```
    nightcast export --out forecasts.xlsx
    nightcast export forecasts accuracy --series cpi
    nightcast export --measure growth --per year --out growth.csv
    nightcast export --all --format parquet
    ```

    Parameters
    ----------
    views
        The views to save. Default: forecasts, or forecast_measures with --measure or --per.
    out
        A .csv, .parquet or .xlsx file, or a folder for a file per view.
    format
        The format in a folder. Default: csv.
    all
        Save every view.
    series
        Only this series. Repeat it for more.
    measure
        Only this measure, such as growth_yoy. Repeat it for more.
    per
        Only the measures for each month, quarter or year.
    """
    from nightcast.api.arguments import read_argument
    from nightcast.config.dates import read_period
    from nightcast.config.values import read_measure
    from nightcast.storage.export import export_views

    if all and views:
        raise ConfigError("Name some views or pass --all, not both.")
    measures = [read_argument("--measure", read_measure, name).value for name in measure or ()]
    frequency = None if per is None else read_argument("--per", read_period, per).value
    wanted = None if all else views or ["forecast_measures" if measure or per else "forecasts"]
    paths, left_out = export_views(
        find_database(db), wanted, out.expanduser(), format, series or (), measures, frequency
    )
    for path in paths:
        say(str(path))
    for view in left_out:
        warn(f"{view} is left out of the workbook for its length. Name it, or use --measure.")
