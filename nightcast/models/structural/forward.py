"""Forward selection on the normal equations."""

import numpy as np

from nightcast.arrays import Floats, Ints

# A column with less than this share of its variation left is already in the model.
_NOVELTY = 1e-6
# Of columns that are the same but for rounding, the first is taken.
_SENIORITY = 1e-9


def forward_selection(
    gram: Floats, moments: Floats, groups: Ints, least_t: float, most: int
) -> list[int]:
    """The most significant columns in turn, one at most from a group. Errors have variance 1."""
    least_norms, chosen = _NOVELTY * gram.diagonal(), list[int]()
    is_open, seniority = np.ones(len(gram), bool), 1 - _SENIORITY * np.arange(len(gram))
    while len(chosen) < min(most, len(gram)):
        is_open &= gram.diagonal() > least_norms
        gains = seniority * moments**2 / np.where(is_open, gram.diagonal(), np.inf)
        if gains[best := int(gains.argmax())] < least_t**2:
            break
        chosen.append(best)
        is_open &= groups != groups[best]
        shares = gram[best] / gram[best, best]
        gram, moments = gram - np.outer(shares, gram[best]), moments - shares * moments[best]
    return chosen
