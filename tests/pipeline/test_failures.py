"""One bad series never stops the others, and loses nothing."""

import pandas as pd
import pytest

from nightcast.errors import ConfigError
from nightcast.evaluation import result
from nightcast.models.theta import Theta
from nightcast.pipeline import pull
from tests.support.project import from_file, from_fred, monthly
from tests.support.stand_in import FRED_KEY, faults

WHOLE_FILE = from_file("wide", 'column = "*"')


def wide(*names):
    return pd.DataFrame({name: monthly(seed=ord(name[0])) for name in names})


def test_a_provider_in_trouble_leaves_the_last_forecast_until_it_recovers(
    project, stand_in, monkeypatch
):
    monkeypatch.setenv("NIGHTCAST_HTTP_TIMEOUT", "1")
    project.configure(a=from_file("a"), rate=from_fred("UNRATE"))
    project.run()
    forecasts = project.forecasts()
    for fault in (faults.echo(503), faults.hanging, faults.html_page, faults.truncated_silently):
        stand_in.inject(fault)
        assert FRED_KEY not in project.run().failed["rate"]
        assert project.statuses() == {"a": "ok", "rate": "failed"}
        assert project.forecasts() == forecasts
        stand_in.recover()
    assert project.run().series_reused == 2
    assert project.statuses() == {"a": "ok", "rate": "ok"}


def test_a_series_that_cannot_be_fitted_gets_its_data_and_keeps_its_forecast(project):
    project.configure(a=from_file("a", 'transform = "log"'), b=from_file("b"))
    project.run()
    forecasts, data = project.forecasts(), monthly(37, seed=1)
    data.iloc[-1] = -1
    project.save("a", data)
    assert "2023-01-01" in project.run().failed["a"]
    assert project.forecasts() == forecasts
    assert project.column("SELECT min(value) FROM observations") == [-1]
    assert project.column("SELECT status FROM runs") == ["ok", "partial"]


@pytest.mark.parametrize(("module", "name"), [(pull, "pull"), (result, "evaluate")])
def test_a_bug_fails_one_series_and_shows_no_key(project, monkeypatch, module, name):
    original, calls = getattr(module, name), []

    def break_once(*arguments):
        calls.append(arguments)
        if len(calls) == 1:
            raise RuntimeError("at /series?api_key=s3cret")
        return original(*arguments)

    monkeypatch.setattr(module, name, break_once)
    message = project.run().failed["a"]
    assert "RuntimeError" in message
    assert "s3cret" not in message
    assert project.statuses() == {"a": "failed", "b": "ok"}


def test_a_missing_key_touches_nothing(project):
    project.configure(rate=from_fred("UNRATE"))
    before = set(project.folder.iterdir())
    with pytest.raises(ConfigError, match="FRED_API_KEY"):
        project.run()
    assert set(project.folder.iterdir()) == before


def test_a_series_goes_stale_after_its_allowance_unless_it_has_an_end(project):
    project.configure(
        a=from_file("a", "stale_after = 2"), b=from_file("b", "stale_after = 2\nend = 2022-12-31")
    )
    assert not project.run(at="2023-02-28").stale
    assert "2022-12-01" in project.run(at="2023-03-01").stale["a"]
    assert project.statuses() == {"a": "stale", "b": "ok"}
    assert len(project.forecasts()) == 6


def test_a_shape_that_leaves_nothing_says_so(project):
    project.configure(
        a=from_file("a", "start = 2030-01-01"), b=from_file("b", 'frequency = "daily"')
    )
    failed = project.run().failed
    assert "No value lies between" in failed["a"]
    assert "cannot be made daily" in failed["b"]


def test_a_whole_file_expands_and_can_be_run_in_part_or_offline(project):
    project.save("wide", wide("x", "y's", "z"))
    project.configure(all=WHOLE_FILE)
    assert project.run(series=("z",)).series == ("z",)
    assert project.run().series == ("x", "y's", "z")
    project.save("wide", wide("x", "y's"))
    project.run()
    assert project.run(offline=True).series == ("x", "y's")
    with pytest.raises(ConfigError, match="not in the config"):
        project.run(series=("z",))


def test_a_file_that_is_lost_or_loses_most_columns_keeps_its_series(project):
    project.save("wide", wide("x", "y", "z"))
    project.configure(all=WHOLE_FILE)
    project.run()
    forecasts = project.forecasts()
    (project.folder / "wide.csv").unlink()
    assert list(project.run().failed) == ["x", "y", "z"]
    project.save("wide", wide("x"))
    assert "--accept-shrunk" in project.run().failed["y"]
    assert project.forecasts() == forecasts
    project.run(accept_shrunk=True)
    assert project.statuses() == {"x": "ok"}


def test_a_name_in_the_config_outranks_the_same_name_in_a_file(project):
    project.save("wide", wide("a", "x"))
    project.configure(all=WHOLE_FILE, a=from_file("a"))
    assert "taken by [series.a]" in project.run().failed["all.a"]
    values = project.column("SELECT value FROM observations WHERE series_id = 'a'")
    assert values == list(monthly(seed=1))


def test_a_fault_of_the_machine_is_a_failure_that_the_next_run_retries(project, monkeypatch):
    def run_out(*_):
        raise MemoryError

    project.configure(a=from_file("a", 'models = ["theta"]'))
    with monkeypatch.context() as patch:
        patch.setattr(Theta, "fit", run_out)
        assert "MemoryError" in project.run().failed["a"]
    assert project.forecasts() == []
    assert project.run().series_fitted == 1
    assert project.column("SELECT DISTINCT is_fallback FROM forecasts") == [False]
