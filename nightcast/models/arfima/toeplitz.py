"""One-step errors of any stationary Gaussian series, from its autocovariances."""

import numpy as np

from nightcast.arrays import Flags, Floats, Ints
from nightcast.models.compiled import kernel, subroutine
from nightcast.models.lanes import WIDTH, Row, row_of


def whiten(columns: Floats, is_gap: Flags, covariances: Floats) -> tuple[Floats, Floats]:
    """Each column's one-step errors at unit variance, and their variances before scaling.

    Both are NaN at gaps. The work grows as n² columns + n gaps².
    """
    n, gaps = len(columns), is_gap.nonzero()[0]
    # The lanes may run a little past the end of a row.
    work = np.zeros((columns.shape[1] + 2, n + WIDTH))
    work[:2, :n], work[2:, :n] = covariances, columns.T
    work[2:, gaps] = 0.0
    variances, partials, rows = np.empty(n), np.zeros(n), work[2:, :n]
    _schur(work[0], work[1], work[2:], variances, partials)
    if not gaps.size:
        return rows.T, variances
    lines = np.zeros((n, len(gaps) + len(rows)))
    lines[:, len(gaps) :] = rows.T
    _whiten_dummies(lines, gaps, variances, partials, *np.zeros((2, n + 2 * WIDTH)))
    _absorb_gaps(lines, gaps, np.zeros((len(gaps), lines.shape[1])), variances)
    errors = lines[:, len(gaps) :]
    errors[is_gap], variances[is_gap] = np.nan, np.nan
    return errors, variances


@kernel
def _schur(
    forward: Floats, backward: Floats, rows: Floats, variances: Floats, partials: Floats
) -> None:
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
            _subtract(row_of(rows[index, t:]), row_of(forward), n - t, error / variance)
            rows[index, t] = error / np.sqrt(variance)
        if t + 1 < n:
            partials[t] = backward[t + 1] / variance
            _reflect(row_of(forward), row_of(backward[t + 1 :]), n - t - 1, partials[t])


@kernel
def _whiten_dummies(
    lines: Floats, gaps: Ints, variances: Floats, partials: Floats, weights: Floats, mirror: Floats
) -> None:
    """Put each gap's whitened dummy in its column: the weight that e_t gives to that period.

    The weights follow Levinson's recursion, and `mirror` ends with them in reverse.
    """
    n = len(variances)
    weights[0], mirror[n] = 1.0, 1.0
    for t in range(n):
        scale = 1 / np.sqrt(variances[t])
        for j in range(len(gaps)):
            if gaps[j] <= t:
                lines[t, j] = scale * weights[t - gaps[j]]
        _reflect(row_of(weights), row_of(mirror[n - 1 - t :]), t + 2, partials[t])


@subroutine
def _subtract(target: Row, source: Row, length: int, weight: float) -> None:
    for j in range((length + WIDTH - 1) // WIDTH):
        target[j] -= weight * source[j]


@subroutine
def _reflect(forward: Row, backward: Row, length: int, partial: float) -> None:
    for j in range((length + WIDTH - 1) // WIDTH):
        ahead, behind = forward[j], backward[j]
        forward[j], backward[j] = ahead - partial * behind, behind - partial * ahead


@kernel
def _absorb_gaps(lines: Floats, gaps: Ints, triangle: Floats, variances: Floats) -> None:
    """Turn the data's columns into recursive residuals on the gaps' whitened dummies, in place.

    A gap is an outlier of unknown size. Givens rotations fold each period into the regression
    on those so far; what is left is the one-step error given the observed past, and its variance
    has grown by the product of the squared secants (Gentleman, 1973).
    """
    for t in range(gaps[0], len(variances)):
        for j in range(len(gaps)):
            if gaps[j] > t:
                break
            length = np.sqrt(triangle[j, j] ** 2 + lines[t, j] ** 2)
            cosine, sine = triangle[j, j] / length, lines[t, j] / length
            _rotate(triangle[j, j:], lines[t, j:], cosine, sine)
            variances[t] /= cosine**2


@subroutine
def _rotate(kept: Floats, new: Floats, cosine: float, sine: float) -> None:
    for k in range(len(kept)):
        kept[k], new[k] = cosine * kept[k] + sine * new[k], cosine * new[k] - sine * kept[k]
