"""The Hong Kong C&SD client, over HTTP."""

import json

import pytest

from nightcast.errors import SourceError, TransientSourceError
from tests.support.pulls import ELECTRICITY, by_date, pull_one
from tests.support.stand_in import faults
from tests.support.stand_in.synthetic import synthetic_values


def record(freq, period, figure, form="Level"):
    return {"freq": freq, "period": period, "sv": "V", "svDesc": form, "figure": figure}


def pull_table(stand_in, records, **filters):
    name = f"T{len(stand_in.censtatd.tables)}"
    stand_in.censtatd.tables[name] = records
    return pull_one(ELECTRICITY, table=name, variable="V", filters=filters).series


def test_the_default_is_the_monthly_total(stand_in):
    pulled = pull_one(ELECTRICITY)
    total = synthetic_values("electricity", is_adjusted=False, start="1979-01-01")
    assert by_date(pulled.series) == total
    assert pulled.info.units == "Terajoule"


def test_parts_of_a_table_share_a_download_but_a_new_run_gets_its_own(stand_in):
    total = pull_one(ELECTRICITY)
    domestic = pull_one(ELECTRICITY, filters={"user_type": "1"})
    exports = pull_one(ELECTRICITY, variable="ELE_EX_CHN")
    assert domestic.series.values == pytest.approx(0.25 * total.series.values)
    assert domestic.info.title.endswith("ELEC_LOCAL, Domestic")
    assert str(exports.series.dates[0]) == "1979-02-01"
    assert len(stand_in.requests) == 1
    pull_one(ELECTRICITY)
    assert len(stand_in.requests) == 2


def test_quarters_are_not_taken_for_months(stand_in):
    records = [record("Q", "201303", 1), record("Q", "201306", 2), record("Y", "2013", 9)]
    records += [record("M3M", "201304", 5)]
    assert by_date(pull_table(stand_in, records)) == {"2013-01-01": 1, "2013-04-01": 2}
    assert by_date(pull_table(stand_in, records, freq="Y")) == {"2013-01-01": 9}


def test_a_moving_three_months_is_preferred_to_years(stand_in):
    records = [record("Y", "2013", 9), record("M3M", "201304", 3.5), record("M3M", "201305", 3.4)]
    stand_in.censtatd.tables["JOBLESS"] = records
    pulled = pull_one(ELECTRICITY, table="JOBLESS", variable="V")
    assert by_date(pulled.series) == {"2013-04-01": 3.5, "2013-05-01": 3.4}
    assert pulled.info.title.endswith("V, moving three months")


def test_a_level_is_never_mixed_with_its_change(stand_in):
    records = [record("M", "202001", 100), record("M", "202001", 2.5, "Change")]
    with pytest.raises(SourceError, match='svDesc to one of: "Level", "Change"'):
        pull_table(stand_in, records)
    assert by_date(pull_table(stand_in, records, svDesc="change")) == {"2020-01-01": 2.5}


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"table": "1-2"}, 'refused the table "1-2" .Table ID is not defined'),
        ({"variable": "ELEC_LOCL"}, 'Did you mean "ELEC_LOCAL"'),
        ({"filters": {"USER": "1"}}, "Use: USER_TYPE"),
        ({"filters": {"USER_TYPE": "9"}}, '"1" .Domestic'),
    ],
)
def test_a_wrong_code_is_named_and_not_retried(stand_in, changes, cause):
    with pytest.raises(SourceError, match=cause) as failure:
        pull_one(ELECTRICITY, **changes)
    assert not isinstance(failure.value, TransientSourceError)


def test_fewer_records_than_promised_is_truncation(stand_in):
    reply = {"header": {"count": {"noOfRecords": 2}}, "dataSet": [record("M", "202001", 1)]}
    stand_in.inject(faults.reply(json.dumps(reply)))
    with pytest.raises(TransientSourceError, match="1 of 2 records"):
        pull_one(ELECTRICITY)


def test_html_in_a_note_does_not_make_the_reply_a_page(stand_in):
    stand_in.inject(faults.edited(lambda body: body.replace(b"Figures", b"<div>Figures")))
    assert pull_one(ELECTRICITY).info.notes.startswith("<div>Figures")


def test_recorded_reply(stand_in, shared):
    recording = shared / "data/http/csd/get_915-91201_trimmed.json"
    stand_in.inject(faults.reply(recording.read_bytes()))
    total = pull_one(ELECTRICITY).series
    assert total.n_observed == 2
    assert (by_date(total)["1979-01-01"], by_date(total)["2000-01-01"]) == (2421, 8473.1184)
    domestic = pull_one(ELECTRICITY, filters={"USER_TYPE": "1"}).series
    assert by_date(domestic) == {"1979-01-01": 7556}
