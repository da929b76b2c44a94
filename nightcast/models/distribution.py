"""What a fit forecasts: the joint distribution of the next values.

Each horizon's value is a rising function of a score with mean 0 and variance 1. Quantiles, the mean
and paths all pass through that one function, so they cannot disagree.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache, partial
from math import inf, isinf, sqrt

import numpy as np
from numpy.typing import ArrayLike
from scipy import linalg, special

from nightcast.arrays import Floats
from nightcast.models.transform import Transform

UNBOUNDED = (-inf, inf)

_WIDEST_SCORE = 100.0
_BISECTIONS = 50
_WIDEST_MEAN_SCORE, _NODES = 15.0, 40
# Lets horizons that move as one, such as those of a known line, be factorised.
_JITTER = 1e-10
_PAIRS_TO_MATCH_MOMENTS = 4  # for each horizon


@dataclass(frozen=True, eq=False)
class Distribution:
    """Normal on the model's scale, or Student's t with `tail_df` degrees of freedom.

    `covariance` is that between horizons. Only its correlations are used, and only for paths, so it
    is worked out on demand. Values are kept within `bounds`, in the series' units.
    """

    centre: Floats
    std_error: Floats
    transform: Transform
    covariance: Callable[[], Floats]
    tail_df: float = inf
    bounds: tuple[float, float] = UNBOUNDED

    def __len__(self) -> int:
        return len(self.centre)

    def __getstate__(self) -> dict[str, object]:
        """`covariance` is often a closure, which cannot be pickled."""
        return vars(self) | {"covariance": partial(np.asarray, self.covariance())}

    @property
    def median(self) -> Floats:
        return self.values_at(np.zeros(len(self)))

    @cached_property
    def mean(self) -> Floats:
        """By quadrature, unless the distribution is a plain normal or lognormal one."""
        if type(self) is Distribution and isinf(self.tail_df) and self.bounds == UNBOUNDED:
            return self.transform.mean(self.centre, self.std_error)
        scores, weights = _quadrature(self.tail_df)
        values = self.values_at(np.multiply.outer(scores, np.ones(len(self))))
        return np.asarray(values[0] + weights @ (values - values[0]))

    def quantile(self, probabilities: ArrayLike) -> Floats:
        """A row for each probability, and a column for each horizon."""
        if isinf(self.tail_df):
            scores = special.ndtri(probabilities)
        else:
            scores = special.stdtrit(self.tail_df, probabilities) * sqrt(1 - 2 / self.tail_df)
        return self.values_at(np.multiply.outer(scores, np.ones(len(self))))

    def interval(self, level: float) -> tuple[Floats, Floats]:
        """The central interval that holds `level` percent."""
        lower, upper = self.quantile([0.5 - level / 200, 0.5 + level / 200])
        return lower, upper

    def cdf(self, values: ArrayLike) -> Floats:
        """Each horizon's chance of being no more than its entry in `values`."""
        scores = np.zeros(np.broadcast_shapes(np.shape(values), (len(self),)))
        with np.errstate(over="ignore"):
            for step in _WIDEST_SCORE / 2 ** np.arange(1, _BISECTIONS):
                scores += np.where(self.values_at(scores) <= np.asarray(values, float), step, -step)
        if isinf(self.tail_df):
            return np.asarray(special.ndtr(scores))
        return np.asarray(special.stdtr(self.tail_df, scores / sqrt(1 - 2 / self.tail_df)))

    def paths(self, n: int, seed: int = 0) -> Floats:
        """Joint draws: a row for each path, and a column for each horizon."""
        return self.values_at(self.joint_scores(n, seed))

    def values_at(self, scores: Floats) -> Floats:
        """The values, in the series' units, for scores whose last axis is the horizon."""
        values = self._from_deviations(self.std_error * scores)
        return values if self.bounds == UNBOUNDED else values.clip(*self.bounds)

    def correlation(self) -> Floats:
        covariance = self.covariance()
        spread = np.sqrt(covariance.diagonal())
        spread[spread == 0] = 1.0
        return np.asarray(covariance / spread / spread[:, None])

    def joint_scores(self, n: int, seed: int) -> Floats:
        correlation = self.correlation()
        np.fill_diagonal(correlation, 1 + _JITTER)
        return (np.linalg.cholesky(correlation) @ _draws(len(self), n, seed, self.tail_df)).T

    def _from_deviations(self, deviations: Floats) -> Floats:
        return self.transform.invert(self.centre + deviations)


def psi_covariance(psi: Floats, std_error: Floats | None = None) -> Floats:
    """Between the errors ψ_0 e_(t+h) + … + ψ_(h−1) e_(t+1), where e has variance 1.

    What `std_error` has beyond that, such as the error in a drift, is shared by all horizons.
    """
    loadings = linalg.toeplitz(psi, np.zeros(len(psi)))
    if std_error is not None:
        shared = np.sqrt(np.maximum(std_error**2 - np.cumsum(psi**2), 0.0))
        loadings = np.column_stack([loadings, shared])
    return np.asarray(loadings @ loadings.T)


@cache
def _quadrature(tail_df: float) -> tuple[Floats, Floats]:
    """Scores that thin out into the tails, from the median on, and the chance that each stands for.

    They stop where a t in logs would have no mean at all.
    """
    steps = np.linspace(0, np.arcsinh(_WIDEST_MEAN_SCORE), _NODES)
    scores = np.sinh(steps)
    if isinf(tail_df):
        density = np.exp(-(scores**2) / 2)
    else:
        density = (1 + scores**2 / (tail_df - 2)) ** (-(tail_df + 1) / 2)
    weights = density * np.cosh(steps)
    # The median's share goes to either side of it, since the values may jump there.
    scores[0], weights[0] = np.finfo(float).tiny, weights[0] / 2
    return np.append(scores, -scores), np.tile(weights, 2) / (2 * weights.sum())


@lru_cache(maxsize=8)  # every series of a run asks for the same few
def _draws(horizon: int, n: int, seed: int, tail_df: float) -> Floats:
    """Uncorrelated scores with a column for each path. A longer horizon only adds rows.

    Paths come in mirrored pairs whose sample covariance is exact, which more than halves the number
    needed. A t path has one scale throughout, so that its sums and changes are t as well.
    """
    shocks, scales = np.random.default_rng(seed).spawn(2)
    pairs = (n + 1) // 2
    half = shocks.standard_normal((horizon, pairs))
    if pairs >= _PAIRS_TO_MATCH_MOMENTS * horizon:
        half = linalg.solve_triangular(np.linalg.cholesky(half @ half.T / pairs), half, lower=True)
    if not isinf(tail_df):
        half *= np.sqrt((tail_df - 2) / scales.chisquare(tail_df, pairs))
    return np.hstack([half, -half])[:, :n]
