"""Lag polynomials, held as their coefficients from lag 0.

Φ(L) = 1 − φ1 L − … − φp L^p and Θ(L) = 1 + θ1 L + … + θq L^q.
"""

import numpy as np
from scipy.linalg import lapack

from nightcast.arrays import Floats
from nightcast.models.compiled import kernel

_ONE = np.ones(1)


def ar_polynomial(ar: Floats) -> Floats:
    return np.concatenate((_ONE, -ar))


def ma_polynomial(ma: Floats) -> Floats:
    return np.concatenate((_ONE, ma))


def fractional_difference(d: float, count: int) -> Floats:
    """The first `count` coefficients of (1 − L)^d."""
    lags = np.arange(1, count)
    return np.concatenate([[1.0], np.cumprod((lags - 1 - d) / lags)])


def multiply(values: Floats, polynomial: Floats) -> Floats:
    """Apply a polynomial down the rows of `values`, with zeros before the first row."""
    product = polynomial[0] * values
    for lag in np.flatnonzero(polynomial[1 : len(values)]) + 1:
        product[lag:] += polynomial[lag] * values[:-lag]
    return np.asarray(product)


def divide(values: Floats, polynomial: Floats) -> Floats:
    """Undo `multiply`: the recursion x_t = v_t − a1 x_(t−1) − …, from zeros."""
    series = np.array(values.T, float, order="C", ndmin=2)
    _recurse(series, np.array(polynomial, float))
    return series.T.reshape(values.shape)


@kernel
def _recurse(series: Floats, polynomial: Floats) -> None:
    for i in range(series.shape[0]):
        for t in range(series.shape[1]):
            total = series[i, t]
            # Lag 1 comes last, since it alone has to wait for the step before.
            for lag in range(min(t, len(polynomial) - 1), 0, -1):
                total -= polynomial[lag] * series[i, t - lag]
            series[i, t] = total


def solve_recursion(values: Floats, polynomials: Floats) -> Floats:
    """Solve for x, where x_t adds `polynomials[t, k]` times itself to row t + k of `values`.

    This is `divide` for a polynomial that changes with time: a banded triangular solve.
    """
    solution, _ = lapack.dtbtrs(polynomials.T, values.reshape(len(values), -1), uplo="L")
    return np.asarray(solution).reshape(values.shape)


def series_ratio(numerator: Floats, denominator: Floats, count: int) -> Floats:
    """The first `count` coefficients of the ratio of two polynomials."""
    padded = np.zeros(count)
    padded[: len(numerator)] = numerator[:count]
    return divide(padded, denominator)


def inverse_roots(polynomial: Floats) -> list[complex]:
    """The λ in (1 − λ1 L)(1 − λ2 L)…; all lie inside the unit circle when it can be inverted."""
    degree = len(polynomial) - 1
    if degree < 2:
        return [complex(-coefficient) for coefficient in polynomial[1:]]
    companion = np.eye(degree, k=-1)
    companion[0] = -polynomial[1:]
    real, imaginary, *_ = lapack.dgeev(companion, compute_vl=False, compute_vr=False)
    return list(map(complex, real.tolist(), imaginary.tolist()))


def spectral_radius(polynomial: Floats) -> float:
    """The largest modulus of an inverse root: the rate at which the inverse's weights die out."""
    return max(map(abs, inverse_roots(polynomial)), default=0.0)


def is_invertible(polynomial: Floats, radius: float = 1.0) -> bool:
    """Whether every inverse root lies within `radius`, by the Schur-Cohn step-down test."""
    weights = [weight / radius**lag for lag, weight in enumerate(polynomial.tolist())][1:]
    while weights:
        last = weights.pop()
        if not abs(last) < 1:
            return False
        scale = 1 - last * last
        weights = [(weight - last * weights[~k]) / scale for k, weight in enumerate(weights)]
    return True
