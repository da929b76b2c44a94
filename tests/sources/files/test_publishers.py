"""The publishers' layouts, in small made-up files."""

from tests.support.files import lines, monthly

BULK = lines(
    *("CATEGORIES", "cat_idx,cat_code,cat_desc,cat_indent", '1,HATS,"Hats, all",0', ""),
    *("DATA TYPES", "dt_idx,dt_code,dt_desc,dt_unit", "1,SM,Sales,MLN$", ""),
    *("ERROR TYPES", "et_idx,err_code,err_desc,err_unit", "1,E_SM,CV of Sales,PCT", ""),
    *("GEO LEVELS", "geo_idx,geo_code,geo_desc", "1,US,U.S. Total", ""),
    *("TIME PERIODS", "per_idx,per_name", "5,Q4-2019", "6,Q1-2020", "7,Q2-2020", ""),
    *("NOTES", '""', "", "DATA UPDATED ON", "Monday, 05-Oct-20 07:30:56 EDT", ""),
    *("DATA", "per_idx,cat_idx,dt_idx,et_idx,geo_idx,is_adj,val"),
    *("5,1,1,0,1,0,10", "6,1,1,0,1,0,(S)", "7,1,1,0,1,0,30"),
    *("5,1,1,0,1,1,11", "6,1,1,0,1,1,21", "7,1,1,0,1,1,31"),
    *("5,1,0,1,1,0,0.5", "6,1,0,1,1,0,0.5", "7,1,0,1,1,0,0.5"),
)


def summary(pulled):
    return pulled.name, pulled.info.title, pulled.info.units, pulled.series.is_adjusted


def test_a_census_bulk_file(files):
    assert files.all(BULK) == {"HATS_SM_US_NSA": [10, None, 30], "HATS_SM_US_SA": [11, 21, 31]}
    pulled = files.one(BULK, column="hats_sm_us_sa")
    assert summary(pulled)[1:] == ("Hats, all: Sales, U.S. Total", "Millions of dollars", True)
    assert (pulled.series.frequency, str(pulled.series.dates[0])) == ("quarterly", "2019-10-01")


def test_a_damaged_census_bulk_file(files):
    assert "without its DATA section" in files.refusal(BULK[: BULK.index("NOTES")])
    assert "per_idx '6', which it does not define" in files.refusal(BULK.replace("6,Q1-2020", ""))


def test_a_key_for_other_layouts_is_refused_for_a_census_bulk_file(files):
    assert "`id_column` does not apply" in files.refusal(BULK, id_column="cat_idx")


def test_a_census_title_block(files):
    block = lines(
        "U.S. Census Bureau",
        "Source: A survey",
        '"Hats, all: U.S. Total"',
        "Not Seasonally Adjusted Sales - Monthly [Dollars]",
        "",
    )
    pulled = files.one(block + monthly([1, 2, 3], "Period,Value"))
    assert summary(pulled) == ("Value", "Hats, all: U.S. Total", "Dollars", False)


def test_freds_text_layout(files):
    block = lines(
        "Title:               Price of Hats",
        "Series ID:           HATS",
        "Seasonal Adjustment: Seasonally Adjusted",
        "Units:               Percent",
        "Date Range:          2020-01-01 to 2020-03-01",
        "Notes:               Until 2019 it was not seasonally adjusted.",
        "",
    )
    text = block + monthly([1, ".", 3], "DATE,VALUE", "  ")
    assert summary(files.one(text)) == ("HATS", "Price of Hats", "Percent", True)
    assert files.values(text, column="VALUE") == [1, None, 3]


def test_freds_captions_beside_each_id(files):
    block = lines(
        'HATS,"Hats, Felt, Thousands of Units, Monthly, Seasonally Adjusted Annual Rate"',
        'CAPS,"Caps, Percent, Monthly, Not Seasonally Adjusted"',
        "",
    )
    text = block + monthly(["1,4", "2,5", "3,6"], "observation_date,HATS,CAPS")
    assert summary(files.one(text, column="HATS"))[1:] == ("Hats, Felt", "Thousands of Units", True)
    assert summary(files.one(text, column="CAPS"))[1:] == ("Caps", "Percent", False)


def test_fred_qds_extra_rows(files):
    rows = ("3/1/1959,1,4", "6/1/1959,2,5", "9/1/1959,3,", ",,")
    text = lines("sasdate,A,B", "factors,0,1", "transform,5,2", *rows)
    assert files.all(text) == {"A": [1, 2, 3], "B": [4, 5]}
    assert files.outline(text, column="A")[:2] == ("quarterly", "1959-01-01")
