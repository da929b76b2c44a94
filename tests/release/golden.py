"""Reads, compares and records the golden forecasts.

    python -m tests.release.golden

records them again and says what moved. Numbers may move only together with `ENGINE_VERSION`,
since a warehouse reuses the results that it has stored under the same version.
"""

import sys
from pathlib import Path

import numpy as np

from nightcast.version import ENGINE_VERSION
from tests.release.golden_cases import CASES

RECORD = Path(__file__).with_name("golden.txt")
COMMAND = "python -m tests.release.golden"
# Of a column's largest value. Another CPU sums in another order, so an optimiser stops elsewhere.
TOLERANCE = 1e-5
# A monthly ETS has a nearly flat likelihood. Between AVX-512 and SSE2 its standard errors and
# weights differ by up to 0.4%, and its bounds by 0.014%.
FLAT_TOLERANCES = {"model_forecasts.std_error": 1e-2, "members.weight": 1e-2}
FLAT_TOLERANCE = 5e-4


def read(path):
    """The recorded version, and the numbers by case and column."""
    _, version, *lines = path.read_text().splitlines()
    cases = {}
    for line in filter(None, lines):
        name, column, *numbers = line.split()
        cases.setdefault(name, {})[column] = np.array(numbers, float)
    return int(version.split()[-1]), cases


def write(path, version, cases):
    lines = [f"# Written by: {COMMAND}", f"ENGINE_VERSION {version}"]
    for name, columns in cases.items():
        lines.append("")
        for column, numbers in columns.items():
            lines.append(" ".join([name, column, *(f"{number:.9g}" for number in numbers)]))
    path.write_text("\n".join(lines) + "\n")


def distance(old, new):
    """The largest change as a share of the largest value. Infinite if rows or NULLs differ."""
    if old.shape != new.shape or (np.isnan(old) != np.isnan(new)).any():
        return np.inf
    old, new = old[~np.isnan(old)], new[~np.isnan(new)]
    if np.allclose(old, new, rtol=0, atol=1e-12):
        return 0.0
    return np.abs(new - old).max() / np.abs([old, new]).max()


def tolerance(name, column):
    is_flat = name in CASES and CASES[name].has_monthly_ets
    return FLAT_TOLERANCES.get(column, FLAT_TOLERANCE) if is_flat else TOLERANCE


def moves(name, old, new):
    """How far each column of one case has moved, for those beyond the tolerance."""
    distances = {column: distance(old[column], new[column]) for column in old if column in new}
    return {column: far for column, far in distances.items() if not far <= tolerance(name, column)}


def describe(moved):
    return ", ".join(
        f"{column} {'has other rows' if np.isinf(far) else f'by {100 * far:.2g}%'}"
        for column, far in moved.items()
    )


def record(path, version, cases):
    """Write `cases` to `path`, unless that would hide a move. Returns the exit status."""
    old_version, old_cases = read(path) if path.exists() else (version, {})
    kept, moved_cases = {}, 0
    for name, columns in cases.items():
        old = old_cases.get(name, {})
        moved = moves(name, old, columns)
        if moved or not old:
            print(f"{name}: {describe(moved) or 'new'}")
        moved_cases += bool(moved)
        # What has not moved keeps its digits, so that the diff shows only real change.
        kept[name] = {c: new if c in moved else old.get(c, new) for c, new in columns.items()}
    print(f"{moved_cases} of {len(cases)} cases moved.")
    if version < old_version or (moved_cases and version == old_version):
        print(f"Not recorded: set ENGINE_VERSION in nightcast/version.py to {old_version + 1}.")
        return 1
    write(path, version, kept)
    return 0


if __name__ == "__main__":
    sys.exit(record(RECORD, ENGINE_VERSION, {name: c.numbers() for name, c in CASES.items()}))
