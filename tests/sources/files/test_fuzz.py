"""Damaged files and jumbled dates give a result or a one-line error, in bounded time and memory.

Each batch runs in a process whose CPU time and address space the system caps. For a longer run:

python -m tests.sources.files.test_fuzz SEED COUNT
"""

import gzip
import io
import random
import resource
import subprocess
import sys
import tempfile
import warnings
from pathlib import Path

import pandas as pd

from nightcast.config.dates import read_days
from nightcast.errors import DataError
from tests.support.files import Files, table, workbook, zipped

CPU_SECONDS_A_CASE = 0.1
ADDRESS_SPACE_BYTES = 4 * 2**30
TABLES = [
    "Title||Date,North,,South,|,In,Out,In,Out|2018,1,2,3,4|2019,1,2 p,:,<1|Total,3,5,6,9",
    "series_id,year,period,value,flag|a,2020,M01,1,|a,2020,M02,2,p|a,2020,M13,3,|b,2020,M13,4,",
    "Line,,2019,2019,2020,Rank|Line,,Q3,Q4,Q1,|1,Goods,1,2,3,1|2,Goods,-,5,6,2|- means zero",
    "Year,Q1,Q2,Q3,Q4|2019,1,2,3,4|2020,5,6,7,8",
    "# note|#        level   drift|2020-01    1.5   -99.9|2020-02    2.5     0.1",
    "date,vintage,x|2020-01,2020-04,1|2020-02,2020-04,2|2020-03,2020-04,3|2020-03,2020-05,4",
    "DATE,TIME PERIOD,X_20200430,X_20200531|31/01/20,2020Jan,1,1|29/02/20,2020Feb,,2",
    "Title,Hats,Caps|CDID,H,C|Unit,%,|平成30年,1,2|2019,1,2|2019 Q1,,3|2019 Q2,,4|2019 Q3,,5",
]
SCRAPS = [
    *(
        "",
        " ",
        "#",
        '"',
        ",",
        ";",
        "\t",
        "\n",
        "\0",
        "-",
        ".",
        "/",
        ":",
        "Q",
        "M",
        "W",
        "T",
        "年",
        "元",
    ),
    *(
        "date",
        "Year",
        "Month",
        "series_id",
        "value",
        "Unit",
        "Line",
        "Notes",
        "Total",
        "vintage",
        "NA",
    ),
    *("Jan", "sep", "FY", "令和", "I", "Q4", "M13", "W53", "2020-02-30", "1/2/03", "0000", "9999"),
    *("0", "1", "12", "13", "2020", "2020.5", "202013", "43831", "-1.5", "1,234", "(5)", "1e400"),
    *("9" * 19, "9" * 400, "٣", "²", "𝟚𝟘𝟚𝟘", "\ud7ff", "9999-12-31", "0001-01-01", "REF_AREA"),
]
KEYS = [{}, {}, {}, {"vintages": True}, {"day_first": True}, {"file_frequency": "weekly"}]


def jumble(rng):
    return "".join(rng.choices(SCRAPS, k=rng.randint(1, 5)))


def damaged_rows(rng):
    rows = [row.split(",") for row in table(rng.choice(TABLES)).splitlines()]
    for _ in range(rng.randint(0, 4)):
        row, scrap = rng.choice(rows), rng.choice([rng.choice(SCRAPS), jumble(rng)])
        at = rng.randint(0, len(row))
        row[at : at + rng.randint(0, 2)] = [scrap] * rng.randint(0, 2)
    for _ in range(rng.randint(0, 2)):
        at = rng.randrange(len(rows))
        rows[at : at + 1] = rng.choice([[], [rows[at]] * 2, [rng.choice(rows)]])
    return rows


def damaged_bytes(rng, data):
    data = bytearray(data)
    for _ in range(rng.randint(1, 4)):
        at = rng.randrange(len(data))
        data[at : at + 1] = rng.randbytes(rng.choice([1, 1, 1, 0, 2]))
    return bytes(data)


def sound_binaries():
    frame = pd.DataFrame({"date": pd.date_range("2020", periods=4, freq="MS"), "x": [1.5, 2, 3, 4]})
    stata = io.BytesIO()
    frame.to_stata(stata, time_stamp=frame.date[0])
    text = table(TABLES[0]).encode()
    book = workbook(Data=[row.split(",") for row in TABLES[0].split("|")])
    return [frame.to_parquet(), stata.getvalue(), gzip.compress(text), zipped({"a": text}), book]


def case(rng, binaries):
    kind, rows = rng.random(), damaged_rows(rng)
    if kind < 0.2:
        return damaged_bytes(rng, rng.choice(binaries))
    if kind < 0.25:
        return workbook(merged=["C3:D3"], A=rows, B=damaged_rows(rng))
    if kind < 0.4:
        rows = [["date", "x"], *([jumble(rng), "1"] for _ in range(4))]
    return "\n".join(map(rng.choice(",,;\t ").join, rows))


def fuzz(seed, count):
    """How many of the cases were read."""
    rng, binaries, n_read = random.Random(seed), sound_binaries(), 0
    with tempfile.TemporaryDirectory() as folder:
        for _ in range(count):
            content, keys, date = case(rng, binaries), rng.choice(KEYS), jumble(rng)
            try:
                found = Files(Path(folder)).all(content, **keys)
                assert found and all(found)
                n_read += 1
            except DataError as error:
                assert "\n" not in str(error), (content, str(error))
            except BaseException as error:
                error.add_note(f"Reading {content!r} with {keys}")
                raise
            try:
                days = read_days(date)
                assert days.first <= days.last
            except ValueError as error:
                assert "is not a date" in str(error)
    return n_read


def test_damaged_files_are_read_or_refused():
    command = [sys.executable, "-m", __name__, "0", "500"]
    root = Path(__file__).parents[3]
    assert 100 < int(subprocess.check_output(command, cwd=root)) < 500


if __name__ == "__main__":
    seed, count = map(int, sys.argv[1:])
    seconds = 10 + round(CPU_SECONDS_A_CASE * count)
    resource.setrlimit(resource.RLIMIT_CPU, (seconds, seconds))
    if sys.platform == "linux":
        resource.setrlimit(resource.RLIMIT_AS, (ADDRESS_SPACE_BYTES, ADDRESS_SPACE_BYTES))
    warnings.simplefilter("error")
    print(fuzz(seed, count))
