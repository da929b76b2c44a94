"""Information criteria: a likelihood, penalised for the parameters spent on it."""

from dataclasses import dataclass
from math import inf, log
from typing import Literal

CriterionName = Literal["aic", "aicc", "bic"]


@dataclass(frozen=True)
class Criteria:
    """A fit's log-likelihood, and its criteria, of which smaller is better."""

    loglik: float
    aic: float
    aicc: float
    bic: float

    def by(self, name: CriterionName) -> float:
        return {"aic": self.aic, "aicc": self.aicc, "bic": self.bic}[name]


def information_criteria(loglik: float, n_parameters: int, n: int) -> Criteria:
    """AIC = −2ℓ + 2k, AICc = AIC + 2k(k + 1) / (n − k − 1) and BIC = −2ℓ + k ln n.

    k counts σ² too, and n is the number of values in the likelihood. AICc is infinite when
    n ≤ k + 1, so that such a fit never wins.
    """
    aic = -2 * loglik + 2 * n_parameters
    spare = n - n_parameters - 1
    return Criteria(
        loglik=loglik,
        aic=aic,
        aicc=aic + 2 * n_parameters * (n_parameters + 1) / spare if spare > 0 else inf,
        bic=-2 * loglik + n_parameters * log(n),
    )
