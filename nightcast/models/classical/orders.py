"""The shapes that the settings ask for, and whether a sample can carry them."""

from nightcast.errors import RefusedError
from nightcast.models.classical.cycle import NOTHING_FIXED, Shape
from nightcast.models.classical.regression import Regression
from nightcast.models.classical.settings import Classical

_VALUES_PER_COEFFICIENT = 3
_VALUES_PER_LAG = 2


def requested_shapes(settings: Classical) -> list[Shape]:
    """Every cell of the grid, each after those that it contains."""
    ar_sides = (
        [settings.ar_lags] if settings.ar_lags else [tuple(range(1, p + 1)) for p in settings.p]
    )
    ma_sides = (
        [settings.ma_lags] if settings.ma_lags else [tuple(range(1, q + 1)) for q in settings.q]
    )
    has_d, fixed = settings.has_long_memory, settings.fixed or NOTHING_FIXED
    return [Shape(ar, ma, has_d, fixed) for ar in ar_sides for ma in ma_sides]


def values_needed(shape: Shape, regression: Regression) -> int:
    """Three values for each free coefficient and two for each lag, after the regression's own."""
    longest_lag = max((*shape.free_ar_lags, *shape.free_ma_lags), default=0)
    for_cycle = max(_VALUES_PER_COEFFICIENT * shape.n_free, _VALUES_PER_LAG * longest_lag)
    return len(regression.fitted) + for_cycle + (shape.fixed.sigma2 is None)


def carried_shapes(shapes: list[Shape], regression: Regression) -> list[Shape]:
    """The shapes that the sample can carry. Raises RefusedError when that is none of them."""
    if carried := [shape for shape in shapes if values_needed(shape, regression) <= regression.n]:
        return carried
    smallest = shapes[0]
    raise RefusedError(
        f"{smallest.name} needs {values_needed(smallest, regression)} observed values with "
        f"{regression.design.name}, and this sample has {regression.n}. "
        "Lower p and q, give them as ranges from 0, or shorten the hold-out."
    )
