"""`nightcast report`."""

from pathlib import Path

from nightcast.cli.database import DatabaseOption, find_database
from nightcast.cli.output import say
from nightcast.config import DEFAULT_CONFIG


def report(
    *,
    db: DatabaseOption = None,
    out: Path | None = None,
    series: list[str] | None = None,
    single_file: bool = False,
) -> None:
    """Write the HTML report, and print the path of its entry page.

    Examples

    ```
    nightcast report
    nightcast report --out mail --single-file --series cpi
    ```

    Parameters
    ----------
    out
        The folder. Default: the config's `report`, else ./report. Other files there are kept.
    series
        Only this series. Repeat it for more.
    single_file
        Put everything into index.html, to send by mail.
    """
    from nightcast.report.build import build_report

    database = find_database(db)
    folder = out.expanduser().absolute() if out else _default_folder(db)
    say(str(build_report(database, folder, series or (), is_single_file=single_file)))


def _default_folder(db: Path | None) -> Path:
    """The config's folder is for the config's database, so `--db` does not write there."""
    if db is None and DEFAULT_CONFIG.exists():
        from nightcast.config.load import load_outputs

        if folder := load_outputs(DEFAULT_CONFIG)[1]:
            return folder
    return Path("report").absolute()
