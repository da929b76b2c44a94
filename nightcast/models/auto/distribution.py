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
        half = deviations / 2
        fall = np.exp(np.maximum(deviations - half * half, _SMALLEST_LOG_RATIO))
        return np.asarray(np.exp(self.centre) * np.where(half > 0, (1 + half) ** 2, fall))
