"""Every value is kept with the span over which it stood."""

import datetime as dt

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from nightcast.errors import ConfigError
from nightcast.history import History
from tests.support.cases import series_of
from tests.support.project import from_file, from_fred, monthly

NIGHT_1, NIGHT_2 = dt.datetime(2023, 1, 10, 2), dt.datetime(2023, 2, 10, 2)
HISTORY = (
    "SELECT value, valid_from, valid_to FROM observation_history WHERE series_id = ? AND date = ?"
)
VINTAGES = st.lists(st.lists(st.sampled_from([1.0, 2.0, np.nan]), max_size=6), min_size=1)


@given(VINTAGES)
def test_a_history_replays_every_delivery_and_repeats_no_value(vintages):
    moments = [NIGHT_1 + dt.timedelta(days=day) for day in range(len(vintages))]
    history = History.from_vintages([], series_of([]).calendar)
    for moment, values in zip(moments, vintages, strict=True):
        history = history.revised(series_of(values), np.datetime64(moment))
    for moment, values in zip(moments, vintages, strict=True):
        seen, sent = history.as_of(np.datetime64(moment)), series_of(values).trimmed()
        np.testing.assert_array_equal(seen.values, sent.values)
        np.testing.assert_array_equal(seen.periods, sent.periods)
    assert len(history.joined().values) == len(history.values)


def test_revised_withdrawn_and_new_values(project):
    old, new = monthly(seed=1), monthly(37, seed=1)
    new["2022-12-01"], new["2021-06-01"] = 500, np.nan
    project.run(at=NIGHT_1)
    project.save("a", new)
    project.run(at=NIGHT_2)

    def history(date):
        return project.rows(HISTORY, "a", date)

    assert history("2020-01-01") == [(old.iloc[0], NIGHT_1, None)]
    assert history("2022-12-01") == [(old.iloc[-1], NIGHT_1, NIGHT_2), (500, NIGHT_2, None)]
    assert history("2021-06-01") == [(old["2021-06-01"], NIGHT_1, NIGHT_2)]
    assert history("2023-01-01") == [(new.iloc[-1], NIGHT_2, None)]
    values = project.column("SELECT value FROM observations WHERE series_id = 'a'")
    assert values == [None if np.isnan(value) else value for value in new]


def test_a_clock_set_back_cannot_reverse_a_span(project):
    project.run(at=NIGHT_2)
    project.save("a", monthly(seed=3))
    project.run(at=NIGHT_1)
    assert project.column("SELECT bool_and(valid_from < valid_to) FROM observation_history")[0]


def test_views_show_the_configured_shape_with_its_revisions(project):
    keys = 'frequency = "quarterly"\naggregate = "sum"\nstart = 2021-01-01'
    project.configure(a=from_file("a", keys))
    project.run(at=NIGHT_1)
    data = monthly(37, seed=1)
    data["2022-11-01"] += 10
    project.save("a", data)
    project.run(at=NIGHT_2)
    expected = data["2021":"2022"].resample("QS").sum()
    assert project.column("SELECT value FROM observations") == pytest.approx(list(expected))
    before, after = project.column(HISTORY, "a", "2022-10-01")
    assert after - before == pytest.approx(10)


def test_another_source_or_shape_is_not_a_revision(project):
    project.run(at=NIGHT_1)
    project.configure(a=from_file("b"), b=from_file("b", 'frequency = "quarterly"'))
    project.run(at=NIGHT_2)
    assert project.rows("FROM observation_history WHERE valid_to IS NOT NULL") == []
    assert project.rows(HISTORY, "a", "2020-01-01") == [(monthly(seed=2).iloc[0], NIGHT_1, None)]


def test_a_shrunken_history_is_refused_until_accepted(project):
    project.run()
    forecasts = project.forecasts()
    project.save("a", monthly(seed=1)[-10:])
    assert "lacks 26 of the 36 stored dates" in project.run().failed["a"]
    assert project.forecasts() == forecasts
    assert not project.run(accept_shrunk=True).failed
    count = "SELECT count(*) FROM {} WHERE series_id = 'a'"
    assert project.column(count.format("observations")) == [10]
    assert project.column(count.format("observation_history")) == [36]


