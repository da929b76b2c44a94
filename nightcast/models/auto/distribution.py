"""The shape of a combination's errors, which is not a normal one."""

from dataclasses import dataclass
from math import sqrt

import numpy as np
from scipy import special

from nightcast.arrays import Floats
from nightcast.models.prediction import Prediction
from nightcast.models.transform import Transform

_TAIL_DF = 5.5
_SMALLEST_LOG_RATIO = -30.0


@dataclass(frozen=True, eq=False)
class HeavyTailed(Prediction):
    """Student's t with variance `std_error`², and no bound below `floor`.

    After logs, a wide lognormal puts far more above the median than economic series deliver. A
    deviation z therefore multiplies the median by (1 + z/2)², which has half that skew. Below the
    median it is exp(z − z²/4), the same to second order, and always positive.
    """

    floor: float = -np.inf

    @property
    def mean(self) -> Floats:
        if self.transform is Transform.LOG:
            return self.median * (1 + self.std_error**2 / 4)
        return self.centre

    def interval(self, level: float) -> tuple[Floats, Floats]:
        quantile = float(special.stdtrit(_TAIL_DF, 0.5 + level / 200)) * sqrt(1 - 2 / _TAIL_DF)
        reach = quantile * self.std_error
        if self.transform is Transform.LOG:
            fall = np.maximum(-reach - reach**2 / 4, _SMALLEST_LOG_RATIO)
            return self.median * np.exp(fall), self.median * (1 + reach / 2) ** 2
        return np.maximum(self.centre - reach, self.floor), self.centre + reach
