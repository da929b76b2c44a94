"""Ridge regression that learns its own penalties (MacKay, 1992).

A coefficient's prior variance is its family's, times the square of its term's size, times a
factor of its own that gives the prior the tails of Student's t. So a series that ignores holidays
loses nothing by them, and one large effect in a quiet family is not shrunk away.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.linalg import lapack

from nightcast.arrays import Floats
from nightcast.errors import ModelError
from nightcast.models.structural.terms import Term

_UPDATES = 2
_PRIOR_DF = 3.0
_INERTIA = 0.1  # coefficients' worth
_LEAST_VARIANCE = 0.03
_EVIDENT_T = 3.5
_UNSEEN = 1e-9


@dataclass(frozen=True, eq=False)
class Prior:
    """Each term's family's variance, in units of the errors' variance, and its own factor."""

    shared: Floats
    own: Floats

    @classmethod
    def of(cls, terms: Sequence[Term]) -> Self:
        return cls(np.array([term.family.spread**2 for term in terms]), np.ones(len(terms)))


@dataclass(frozen=True, eq=False)
class Posterior:
    """The coefficients' covariance is `root`ᵀ `root`. `freedom` is how many the data decide."""

    mean: Floats
    root: Floats
    prior: Prior
    freedom: float

    def variance_of(self, rows: Floats) -> Floats:
        """That of each row's sum of coefficients."""
        return np.asarray(((rows @ self.root.T) ** 2).sum(axis=1))


def shrunk(
    columns: Floats, target: Floats, scale: float, terms: Sequence[Term], prior: Prior
) -> Posterior:
    """Regress whitened values whose errors have variance 1. `scale` is the prior's unit."""
    gram, moments = columns.T @ columns, target @ columns
    families = np.unique([term.family.name for term in terms], return_inverse=True)[1]
    sizes = np.array([term.size for term in terms])
    for update in range(_UPDATES + 1):
        spreads = scale * sizes * np.sqrt(prior.shared * prior.own)
        root = _inverse_root(gram * spreads * spreads[:, None] + np.eye(len(terms)))
        scores = root.T @ (root @ (moments * spreads))
        doubts = (root**2).sum(axis=0)
        if update < _UPDATES:
            explained = np.bincount(families, scores**2)[families] + _INERTIA
            determined = np.bincount(families, 1 - doubts)[families] + _INERTIA
            shared = np.maximum(prior.shared * explained / determined, _LEAST_VARIANCE)
            squares = (scores**2 + doubts) * prior.own * prior.shared / shared
            growth = sizes**2 * _growth_if_evident(scores, doubts)
            freed = growth * prior.own * prior.shared / shared
            prior = Prior(shared, np.maximum((_PRIOR_DF + squares) / (_PRIOR_DF + 1), freed))
    return Posterior(scores * spreads, root * spreads, prior, float((1 - doubts).sum()))


def _growth_if_evident(scores: Floats, doubts: Floats) -> Floats:
    """By how much the prior variance of a plain effect would best grow, and 0 for the others.

    One that starts out far too small would otherwise take many updates to be freed.
    """
    determined = np.maximum(1 - doubts, _UNSEEN)
    squared_t = scores**2 / (doubts * determined)
    return np.where(squared_t > _EVIDENT_T**2, (squared_t - 1) * doubts / determined, 0.0)


def _inverse_root(matrix: Floats) -> Floats:
    factor, failure = lapack.dpotrf(matrix.T, lower=1, overwrite_a=1)
    if failure:
        raise ModelError("its regressors cannot be told apart")
    return np.asarray(lapack.dtrtri(factor, lower=1, overwrite_c=1)[0])
