"""`nightcast init`: write a starter config."""

import shlex
from importlib import resources
from pathlib import Path

from nightcast.cli.output import say
from nightcast.config import DEFAULT_CONFIG
from nightcast.errors import ConfigError


def init(config: Path = DEFAULT_CONFIG, /) -> None:
    """Write a commented starter config, which runs as it is.

    Examples

    ```
    nightcast init
    nightcast init housing.toml
    ```

    Parameters
    ----------
    config
        The file to write, or a folder for it. An existing file is never replaced.
    """
    starter = resources.files("nightcast.config").joinpath("starter.toml").read_bytes()
    try:
        path = config / DEFAULT_CONFIG if config.is_dir() else config
        if not path.parent.exists():
            path.parent.mkdir(parents=True)
        with path.open("xb") as file:
            file.write(starter)
    except FileExistsError as error:
        raise ConfigError(
            f"{error.filename} already exists. Edit it, or name a new file."
        ) from None
    except OSError as error:
        raise ConfigError(f"Cannot write {config}: {error.strerror}. Name another place.") from None
    argument = "" if path == DEFAULT_CONFIG else f" {shlex.quote(str(path))}"
    say(f"Wrote {path}. Edit it, then try `nightcast run{argument}`.")
