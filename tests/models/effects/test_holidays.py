import numpy as np
import pytest
from pytest import approx

from nightcast.countries import holiday_calendar
from nightcast.models.effects.holidays import holiday_alternatives, keeps_chinese_new_year
from nightcast.models.effects.selection import select_regressors
from nightcast.periods import Calendar, Frequency
from tests.support.cases import airline_values, series_of

MONTHS = Calendar(Frequency.MONTHLY)


def windows(country, calendar=MONTHS):
    return {r.term: r for groups in holiday_alternatives(country, calendar) for [r] in groups}


def dates_in(year, country, name):
    [holiday] = [each for each in holiday_calendar(country).holidays if each.name == name]
    return [str(day) for day in holiday.dates if str(day).startswith(year)]


def test_a_holiday_is_dated_by_its_first_day_and_never_by_its_day_in_lieu():
    assert dates_in("2021", "US", "Christmas Day") == ["2021-12-25"]
    assert np.datetime64("2021-12-24") in holiday_calendar("US").days_off
    assert dates_in("2023", "TR", "Eid al-Fitr") == ["2023-04-21"]
    assert len(dates_in("2060", "TR", "Eid al-Fitr")) == 1, "estimated dates keep the name"


def test_a_subdivision_has_its_own_days_and_a_country_its_own_weekend():
    assert dates_in("2024", "US-TX", "Texas Independence Day") == ["2024-03-02"]
    assert holiday_calendar("SA").weekend == (4, 5)


def test_months_feel_only_the_holidays_that_move_between_them():
    assert {term.partition("[")[0] for term in windows("US")} == {
        "Memorial Day",
        "Labor Day",
        "Thanksgiving Day",
    }
    assert not windows("US", Calendar(Frequency.QUARTERLY))
    assert not windows("ID", Calendar(Frequency.ANNUAL))


def test_a_window_is_shared_between_its_months():
    months = MONTHS.periods(np.array(["2023-10", "2023-11", "2024-10", "2024-11"], "datetime64[D]"))
    values = windows("IN")["Diwali[-15..-1]"].values(MONTHS, months)
    # Diwali fell on 12 November 2023 and on 31 October 2024.
    assert values[:2] - values[2:] == approx([4 / 15 - 1, 11 / 15])


@pytest.mark.parametrize(("country", "keeps"), [("HK", True), ("CN", True), ("US", False)])
def test_chinese_new_year_keeps_its_own_kind(country, keeps):
    assert keeps_chinese_new_year(country) is keeps
    assert not [term for term in windows(country) if "New Year" in term]


def test_holidays_are_seldom_found_where_there_are_none():
    each = (series_of(airline_values(180, seed), start="2005-01-01") for seed in range(30))
    assert sum(bool(select_regressors(series, ["holidays"], (), "IN")) for series in each) <= 2
