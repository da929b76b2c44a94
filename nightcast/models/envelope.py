"""A forecast that allows for its last observation being a mistake."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from nightcast.arrays import Floats
from nightcast.models.distribution import Distribution


@dataclass(frozen=True, eq=False, kw_only=True)
class Envelope(Distribution):
    """The model's median, with each interval wide enough for both readings of a suspect value.

    Either it is a mistake, and the forecast made `without` it holds; or it is a new level, which
    moves that forecast as far as the value lay from it.
    """

    taken: Distribution
    without: Distribution
    value: float

    @classmethod
    def around(cls, taken: Distribution, without: Distribution, value: float) -> Self:
        """`without` ends where `taken` does, but starts at or before the suspect period."""
        scale = (taken.centre, taken.std_error, taken.transform, taken.covariance, taken.tail_df)
        return cls(*scale, taken=taken, without=without, value=value)

    def values_at(self, scores: Floats) -> Floats:
        lead = len(self.without) - len(self)
        padded = np.concatenate([np.zeros((*scores.shape[:-1], lead)), scores], axis=-1)
        mistaken, expected = (
            self.without.values_at(padded)[..., lead:],
            self.without.median[lead - 1],
        )
        is_ratio = self.value * expected > 0
        lasting = (
            mistaken * (self.value / expected) if is_ratio else mistaken + self.value - expected
        )
        readings = np.array(
            [self.taken.values_at(scores), mistaken, lasting.clip(*self.taken.bounds)]
        )
        beyond = np.where(scores < 0, readings.min(axis=0), readings.max(axis=0))
        return np.asarray(np.where(scores == 0, readings[0], beyond))

    def joint_scores(self, n: int, seed: int) -> Floats:
        """A path keeps to one reading."""
        scores = super().joint_scores(n, seed)
        return np.copysign(scores, scores[:, :1])
