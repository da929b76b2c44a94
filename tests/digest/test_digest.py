"""The digest of real runs, checked against the files that they read."""

import datetime as dt
import json
import re

import numpy as np
import pytest
from markdown_it import MarkdownIt
from pytest import approx

from nightcast.cli.main import main
from nightcast.config.load import load_job
from nightcast.digest.build import read_digest
from nightcast.digest.content import Digest, Line, Section
from nightcast.digest.render import as_json, as_markdown, as_text
from nightcast.errors import ConfigError
from tests.support.project import from_file, monthly

NEXT = "SELECT forecast, lower_95, upper_95 FROM forecasts WHERE series_id = ? AND horizon = 1"


def said(project, since=None):
    sections = read_digest(project.database, since).sections
    return {each.kind: {line.subject: line.text for line in each.lines} for each in sections}


def figures(text):
    return [float(each) for each in re.findall(r"[-+]?\d+\.\d+", text)]


def test_news_outlasts_a_rerun_but_not_the_next_night(project):
    project.run(at="2023-01-10 02:00:09")
    assert list(said(project)) == ["new"]
    [expected] = project.rows(NEXT, "a")
    project.save("a", data := monthly(37, seed=1))
    project.save("b", monthly(seed=2) + 15 * (np.arange(36) == 30))
    project.run(at="2023-01-11 02:00:05")
    news = said(project)
    assert list(news) == ["released", "moved", "revised"]
    assert news["released"]["a"].startswith("Jan 2023 was ")
    assert figures(news["released"]["a"]) == approx([data.iloc[-1], *expected], abs=0.051)
    old = monthly(seed=2).iloc[30]
    assert news["revised"]["b"].startswith("Jul 2022 was revised")
    assert news["moved"]["a"].endswith("on its new data.")
    assert f"{old + 15:.0f}" in news["revised"]["b"] or f"{old + 15:.1f}" in news["revised"]["b"]

    project.run(at="2023-01-11 23:00")
    assert said(project) == news
    project.run(at="2023-01-12 02:00:01")
    assert as_text(read_digest(project.database)) == (
        "Runs 3 to 4, up to 2023-01-12 02:00 UTC. Nothing new."
    )
    assert said(project, dt.datetime(2023, 1, 11)) == news
    assert read_digest(project.database, dt.datetime(2024, 1, 1)).headline.startswith("No run")


@pytest.mark.parametrize("scale", [1, 0.5], ids=["revised", "rebased"])
def test_growth_is_measured_against_the_base_of_its_day(project, scale):
    project.configure(a=from_file("a", 'headline = "growth"'))
    project.run(at="2023-01-10")
    before, [expected] = monthly(seed=1), project.rows(NEXT, "a")
    first, second, _ = project.column("SELECT forecast FROM forecasts")
    after = scale * (monthly(37, seed=1) + 2 * (np.arange(37) == 35) * (scale == 1))
    project.save("a", after)
    project.run(at="2023-01-11")
    news = said(project)
    growth = 100 * after.pct_change()
    forecast = [100 * (each / before.iloc[-1] - 1) for each in expected]
    assert figures(news["released"]["a"]) == approx([growth.iloc[-1], *forecast], abs=0.051)
    if scale == 1:
        was = 100 * before.pct_change().iloc[-1]
        assert figures(news["revised"]["a"]) == approx([was, growth.iloc[-2]], abs=0.051)
    now = project.rows(NEXT, "a")[0][0] / after.iloc[-1]
    if "moved" in news:
        move = [100 * (second / first - 1), 100 * (now - 1)]
        assert figures(news["moved"]["a"]) == approx(move, abs=0.051)
    else:
        assert now == approx(second / first, abs=1e-3)


