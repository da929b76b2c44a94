"""A VAR of one frequency's series, given the series of finer frequencies.

    x_t = B z_t + Σ_f A_f (filter f of [z, x] before t) + L e_t,    e_t ~ N(0, I)

z are the finer series, averaged over each period. The filters are single lags and a few
exponential smoothers.
"""

from dataclasses import dataclass, field

import numpy as np

from nightcast.arrays import Floats

_RESPONSES_AT_ONCE = 32


@dataclass(frozen=True, eq=False)
class Var:
    """`current` is B, `lagged` the A_f side by side, and `factor` L.

    `filters` has a row for each filter and a column for each past period, the latest last.
    """

    filters: Floats
    current: Floats
    lagged: Floats
    factor: Floats
    _longest_responses: list[Floats] = field(default_factory=list, init=False)

    @property
    def memory(self) -> int:
        return int(self.filters.shape[1])

    def expect(self, past: Floats, finer: Floats) -> Floats:
        """The mean of x_t, given rows of [z, x] up to t − 1, and z_t."""
        features = self.filters @ past[-self.memory :]
        return np.asarray(self.lagged @ features.ravel() + self.current @ finer)

    def responses(self, count: int) -> Floats:
        """How x_(t+h) answers [z_t, e_t], for each h below `count`."""
        kept = self._longest_responses
        if not kept or len(kept[0]) < count:
            kept[:] = [self._respond(count + -count % _RESPONSES_AT_ONCE or 1)]
        return kept[0][:count]

    def _respond(self, count: int) -> Floats:
        size, given = self.current.shape
        responses = np.zeros((count, given + size, given + size))
        responses[0, :given, :given] = np.eye(given)
        responses[0, given:] = np.hstack((self.current, self.factor))
        for lag in range(1, count):
            past = responses[:lag][-self.memory :]
            features = np.tensordot(self.filters[:, -len(past) :], past, 1)
            responses[lag, given:] = self.lagged @ features.reshape(-1, given + size)
        return responses[:, given:].copy()
