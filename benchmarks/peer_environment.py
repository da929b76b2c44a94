"""Runs a script beside statsforecast, which pins pandas and so needs an environment of its own."""

import argparse
import json
import os
import subprocess
import sys
import venv
from pathlib import Path
from typing import Any

STATSFORECAST_VERSION = "2.1.1"
DEFAULT_FOLDER = Path(__file__).resolve().parents[1] / ".venv-peers"
_ONE_THREAD = {f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL", "NUMBA")}


def add_peer_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--peer-environment",
        type=Path,
        default=DEFAULT_FOLDER,
        metavar="FOLDER",
        help=f"statsforecast's virtual environment, made if need be ({DEFAULT_FOLDER.name})",
    )


def peer_python(folder: Path = DEFAULT_FOLDER) -> Path:
    """The interpreter of the environment in `folder`, which is set up on first use."""
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    if not python.exists():
        venv.create(folder, with_pip=True)
    if _installed_version(python) != STATSFORECAST_VERSION:
        requirement = f"statsforecast=={STATSFORECAST_VERSION}"
        print(f"Installing {requirement} in {folder}.", file=sys.stderr)
        if subprocess.run([python, "-m", "pip", "install", "--quiet", requirement]).returncode:
            sys.exit(f"pip could not install {requirement}. Its message is above.")
    return python


def run_script(python: Path, script: Path, request: Any) -> Any:
    """Run `script` on one thread. It reads `request` as JSON, and prints its answer as JSON."""
    # -P keeps the script's neighbours from shadowing the modules that it imports.
    finished = subprocess.run(
        [python, "-P", script],
        input=json.dumps(request),
        stdout=subprocess.PIPE,
        text=True,
        env=os.environ | _ONE_THREAD,
    )
    if finished.returncode:
        sys.exit(f"{script.name} failed. Its message is above.")
    return json.loads(finished.stdout)


def _installed_version(python: Path) -> str:
    question = "from importlib.metadata import version; print(version('statsforecast'))"
    return subprocess.run([python, "-c", question], capture_output=True, text=True).stdout.strip()
