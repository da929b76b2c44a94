"""Copies the published views into files that other programs read."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Literal

from nightcast.config.spelling import shown, suggestion
from nightcast.errors import ConfigError, StorageError
from nightcast.storage.connection import Connection
from nightcast.storage.export_formats import Sheet, write_csv, write_parquet, write_workbook
from nightcast.storage.reading import chosen_series
from nightcast.storage.snapshot import connect

FileFormat = Literal["csv", "parquet", "xlsx"]

_FORMAT_BY_SUFFIX: dict[str, FileFormat] = {".csv": "csv", ".parquet": "parquet", ".xlsx": "xlsx"}
_WORKBOOK = "nightcast.xlsx"
_ROWS_AT_A_TIME = 50_000
# These restate other views, in up to a hundred times the rows, and a workbook is slow to write.
_BULKY_VIEWS, _MOST_BULKY_ROWS = ("forecast_quantiles", "observed_measures"), 50_000


def export_views(
    database: Path,
    views: Sequence[str] | None,
    out: Path,
    file_format: FileFormat | None = None,
    series_ids: Sequence[str] = (),
    measures: Sequence[str] = (),
    frequency: str | None = None,
) -> tuple[list[Path], list[str]]:
    """Write `views`, or with None all of them. Returns the files, and any views left out.

    `out` is a file if it has a format's suffix, and otherwise a folder. No file is replaced until
    all are complete.
    """
    file_format = _format_for(out, file_format)
    with connect(database) as connection:
        wanted = {
            "series_id": chosen_series(connection, series_ids) if series_ids else [],
            "measure": list(measures),
            "frequency": [frequency] if frequency else [],
        }
        sheets = [_sheet(connection, view, wanted) for view in _chosen_views(connection, views)]
        if (measures or frequency) and not any("measure" in sheet.meanings for sheet in sheets):
            raise ConfigError(
                "--measure and --per have no effect on those views. Name forecast_measures, "
                "forecast_quantiles or observed_measures."
            )
        left_out = _too_long(sheets) if views is None and file_format == "xlsx" else []
        files = _plan(out, file_format, [sheet for sheet in sheets if sheet.name not in left_out])
        with _drafts(next(iter(files)).parent) as drafts:
            for path, contents in files.items():
                _write(drafts / path.name, file_format, contents)
            for path in files:
                (drafts / path.name).replace(path)
    return list(files), left_out


def _too_long(sheets: list[Sheet]) -> list[str]:
    return [
        sheet.name
        for sheet in sheets
        if sheet.name in _BULKY_VIEWS and sheet.count() > _MOST_BULKY_ROWS
    ]


def _named_format(out: Path) -> FileFormat | None:
    return None if out.is_dir() else _FORMAT_BY_SUFFIX.get(out.suffix.lower())


def _format_for(out: Path, asked: FileFormat | None) -> FileFormat:
    named = _named_format(out)
    if not named and not out.is_dir() and (out.suffix[1:].isalpha() or out.exists()):
        raise ConfigError(
            f"Cannot export to {out}. Name a folder, or a .csv, .parquet or .xlsx file."
        )
    if named and asked and named != asked:
        raise ConfigError(f"--format {asked} does not match {out.name}. Leave one of them out.")
    return named or asked or "csv"


def _chosen_views(connection: Connection, wanted: Sequence[str] | None) -> list[str]:
    rows = connection.execute(
        "SELECT view_name FROM duckdb_views() "
        "WHERE database_name = current_database() AND NOT internal ORDER BY view_name"
    ).fetchall()
    known = [row[0] for row in rows]
    if wanted is None:
        return sorted(known, key=lambda view: view != "forecasts")
    for view in wanted:
        if view.lower() not in known:
            raise ConfigError(f"There is no view {shown(view)}. {suggestion(view, known)}")
    return list(dict.fromkeys(view.lower() for view in wanted))


def _sheet(connection: Connection, view: str, wanted: Mapping[str, list[str]]) -> Sheet:
    """`wanted` has the values to keep in some columns; none keeps all."""
    meanings = dict(
        connection.execute(
            "SELECT column_name, comment FROM duckdb_columns() "
            "WHERE database_name = current_database() AND schema_name = 'main' "
            "AND table_name = ? ORDER BY column_index",
            [view],
        ).fetchall()
    )
    # Only the measures' `frequency` is a choice: that of `series` is a fact.
    columns = meanings.keys() if "measure" in meanings else meanings.keys() & {"series_id"}
    kept = {column: values for column, values in wanted.items() if values and column in columns}
    tests = [f"{column} IN (SELECT unnest(?::VARCHAR[]))" for column in kept]
    source, parameters = f"FROM {view} WHERE {' AND '.join(tests) or 'true'}", list(kept.values())
    return Sheet(
        view,
        meanings,
        count=lambda: connection.execute(f"SELECT count(*) {source}", parameters).fetchall()[0][0],
        read=lambda: connection.sql(source, params=parameters).to_arrow_reader(_ROWS_AT_A_TIME),
    )


def _plan(out: Path, file_format: FileFormat, sheets: list[Sheet]) -> dict[Path, list[Sheet]]:
    """Which sheets go into which file."""
    is_file = _named_format(out) is not None
    if file_format == "xlsx":
        return {out if is_file else out / _WORKBOOK: sheets}
    if not is_file:
        return {out / f"{sheet.name}.{file_format}": [sheet] for sheet in sheets}
    if len(sheets) > 1:
        raise ConfigError(
            f"{out.name} can hold one view, not {len(sheets)}. Name a folder or an .xlsx file."
        )
    return {out: sheets}


@contextmanager
def _drafts(folder: Path) -> Iterator[Path]:
    """A temporary folder on the same disk, so that moving a file out of it is atomic."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with TemporaryDirectory(prefix=".nightcast-", dir=folder) as drafts:
            yield Path(drafts)
    except OSError as error:
        raise StorageError(
            f"Cannot export to {folder}: {error.strerror or error}. Check its permissions and "
            "free space, and that no program has the file open."
        ) from error


def _write(path: Path, file_format: FileFormat, sheets: list[Sheet]) -> None:
    if file_format == "xlsx":
        write_workbook(path, sheets)
    elif file_format == "parquet":
        write_parquet(path, sheets[0])
    else:
        write_csv(path, sheets[0])
