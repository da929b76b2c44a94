"""Each case imports a small kernel afresh, as a new process would."""

import errno
import importlib
import sys

import numba
import pytest

SOURCE = """
from nightcast.models.compiled import kernel

@kernel
def doubled(x):
    return 2.0 * x
"""


@pytest.fixture
def load(tmp_path, monkeypatch):
    (tmp_path / "small_kernel.py").write_text(SOURCE)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    numba.config.reload_config()

    def load():
        sys.modules.pop("small_kernel", None)
        return importlib.import_module("small_kernel").doubled

    return load


def is_read_from_disk(kernel):
    assert kernel(4.0) == 8.0
    return bool(kernel.stats.cache_hits)


def test_with_no_writable_folder_it_compiles_in_memory(load, tmp_path, monkeypatch):
    # A file where the folder should be stops even root.
    (tmp_path / "__pycache__").touch()
    for variable in ("HOME", "XDG_CACHE_HOME"):
        monkeypatch.setenv(variable, str(tmp_path / "__pycache__"))
    assert not is_read_from_disk(load())


def test_a_disk_that_fills_while_saving_costs_only_time(load, monkeypatch):
    def no_space(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    kernel = load()
    with monkeypatch.context() as patch:
        patch.setattr("os.replace", no_space)
        assert not is_read_from_disk(kernel)
    assert [is_read_from_disk(load()) for _ in range(2)] == [False, True]


def cut_short(content):
    return content[: len(content) // 2]


def with_a_changed_byte(content):
    at = content.index(b"ELF" if b"ELF" in content else b"doubled") + 200
    return content[:at] + bytes([content[at] ^ 1]) + content[at + 1 :]


@pytest.mark.parametrize(
    ("suffix", "damage"), [("nbi", cut_short), ("nbc", cut_short), ("nbc", with_a_changed_byte)]
)
def test_a_damaged_file_is_replaced(load, tmp_path, suffix, damage):
    load()(1.0)
    (path,) = tmp_path.glob(f"__pycache__/*.{suffix}")
    path.write_bytes(damage(path.read_bytes()))
    assert [is_read_from_disk(load()) for _ in range(2)] == [False, True]
