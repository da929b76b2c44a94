"""Another distribution's values, each horizon's times a factor and plus an offset."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from nightcast.arrays import Floats
from nightcast.models.distribution import Distribution
from nightcast.models.transform import Transform


@dataclass(frozen=True, eq=False, kw_only=True)
class Rescaled(Distribution):
    """`regular` ends in the same period, and may start earlier. `widening` multiplies its scores.

    `centre` is that of `regular`, since a factor of zero has no logarithm.
    """

    regular: Distribution
    factor: Floats
    offset: Floats
    widening: float

    @classmethod
    def of(
        cls,
        regular: Distribution,
        factor: Floats,
        offset: Floats,
        bounds: tuple[float, float],
        widening: float = 1.0,
    ) -> Self:
        lead = len(regular) - len(factor)
        scale = factor > 0 if regular.transform is Transform.LOG else factor
        return cls(
            regular.centre[lead:],
            regular.std_error[lead:] * scale * widening,
            regular.transform,
            lambda: regular.covariance()[lead:, lead:],
            regular.tail_df,
            bounds,
            regular=regular,
            factor=factor,
            offset=offset,
            widening=widening,
        )

    @classmethod
    def within(cls, regular: Distribution, bounds: tuple[float, float]) -> Self:
        return cls.of(regular, np.ones(len(regular)), np.zeros(len(regular)), bounds)

    def values_at(self, scores: Floats) -> Floats:
        lead = len(self.regular) - len(self)
        padded = np.concatenate([np.zeros((*scores.shape[:-1], lead)), scores], axis=-1)
        values = self.regular.values_at(self.widening * padded)[..., lead:]
        return np.asarray(np.clip(self.factor * values + self.offset, *self.bounds))

    def joint_scores(self, n: int, seed: int) -> Floats:
        return self.regular.joint_scores(n, seed)[:, -len(self) :]
