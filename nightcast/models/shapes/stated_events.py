"""Events whose size the user has stated, which need no data and no regressor."""

from dataclasses import replace

import numpy as np

from nightcast.arrays import Floats, Ints
from nightcast.information import Event
from nightcast.models.shapes.adjustment import Adjustment, Rescaling
from nightcast.series import TimeSeries


def stated_events(series: TimeSeries, events: list[Event]) -> Adjustment:
    def scaling(periods: Ints) -> tuple[Floats, Floats]:
        factor, offset = np.ones(len(periods)), np.zeros(len(periods))
        for event in events:
            if size := event.size:
                is_on = event.covers(series.calendar, periods)
                factor[is_on] *= size.factor
                offset[is_on] += size.offset
        return factor, offset

    note = f"events taken at their stated size: {', '.join(event.name for event in events)}"
    return replace(Rescaling.of("events", note, series, scaling), component="events")
