"""Starting points for optima that a descent from a smaller model would miss.

An over-fitted ARMA has a local optimum at each frequency where a nearly cancelling pair of AR and
MA roots can model a peak or a trough in the residuals' spectrum. The score test says where such
roots would gain most: moving roots at radius ρ and frequency ω apart changes the deviance in
proportion to Σ_k ρ^k cos(kω) r_k, where r is the residuals' autocorrelation.
"""

import numpy as np

from nightcast.arrays import Floats, Ints

PAIRS_PER_CELL = 10
# Exactly cancelling factors with a real root, for the two ends of the spectrum.
REAL_FACTORS = np.array([[[1.0, -0.95], [1.0, 0.95]]])
_RADII = np.array([0.8, 0.93, 0.98])
_LAGS = 128  # the largest radius has decayed to under a tenth by then
_FREQUENCIES = 256


class Spectrum:
    """A series' periodogram, from which any model's residual autocorrelations follow."""

    def __init__(self, values: Floats) -> None:
        self._size = 1 << (len(values) + _LAGS).bit_length()
        self._power = np.abs(np.fft.rfft(values - values.mean(), self._size)) ** 2

    def root_pairs(self, ar: Floats, ma: Floats) -> tuple[Floats, Floats]:
        """The most promising quadratic AR and MA factors for each model, a row of `ar` and `ma`."""
        weights = _RADII[:, None] ** np.arange(_LAGS)
        weights[:, 0] = 0
        sums = np.fft.rfft(self._residual_acf(ar, ma)[:, None] * weights, 2 * _FREQUENCIES).real
        information = (weights**2).sum(axis=1) / 2
        gains = sums**2 / information[:, None]

        models, frequencies = np.arange(len(ar))[:, None], _highest_peaks(gains.max(axis=1))
        choice = gains.argmax(axis=1)[models, frequencies]
        radius = _RADII[choice]
        # A cautious part of the Newton step, which must leave both radii under one.
        apart = radius * sums[models, choice, frequencies] / information[choice] / 8
        apart = apart.clip(-0.9 * (1 - radius), 0.9 * (1 - radius))
        cosine = np.cos(np.pi * frequencies / _FREQUENCIES)
        return _quadratic(radius + apart, cosine), _quadratic(radius - apart, cosine)

    def _residual_acf(self, ar: Floats, ma: Floats) -> Floats:
        ar_gain, ma_gain = (np.abs(np.fft.rfft(side, self._size)) ** 2 for side in (ar, ma))
        # The small constant bounds the inverse filter at a root on the unit circle.
        covariances = np.fft.irfft(self._power * ar_gain / (ma_gain + 1e-4))[:, :_LAGS]
        return np.asarray(covariances / (covariances[:, :1] + np.finfo(float).tiny))


def _highest_peaks(curves: Floats) -> Ints:
    inner = curves[:, 1:-1]
    heights = np.where((inner > curves[:, :-2]) & (inner >= curves[:, 2:]), inner, 0)
    return 1 + np.argsort(-heights, axis=1)[:, :PAIRS_PER_CELL]


def _quadratic(radius: Floats, cosine: Floats) -> Floats:
    """1 − 2ρ cos(ω) L + ρ² L², whose inverse roots are ρ e^(±iω)."""
    return np.stack((np.ones_like(radius), -2 * radius * cosine, radius**2), axis=-1)


def times(polynomials: Floats, factors: Floats) -> Floats:
    """Each row of `polynomials`, whose padding leaves room, times each of its `factors`."""
    products = polynomials[:, None] * factors[:, :, :1]
    for lag in range(1, factors.shape[2]):
        products[:, :, lag:] += factors[:, :, lag : lag + 1] * polynomials[:, None, :-lag]
    return products
