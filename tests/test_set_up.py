"""Installs Nightcast as the README says. It needs a package index and minutes."""

import os
import shutil
import subprocess

import pytest

from tests.support.manual import ROOT, blocks, is_set_up

pytestmark = pytest.mark.skipif(
    not os.environ.get("NIGHTCAST_TEST_SET_UP"), reason="NIGHTCAST_TEST_SET_UP is not set"
)
WITH_PIP, WITH_MAKE = filter(is_set_up, blocks("sh", ROOT / "README.md"))


@pytest.fixture
def clone(tmp_path):
    listed = subprocess.check_output(["git", "ls-files"], cwd=ROOT, text=True)
    for name in listed.splitlines():
        (tmp_path / "clone" / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, tmp_path / "clone" / name)
    return tmp_path / "clone"


def shell(commands, folder):
    result = subprocess.run(["bash", "-ec", commands], cwd=folder, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    return result.stdout


def test_make_run_publishes_the_demo(clone):
    assert "lower_95" in shell(WITH_MAKE, clone)


def test_pip_installs_all_that_the_demo_and_its_report_need(clone):
    printed = shell(f"{WITH_PIP}cd nightcast-demo; nightcast report", clone)
    assert "real_gdp: 2009 Q3 rose" in printed
    assert list(clone.glob("nightcast-demo/*/index.html"))
