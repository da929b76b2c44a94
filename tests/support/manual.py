"""The code blocks of the README and the docs."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(language, page):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def line_with(words):
    """The one line of the manual that has these words, joined to its continuations."""
    manual = "".join(page.read_text("utf-8") for page in PAGES).replace("\\\n", "")
    [line] = (line for line in manual.splitlines() if words in line)
    return line


def every_block(language):
    return [
        pytest.param(block, id=f"{page.stem}-{number}")
        for page in PAGES
        for number, block in enumerate(blocks(language, page), 1)
    ]


def scripts_and_output(runs_pipeline):
    """Python blocks, each with the block of text that directly follows it, or None."""
    fenced = r"((?:(?!```).*\n)*)```\n"
    pattern = re.compile(rf"^```python\n{fenced}(?:\n```text\n{fenced})?", re.M)
    return [
        pytest.param(*found.groups(), id=f"{page.stem}-{number}")
        for page in PAGES
        for number, found in enumerate(pattern.finditer(page.read_text("utf-8")), 1)
        if ("nightcast.run(" in found[1]) == runs_pipeline
    ]


def is_set_up(block):
    """Whether a block of commands installs Nightcast, which needs a package index."""
    return block.startswith(("make run", "python3 -m venv"))
