"""`nightcast demo`: two nights in a row, so that there is news to tell."""

import json
import re
import shlex
from importlib import resources
from pathlib import Path
from typing import TYPE_CHECKING

from nightcast.cli.output import note, say
from nightcast.cli.progress import prepare_process, progress_bar
from nightcast.cli.run import show_troubles
from nightcast.config import DEFAULT_CONFIG
from nightcast.errors import ConfigError

if TYPE_CHECKING:
    from nightcast.sources.pulled import Pulled

_DATA = "economy.csv"
_FIRST_ESTIMATE = 0.98
_STORY = """\
# A replay of autumn 2009, from the US figures in economy.csv. On the first night they end in
# 2009 Q2. On the second, all but GDP have 2009 Q3, and investment in Q2 is revised.
# The figures are real, but the order of release and investment's first estimate are made up.
"""


def demo(folder: Path = Path("nightcast-demo"), /) -> int:
    """Play two nights of sample data, and print the morning's digest. Needs no key or network.

    Examples

    ```
    nightcast demo
    ```

    Parameters
    ----------
    folder
        A new folder for the config, its data and its database.
    """
    prepare_process(False)
    from nightcast.digest.build import read_digest
    from nightcast.digest.render import as_text
    from nightcast.flows.launch import run

    config = set_up(folder)
    note(_STORY.replace("# ", ""))
    for night in (1, 2):
        write_data(folder, night)
        with progress_bar():
            summary = run(config)
        show_troubles(summary)
        note(summary.headline)
    say(f"\n{as_text(read_digest(summary.database))}")
    say(f"\nTry: cd {shlex.quote(str(folder))} && nightcast report")
    return 1 if summary.failed else 0


def set_up(folder: Path) -> Path:
    """Write the demo's config, with its US series read from a file, which can change."""
    described = {each.name: each for each in _economy()}

    def from_the_file(match: re.Match[str]) -> str:
        one = described[match[1]]
        keys = {"source": "file", "path": _DATA, "column": one.name, "end": "2009Q3"}
        about = {"title": one.info.title, "units": one.info.units, "adjusted": True}
        return "\n".join(f"{key} = {json.dumps(value)}" for key, value in (keys | about).items())

    text = resources.files("nightcast.config").joinpath("demo.toml").read_text("utf-8")
    text = re.sub(r'dataset = "macrodata"\ncolumn = "(\w+)"', from_the_file, text)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        if any(folder.iterdir()):
            raise ConfigError(f"{folder} is not empty. Remove it, or name a new folder.")
        (folder / DEFAULT_CONFIG).write_text(f"{_STORY}\n{text}", "utf-8")
    except OSError as error:
        raise ConfigError(f"Cannot write {folder}: {error.strerror}. Name another place.") from None
    return folder / DEFAULT_CONFIG


def write_data(folder: Path, night: int) -> None:
    """The file as it stands on the first night or the second."""
    import pandas as pd

    frame = pd.DataFrame(
        {each.name: pd.Series(each.series.values, each.series.dates) for each in _economy()}
    )
    if night == 1:
        frame = frame.iloc[:-1]
        frame.loc[frame.index[-1], "realinv"] *= _FIRST_ESTIMATE
    else:
        frame.loc[frame.index[-1], "realgdp"] = None
    frame.round(3).to_csv(folder / _DATA, index_label="date")


def _economy() -> "list[Pulled]":
    from nightcast.config.sources import SampleSource
    from nightcast.sources.sample import pull_sample

    return pull_sample(SampleSource(dataset="macrodata", column="*"))
