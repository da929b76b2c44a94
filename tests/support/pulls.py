"""One series from each web provider, and plain views of what a pull returns."""

import numpy as np

from nightcast.config.sources import CenstatdSource, CensusSource, FredSource
from nightcast.sources.registry import pull

UNRATE = FredSource(id="UNRATE")
RETAIL = CensusSource(program="marts", category="44X72", data_type="SM", adjusted=False)
ELECTRICITY = CenstatdSource(table="915-91201", variable="ELEC_LOCAL")


def pull_one(source, **changes):
    """The one series of `source`, with some of its keys changed."""
    (pulled,) = pull(source.model_copy(update=changes))
    return pulled


def by_date(series):
    """A series' values by ISO date, with None for a gap."""
    values = [None if np.isnan(value) else value for value in series.values.tolist()]
    return dict(zip(map(str, series.dates), values, strict=True))
