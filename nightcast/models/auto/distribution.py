"""The shape of a combination's errors, which is not a lognormal one."""

import numpy as np

from nightcast.arrays import Floats
from nightcast.models.distribution import Distribution
from nightcast.models.transform import Transform

_SMALLEST_LOG_RATIO = -30.0


class HalfSkewed(Distribution):
    """After logs, a wide lognormal puts far more above the median than economic series deliver.

    A deviation z therefore multiplies the median by (1 + z/2)², which has half that skew. Below the
    median it is exp(z − z²/4), the same to second order, and always positive.
    """

    def _from_deviations(self, deviations: Floats) -> Floats:
        if self.transform is Transform.NONE:
            return self.centre + deviations
        rise = np.maximum(deviations / 2 + 1, 1.0)
        fall = np.minimum(deviations, 0.0)
        fall *= 1 - fall / 4
        factors = np.exp(np.maximum(fall, _SMALLEST_LOG_RATIO, out=fall), out=fall)
        for factor in (rise, rise, np.exp(self.centre)):
            factors *= factor
        return np.asarray(factors)
