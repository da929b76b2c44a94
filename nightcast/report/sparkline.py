"""A fan chart the size of a word, as the paths of an inline SVG that needs no script."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from nightcast.arrays import Floats
from nightcast.report.fan import recent
from nightcast.report.presentations import Presentation
from nightcast.report.scale import scale_of

_MARGIN = 5
# Triangles at the top and at the bottom, from the tip.
_ABOVE, _BELOW = "M{:.1f},0l3,4h-6z", "M{:.1f},44l3,-4h-6z"


@dataclass(frozen=True)
class Sparkline:
    """`off_scale` points to values that lie beyond the edge."""

    width: ClassVar = 160
    height: ClassVar = 44
    history: str
    forecast: str
    interval: str
    off_scale: str


def sparkline(shown: Presentation) -> Sparkline:
    """The recent past, and any forecast with its 80% interval."""
    known, forecasts = shown.history, shown.forecasts
    if len(forecasts):
        known = known[known["date"].to_numpy() < shown.next.target_date]
    past = recent(known, len(forecasts), shown.frequency)["value"].to_numpy(float)
    ahead = np.vstack(
        [
            np.full(3, past[-1] if len(past) else np.nan),
            forecasts[["forecast", "lower_80", "upper_80"]].to_numpy(float),
        ]
    )
    scale = scale_of(past, ahead.ravel())

    def heights(values: Floats) -> Floats:
        span = scale.high - scale.low
        shares = (values - scale.low) / span if span else values - scale.low + 0.5
        # What is off the scale leaves the picture, where a plateau would pass for data.
        return np.asarray(_MARGIN + (1 - shares.clip(-1, 2)) * (Sparkline.height - 2 * _MARGIN))

    x = np.linspace(_MARGIN, Sparkline.width - _MARGIN, max(len(past), 1) + len(forecasts))
    later, (median, lower, upper) = x[-len(ahead) :], heights(ahead).T
    return Sparkline(
        history=_path(x[: len(past)], heights(past)),
        forecast=_path(later, median),
        interval=_path(np.append(later, later[::-1]), np.append(upper, lower[::-1])),
        off_scale="".join(
            (_ABOVE if past[place] > scale.high else _BELOW).format(x[place])
            for place in scale.peaks
        ),
    )


def _path(xs: Floats, ys: Floats) -> str:
    """Lines through the points, straight across gaps, which at this size would look like dirt."""
    points = [f"{x:.1f},{y:.1f}" for x, y in zip(xs, ys, strict=True) if not np.isnan(y)]
    return "M" + " ".join(points) if points else ""
