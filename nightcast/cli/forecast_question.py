"""What the flags of `nightcast forecast` ask of each series, checked before a file is read."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, get_args

from nightcast.api.arguments import one_model, read_argument
from nightcast.cli.forecast_flags import BacktestOptions, DataOptions, ModelOptions, given
from nightcast.cli.inline import read_keys, read_list
from nightcast.config.dates import read_period
from nightcast.config.job import Shape
from nightcast.config.problems import validated
from nightcast.config.settings import ForecastSettings
from nightcast.config.values import AGGREGATE_NAMES, read_choice, read_measure
from nightcast.errors import ConfigError
from nightcast.evaluation.outlook import Aggregate
from nightcast.measures import Measure
from nightcast.periods import Frequency
from nightcast.series import TimeSeries


@dataclass(frozen=True)
class Question:
    """`measure` is None for the plain forecasts. `shape` is applied before the fit, `per` after."""

    settings: ForecastSettings
    shape: Shape
    measure: Measure | None
    per: Frequency | None
    aggregate: str
    has_levels: bool
    has_chart: bool
    is_backtested: bool
    shows_scores: bool
    related: Mapping[str, TimeSeries] = field(default_factory=dict)


def read_question(
    model: str,
    horizon: int | None,
    measure: str | None,
    per: str | None,
    levels: str | None,
    has_chart: bool,
    data: DataOptions,
    flags: ModelOptions,
    backtest: BacktestOptions,
) -> Question:
    tests = {key: value for key, value in given(backtest).items() if key != "scores"}
    settings = one_model(
        model, _model_keys(flags.set or []), horizon=horizon, levels=levels, **_keys(flags), **tests
    )
    aggregate = read_argument(
        "aggregate", read_choice, data.aggregate or "mean", get_args(Aggregate), AGGREGATE_NAMES
    )
    is_extreme, is_measured = aggregate in ("max", "min"), bool(measure or per)
    faults = {
        "aggregate: has no effect without `per` or `frequency`. For each year's, add --per year.": (
            data.aggregate and not (per or data.frequency)
        ),
        "fill_gaps: has no effect without a `frequency` to convert to. Add one.": (
            data.fill_gaps and not data.frequency
        ),
        "aggregate: max and min have no chart. Leave out --chart.": is_extreme and has_chart,
        "scores: are of the plain forecasts. Leave out `measure`, `per` and `levels`.": (
            backtest.scores and (is_measured or levels)
        ),
        "holdout: 0 turns the backtest off. Leave out `scores`.": (
            backtest.scores and settings.holdout == 0
        ),
    } | {f"{key}: {why}": True for key, why in settings.idle_keys().items()}
    if fault := next((message for message, holds in faults.items() if holds), None):
        raise ConfigError(fault)
    converted = {"aggregate": aggregate if data.frequency else "mean"}
    return Question(
        settings=settings,
        shape=validated(Shape, given(data) | converted),
        measure=read_argument("measure", read_measure, measure or "level") if is_measured else None,
        per=None if per is None else read_argument("per", read_period, per),
        aggregate=aggregate,
        has_levels=levels is not None,
        has_chart=has_chart,
        is_backtested=bool(tests) and settings.holdout != 0,
        shows_scores=backtest.scores,
    )


def _keys(flags: ModelOptions) -> dict[str, Any]:
    detect = None if flags.detect is None else read_list(flags.detect)
    return {
        "transform": flags.transform,
        "country": flags.country,
        "events": flags.event and [_event(text) for text in flags.event],
        "bounds": None if flags.bounds is None else read_list(flags.bounds.strip("[]")),
        "detect": detect[0] if detect and len(detect) == 1 else detect,
    }


def _model_keys(texts: list[str]) -> dict[str, Any]:
    words, keys = read_keys(",".join(texts))
    if words:
        raise ConfigError(f"set: {words[0]!r} has no key. Write p=0..2, or p=[1,2] for a list.")
    return keys


def _event(text: str) -> dict[str, Any]:
    """A date alone is its own name."""
    words, keys = read_keys(text)
    if len(words) > 2:
        raise ConfigError(f"event: write {text!r} as NAME,DATE and then keys, such as kind=step.")
    is_dated = len(words) == 2 or not keys.keys() & {"date", "dates"}
    named = {"name": words[0], **({"date": words[-1]} if is_dated else {})} if words else {}
    return named | keys
