import numpy as np
import pytest

from nightcast.models.transform import Transform, choose_transform
from tests.support.cases import noise, series_of

TIME = np.arange(240)
RATE = np.interp(TIME, [0, 60, 75, 160, 180], [5, 5, 0.1, 0.1, 5]) + 0.02 * noise(240)
DIP = 0.9 * (TIME == 200)


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        pytest.param(np.exp(0.01 * TIME + 0.03 * noise(240)), Transform.LOG, id="spread grows"),
        pytest.param(np.exp(-0.02 * TIME + 0.03 * noise(240)), Transform.LOG, id="decays"),
        pytest.param(np.exp(0.003 * TIME + 0.01 * noise(240) - DIP), Transform.LOG, id="has a dip"),
        pytest.param(20 + TIME + noise(240), Transform.NONE, id="spread is even"),
        pytest.param(np.exp(0.01 * TIME) - 1, Transform.NONE, id="has a zero"),
        pytest.param(np.exp(0.03 * noise(240)) / (1 + 3 * (TIME > 160)), Transform.LOG, id="falls"),
        pytest.param(RATE, Transform.NONE, id="was near zero"),
        pytest.param(RATE[80:], Transform.NONE, id="began near zero"),
    ],
)
def test_auto_reads_the_scale_from_the_data(values, expected):
    assert choose_transform(series_of(values), "auto") is expected
