"""The size and power of the tests on overlapping errors, by simulation."""

import numpy as np
import pytest
from pytest import approx
from scipy import fft, signal, stats

from nightcast.evaluation.significance import coverage_test, zero_mean_test

DRAWS = 4000


def overlapping_errors(n, overlap, decay=1.0, seed=0):
    shocks = np.random.default_rng(seed).normal(size=(n + overlap - 1, DRAWS))
    weights = decay ** np.arange(overlap)
    return signal.lfilter(weights / np.linalg.norm(weights), 1, shocks, axis=0)[-n:]


def rejected(values, overlap):
    p_values = zero_mean_test(values, np.full(DRAWS, overlap))[1]
    assert not np.isnan(p_values).any()
    return np.mean(p_values < 0.05)


@pytest.mark.parametrize("decay", [1.0, 0.7])
@pytest.mark.parametrize(
    ("n", "overlap"), [(12, 1), (12, 2), (12, 4), (18, 6), (22, 3), (24, 8), (37, 5), (37, 12)]
)
def test_overlap_does_not_make_false_alarms(n, overlap, decay):
    errors, others = (overlapping_errors(n, overlap, decay, seed) for seed in (0, 1))
    rival = 0.6 * errors + 0.8 * others
    assert 0.02 < rejected(errors, overlap) < 0.07
    assert 0.01 < rejected(errors**2 - rival**2, overlap) < 0.07
    hits = (np.abs(errors) < stats.norm.ppf(0.9)).astype(float)
    assert np.mean(coverage_test(hits, np.full(DRAWS, overlap), 80) < 0.05) < 0.05


def test_nor_does_the_mean_over_all_horizons():
    walk = np.random.default_rng(0).normal(size=(25, DRAWS)).cumsum(axis=0)
    means = np.array([(walk[at + 1 : at + 9] - walk[at]).mean(axis=0) for at in range(24)])
    assert 0.02 < rejected(means, 8) < 0.07


def test_nor_do_one_step_errors_that_linger():
    assert rejected(overlapping_errors(24, 12, decay=0.4), 1) < 0.08


def test_real_faults_are_detected():
    errors = overlapping_errors(60, 2)
    assert rejected(errors + 0.8, 2) > 0.9
    assert rejected(errors**2 - (2 * overlapping_errors(60, 2, seed=1)) ** 2, 2) > 0.8
    hits = (np.abs(errors) < 0.8).astype(float)
    assert np.mean(coverage_test(hits, np.full(DRAWS, 2), 95) < 0.05) > 0.9


@pytest.mark.parametrize(("n", "overlap", "degrees"), [(12, 1, 4), (27, 2, 6), (19, 6, 3)])
def test_the_statistic_agrees_with_scipys_cosine_transform(n, overlap, degrees):
    values = overlapping_errors(n, overlap)[:, :1] + 0.5
    mean, *slowest = fft.dct(values[:, 0], norm="ortho")[: degrees + 1]
    frequencies = np.pi * np.arange(1, degrees + 1) / n
    gains = np.abs(signal.freqz(np.ones(overlap) / overlap, worN=frequencies)[1])
    expected = mean / np.sqrt(np.mean((slowest / gains) ** 2))
    statistic, p_value = zero_mean_test(values, np.array([overlap]))
    assert statistic == approx([expected])
    assert p_value == approx([2 * stats.t.sf(abs(expected), degrees)])


def test_a_column_is_tested_on_its_known_values_whatever_stands_beside_it():
    values = overlapping_errors(30, 3)[:, :3] + 1
    values[[0, 7, 8, 29], 0] = values[:, 1] = np.nan
    known = values[~np.isnan(values[:, 0]), :1]
    p_values = zero_mean_test(values, np.array([7, 1, 1]))[1]
    assert p_values[0] == approx(zero_mean_test(known, np.array([7]))[1][0])
    assert np.isnan(p_values[1])


def test_a_constant_cannot_be_tested():
    assert np.isnan(zero_mean_test(np.tile([0.0, 0.3], (500, 1)), np.array([1, 2]))).all()
