"""Messages as HTML. They are written for a terminal, where backticks mark a key or a command."""

import re

from markupsafe import Markup, escape

_CODE = re.compile(r"`([^`\n]+)`")


def prose(text: str) -> Markup:
    return Markup(_CODE.sub(r"<code>\1</code>", str(escape(text))))


def plain(text: str) -> str:
    """For an attribute, which can hold no tag."""
    return _CODE.sub(r"\1", text)
