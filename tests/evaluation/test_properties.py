"""What must hold for any series."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from nightcast.errors import RefusedError
from tests.support.cases import (
    FREQUENCIES,
    KINDS,
    ORDERED,
    assert_sound,
    forecasts_for,
    series_of,
    tables_for,
)

SHAPES = {
    "noise": lambda rng, n: rng.normal(size=n),
    "walk": lambda rng, n: 50 + rng.normal(size=n).cumsum(),
    "explosion": lambda rng, n: np.exp(rng.normal(0.2, 0.5, n).cumsum()),
    "wild": lambda rng, n: rng.standard_cauchy(n),
    "counts": lambda rng, n: rng.poisson(0.4, n).astype(float),
    "steps": lambda rng, n: 1.0 + (rng.random(n) < 0.05).cumsum(),
    "season": lambda rng, n: np.resize(rng.uniform(5, 20, 12), n) + rng.normal(0, 0.2, n),
}
frequencies = st.sampled_from(FREQUENCIES)
any_numbers = st.lists(st.floats(-1e30, 1e30) | st.just(np.nan), max_size=40).map(np.array)


@st.composite
def shaped_values(draw):
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    values = SHAPES[draw(st.sampled_from(list(SHAPES)))](rng, int(rng.integers(4, 90)))
    values[4:][rng.random(len(values) - 4) < draw(st.sampled_from([0, 0.05, 0.5]))] = np.nan
    return values


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=25)
@given(values=shaped_values() | any_numbers, frequency=frequencies)
def test_any_series_gets_finite_ordered_forecasts_or_a_clear_refusal(kind, values, frequency):
    series = series_of(values, frequency)
    if series.n_observed < 3:
        with pytest.raises(RefusedError, match="at least 3"):
            tables_for(series, kind)
        return
    tables = tables_for(series, kind, holdout=2)
    assert_sound(tables["model_forecasts"])
    if series.n_observed > 3 and not np.isnan(series.trimmed().values[-2]):
        assert_sound(tables["backtests"])
    fallbacks = tables["models"].query("is_fallback")
    assert fallbacks.note.notna().all()
    # An exception's name in a note means that the model crashed, and did not just give up.
    assert not tables["models"].note.str.contains("Error").any()
    assert len(tables["components"]), "the details broke down"


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=10)
@given(values=shaped_values(), frequency=frequencies, factor=st.sampled_from([1e-9, 2.54, 1e12]))
def test_a_change_of_units_changes_nothing_else(kind, values, frequency, factor):
    plain, scaled = (forecasts_for(series_of(k * values, frequency), kind) for k in (1, factor))
    assert scaled.specification.iloc[0] == plain.specification.iloc[0]
    assert scaled[ORDERED].to_numpy() / factor == approx(
        plain[ORDERED].to_numpy(), rel=1e-3, abs=1e-3 * np.nanmax(np.abs(values))
    )


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=3)
@given(values=shaped_values(), frequency=frequencies)
def test_a_longer_horizon_only_adds_rows(kind, values, frequency):
    near, far = (forecasts_for(series_of(values, frequency), kind, horizon=h) for h in (3, 15))
    assert far[ORDERED].to_numpy()[:3] == approx(near[ORDERED].to_numpy())
