"""One-step errors of any stationary Gaussian series, from its autocovariances."""

import numpy as np

from nightcast.arrays import Flags, Floats, Ints
from nightcast.models.compiled import kernel, subroutine


def whiten(columns: Floats, is_gap: Flags, covariances: Floats) -> tuple[Floats, Floats]:
    """Each column's one-step errors at unit variance, and their variances before scaling.

    Both are NaN at gaps. The work grows as n² (columns + gaps).
    """
    gaps = np.flatnonzero(is_gap)
    rows = np.zeros((len(gaps) + columns.shape[1], len(columns)))
    rows[np.arange(len(gaps)), gaps] = 1.0
    rows[len(gaps) :] = np.where(is_gap, 0.0, columns.T)
    variances = np.zeros(len(columns))
    _schur(covariances.copy(), covariances.copy(), rows, variances)
    if gaps.size:
        _absorb_gaps(rows, gaps, np.zeros((len(gaps), len(rows))), variances)
    errors = rows[len(gaps) :].T
    errors[is_gap], variances[is_gap] = np.nan, np.nan
    return errors, variances


@kernel
def _schur(forward: Floats, backward: Floats, rows: Floats, variances: Floats) -> None:
    """Whiten each row in place by Schur's algorithm, which is Durbin-Levinson without its sums.

    Both generators start as the autocovariances. At step t, forward[j] is the covariance of
    x_(t+j) with the error e_t, which makes it column t of the Cholesky factor, up to scale.
    """
    n = len(variances)
    for t in range(n):
        variance = forward[0]
        variances[t] = variance
        for index in range(len(rows)):
            error = rows[index, t]
            if error != 0:  # a gap's dummy is zero up to the gap
                _subtract(rows[index, t:], forward, error / variance)
                rows[index, t] = error / np.sqrt(variance)
        if t + 1 < n:
            _reflect(forward, backward[t + 1 :], backward[t + 1] / variance)


@subroutine
def _subtract(target: Floats, source: Floats, weight: float) -> None:
    for j in range(len(target)):
        target[j] -= weight * source[j]


@subroutine
def _reflect(forward: Floats, backward: Floats, partial: float) -> None:
    for j in range(len(backward)):
        ahead, behind = forward[j], backward[j]
        forward[j], backward[j] = ahead - partial * behind, behind - partial * ahead


@kernel
def _absorb_gaps(rows: Floats, gaps: Ints, triangle: Floats, variances: Floats) -> None:
    """Turn the data's rows into recursive residuals on the gaps' whitened dummies, in place.

    A gap is an outlier of unknown size. Givens rotations fold each period into the regression
    on those so far; what is left is the one-step error given the observed past, and its variance
    has grown by the product of the squared secants (Gentleman, 1973).
    """
    for t in range(gaps[0], len(variances)):
        for j in range(len(gaps)):
            if gaps[j] > t:
                break
            length = np.sqrt(triangle[j, j] ** 2 + rows[j, t] ** 2)
            cosine, sine = triangle[j, j] / length, rows[j, t] / length
            for k in range(j, len(rows)):
                kept, new = triangle[j, k], rows[k, t]
                triangle[j, k], rows[k, t] = cosine * kept + sine * new, cosine * new - sine * kept
            variances[t] /= cosine**2
