"""How much one file may hold."""

from nightcast.errors import DataError

MAX_BYTES = 200_000_000
MAX_UNPACKED_BYTES = 1_000_000_000
MAX_FILES = 10_000
MAX_ROWS = 5_000_000
MAX_COLUMNS = 100_000
MAX_CELLS = 20_000_000
MAX_SERIES = 100_000


def check_limit(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise DataError(
            f"It has more than {limit:,} {what}, the limit. Split it into smaller files."
        )


def check_shape(rows: int, columns: int) -> None:
    check_limit(rows, MAX_ROWS, "rows")
    check_limit(columns, MAX_COLUMNS, "columns")
    check_limit(rows * columns, MAX_CELLS, "cells")
