"""The released code, taken from this repository's history, to run beside today's."""

import io
import os
import subprocess
import sys
import tarfile
from dataclasses import dataclass
from pathlib import Path

COMMIT = "ce0d410"
REPOSITORY = Path(__file__).resolve().parents[1]


class NoHistoryError(Exception):
    """This copy of the project does not hold the released commit."""


@dataclass(frozen=True)
class Checkout:
    """A folder that holds one version of the project."""

    folder: Path

    @property
    def environment(self) -> dict[str, str]:
        """Variables under which `python -P` imports this version, whatever is installed."""
        return os.environ | {"PYTHONPATH": str(self.folder)}

    def python(self, *arguments: object, cwd: Path | None = None) -> str:
        """Run Python with this version, and return what it printed."""
        command = [sys.executable, "-P", *map(str, arguments)]
        done = subprocess.run(
            command, cwd=cwd, env=self.environment, stdout=subprocess.PIPE, check=True
        )
        return done.stdout.decode()


TODAY = Checkout(REPOSITORY)


def extract_release(folder: Path) -> Checkout:
    """Put the release in `folder`. Its compiled code is kept there too."""
    if not (REPOSITORY / ".git").exists():
        raise NoHistoryError(f"there is no git history to take {COMMIT} from")
    if _git("rev-parse", "--is-shallow-repository").strip() == b"true" and not _has_release():
        raise NoHistoryError(f"this shallow clone lacks {COMMIT}. Run: git fetch --unshallow")
    with tarfile.open(fileobj=io.BytesIO(_git("archive", COMMIT))) as archive:
        # Python before 3.11.4 has no filters, and later ones warn unless one is chosen.
        archive.extraction_filter = getattr(tarfile, "data_filter", None)
        archive.extractall(folder)
    return Checkout(folder)


def _has_release() -> bool:
    return bool(_git("rev-list", "--ignore-missing", "--max-count=1", COMMIT))


def _git(*arguments: str) -> bytes:
    return subprocess.check_output(["git", *arguments], cwd=REPOSITORY)
