"""Bayesian regression on many regressors, of which all, a few or none may matter.

The prior has three parts. Many regressors share a tight normal prior; a few that are expected to
matter, such as a series' own lags, have a looser one; and any that stand out from the rest are
freed from shrinkage. The marginal likelihood sets each (Giannone, Lenza and Primiceri 2015;
Tipping and Faul 2003), and may give the many no weight at all.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from nightcast.arrays import Floats
from nightcast.models.related import tuning

# The prior variance of the many regressors' joint effect, over that of the error.
_SIGNAL_RATIOS = np.append(0.0, np.exp2(np.arange(-6.0, 7.0)))
_FREE_SCALE = 10.0
_SHORTLIST = 8
_NOTHING = 1e-9


@dataclass(frozen=True, eq=False)
class Estimate:
    """Coefficients of the many and of the favoured regressors, and leave-one-out errors."""

    many: Floats
    favoured: Floats
    errors: Floats


class Design:
    """Regressors of about unit size, decomposed once for any number of equations.

    `scales` are their relative prior standard deviations.
    """

    def __init__(self, regressors: Floats, scales: Floats) -> None:
        self._regressors = regressors
        self._shares = scales**2 / max(float(scales @ scales), _NOTHING)
        self._sizes = np.einsum("tm,tm->m", regressors, regressors) + _NOTHING
        self._hurdles = tuning.SELECTION_MARGIN - 2 * np.log(self._shares + _NOTHING)
        spectrum, self._basis = _principal_axes(regressors * np.sqrt(self._shares))
        signals = _SIGNAL_RATIOS[: None if len(spectrum) else 1, None] * spectrum
        self._absorbed = signals / (1 + signals)
        self._log_determinants = np.log1p(signals).sum(axis=1)
        self._leverages = self._absorbed @ (self._basis**2).T

    def regress(
        self, values: Floats, favoured: Floats | None = None, barred: Sequence[int] = ()
    ) -> Estimate:
        """`favoured` has regressors times their prior scales. `barred` ones are never freed."""
        few = np.empty((len(values), 0)) if favoured is None else favoured
        count = few.shape[1]
        posterior = self._posterior(values, few, count)
        freed: list[int] = []
        while len(freed) < tuning.MOST_SELECTED:
            if (column := self._standing_out(posterior, [*barred, *freed])) is None:
                break
            freed.append(column)
            few = np.column_stack((few, _FREE_SCALE * self._regressors[:, column]))
            posterior = self._posterior(values, few, count)
        many = _SIGNAL_RATIOS[posterior.ratio] * self._shares * posterior.scores
        many[freed] += _FREE_SCALE * posterior.coefficients[count:]
        leverages = self._leverages[posterior.ratio] + posterior.spread(posterior.whitened.T)
        errors = posterior.residuals / np.maximum(1 - leverages, _NOTHING)
        return Estimate(many, posterior.coefficients[:count], errors)

    def _posterior(self, values: Floats, few: Floats, count: int) -> "_Posterior":
        columns = np.column_stack((few, values))
        along = self._basis.T @ columns
        ratio, covariance = self._best_prior(columns, along, count)
        left = columns - self._basis @ (self._absorbed[ratio, :, None] * along)
        whitened = left[:, :-1]
        coefficients = covariance @ (whitened.T @ values)
        residuals = left[:, -1] - whitened @ coefficients
        scores, total = residuals @ self._regressors, max(float(residuals @ values), _NOTHING)
        return _Posterior(ratio, whitened, coefficients, covariance, residuals, scores, total)

    def _standing_out(self, posterior: "_Posterior", barred: list[int]) -> int | None:
        """The regressor whose freeing would most raise the likelihood, if it clears its hurdle."""
        promise = posterior.scores**2 / self._sizes / self._hurdles
        promise[barred] = 0
        shortlist = np.argsort(-promise)[: min(_SHORTLIST, np.count_nonzero(promise))]
        if not len(shortlist):
            return None
        candidates = self._regressors[:, shortlist]
        sizes = (
            self._sizes[shortlist]
            - self._absorbed[posterior.ratio] @ (self._basis.T @ candidates) ** 2
            - posterior.spread(posterior.whitened.T @ candidates)
        )
        explained = posterior.scores[shortlist] ** 2 / (np.maximum(sizes, 0) + _FREE_SCALE**-2)
        left = np.maximum(1 - explained / posterior.total, _NOTHING)
        evidence = (2 - len(candidates)) * np.log(left) - self._hurdles[shortlist]
        return int(shortlist[evidence.argmax()]) if evidence.max() > 0 else None

    def _best_prior(self, columns: Floats, along: Floats, count: int) -> tuple[int, Floats]:
        """The signal ratio's place, and the posterior covariance of the few."""
        width = columns.shape[1] - 1
        grams = columns.T @ columns - (self._absorbed[:, None, :] * along.T) @ along
        tightness = np.array(tuning.OWN_TIGHTNESS if count else [1.0])[:, None]
        priors = np.where(np.arange(width) < count, tightness**-2, 1.0)
        diagonals = np.column_stack((priors, np.full(len(priors), _NOTHING * len(columns))))
        bordered = grams[:, None] + diagonals[:, :, None] * np.eye(width + 1)
        logs = np.log(np.diagonal(np.linalg.cholesky(bordered), axis1=2, axis2=3))
        likelihoods = (
            0.5 * (np.log(priors).sum(axis=1) - self._log_determinants[:, None])
            - logs[..., :-1].sum(axis=2)
            - len(self._basis) * logs[..., -1]
        )
        likelihoods[0] += tuning.LEAST_EVIDENCE
        ratio, prior = np.unravel_index(likelihoods.argmax(), likelihoods.shape)
        # The likelihood judges one step ahead on revised data. Forecasts want half its ratio.
        ratio -= ratio > 1
        return int(ratio), np.linalg.inv(bordered[ratio, prior, :-1, :-1])


@dataclass(frozen=True, eq=False)
class _Posterior:
    """Of the few regressors' coefficients, with those of the many integrated out.

    `whitened` is what the many leave of the few, `scores` the residuals' products with the many,
    and `total` the penalised sum of squares.
    """

    ratio: int
    whitened: Floats
    coefficients: Floats
    covariance: Floats
    residuals: Floats
    scores: Floats
    total: float

    def spread(self, columns: Floats) -> Floats:
        return np.asarray(((self.covariance @ columns) * columns).sum(axis=0))


def _principal_axes(matrix: Floats) -> tuple[Floats, Floats]:
    """The squared singular values and left singular vectors, from the smaller Gram matrix."""
    is_wide = matrix.shape[1] >= len(matrix)
    spectrum, vectors = np.linalg.eigh(matrix @ matrix.T if is_wide else matrix.T @ matrix)
    is_kept = spectrum > _NOTHING * len(matrix)
    spectrum, vectors = spectrum[is_kept], vectors[:, is_kept]
    return spectrum, vectors if is_wide else matrix @ (vectors / np.sqrt(spectrum))
