"""A quarter's vintages, given to `nightcast run` night by night and then asked for by date."""

import pandas as pd
from pytest import approx

from tests.support.cases import noise
from tests.support.project import from_file

NIGHTS = ("2024-02-15", "2024-03-15", "2024-04-15")
FORECASTS = "SELECT target_date, forecast, lower_80, upper_95 FROM {} ORDER BY 1"


def vintages():
    """Each night adds a month to `jobs` and `sales`, and revises the last values of all three."""
    months = pd.date_range(end="2024-03-01", periods=123, freq="MS", name="date")
    jobs, sales = (pd.Series(100 + noise(123, seed).cumsum(), months) for seed in (1, 2))
    output = (jobs + sales).resample("QS").mean() + 0.2 * noise(41, 3).cumsum()
    parts = {}
    for count, night in enumerate(NIGHTS):
        shown = {"jobs": jobs[: 121 + count], "sales": sales[: 121 + count], "output": output[:-1]}
        for name, values in shown.items():
            parts[name, night] = values + 0.3 * (count + 1) * (values.index == values.index[-1])
    return pd.concat(parts, names=["series_id", "vintage"]).rename("value").reset_index()


def test_each_night_agrees_with_as_of_and_its_impacts_sum_to_its_move(project, served):
    def run(*options):
        outcome = served.run("run", *options)
        assert outcome.returncode == 0, outcome.stderr

    keys = 'vintages = true\ncolumn = "{}"\n'.format
    project.configure(
        output=from_file("all", keys("output") + 'models = "auto"\nrelated = "*"'),
        **{name: from_file("all", keys(name) + "forecast = false") for name in ("jobs", "sales")},
    )
    rows, published = vintages(), []
    for night in NIGHTS:
        rows[rows.vintage <= night].to_csv(project.folder / "all.csv", index=False)
        run()
        published.append(project.rows(FORECASTS.format("forecasts")))

    news = "SELECT from_series_id, impact FROM forecast_news WHERE run_id = ? AND target_date = ?"
    for run_id, before, after in zip((2, 3), published, published[1:], strict=False):
        assert dict(project.rows(news, run_id, after[0][0])).keys() == {"jobs", "sales", "output"}
        for (day, old, *_), (_, new, *_) in zip(before, after, strict=True):
            impacts = dict(project.rows(news, run_id, day))
            assert sum(impacts.values()) == approx(new - old)
    run("--as-of", NIGHTS[1])
    assert project.rows(FORECASTS.format("as_of_forecasts")) == published[1]
