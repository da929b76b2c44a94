"""Exact maximum-likelihood estimates of ARMA models, in the series' own units."""

from dataclasses import dataclass
from math import log, pi

import numpy as np

from nightcast.arrays import Floats
from nightcast.models.arma.descent import Optima, descend
from nightcast.models.arma.gaps import descend_with_gaps
from nightcast.models.arma.grid import search
from nightcast.models.arma.parameters import Orders, parameters_of, polynomial_of, process_of
from nightcast.models.arma.process import Arma, ArmaEstimate
from nightcast.series import interpolated

_DIGITS = 2.0**32


def standardised(values: Floats, centre: float, scale: float) -> Floats:
    """Rounding off the last bits gives a series the same search path in any units."""
    return np.rint((values - centre) / scale * _DIGITS) / _DIGITS


@dataclass(frozen=True, eq=False)
class Standardised:
    """A series as `centre + scale * values`, with values of order one."""

    values: Floats
    centre: float
    scale: float
    n_observed: int

    @classmethod
    def of(cls, values: Floats, has_mean: bool) -> "Standardised":
        observed = values[~np.isnan(values)]
        centre = float(observed.sum()) / len(observed) if has_mean else 0.0
        scale = float(np.abs(observed - centre).sum()) / len(observed) or 1.0
        return cls(standardised(values, centre, scale), centre, scale, len(observed))

    @property
    def has_gaps(self) -> bool:
        return self.n_observed < len(self.values)

    def loglik(self, deviance: Floats) -> Floats:
        constant = 1 + log(2 * pi) + 2 * log(self.scale)
        return np.asarray(-0.5 * (deviance + self.n_observed * constant))

    def estimate(self, ar: Floats, ma: Floats, optima: Optima, at: tuple[int, ...]) -> ArmaEstimate:
        """Entry `at` of `optima`, whose coefficients are `ar` and `ma`, in the series' units."""
        mean = self.centre + self.scale * float(optima.means[at])
        process = Arma(ar, ma, mean, self.scale**2 * float(optima.variances[at]))
        loglik = float(self.loglik(optima.deviances[at]))
        return ArmaEstimate(process, loglik, bool(optima.is_converged[at]))


def search_grid(
    values: Floats, max_p: int, max_q: int, with_mean: bool = True
) -> dict[tuple[int, int], ArmaEstimate]:
    """The best estimate found for each order up to (max_p, max_q). NaN is a gap.

    No cell is worse than a smaller one that it contains.
    """
    data = Standardised.of(values, with_mean)
    best = search(interpolated(data.values), max_p, max_q, with_mean)
    if data.has_gaps:
        _restore_gaps(data.values, best, with_mean)
    ma, ar = polynomial_of(best.points[..., :max_q]), polynomial_of(best.points[..., max_q:])
    return {
        (p, q): data.estimate(-ar[p, q, 1 : p + 1], ma[p, q, 1 : q + 1], best, (p, q))
        for p, q in np.ndindex(max_p + 1, max_q + 1)
    }


def refine(values: Floats, start: Arma, with_mean: bool = True) -> ArmaEstimate:
    """The optimum nearest to `start`: a few steps when the data have changed little."""
    data, orders = Standardised.of(values, with_mean), Orders(len(start.ar), len(start.ma))
    point = np.concatenate((parameters_of(start.ma_polynomial), parameters_of(start.ar_polynomial)))
    if data.has_gaps:
        mean = (start.mean - data.centre) / data.scale if with_mean else 0.0
        found = descend_with_gaps(data.values, orders, point, mean, with_mean)
    else:
        found = descend(data.values, orders, point[None], with_mean)
    lags = process_of(found.points[0], orders)
    return data.estimate(lags.ar, lags.ma, found, (0,))


def _restore_gaps(values: Floats, best: Optima, has_mean: bool) -> None:
    """Move each cell from its optimum on the interpolated series to the exact one nearby."""
    max_q = best.deviances.shape[1] - 1
    for p, q in np.ndindex(best.deviances.shape):
        own = np.r_[:q, max_q : max_q + p]
        best.deviances[p, q] = np.inf
        for source in (p, q), (max(p - 1, 0), q), (p, max(q - 1, 0)):
            if source == (p, q) or best.deviances[source] < best.deviances[p, q]:
                start, mean = best.points[source][own], float(best.means[source])
                found = descend_with_gaps(values, Orders(p, q), start, mean, has_mean)
                best.points[p, q, own] = found.points[0]
                for table, result in zip(best[1:], found[1:], strict=True):
                    table[p, q] = result[0]