def test_a_history_survives_a_spell_at_another_frequency(project):
    project.run(at=NIGHT_1)
    project.save("a", monthly(seed=1)[::3])
    project.run(accept_shrunk=True)
    project.save("a", monthly(seed=1))
    project.run()
    assert project.rows(HISTORY, "a", "2020-02-01") == [(monthly(seed=1).iloc[1], NIGHT_1, None)]


def test_as_of_forecasts_what_was_known_and_replaces_nothing(project):
    project.run(at=NIGHT_1)
    then = project.rows("SELECT series_id, target_date, forecast FROM forecasts")
    project.save("a", monthly(38, seed=1) + 1)
    project.run(at=NIGHT_2)
    views = ("forecasts", "forecast_history", "forecast_changes", "observations", "series_status")
    now = [project.rows(f"FROM {view}") for view in views]

    project.save("b", monthly(40, seed=2))
    project.run(as_of=NIGHT_1.date(), force=True)
    assert project.rows("SELECT series_id, target_date, forecast FROM as_of_forecasts") == then
    assert "starts on 2023-01-10" in project.run(as_of=dt.date(2023, 1, 9)).failed["a"]
    assert [project.rows(f"FROM {view}") for view in views] == now
    assert project.run().series_fitted == 1


def test_as_of_refuses_the_future(project):
    with pytest.raises(ConfigError, match="in the future"):
        project.run(as_of=dt.date(2999, 1, 1))


def test_vintages_give_history_real_time_tests_and_as_of_from_the_first_run(project, stand_in):
    for months, day in enumerate(["2023-01-15", "2023-02-15", "2023-03-15", "2023-04-15"], 36):
        release = monthly(months)
        release.iloc[-1] -= 5
        stand_in.fred.publish("X", release, on=day, frequency="M")
    project.configure(timed=from_fred("X", "vintages = true"), plain=from_fred("X"))
    project.run()
    first, final = monthly()["2022-12-01"] - 5, monthly()["2022-12-01"]
    assert project.rows(HISTORY, "timed", "2022-12-01") == [
        (pytest.approx(first), dt.datetime(2023, 1, 15), dt.datetime(2023, 2, 15)),
        (final, dt.datetime(2023, 2, 15), None),
    ]
    bases = project.rows("SELECT DISTINCT series_id, data_basis FROM backtests ORDER BY 1")
    assert bases == [("plain", "revised"), ("timed", "real_time")]
    assert project.run().series_fitted == 0

    project.run(as_of=dt.date(2023, 2, 14), series=("timed",), offline=True)
    drift = (first - monthly().iloc[0]) / 35
    assert project.column("SELECT forecast FROM as_of_forecasts")[0] == pytest.approx(first + drift)


def test_real_gdp_as_of_a_past_date(project, real_stand_in):
    project.configure(gdp=from_fred("GDP", "vintages = true"))
    project.run(as_of=dt.date(2009, 2, 15))
    assert project.column("SELECT DISTINCT origin_date FROM as_of_forecasts") == [
        dt.date(2008, 10, 1)
    ]


def test_one_file_read_in_two_ways_has_two_histories(project):
    data = monthly(seed=1)
    data.iloc[5] = -999
    project.save("a", data)
    project.configure(raw=from_file("a"), clean=from_file("a", "missing = [-999]"))
    project.run()
    assert project.run().series_reused == 2
    assert project.rows("FROM observation_history WHERE valid_to IS NOT NULL") == []
    lowest = dict(project.rows("SELECT series_id, min(value) FROM observations GROUP BY ALL"))
    assert lowest == {"raw": -999, "clean": data[data > 0].min()}


def test_correcting_how_a_file_is_read_revises_its_history_there_and_back(project):
    data = monthly(seed=1)
    data.iloc[5] = -999
    project.save("a", data)
    night_3 = NIGHT_2 + dt.timedelta(days=1)
    for keys, night in (("", NIGHT_1), ("missing = [-999]", NIGHT_2), ("", night_3)):
        project.configure(a=from_file("a", keys))
        project.run(at=night)
    spans = [(-999, NIGHT_1, NIGHT_2), (-999, night_3, None)]
    assert project.rows(HISTORY, "a", "2020-06-01") == spans
    assert project.rows(HISTORY, "a", "2020-01-01") == [(data.iloc[0], NIGHT_1, None)]
