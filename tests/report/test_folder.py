"""Refreshing a report in a folder that is not ours alone."""

import errno
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from nightcast.errors import ConfigError, StorageError
from nightcast.report.folder import replace_report

FIRST = {"series/a.html": "a", "series/b.html": "b", "index.html": "a and b"}
SECOND = {"series/a.html": "new a", "series/c.html": "c", "index.html": "a and c"}


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and path.name[0] != ".")
    return {path.relative_to(folder).as_posix(): path.read_text() for path in files}


@pytest.fixture
def folder(tmp_path):
    replace_report(tmp_path, FIRST.items())
    return tmp_path


def test_a_refresh_removes_only_its_own_old_pages(folder):
    own = {"notes.txt": "mine", "series/copy.html": "b"}
    for name, text in own.items():
        (folder / name).write_text(text)
    replace_report(folder, SECOND.items())
    assert contents(folder) == SECOND | own


def test_an_edited_page_outlives_its_series(folder):
    (folder / "series/b.html").write_text("b, with my remarks")
    replace_report(folder, SECOND.items())
    assert contents(folder) == SECOND | {"series/b.html": "b, with my remarks"}


def test_a_users_file_is_never_overwritten(folder):
    (folder / "index.html").write_text("my home page")
    with pytest.raises(ConfigError, match=r"index\.html is not as Nightcast wrote it"):
        replace_report(folder, SECOND.items())
    assert contents(folder) == FIRST | {"index.html": "my home page"}


def test_a_full_disk_leaves_the_old_report(folder):
    def files():
        yield "series/a.html", "new a"
        raise OSError(errno.ENOSPC, "No space left on device")

    with pytest.raises(StorageError, match="No space left"):
        replace_report(folder, files())
    assert contents(folder) == FIRST


def test_a_refresh_cut_short_breaks_no_link_and_is_finished_by_the_next(folder, monkeypatch):
    move = Path.replace

    def move_all_but_the_index(source, target):
        if target.name == "index.html":
            raise KeyboardInterrupt
        return move(source, target)

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(Path, "replace", move_all_but_the_index)
        replace_report(folder, SECOND.items())
    assert contents(folder) == FIRST | SECOND | {"index.html": "a and b"}
    replace_report(folder, FIRST.items())
    assert contents(folder) == FIRST


def test_refreshes_at_once_take_turns(folder):
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda files: replace_report(folder, files.items()), [FIRST, SECOND] * 4))
    assert contents(folder) in (FIRST, SECOND)


def test_a_file_is_no_folder(folder):
    with pytest.raises(ConfigError, match="is a file"):
        replace_report(folder / "index.html", SECOND.items())
