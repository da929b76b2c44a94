"""Least squares on whitened columns, which is generalised least squares on the columns."""

from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack

from nightcast.arrays import Floats

_RIDGE = 1e-10
_NOTHING = 1e-16  # a sum of squares that is only rounding


class LeastSquares(NamedTuple):
    coefficients: Floats
    unit_covariance: Floats  # the coefficients' covariance over σ²
    errors: Floats


def least_squares(target: Floats, design: Floats) -> LeastSquares:
    if not design.shape[1]:
        return LeastSquares(np.empty(0), np.empty((0, 0)), target)
    inverse = inverse_normal(design.T @ design)
    coefficients = inverse @ (target @ design)
    return LeastSquares(coefficients, inverse, target - design @ coefficients)


def inverse_normal(normal: Floats) -> Floats:
    """(X'X)⁻¹ from X'X, with zeros for a column that never moves in this sample."""
    if len(normal) == 1:  # the usual case, of a mean alone
        return 1 / normal if normal[0, 0] > _NOTHING else np.zeros((1, 1))
    diagonal = normal.diagonal()
    is_seen = diagonal > _NOTHING
    unit = np.eye(len(normal))
    ridge = unit * np.where(is_seen, _RIDGE * diagonal, 1.0)
    return np.asarray(lapack.dposv(normal + ridge, unit * is_seen)[1])
