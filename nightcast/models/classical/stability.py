"""Which estimates are too near the edge of the parameter space to be trusted."""

from nightcast.models.classical.profile import Estimate
from nightcast.models.polynomials import (
    ar_polynomial,
    inverse_roots,
    ma_polynomial,
    spectral_radius,
)

_ROOT_MARGIN = 0.001
_CANCELLING_DISTANCE = 0.02
_LARGEST_D = 0.499
_EXPLOSIVE_RADIUS = 1.02


def instability(estimate: Estimate) -> str | None:
    """Why the estimate is unstable, or None. Parameters that the user fixed are not judged."""
    shape, cycle = estimate.problem.shape, estimate.cycle
    ar_roots = inverse_roots(ar_polynomial(cycle.ar)) if shape.free_ar_lags else []
    ma_roots = inverse_roots(ma_polynomial(cycle.ma)) if shape.free_ma_lags else []
    # n values can tell a root from the unit circle down to a distance of about 1 / n.
    least_modulus = 1 + min(_ROOT_MARGIN, 1 / estimate.n)
    for side, roots in (("AR", ar_roots), ("MA", ma_roots)):
        if (radius := max(map(abs, roots), default=0.0)) * least_modulus > 1:
            return f"an {side} root has modulus {1 / radius:.4f}"
    if any(abs(ar - ma) < _CANCELLING_DISTANCE for ar in ar_roots for ma in ma_roots):
        return "an AR root and an MA root nearly cancel"
    if shape.is_d_free and abs(cycle.d) > _LARGEST_D:
        return f"d is {cycle.d:.3f}, at the end of its range"
    return None


def explosiveness(estimate: Estimate) -> str | None:
    """The laxer rule for the fallback, which must serve series that have a unit root."""
    radius = spectral_radius(ar_polynomial(estimate.cycle.ar))
    return f"an AR root has modulus {1 / radius:.4f}" if radius > _EXPLOSIVE_RADIUS else None
