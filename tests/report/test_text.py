"""Numbers, dates and names as the report writes them."""

import json
import re

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from nightcast.periods import Frequency
from nightcast.phrases import number_format
from nightcast.report import wording
from nightcast.report.filenames import page_names
from nightcast.report.payload import Payload
from nightcast.report.sections.estimates import effect_name


@pytest.mark.parametrize(
    ("value", "doubt", "written"),
    [
        (13045.27, 300, "13,045"),
        (4.3219, 0.4, "4.32"),
        (371.876, 0.8, "371.88"),
        (-0.01234, 1, "−0.0123"),
        (7.0, 0, "7.00"),
        (7.0, 1e-14, "7.00"),
        (5.0123e-8, 2e-9, "5.01e−08"),
        (2.5e15, 1e15, "2.50e+15"),
    ],
)
def test_a_number_has_the_digits_that_its_doubt_allows(value, doubt, written):
    assert wording.number(value, number_format(value, doubt)) == written


def test_what_rounds_to_zero_has_no_sign():
    written = [wording.percent(value, is_signed=True) for value in (0.2, -0.2, 3, -3, np.nan)]
    assert written == ["0%", "0%", "+3%", "−3%", "–"]


def test_a_period_is_named_for_its_frequency():
    names = [wording.period(np.datetime64("0622-04-01"), frequency) for frequency in Frequency]
    assert names == ["622", "622 Q2", "Apr 622", *["1 Apr 622"] * 3]


@given(st.lists(st.text(min_size=1, max_size=200), unique=True))
@example(["GDP", "gdp", "../gdp", "a/b", "a b", "a-b", "CON", "con.", "電力", "失業", "x" * 200])
def test_page_names_are_safe_and_distinct_in_any_case(series_ids):
    names = [name.lower() for name in page_names(series_ids).values()]
    assert len(set(names)) == len(series_ids)
    for name in names:
        assert re.fullmatch(r"\w[\w.-]{0,80}", name, re.ASCII)
        assert name.partition(".")[0] != "con"


def test_a_plain_id_is_its_own_page_name():
    assert page_names(["UNRATE", "real_gdp"]) == {"UNRATE": "UNRATE", "real_gdp": "real_gdp"}


def test_small_moves_of_a_large_value_survive_rounding():
    payload = Payload()
    payload.add({"y": 1e12 + np.array([0.25, 0.5])})
    assert json.loads(payload.json())["arrays"] == [[1e12 + 0.25, 1e12 + 0.5]]


@pytest.mark.parametrize(
    ("kind", "term", "name"),
    [
        ("level_shift", "level_shift 2020-04-01", "level shift"),
        (
            "temporary_change",
            "temporary_change[0.7] 2020-04-01",
            "temporary change, fading 30% a period",
        ),
        ("easter", "easter[-8..-1]", "easter, days -8 to -1"),
        ("trading_days", "monday", "trading days: monday"),
        ("event", "strike_[2]", "strike_[2]"),
    ],
)
def test_an_effect_is_named_in_words(kind, term, name):
    assert effect_name(kind, term) == name
