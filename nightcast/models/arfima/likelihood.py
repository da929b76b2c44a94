"""The exact Gaussian likelihood of Φ(L) (1 − L)^d c_t = Θ(L) e_t, and its forecasts."""

from dataclasses import dataclass

import numpy as np

from nightcast.arrays import Floats
from nightcast.models.arfima import toeplitz
from nightcast.models.autocovariance import MAX_LONG_MEMORY_RADIUS, autocovariances
from nightcast.models.classical.cycle import Cycle
from nightcast.models.polynomials import ar_polynomial, is_invertible, ma_polynomial

MAX_PERIODS = 4_000


def first_used(values: Floats) -> int:
    """Where the latest stretch starts whose n² (1 + gaps) is within `MAX_PERIODS`²."""
    if len(values) ** 2 * (1 + int(np.count_nonzero(np.isnan(values)))) <= MAX_PERIODS**2:
        return 0
    gaps = np.cumsum(np.isnan(values[::-1][:MAX_PERIODS]))
    work = np.arange(1, len(gaps) + 1) ** 2 * (1 + gaps)
    return len(values) - int(np.count_nonzero(work <= MAX_PERIODS**2))


@dataclass(frozen=True)
class FractionalLikelihood:
    """Its cost is quadratic in the length, so it sees nothing before `first_used`."""

    def admits(self, cycle: Cycle) -> bool:
        is_stationary = is_invertible(ar_polynomial(cycle.ar), MAX_LONG_MEMORY_RADIUS)
        return abs(cycle.d) < 0.5 and is_stationary and is_invertible(ma_polynomial(cycle.ma))

    def whiten(self, columns: Floats, cycle: Cycle) -> tuple[Floats, Floats]:
        first = first_used(columns[:, 0])
        used = columns[first:]
        covariances = autocovariances(cycle.ar, cycle.ma, cycle.d, len(used))
        if not first:
            return toeplitz.whiten(used, np.isnan(used[:, 0]), covariances)
        errors, ratios = np.full(columns.shape, np.nan), np.full(len(columns), np.nan)
        errors[first:], ratios[first:] = toeplitz.whiten(used, np.isnan(used[:, 0]), covariances)
        return errors, ratios

    def project(self, values: Floats, cycle: Cycle, horizon: int) -> tuple[Floats, Floats]:
        """The mean is g′Γ⁻¹c and the variance γ_0 − g′Γ⁻¹g, where g = Cov(past, future)."""
        used = values[first_used(values) :]
        n, is_gap = len(used), np.isnan(used)
        covariances = autocovariances(cycle.ar, cycle.ma, cycle.d, n + horizon)
        with_future = covariances[np.arange(n, 0, -1)[:, None] + np.arange(horizon)]
        whitened, _ = toeplitz.whiten(np.column_stack([used, with_future]), is_gap, covariances[:n])
        past, links = whitened[~is_gap, 0], whitened[~is_gap, 1:]
        return past @ links, cycle.sigma2 * (covariances[0] - np.sum(links**2, axis=0))