def test_a_nowcasts_moves_add_up_over_runs_and_name_their_releases(project):
    steps = np.random.default_rng(0).normal(size=(3, 121))
    early = {"x": 100 + steps[0].cumsum(), "y": 100 + steps[1].cumsum()}
    target = early["x"] + early["y"] + 0.1 * steps[2]
    early["x"][-1] += 3
    early["y"][-1] += 3

    def save(name, values, n):
        project.save(name, (0 * monthly(121) + values)[:n])

    save("a", target, 120)
    for name, values in early.items():
        save(name, values, 120)
    inputs = {name: from_file(name, "forecast = false") for name in early}
    project.configure(a=from_file("a", 'models = "bvar"\nrelated = ["x", "y"]'), **inputs)
    project.run(at="2030-01-10")
    [(before, *_)] = project.rows(NEXT, "a")
    for hour, (name, values) in enumerate(early.items()):
        save(name, values, 121)
        project.run(at=f"2030-01-12 0{hour}:00")
    [(after, *_)] = project.rows(NEXT, "a")
    text = said(project)["moved"]["a"]
    old, new, *parts = figures(text)
    assert (old, new, sum(parts)) == approx((before, after, after - before), abs=0.11)
    assert set(re.findall("the release of (.)", text)) == {"x", "y"}


def test_trouble_comes_first_and_surprises_before_other_releases(project):
    project.configure(
        **{name: from_file(name) for name in "abcd"}, old=from_file("a", "stale_after = 1")
    )
    for name in "cd":
        project.save(name, monthly(seed=3))
    project.run(at="2023-06-10")
    for name, seed, score in (("a", 1, 0.2), ("b", 2, 1.5), ("c", 3, 900)):
        [(forecast, _, upper)] = project.rows(NEXT, name)
        data = monthly(37, seed=seed)
        data.iloc[-1] = forecast + score * (upper - forecast)
        project.save(name, data)
    (project.folder / "d.csv").unlink()
    project.run(at="2023-06-11")
    news = said(project)
    assert list(news) == ["failed", "suspect", "released", "moved", "stale"]
    assert [list(news[kind]) for kind in ("failed", "suspect", "stale")] == [["d"], ["c"], ["old"]]
    surprises = {name: "a surprise" in text for name, text in news["released"].items()}
    assert list(surprises.items()) == [("c", True), ("b", True), ("a", False), ("old", False)]


def test_text_keeps_to_a_screen_and_json_keeps_everything():
    sections = [
        Section(kind, kind, "releases", tuple(Line(f"{kind}{i}", "News.") for i in range(size)))
        for kind, size in (("failed", 2), ("released", 200), ("moved", 200))
    ]
    digest = Digest("Headline.", dt.datetime(2026, 1, 1), (1,), tuple(sections))
    lines = as_text(digest).splitlines()
    assert len(lines) == 24
    assert lines[2:6] == [
        "  failed0: News.",
        "  failed1: News.",
        "released (191 more in the view releases)",
        "  released0: News.",
    ]
    assert [len(each["lines"]) for each in json.loads(as_json(digest))["sections"]] == [2, 200, 200]


def test_names_and_messages_stay_text():
    name, message = "_a_b*", "<b>x</b> [y](z) `c` &amp;\n# d \x1b[2J"
    digest = Digest("H.", None, (), (Section("failed", "Failed", "v", (Line(name, message),)),))
    assert as_text(digest).splitlines()[2:] == [r"  _a_b*: <b>x</b> [y](z) `c` &amp; # d \x1b[2J"]
    assert (
        "<li><strong>_a_b*</strong>: &lt;b&gt;x&lt;/b&gt; [y](z) `c` &amp;amp; # d \\x1b[2J</li>"
        in MarkdownIt().render(as_markdown(digest))
    )


def test_the_command(project, capsys):
    project.run(at="2023-01-10")
    command = ["digest", "--db", str(project.database)]
    assert main([*command, "--format", "json", "--since", "2023-01"]) == 0
    [section] = json.loads(capsys.readouterr().out)["sections"]
    assert [(line["series_id"], line["others"]) for line in section["lines"]] == [("a", ["b"])]
    project.run(at="2023-01-10 03:00")
    assert main([*command, "--since", "last"]) == 0
    assert capsys.readouterr().out.endswith("Nothing new.\n")
    assert main([*command, "--since", "soon"]) == 2
    assert '--since: "soon" is not a date' in capsys.readouterr().err


def test_a_digest_with_nowhere_to_go_is_refused(project, monkeypatch):
    project.configure("[notify]\ndigest = true", a=from_file("a"))
    monkeypatch.delenv("NIGHTCAST_WEBHOOK_URL", raising=False)
    with pytest.raises(ConfigError, match="digest: has nowhere to go"):
        load_job(project.config)
    monkeypatch.setenv("NIGHTCAST_WEBHOOK_URL", "http://127.0.0.1:9/unused")
    assert load_job(project.config).posts_digest
