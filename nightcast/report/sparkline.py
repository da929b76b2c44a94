"""A fan chart the size of a word, as the paths of an inline SVG that needs no script."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from nightcast.arrays import Floats
from nightcast.report.fan import recent
from nightcast.report.subject import Subject

_MARGIN = 2


@dataclass(frozen=True)
class Sparkline:
    width: ClassVar = 160
    height: ClassVar = 44
    history: str
    forecast: str
    interval: str


def sparkline(subject: Subject) -> Sparkline:
    """The recent past, the forecast and its 80% interval."""
    forecasts = subject.series.forecasts
    known = subject.history[subject.history["date"] <= subject.next.origin_date]
    past = recent(known, len(forecasts))["value"].to_numpy(float)
    ahead = np.vstack(
        [
            np.full(3, past[-1] if len(past) else np.nan),
            forecasts[["forecast", "lower_80", "upper_80"]].to_numpy(float),
        ]
    )
    everything = np.append(past, ahead)
    low, high = np.nanmin(everything), np.nanmax(everything)

    def heights(values: Floats) -> Floats:
        shares = (values - low) / (high - low) if high > low else values - low + 0.5
        return np.asarray(np.interp(shares, [0, 1], [Sparkline.height - _MARGIN, _MARGIN]))

    x = np.linspace(_MARGIN, Sparkline.width - _MARGIN, max(len(past), 1) + len(forecasts))
    later, (median, lower, upper) = x[-len(ahead) :], heights(ahead).T
    return Sparkline(
        history=_path(x[: len(past)], heights(past)),
        forecast=_path(later, median),
        interval=_path(np.append(later, later[::-1]), np.append(upper, lower[::-1])) + "Z",
    )


def _path(xs: Floats, ys: Floats) -> str:
    """Lines through the points, straight across gaps, which at this size would look like dirt."""
    points = [f"{x:.1f},{y:.1f}" for x, y in zip(xs, ys, strict=True) if not np.isnan(y)]
    return "M" + " ".join(points) if points else ""
