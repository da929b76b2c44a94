import numba
import numpy as np
import pytest
from pytest import approx

from nightcast.models.lanes import WIDTH, allocate, log, row_of, spread


@numba.njit
def compute(memory, number):
    row = row_of(memory)
    a, b, out = row[0], row[1], row + 2
    out[0], out[1], out[2], out[3] = a + b, a - b, a * b, a / b
    out[4], out[5] = number - a * 2, 1 / b + number
    total = spread(number)
    total += out[-2]
    total *= b
    out[6], out[7], out[8] = total, log(a), number


def test_each_lane_has_the_arithmetic_of_a_float():
    memory = allocate(11)
    a, b = memory[:2] = np.random.default_rng(0).uniform(0.5, 2, (2, WIDTH))
    compute(memory, 3.0)
    expected = [a + b, a - b, a * b, a / b, 3 - 2 * a, 1 / b + 3, (3 + a) * b, np.log(a), 3 + 0 * a]
    assert memory[2:] == approx(np.array(expected), rel=1e-14)


def test_a_breakdown_stays_in_its_lane():
    memory = allocate(11)
    memory[:2] = 1.0
    memory[0, 2], memory[1, 5] = -1.0, 0.0
    compute(memory, 3.0)
    assert np.flatnonzero(~np.isfinite(memory).all(axis=0)).tolist() == [2, 5]


@pytest.mark.parametrize("shape", [(1,), (7,), (3, 5), (2, 0), (6, 5000)])
def test_memory_is_zeroed_and_starts_on_a_cache_line(shape):
    memory = allocate(*shape)
    assert memory.shape == (*shape, WIDTH)
    assert memory.flags.c_contiguous and not memory.any()
    assert memory.size == 0 or memory.ctypes.data % 64 == 0
