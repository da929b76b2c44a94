from pathlib import Path

import pytest

from nightcast.cli.main import main


def test_it_prints_the_entry_page_and_stores_plotly_once(database, capsys):
    assert main(["report", "--db", str(database), "--series", "short", "--series", "gone"]) == 0
    assert capsys.readouterr().out == f"{Path('report/index.html').absolute()}\n"
    assert sorted(path.stem for path in Path("report/series").iterdir()) == ["gone", "short"]
    [large] = [path for path in Path("report").rglob("*") if path.stat().st_size > 500_000]
    assert large.name.startswith("plotly.")


def test_the_config_names_the_database_and_the_folder(database):
    Path("nightcast.toml").write_text(
        f"database = '{database}'\nreport = 'site'\n"
        "[series.co2]\nsource = 'sample'\ndataset = 'co2'\n"
    )
    assert main(["report", "--series", "short", "--single-file"]) == 0
    assert [path.name for path in Path("site").glob("[!.]*")] == ["index.html"]


def test_an_unknown_series_is_refused(database, capsys):
    assert main(["report", "--db", str(database), "--series", "sale"]) == 2
    assert 'Did you mean "sales"?' in capsys.readouterr().err


@pytest.mark.parametrize("command", ["report", "export"])
def test_a_missing_database_says_to_run_first(command, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert main([command]) == 2
    assert "`nightcast run` first" in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == []
