"""The series that ship with statsmodels."""

import pytest
from statsmodels.datasets import macrodata

from nightcast.config.sources import SampleSource
from nightcast.sources.assembly import describe
from nightcast.sources.registry import pull


@pytest.mark.parametrize(
    ("dataset", "description"),
    [
        ("elec_equip", "monthly, 1995-01-01 to 2016-05-01, 257 values, no gaps"),
        ("co2", "weekly, 1958-03-29 to 2001-12-29, 2,225 values, 59 gaps"),
    ],
)
def test_single_series(dataset, description):
    (pulled,) = pull(SampleSource(dataset=dataset))
    assert describe(pulled.series) == description


def test_every_column_of_macrodata_can_be_named_or_taken_at_once():
    frame = macrodata.load_pandas().data.drop(columns=["year", "quarter"])
    everything = pull(SampleSource(dataset="macrodata", column="*"))
    assert [pulled.name for pulled in everything] == list(frame)
    for column in frame:
        (pulled,) = pull(SampleSource(dataset="macrodata", column=column))
        assert list(pulled.series.values) == list(frame[column])
        assert describe(pulled.series).startswith("quarterly, 1959-01-01 to 2009-07-01")
