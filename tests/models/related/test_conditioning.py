"""Systems with known coefficients, against the conditional normal distribution written out."""

import numpy as np
import pytest

from nightcast.models.related.evidence import Evidence
from nightcast.models.related.inputs import Input
from nightcast.models.related.system import Block, System
from nightcast.models.related.var import Var
from nightcast.models.related.variable import Variable
from nightcast.models.transform import Transform
from tests.support.cases import series_of

LAG = np.array([[0.5, 0.3, 0.0], [0.1, 0.6, -0.2], [0.0, 0.3, 0.4]])
FACTOR = np.array([[1.0, 0.0, 0.0], [0.5, 0.8, 0.0], [-0.3, 0.2, 0.6]])
CURRENT, QUARTERLY_LAG = np.array([0.4, -0.3, 0.2]), np.array([0.1, 0.0, -0.2, 0.3])
MONTHS, PAST = 48, 24


def simulate(shocks, is_differenced):
    """Levels of three monthly series, then of a quarterly one, from the model's definition."""
    moves = np.zeros((MONTHS, 3))
    for t, shock in enumerate(shocks[: 3 * MONTHS].reshape(-1, 3)):
        moves[t] = LAG @ moves[t - 1] + FACTOR @ shock
    monthly = np.where(is_differenced[:3], moves.cumsum(axis=0), moves)
    means = monthly.reshape(-1, 3, 3).mean(axis=1)
    finer = np.where(is_differenced[:3], np.diff(means, axis=0, prepend=0), means)
    own = np.zeros(len(means))
    for q, shock in enumerate(shocks[3 * MONTHS :]):
        before = QUARTERLY_LAG @ [*finer[q - 1], own[q - 1]] if q else 0
        own[q] = CURRENT @ finer[q] + before + 0.7 * shock
    return np.append(monthly.T, own.cumsum() if is_differenced[3] else own)


def evidence_of(values, is_differenced):
    parts = np.split(values, MONTHS * np.arange(1, 4))
    series = [*map(series_of, parts[:3]), series_of(parts[3], "quarterly")]
    variables = [
        Variable(Transform.NONE, flag, one.with_values(np.zeros(1)), 0.0, *np.zeros((2, 1)), 1.0)
        for one, flag in zip(series, is_differenced, strict=True)
    ]
    monthly = Var(np.eye(1), np.empty((3, 0)), LAG, FACTOR)
    quarterly = Var(np.eye(1), CURRENT[None], QUARTERLY_LAG[None], np.array([[0.7]]))
    blocks = Block(range(3), 1, np.empty(0), monthly), Block(range(3, 4), 3, np.ones(3), quarterly)
    system = System(tuple(variables), blocks)
    return Evidence(system, tuple(Input.of(one.trimmed()) for one in series))


@pytest.mark.parametrize("is_differenced", [[False] * 4, [True] * 4, [True, False, True, False]])
@pytest.mark.parametrize("target", [0, 3])
@pytest.mark.parametrize(
    "later",
    [
        pytest.param({}, id="balanced"),
        pytest.param({1: [0, 1], 2: [0]}, id="ragged"),
        pytest.param({1: [0, 4, 5], 2: [17]}, id="scenario with gaps"),
        pytest.param({1: [0], 3: [0, 2], 0: [0]}, id="both frequencies"),
    ],
)
def test_a_forecast_is_the_closed_form(is_differenced, target, later):
    size = 3 * MONTHS + MONTHS // 3
    loadings = np.column_stack([simulate(shock, is_differenced) for shock in np.eye(size)])
    values = loadings @ np.random.default_rng(0).normal(0, 0.4, size)
    is_known = np.zeros(size, bool)
    for column, count in enumerate([PAST, PAST, PAST, PAST // 3]):
        ahead = later.get(column, [])[: 1 if column == target else None]
        is_known[column * MONTHS + np.r_[:count, count + np.array(ahead, int)]] = True
    wanted = np.flatnonzero(~is_known[target * MONTHS :])[:6] + target * MONTHS
    joint = loadings @ loadings.T
    gain = np.linalg.solve(joint[np.ix_(is_known, is_known)], joint[np.ix_(is_known, wanted)]).T

    evidence = evidence_of(np.where(is_known, values, np.nan), is_differenced)
    forecast = evidence.forecast(target, 6, present=series_of(values[:PAST]).last)

    assert forecast.mean == pytest.approx(gain @ values[is_known], abs=1e-6)
    left = joint[np.ix_(wanted, wanted)] - gain @ joint[np.ix_(is_known, wanted)]
    assert forecast.covariance == pytest.approx(left, abs=1e-6)


def test_a_wild_value_is_tempered_if_real_and_taken_whole_if_supposed():
    def effect(size, is_real):
        values = np.full(3 * MONTHS + MONTHS // 3, np.nan)
        values[np.r_[:PAST, 48 : 48 + PAST, 96 : 96 + PAST, 144:152]] = 0
        values[MONTHS + PAST] = size
        present = series_of(values[:PAST]).last + is_real
        return evidence_of(values, [False] * 4).forecast(0, 3, present).mean

    assert effect(100, is_real=False) == pytest.approx(100 * effect(1, is_real=False))
    assert effect(100, is_real=True) == pytest.approx(effect(50, is_real=True))
    assert effect(1, is_real=True) == pytest.approx(effect(1, is_real=False))
