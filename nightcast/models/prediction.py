"""A forecast distribution for each horizon."""

from dataclasses import dataclass
from math import inf, isinf

import numpy as np
from scipy import special

from nightcast.arrays import Floats
from nightcast.models.transform import Transform


@dataclass(frozen=True, eq=False)
class Prediction:
    """On the model's scale, `centre` plus `std_error` times a variable of unit variance.

    That variable is normal, or a scaled Student's t when `tail_df` is finite.
    """

    centre: Floats
    std_error: Floats
    transform: Transform
    tail_df: float = inf

    @property
    def median(self) -> Floats:
        return self.transform.invert(self.centre)

    @property
    def mean(self) -> Floats:
        return self.transform.mean(self.centre, self.std_error)

    def interval(self, level: float) -> tuple[Floats, Floats]:
        """The central interval that holds `level` percent, in the series' own units."""
        reach = self._quantile(0.5 + level / 200) * self.std_error
        return self.transform.invert(self.centre - reach), self.transform.invert(
            self.centre + reach
        )

    def _quantile(self, probability: float) -> float:
        if isinf(self.tail_df):
            return float(special.ndtri(probability))
        return float(special.stdtrit(self.tail_df, probability) * np.sqrt(1 - 2 / self.tail_df))
