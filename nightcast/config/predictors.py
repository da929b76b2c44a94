"""The key `predictors`: other series to regress on."""

from collections import Counter
from typing import Annotated

from pydantic import AfterValidator, BeforeValidator

from nightcast import information
from nightcast.config.limits import MAX_LAG, MAX_PREDICTOR_TERMS
from nightcast.config.spelling import shown
from nightcast.config.table import Table
from nightcast.config.values import as_list, read_name, whole_range


class Predictor(Table):
    """A series to regress on. Its id alone stands for a table with the defaults."""

    series: Annotated[str, BeforeValidator(read_name)]
    """Its series id."""
    lags: Annotated[tuple[int, ...], whole_range(0, MAX_LAG)] = (0,)
    """The lags that have a coefficient, in the periods of the series to forecast. Default 0."""
    known_ahead: bool = False
    """Whether its values are always known in advance, so that a backtest may see them."""

    def information(self) -> information.Predictor:
        return information.Predictor(self.series, self.lags, self.known_ahead)


def _as_tables(value: object) -> list[object]:
    return [{"series": each} if isinstance(each, str) else each for each in as_list(value)]


def _are_usable(predictors: tuple[Predictor, ...]) -> tuple[Predictor, ...]:
    for name, count in Counter(each.series for each in predictors).items():
        if count > 1:
            raise ValueError(f"names {shown(name)} twice. Name it once, with all of its `lags`.")
    if (count := sum(len(each.lags) for each in predictors)) > MAX_PREDICTOR_TERMS:
        raise ValueError(
            f"has {count} coefficients, counting each lag, and the limit is {MAX_PREDICTOR_TERMS}. "
            "Move some series to `related`."
        )
    return predictors


Predictors = Annotated[
    tuple[Predictor, ...],
    BeforeValidator(_as_tables, json_schema_input_type=str | Predictor | list[str | Predictor]),
    AfterValidator(_are_usable),
]
