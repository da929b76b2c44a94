"""A config file's bytes as TOML, however its editor saved it."""

import re
import tomllib
from pathlib import Path
from typing import Any

from nightcast.charsets import evident_encoding
from nightcast.config.limits import MAX_CONFIG_BYTES
from nightcast.errors import ConfigError

# Values that TOML wants in quotes, and that can mean only one thing without them.
_UNQUOTED = re.compile(
    r"""^(?P<key>(?:[^"'#\n]|"[^"\n]*"|'[^'\n]*')*?=[ \t]*)
        (?P<value>\d{4}-\d\d?|\d{4}-?[QqM]\d\d?|\d+\.\.\d+)(?=[ \t]*(?:[,}\#]|$))""",
    re.MULTILINE | re.VERBOSE,
)
# Text pasted from a web page or a word processor has other spaces around its keys.
_ODD_SPACE = re.compile(r"""("(?:[^"\\\n]|\\.)*"|'[^'\n]*')|[\u00a0\u2000-\u200b\u202f\u3000]""")
_SECRET_LINE = re.compile(r"key|token|webhook|https?:", re.IGNORECASE)
_HINTS = (
    (r"^```", "Remove the ``` lines."),
    (r"[“”‘’]", 'Use straight quotes (").'),
    (r'"[^"]*\\', "Write a path with / or in single quotes, as 'C:\\data\\sales.csv'."),
    (r"=\s*(True|False|TRUE|FALSE)\b", "Write true and false in lower case."),
    (r"=\s*(?!true|false)[^\W\d]", "Put text in quotes."),
    (r"^\s*[\w-]+\s*:", "Write each key as key = value."),
)


def read_text(path: Path) -> str:
    """The file's text, with any byte-order mark removed and line ends made plain."""
    try:
        with path.open("rb") as file:
            content = file.read(MAX_CONFIG_BYTES + 1)
    except FileNotFoundError:
        raise ConfigError(f"There is no config at {path}. `nightcast init` writes one.") from None
    except OSError as error:
        raise ConfigError(f"Cannot read the config {path}: {error.strerror}.") from None
    if len(content) > MAX_CONFIG_BYTES:
        raise ConfigError(f"{path} is over {MAX_CONFIG_BYTES >> 20} MB, the limit for a config.")
    try:
        text = content.decode(evident_encoding(content) or "utf-8")
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise ConfigError(
            f"{path}, line {line}: the text is not UTF-8. Save it as UTF-8."
        ) from None
    return re.sub(r"\r\n?", "\n", text)


def parse_toml(text: str, name: str) -> dict[str, Any]:
    """The tables in `text`, allowing odd spaces and a bare 2013-12, 2013Q4 or 0..8."""
    while True:
        try:
            return tomllib.loads(text)
        except RecursionError:
            raise ConfigError(f"{name} nests its lists or tables too deeply.") from None
        except ValueError as error:
            repaired = _repaired(text)
            if repaired == text:
                raise ConfigError(_explain(str(error), text, name)) from None
            text = repaired


def _repaired(text: str) -> str:
    spaced = _ODD_SPACE.sub(lambda match: match[1] or " ", text)
    return _UNQUOTED.sub(r'\g<key>"\g<value>"', spaced)


def _explain(error: str, text: str, name: str) -> str:
    message = f"{name} is not valid TOML: {error}."
    number = re.search(r"at line (\d+)", error)
    line = text.split("\n")[int(number[1]) - 1] if number else text.rstrip().rpartition("\n")[2]
    line = line.strip()[:200]
    hint = next((f" {cure}" for pattern, cure in _HINTS if re.search(pattern, line)), "")
    is_quotable = line.isprintable() and not _SECRET_LINE.search(line)
    return message + hint + (f"\n  {line}" if is_quotable else "")
