"""Finds the reference data, which is not in this repository."""

import os
import sys
from pathlib import Path


def reference_data() -> Path:
    folder = os.environ.get("NIGHTCAST_TEST_DATA")
    if not folder or not Path(folder, "panels").is_dir():
        sys.exit("Set NIGHTCAST_TEST_DATA to the folder that holds data/, panels/ and reference/.")
    return Path(folder)
