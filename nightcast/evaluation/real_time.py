"""Origins that see only what had been published, scored against first releases."""

from dataclasses import replace

import numpy as np

from nightcast.evaluation.origins import Origin
from nightcast.history import History, rebasing_factor
from nightcast.series import TimeSeries

_REBASED = "actuals released after a rebasing are converted to this origin's base"


def in_real_time(origins: list[Origin], series: TimeSeries, vintages: History) -> list[Origin]:
    """Replace each origin's data by the vintage that first held its period.

    An origin from before the first vintage has no such record, and stays as it is.
    """
    if not origins:
        return origins
    periods = range(origins[0].known.last, series.last + 1)
    releases = {period: _release(vintages, period, series.first) for period in periods}
    timed: list[Origin] = []
    for origin in origins:
        release = releases[origin.known.last]
        moved = origin if release is None else _seen_in(origin, release, releases)
        if timed:
            base = timed[-1].base * rebasing_factor(timed[-1].known, moved.known)
            moved = replace(moved, base=base)
        timed.append(moved)
    return timed


def _release(vintages: History, period: int, first: int) -> TimeSeries | None:
    """The series on the day that `period` came out, if the vintages reach back to that day."""
    moment = vintages.release_of(period)
    if moment is None:
        return None
    release = vintages.as_of(moment).between(first, period).trimmed()
    return release if len(release) and release.last == period else None


def _seen_in(origin: Origin, known: TimeSeries, releases: dict[int, TimeSeries | None]) -> Origin:
    actuals = np.full(len(origin.actuals), np.nan)
    note = None
    for step in np.flatnonzero(~np.isnan(origin.actuals)):
        if (release := releases[origin.period + 1 + int(step)]) is not None:
            factor = rebasing_factor(known, release)
            actuals[step] = release.values[-1] / factor
            note = note if factor == 1 else _REBASED
    return Origin(origin.period, known, actuals, is_real_time=True, note=note)
