"""A digest as text or Markdown, on one screen, or whole as JSON."""

import json
import re

from nightcast.digest.content import Digest
from nightcast.text_table import plain

# A provider's error can run to pages.
_LONGEST_TEXT = 240
# What starts markup, HTML, a mention or a bare link. An underscore within a word does not.
_MARKUP = re.compile(r"[\\`*\[\]<>&|~$@#]|(?<![^\W_])_|_(?![^\W_])|:(?=//)|(?<=www)\.")


def as_text(digest: Digest) -> str:
    lines = [digest.headline]
    for section in digest.shortened().sections:
        lines.append(section.heading)
        lines += [f"  {_one_line(line.subject)}: {_one_line(line.text)}" for line in section.lines]
    return "\n".join(lines)


def as_markdown(digest: Digest) -> str:
    lines = [digest.headline]
    for section in digest.shortened().sections:
        lines += ["", f"## {section.heading}", ""]
        lines += [
            f"- **{_escaped(line.subject)}**: {_escaped(line.text)}" for line in section.lines
        ]
    return "\n".join(lines)


def as_json(digest: Digest) -> str:
    sections = [
        {"kind": section.kind, "title": section.title, "lines": list(map(vars, section.lines))}
        for section in digest.sections
    ]
    since = digest.since and f"{digest.since:%Y-%m-%dT%H:%M:%SZ}"
    return json.dumps(vars(digest) | {"since": since, "sections": sections}, indent=1)


def _one_line(text: str) -> str:
    text = " ".join(plain(text).split())
    return text if len(text) <= _LONGEST_TEXT else f"{text[: _LONGEST_TEXT - 3]}..."


def _escaped(text: str) -> str:
    return _MARKUP.sub(r"\\\g<0>", _one_line(text))
