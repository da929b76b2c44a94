"""Long tables, whose rows say which series they belong to."""

import pytest

from tests.support.files import lines, table

NORTH_AND_SOUTH = {"North": [1, 2, 3], "South": [4, 5, 6]}


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("series_id,date,value", "{name},2020-0{month},{value}"),
        ("DS,Y,Unique_ID", "2020-0{month},{value},{name}"),
        ("Region,Year,Month,Sales", "{name},2020,{month},{value}"),
        ("country,region,period,sales,flag", "UK,{name},2020-0{month},{value},f{month}"),
        ("series,date,value,decimals", "{name},2020-0{month},{value},0"),
        ("", "{name},2020-0{month},{value}"),
    ],
)
def test_long(files, header, row):
    rows = [
        row.format(name=name, month=month, value=values[month - 1])
        for month in (1, 2, 3)
        for name, values in NORTH_AND_SOUTH.items()
    ]
    assert files.all(lines(header, *rows)) == NORTH_AND_SOUTH


def test_long_with_each_name_only_on_its_first_row(files):
    text = "Region,Year,n|North,2018,1|,2019,2|,2020,3|South,2018,4|,2019,5|,2020,6"
    assert files.all(table(text)) == NORTH_AND_SOUTH


def test_long_series_whose_dates_do_not_overlap_are_not_joined(files):
    rows = "|North,2015,1|North,2016,2|North,2017,3|South,2018,4|South,2019,5|South,2020,6"
    for heading in ("series_id", "id", "name"):
        assert files.all(table(f"{heading},year,value{rows}")) == NORTH_AND_SOUTH


def test_long_names_stay_text(files):
    names = ["NA", "007", "7", "O'Brien; DROP", "電力"]
    rows = [f"{name},{year},1" for name in names for year in (2018, 2019, 2020)]
    assert list(files.all(lines("series_id,date,value", *rows))) == names


def test_a_label_that_could_mark_a_gap_is_no_series(files):
    rows = [f"{county},NC,{year},1" for county in ("Wake", "Dare") for year in (2018, 2019, 2020)]
    assert list(files.all(lines("county,state,year,cases", *rows))) == ["Wake", "Dare"]


def test_long_with_two_ids_and_two_values(files):
    rows = [f"{s},{i},{y},{s},9" for s in (1, 2) for i in "ab" for y in (2018, 2019, 2020)]
    text = lines("store,item,year,sold,price", *rows)
    assert list(files.all(text))[:3] == ["1 / a / sold", "1 / a / price", "1 / b / sold"]
    assert files.all(text, value_column="Sold")["2 / b"] == [2, 2, 2]
    assert "Set `value_column` to one of: 'store'" in files.refusal(text, value_column="cost")


def test_ids_that_look_like_values_need_id_column(files):
    text = lines("zone,year,value", *(f"{z},{y},{z}" for z in (7, 8) for y in (2018, 2019, 2020)))
    assert "`id_column`" in files.refusal(text, column="value")
    assert files.all(text, id_column="zone") == {"7": [7, 7, 7], "8": [8, 8, 8]}


def test_a_long_row_without_a_name_is_reported(files):
    found = files.all(table("series,year,value|a,2017,1|,2018,2|a,2019,3|a,2020,4"))
    assert found["a"] == [1, None, 3, 4]
    assert "line 3 names no series" in found["(no name)"]


def test_a_flag_on_a_repeated_date_does_not_make_a_second_series(files):
    text = "date,n,kind|2020-01,1,final|2020-02,2,final|2020-02,3,draft|2020-03,4,draft"
    assert "2020-02-01 is repeated" in files.refusal(table(text))


def test_each_series_of_a_long_file_has_its_own_frequency(files):
    rows = [f"m,2020-{month:02},1" for month in range(1, 13)]
    rows += [f"a,{year},2" for year in (2018, 2019, 2020)] + ["m,2020,12", "Total,,18"]
    assert files.all(lines("series,date,value", *rows)) == {"m": [1] * 12, "a": [2] * 3}


@pytest.mark.parametrize("row", [0, 1, 2])
def test_a_bad_date_in_a_long_file_spoils_only_its_series(files, row):
    bad = ["b,2020-01,1", "b,2020-02,2", "b,2020-03,3"]
    bad[row] = "b,2020-13,9"
    good = ["a,2020-01,1.5", "a,2020-02,2.5", "a,2020-03,3.5"]
    found = files.all(lines("series,date,value", bad[0], *good, *bad[1:]))
    assert found["a"] == [1.5, 2.5, 3.5]
    assert "'2020-13' on line" in found["b"]


def test_series_called_m1_and_m2_are_not_months(files):
    rows = [f"M{n},{year},{n}" for n in (1, 2) for year in (2018, 2019, 2020)]
    expected = {"M1": [1, 1, 1], "M2": [2, 2, 2]}
    assert files.all(lines("series_id,year,value", *rows)) == expected
    assert files.all(lines("money,year,value", *rows), id_column="money") == expected


def test_ids_typed_in_two_ways_are_one_series_unless_they_share_a_date(files):
    text = table("series,year,value|Big shop,2018,1|big\xa0shop,2019,2|Big  Shop,2020,3")
    assert files.all(text) == {"Big shop": [1, 2, 3]}
    rows = [f"{name},{year},1" for name in "aA" for year in (2018, 2019, 2020)]
    assert list(files.all(lines("series,year,value", *rows))) == ["a", "A"]
