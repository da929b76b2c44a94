"""The formula parser, against Python's own arithmetic."""

from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from nightcast.formulas import parse
from nightcast.periods import Frequency

A, B = np.array([2.0, 3, 5, 4]), np.array([1.5, 2, 4, 8])
PIECES = [*"ab+-*/^(),` .1e", "log(", "lag(", "pc1(", "9" * 400, "__import__", "é", "'", "\n"]


def values(text, a=A):
    return parse(text).values({"a": a, "b": B, "x y": B}, Frequency.MONTHLY)


@pytest.mark.parametrize(
    "text",
    [
        "a - b - 1",
        "a / b * 2",
        "-a^2",
        "a^b^0.5",
        "2^-a",
        "a * -(b + 1e-1)",
        "log(a) + exp(.5 * b)",
    ],
)
def test_precedence_is_the_usual_one(text):
    names = {"a": A, "b": B, "log": np.log, "exp": np.exp}
    assert values(text) == approx(eval(text.replace("^", "**"), names))


def test_lags_measures_and_quoted_ids():
    assert values("lag(a, 2)") == approx([np.nan, np.nan, 2, 3], nan_ok=True)
    assert values("PCH(`x y`)") == approx([np.nan, 100 / 3, 100, 100], nan_ok=True)


@pytest.mark.parametrize("text", ["1 / (1 / (a - 3))", "log(abs0)", "exp(-1 / (a - 3)^2)"])
def test_what_is_undefined_stays_so_and_differs_from_a_gap(text):
    found = values(text.replace("abs0", "(a - 3)^2"), np.array([2, 3, np.nan, 4]))
    assert list(np.isinf(found)) == [False, True, False, False]
    assert np.isnan(found[2])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("__import__('os')", "cannot hold"),
        ("a ** 2", "x\\^2"),
        ("sqrt(a)", "no function sqrt"),
        ("lag(a, -1)", "whole number"),
        ("1 + 2", "names no series"),
        ("a b", "needs an operator"),
        ("+".join("a" * 500), "too long"),
        ("(" * 900 + "a" + ")" * 900, "nested"),
    ],
)
def test_a_mistake_is_named(text, words):
    with pytest.raises(ValueError, match=words):
        parse(text)


@settings(max_examples=500)
@given(st.lists(st.sampled_from(PIECES), max_size=12).map("".join))
def test_any_text_gives_values_or_a_plain_error(text):
    with suppress(ValueError):
        formula = parse(text)
        assert formula.values(dict.fromkeys(formula.names, A), Frequency.ANNUAL).shape == A.shape
