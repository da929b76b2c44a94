"""Runs every command, config, query and script in the README and the docs."""

import argparse
import os
import re
import shlex
import shutil
import subprocess
import sys
from importlib import import_module

import numpy as np
import pandas as pd
import pytest

from nightcast.cli.demo import write_data
from nightcast.cli.main import app
from tests.support.cases import dated, seasonal_values
from tests.support.manual import (
    PAGES,
    blocks,
    every_block,
    is_set_up,
    line_with,
    scripts_and_output,
)
from tests.support.nights import rows, run_night
from tests.support.processes import finish

COMMANDS = {
    page.stem: [
        shlex.split(line)
        for block in blocks("sh", page)
        if not is_set_up(block)
        for line in block.splitlines()
    ]
    for page in PAGES
}
BENCHMARKS = [words[2:] for lines in COMMANDS.values() for words in lines if words[0] == "python"]


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    """A folder where the demo has run, with the data files that the examples name."""
    folder = tmp_path_factory.mktemp("demo")
    run_night(None, db=folder / "nightcast.duckdb")
    write_data(folder, night=2)
    sales = dated(seasonal_values(60), "2020-01-01", "sales").rename_axis("date")
    sales.to_csv(folder / "sales.csv")
    sales.to_csv(folder / "umsatz.csv", sep=";", decimal=",", date_format="%d.%m.%Y")
    pd.DataFrame({"north": sales, "south": 2 * sales}).to_excel(folder / "regions.xlsx")
    return folder


@pytest.fixture
def folder(demo, tmp_path, monkeypatch):
    shutil.copytree(demo, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.mark.parametrize("page", [page for page, lines in COMMANDS.items() if lines])
def test_commands_succeed(page, folder, stand_in, served):
    for program, *arguments in COMMANDS[page]:
        assert program in ("nightcast", "python")
        if program == "nightcast":
            until_redirect = arguments[: arguments.index(">")] if ">" in arguments else arguments
            result = served.run(*until_redirect)
            assert result.returncode == 0, result.stderr


def test_the_cron_line_works_in_crons_bare_environment(project, served):
    (project.folder / ".venv").symlink_to(sys.prefix)
    *_, command = line_with(">> nightcast.log").split(maxsplit=5)
    keeps_us_offline = ("DO_NOT_TRACK", "NIGHTCAST_", "PREFECT_")
    bare = {name: value for name, value in os.environ.items() if name.startswith(keeps_us_offline)}
    bare |= {"PATH": "/usr/bin:/bin", "HOME": str(project.folder)}
    here = command.replace("/srv/nightcast", shlex.quote(str(project.folder)))
    subprocess.run(here, shell=True, env=bare | served.environment, check=True)
    assert set(project.statuses().values()) == {"ok"}
    assert "2 series fitted" in (project.folder / "nightcast.log").read_text("utf-8")


@pytest.mark.parametrize("words", BENCHMARKS, ids=" ".join)
def test_benchmarks_take_the_arguments_shown(words, monkeypatch):
    """They take minutes each, so they stop here once their arguments are read."""
    parse = argparse.ArgumentParser.parse_args

    def parse_and_stop(parser):
        parse(parser, words[1:])
        raise SystemExit("parsed")

    monkeypatch.setattr("argparse.ArgumentParser.parse_args", parse_and_stop)
    with pytest.raises(SystemExit, match="parsed"):
        import_module(words[0]).main()


@pytest.mark.parametrize("config", every_block("toml"))
def test_configs_forecast_every_series(config, folder, stand_in):
    (folder / "example.toml").write_text(config, "utf-8")
    summary = run_night(folder / "example.toml", db=folder / "example.duckdb")
    assert summary.series_fitted
    assert not summary.failed


def is_informative(value):
    """Whether a printed value holds a number, and a table one in each of its rows."""
    if isinstance(value, pd.DataFrame):
        return (
            len(value)
            and np.isfinite(value.select_dtypes("number").astype(float)).any(axis=1).all()
        )
    if isinstance(value, str):
        return re.search(r"\d", value) and not re.search(r"\b(nan|inf|None)\b", value)
    return np.size(value) and np.isfinite(value).all()


@pytest.mark.parametrize(("script", "shown"), scripts_and_output(runs_pipeline=False))
def test_scripts_print_what_the_page_shows(script, shown, folder, capsys):
    values = []

    def print_and_keep(*arguments):
        values.extend(arguments)
        print(*arguments)

    exec(script, {"print": print_and_keep})
    printed = capsys.readouterr().out
    if shown is None:
        assert values
        assert [value for value in values if not is_informative(value)] == []
    else:
        assert printed.startswith(shown.removesuffix("...\n"))
        assert shown.endswith("...\n") or printed == shown


@pytest.mark.parametrize(("script", "shown"), scripts_and_output(runs_pipeline=True))
def test_scripts_that_run_the_pipeline_publish(script, shown, folder, served):
    # Prefect reads its settings once a process.
    result = finish(served.python("-c", script))
    assert result.returncode == 0, result.stderr
    assert rows(folder / "nightcast.duckdb", "SELECT status FROM runs") == [("ok",), ("ok",)]
    assert result.stdout == (shown or f"ok 0 {{}} {folder / 'nightcast.duckdb'}\n")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_to_a_file_and_heading(page):
    for target in re.findall(r"\]\((?!https?:)([^)]+)\)", page.read_text("utf-8")):
        name, _, anchor = target.partition("#")
        path = page.parent / name if name else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.M)
            slugs = [re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in headings]
            assert anchor in slugs, target


def test_every_command_is_in_the_manual():
    manual = "".join(page.read_text("utf-8") for page in PAGES)
    assert not [name for name in app if name[0] != "-" and f"nightcast {name}" not in manual]
