"""Numbers, however they are spelt, and what is refused as ambiguous."""

import pytest

from tests.support.files import lines, monthly


@pytest.mark.parametrize(
    "cells",
    [
        "1234.5|-20|0.25",
        "1,234.50|(20.00)|.25",
        "1.234,5|-20|0,25",
        "1 234,5|−20|0,25",
        "1\u202f234,5|20-|0,25",
        "1'234.5|-20|+0.25",
        "$1,234.50|($20.00)|$0.25",
        "HK$ 1,234.50|-HK$20|HK$0.25",
        "1.234,50 €|-20,00 €|0,25 €",
        "R$ 1.234,50|-R$ 20,00|R$ 0,25",
        "1 234,50 kr|-20,00 kr|0,25 kr",
        "1234.5%|(20%)|0.25 %",
        "1.2345E+03|-2e1|2.5e-1",
        "1,2345E+03|-2E+01|2,5E-01",
        "１２３４.５|-20|0.25",
        "1234.5 r|-20(p)|0.25*",
    ],
)
def test_spellings(files, cells):
    assert files.values(monthly(cells.split("|"), delimiter=";")) == [1234.5, -20, 0.25]


@pytest.mark.parametrize(
    "marker",
    [
        "",
        ".",
        "NA",
        "n/a",
        "#N/A",
        "(S)",
        "NaN",
        "..",
        "-",
        "NULL",
        "NC",
        "#DIV/0!",
        "Not Available",
    ],
)
def test_a_missing_marker_is_a_gap_and_is_trimmed_at_the_ends(files, marker):
    text = monthly([marker, 1, marker, 3, 4, marker])
    assert files.outline(text) == ("monthly", "2020-02-01", [1, None, 3, 4])


def test_other_markers_are_named_and_can_be_declared(files):
    text = monthly([1, "n.v.", -999, 4, 5])
    assert "'n.v.' on line 3 is not a number" in files.refusal(text)
    assert files.values(text, missing=["n.v.", -999]) == [1, None, None, 4, 5]


def test_a_declared_number_is_a_gap_however_it_is_written(files):
    assert files.values(monthly(["1.0", "-999.0", "3.0"]), missing=-999) == [1, None, 3]


@pytest.mark.parametrize(
    "bad", ["inf", "1e999", "12 kg", "1.2.3", "5²", "1_000", "<5", "--5", "1,23.4"]
)
def test_what_is_not_a_number_is_never_guessed(files, bad):
    assert f"{bad!r} on line 4" in files.refusal(monthly([1.5, 2.5, bad, 4.5], delimiter=";"))


@pytest.mark.parametrize("mark", [".", ","])
def test_three_digits_after_a_mark_are_ambiguous_among_semicolons(files, mark):
    text = monthly([f"1{mark}234", f"1{mark}250", f"2{mark}000"], delimiter=";")
    assert f'decimal = "{mark}"' in files.refusal(text)
    assert files.values(text, decimal=mark) == [1.234, 1.25, 2]
    assert files.values(text, decimal=".,".replace(mark, "")) == [1234, 1250, 2000]


def test_between_commas_the_marks_have_their_english_meaning(files):
    assert files.values(monthly(['"1,234"', '"1,250"', '"2,000"'])) == [1234, 1250, 2000]
    assert files.values(monthly(["1.234", "1.250", "2.000"])) == [1.234, 1.25, 2]


def test_a_series_that_crosses_a_thousand_shows_its_separator(files):
    assert files.values(monthly(["987", "1.012", "1.105"], delimiter="\t")) == [987, 1012, 1105]


def test_another_column_settles_the_mark(files):
    text = monthly(["1.234;0,5", "1.250;0,7", "2.000;1,5"], "date,units,price", ";")
    assert files.all(text) == {"units": [1234, 1250, 2000], "price": [0.5, 0.7, 1.5]}


@pytest.mark.parametrize("cells", ["5%|6%|0.07", "$5|$6|€7", "1.5|2.5|3,5"])
def test_a_mix_of_units_or_marks_is_refused(files, cells):
    assert "line 4" in files.refusal(monthly(cells.split("|"), delimiter=";"))


@pytest.mark.parametrize("cells", [["998", "1,002", "999"], ["1,5", "2,5", "3,5"]])
def test_an_unquoted_comma_does_not_cut_a_number_in_two(files, cells):
    assert "more cells on line" in files.refusal(monthly(cells))


def test_an_unquoted_comma_does_not_shift_the_next_columns(files):
    text = lines("date,sales,note", "2020-01,998,ok", "2020-02,1,002,ok", "2020-03,999,ok")
    assert "more cells on line 3" in files.refusal(text)


def test_a_dash_with_a_currency_sign_is_an_accountants_zero(files):
    assert files.values(monthly(["$5.00", " $-   ", "$(2.00)"])) == [5, 0, -2]
