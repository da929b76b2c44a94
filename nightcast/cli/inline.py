"""Config values as they are typed in a flag: TOML, in which text needs no quotes."""

import re
import tomllib
from typing import Any

from nightcast.errors import ConfigError

_PIECE = re.compile(r'"[^"]*"|.', re.DOTALL)
_KEY = re.compile(r"\s*(\w+)\s*=(.*)", re.DOTALL)
_DEEPEST = 5


def read_value(text: str) -> Any:
    """Such as 3, false, 0..2, [2023-11, 2024-11] or {ar = [0.6]}."""
    text = text.strip()
    if text.startswith("[") and text.endswith("]"):
        return read_list(text[1:-1])
    if text.startswith("{") and text.endswith("}"):
        words, keys = read_keys(text[1:-1])
        return text if words else keys
    try:
        return tomllib.loads(f"value = {text}")["value"] if "#" not in text else text
    except ValueError:
        return text


def read_list(text: str) -> list[Any]:
    """Values with commas between them."""
    return [read_value(part) for part in _split(text)]


def read_keys(text: str) -> tuple[list[str], dict[str, Any]]:
    """The bare words and the keys of such as `strike,2019-10,kind=step`."""
    parts = [(part, _KEY.fullmatch(part)) for part in _split(text)]
    words = [part.strip().strip('"') for part, pair in parts if not pair]
    return words, {pair[1]: read_value(pair[2]) for _, pair in parts if pair}


def _split(text: str) -> list[str]:
    """At the commas that are outside quotes and brackets."""
    parts, depth = [""], 0
    for piece in _PIECE.findall(text):
        depth += (piece in ("[", "{")) - (piece in ("]", "}"))
        if depth > _DEEPEST:
            raise ConfigError(f"{text!r:.60} has more nested brackets than any key takes.")
        if piece == "," and not depth:
            parts.append("")
        else:
            parts[-1] += piece
    return [part for part in parts if part.strip()]
