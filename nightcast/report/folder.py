"""Replaces the report in a folder that may also hold a user's own files.

A manifest lists each file that was written, with its digest. Only a file that still matches its
line is ever replaced or removed.
"""

import hashlib
import shutil
from collections.abc import Iterable
from pathlib import Path

from filelock import FileLock

from nightcast.errors import ConfigError, StorageError

_MANIFEST = ".nightcast-report"
_LOCK = ".nightcast-report.lock"
_DRAFTS = ".nightcast-report.drafts"


def replace_report(folder: Path, files: Iterable[tuple[str, str]]) -> None:
    """Write `files`, each a relative path and its text, and remove the last report's others.

    Nothing changes until all are written. They then move into place in the order given, each at
    once, so a page that comes after those it links to is never broken.
    """
    if folder.is_file():
        raise ConfigError(f"{folder} is a file. Name a folder for the report.")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with FileLock(folder / _LOCK):
            drafts = folder / _DRAFTS
            shutil.rmtree(drafts, ignore_errors=True)  # left by a process that was killed
            try:
                _swap(folder, drafts, {name: _draft(drafts, name, text) for name, text in files})
            finally:
                shutil.rmtree(drafts, ignore_errors=True)
    except OSError as error:
        raise StorageError(
            f"Cannot write the report to {folder}: {error.strerror or error}. "
            "Check the folder's permissions and free space."
        ) from error


def _draft(drafts: Path, name: str, text: str) -> str:
    """Write one file, and return its line of the manifest."""
    path = drafts / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(text.encode())
    return _line(drafts, name)


def _swap(folder: Path, drafts: Path, new: dict[str, str]) -> None:
    old = _own_files(folder)
    for name, line in new.items():
        if name not in old and (folder / name).exists() and _line(folder, name) != line:
            raise ConfigError(
                f"{folder / name} is not as Nightcast wrote it, so the report was not refreshed. "
                "Move that file, or choose another folder."
            )
    # Both reports are listed during the move, so that the next refresh can finish one cut short.
    _write_manifest(folder, drafts, [*old.values(), *new.values()])
    for name in new:
        (folder / name).parent.mkdir(exist_ok=True)
        (drafts / name).replace(folder / name)
    # Where case is ignored, GDP.html and gdp.html are one file, which now holds the new page.
    for name in old.keys() - new.keys():
        if _line(folder, name) == old[name]:
            (folder / name).unlink()
    _write_manifest(folder, drafts, new.values())


def _own_files(folder: Path) -> dict[str, str]:
    """The manifest's lines, by name, for the files that still match them."""
    manifest = folder / _MANIFEST
    lines = manifest.read_text("utf-8", "replace").splitlines() if manifest.exists() else []
    names = ((line.partition("  ")[2], line) for line in lines)
    return {name: line for name, line in names if _is_inside(name) and _line(folder, name) == line}


def _is_inside(name: str) -> bool:
    return not Path(name).is_absolute() and ".." not in Path(name).parts


def _line(folder: Path, name: str) -> str:
    path = folder / name
    return f"{hashlib.sha256(path.read_bytes()).hexdigest()}  {name}" if path.is_file() else ""


def _write_manifest(folder: Path, drafts: Path, lines: Iterable[str]) -> None:
    (drafts / _MANIFEST).write_text("".join(f"{line}\n" for line in lines), "utf-8")
    (drafts / _MANIFEST).replace(folder / _MANIFEST)
