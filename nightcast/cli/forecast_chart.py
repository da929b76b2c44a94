"""The page that `nightcast forecast --chart` saves: a fan chart of each series."""

from dataclasses import replace
from pathlib import Path

import pandas as pd

from nightcast.cli.forecast_question import Question
from nightcast.cli.output import note
from nightcast.config.job import Shape
from nightcast.errors import ConfigError
from nightcast.measures import Measure
from nightcast.sources.pulled import Pulled
from nightcast.sources.shaping import reshape


def check_chart(path: Path | None) -> None:
    if path and path.suffix.lower() not in (".html", ".htm"):
        raise ConfigError(
            f"--chart writes HTML, not {path.name}. Name an .html file: in a browser, the camera "
            "button above the chart saves an image."
        )
    if path and not path.expanduser().parent.is_dir():
        raise ConfigError(f"--chart: there is no folder {path.parent}. Make it, or name another.")


def chart_of(one: Pulled, table: pd.DataFrame, question: Question) -> str:
    """The forecasts in `table`, after the history of the same measure."""
    from nightcast.report.fan import fan_chart  # slow to import

    series, title, units = one.series, one.name, one.info.units
    if measure := question.measure:
        shape = Shape.model_validate({"frequency": question.per, "aggregate": question.aggregate})
        series = reshape(series, shape)
        bases = series.at(series.periods - measure.lag(series.frequency))
        series = replace(series, values=measure.of(series.values, bases, series.frequency))
        table = table.assign(origin_date=series.dates[-1])
        title = f"{title}: {series.frequency} {measure.replace('_', ' ')}"
        units = units if measure is Measure.LEVEL or measure.startswith("change") else "Percent"
    figure = fan_chart(series, table, title, units)
    return str(figure.to_html(full_html=False, include_plotlyjs=False, default_height=520))


def save_chart(path: Path, charts: list[str]) -> None:
    """One file, which needs no network."""
    from plotly.offline import get_plotlyjs

    head = f'<meta charset="utf-8"><title>Nightcast</title><script>{get_plotlyjs()}</script>'
    try:
        path.expanduser().write_text(f"<!doctype html>\n{head}\n{''.join(charts)}\n", "utf-8")
    except OSError as error:
        raise ConfigError(f"Cannot write {path}: {error.strerror}. Name another place.") from None
    note(f"Saved the chart in {path}.")
