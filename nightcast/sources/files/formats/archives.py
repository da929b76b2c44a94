"""Lists the data files in a zip or a folder, and unpacks them one at a time within the limits."""

import gzip
import io
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath

from nightcast.errors import DataError
from nightcast.sources.files import limits

ZIP = b"PK\x03\x04"
CHUNK_BYTES = 1 << 20

_GZIP = b"\x1f\x8b"
_PARTS_OF_WORKBOOKS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_HIDDEN = re.compile(r"(^|/)(\.|~\$|__MACOSX/)")
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, RuntimeError)


@dataclass(frozen=True)
class Member:
    """One of the files that a path stands for. A file that stands alone has no `name`."""

    name: str
    load: Callable[[], bytes]


def load(path: Path) -> bytes:
    size = path.stat().st_size
    limits.check_limit(size, limits.MAX_BYTES, "bytes")
    with path.open("rb") as file:
        # A pipe has no size, so it is read up to the limit.
        data = file.read() if size else file.read(limits.MAX_BYTES + 1)
    limits.check_limit(len(data), limits.MAX_BYTES, "bytes")
    return data


def files_in(folder: Path) -> list[Path]:
    paths = sorted(p for p in folder.iterdir() if p.is_file() and not _HIDDEN.match(p.name))
    limits.check_limit(len(paths), limits.MAX_FILES, "files")
    limits.check_limit(sum(p.stat().st_size for p in paths), limits.MAX_UNPACKED_BYTES, "bytes")
    return paths


def members_of_folder(folder: Path) -> list[Member]:
    return [Member(path.name, partial(_load_unzipped, path)) for path in files_in(folder)]


def members_of(data: bytes) -> list[Member]:
    """The files of a zip, or else the file itself. A workbook is a zip too, but is one file."""
    if data.startswith(ZIP):
        with unpacking():
            archive = zipfile.ZipFile(io.BytesIO(data))
        if _PARTS_OF_WORKBOOKS.isdisjoint(archive.namelist()):
            return [
                Member(PurePosixPath(part.filename).name, partial(_unzip, archive, part))
                for part in checked_parts(archive)
                if not part.filename.endswith("/") and not _HIDDEN.search(part.filename)
            ]
    return [Member("", partial(_gunzip, data))]


def checked_parts(archive: zipfile.ZipFile) -> list[zipfile.ZipInfo]:
    """The sizes that a zip declares are binding, as no more than that is unpacked."""
    parts = archive.infolist()
    limits.check_limit(len(parts), limits.MAX_FILES, "files")
    size = sum(part.file_size for part in parts)
    limits.check_limit(size, limits.MAX_UNPACKED_BYTES, "bytes when unpacked")
    # Other methods cannot be stopped midway.
    if any(part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for part in parts):
        raise DataError("It is packed by an unusual method. Unpack it first.")
    return parts


def _unzip(archive: zipfile.ZipFile, part: zipfile.ZipInfo) -> bytes:
    limits.check_limit(part.file_size, limits.MAX_BYTES, "bytes when unpacked")
    with unpacking(), archive.open(part) as file:
        return file.read(part.file_size + 1)


def _load_unzipped(path: Path) -> bytes:
    return _gunzip(load(path))


def _gunzip(data: bytes) -> bytes:
    """A gzip declares no size that can be trusted, so it is measured before any of it is kept."""
    if not data.startswith(_GZIP):
        return data
    with unpacking(), gzip.open(io.BytesIO(data)) as file:
        while file.read(CHUNK_BYTES):
            limits.check_limit(file.tell(), limits.MAX_BYTES, "bytes when unpacked")
        file.seek(0)
        return file.read()


@contextmanager
def unpacking() -> Iterator[None]:
    try:
        yield
    except DataError:
        raise
    except _DAMAGE as error:
        raise DataError(
            "It cannot be opened as a workbook or an archive, being damaged or having a password. "
            "Save or download it again."
        ) from error
