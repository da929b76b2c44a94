"""Data files in a zip or a gzip."""

import gzip
import struct
import tracemalloc
import zipfile

import pytest

from nightcast.sources.files import limits
from tests.support.files import monthly, workbook, zipped

SALES = monthly([1, 2, 3])
BOOK = workbook(Data=[row.split(",") for row in SALES.split()])


@pytest.mark.parametrize(
    "content",
    [
        gzip.compress(SALES.encode()),
        zipped({"a/sales.csv": SALES, "__MACOSX/a/._sales.csv": b"\0\5", "a/": ""}),
        zipped({"sales.xlsx": BOOK}),
        zipped({"sales.csv": SALES, "Metadata_sales.csv": SALES, "guide.pdf": b"%PDF\0\1\2\3\4"}),
    ],
    ids=["gzip", "folder", "workbook", "documents"],
)
def test_a_packed_file_reads_as_itself(files, content):
    assert files.all(content) == {"sales": [1, 2, 3]}


def test_the_files_of_a_zip_count_as_sheets(files):
    data = zipped({"n.csv": SALES, "s.csv": monthly([4, 5, 6]), "w.csv": monthly([1, '"2', 3])})
    found = files.all(data)
    assert (found["n / sales"], found["s / sales"]) == ([1, 2, 3], [4, 5, 6])
    assert "File 'w.csv': A quote on line 3" in found["w.csv"]
    assert files.all(data, sheet="S.csv") == {"sales": [4, 5, 6]}


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (gzip.compress(SALES.encode())[:-12], "damaged"),
        (zipped({"a.csv": SALES}).replace(b"a.csv", b"a.csv\0\0", 1), "damaged"),
        (zipped({"a.csv.gz": gzip.compress(SALES.encode())}), "packed twice"),
        (zipped({"a.zip": zipped({"a.csv": SALES})}), "archive"),
        (zipped({"a.csv": SALES}, zipfile.ZIP_BZIP2), "unusual method"),
        (zipped({"a/": ""}), "no series"),
    ],
    ids=lambda value: value if isinstance(value, str) else "bytes",
)
def test_what_cannot_be_unpacked_says_why(files, content, cause):
    assert cause in files.refusal(content)


def understated(archive):
    """The zip, with its directory claiming that its last file unpacks to 10 bytes."""
    at = archive.rindex(b"PK\1\2") + 24
    return archive[:at] + struct.pack("<I", 10) + archive[at + 4 :]


@pytest.mark.parametrize(
    ("pack", "cause"),
    [
        (gzip.compress, "bytes when unpacked"),
        (lambda data: zipped({"a.csv": data}), "bytes when unpacked"),
        (lambda data: zipped({f"{n}.csv": data[: 10**6] for n in range(20)}), "when unpacked"),
        (lambda data: understated(zipped({"a.csv": data})), "damaged"),
        (lambda data: understated(zipped({"xl/workbook.xml": data})), "damaged"),
    ],
    ids=["gzip", "zip", "many files", "false size", "false size in a workbook"],
)
def test_what_unpacks_past_the_limit_is_refused_without_being_kept(files, monkeypatch, pack, cause):
    monkeypatch.setattr(limits, "MAX_BYTES", 10**6)
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 10**7)
    packed = pack(bytes(2 * 10**7))
    files.all(BOOK)  # so that imports are not counted
    tracemalloc.start()
    message = files.refusal(packed)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert cause in message
    assert peak < 5 * 10**6
