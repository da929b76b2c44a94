"""The config as people type and save it."""

import datetime as dt

import pytest

from tests.support.configs import FRED_SERIES, entry_with, job_from, refusal_of

ACCENTED = '[series."Café 電"]\nsource = "fred"\nid = "UNRATE"\n'


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_any_unicode_encoding_and_line_end(tmp_path, encoding, newline):
    job = job_from(tmp_path, ACCENTED.replace("\n", newline).encode(encoding))
    assert job.series[0].name == "Café 電"


def test_a_code_page_is_refused_rather_than_guessed(tmp_path):
    message = refusal_of(tmp_path, (FRED_SERIES + "# café").encode("cp1252"))
    assert "line 4: the text is not UTF-8" in message


def test_pasted_spaces_are_plain_spaces_except_in_quotes(tmp_path):
    job = job_from(tmp_path, '[series."a\xa0b"]\n\xa0source\xa0=\u3000"ｆｒｅｄ"\nid = "GDP"')
    assert (job.series[0].name, job.series[0].source.id) == ("a\xa0b", "GDP")


@pytest.mark.parametrize(
    ("typed", "first", "last"),
    [
        *[
            (day, "2013-12-05", "2013-12-05")
            for day in ("2013-12-05", '"2013-12-05"', '"2013/12/5"', "2013-12-05T10:00:00Z")
        ],
        *[
            (month, "2012-02-01", "2012-02-29")
            for month in ("2012-02", '"2012-2"', '"2012M02"', "201202", '"Feb-2012"')
        ],
        *[
            (quarter, "2013-10-01", "2013-12-31")
            for quarter in ("2013Q4", '"2013q4"', '"2013-Q4"', '"Q4 2013"')
        ],
        ("2013", "2013-01-01", "2013-12-31"),
        ("622", "0622-01-01", "0622-12-31"),
    ],
)
def test_a_period_starts_on_its_first_day_and_ends_on_its_last(tmp_path, typed, first, last):
    shape = entry_with(tmp_path, f"start = {typed}\nend = {typed}  # comment").shape
    assert (str(shape.start), str(shape.end)) == (first, last)


@pytest.mark.parametrize(
    "typed", ['"01/02/2013"', '"2013-13"', '"2013Q5"', '"2013-02-30"', '"Foo 2013"', "2013.5"]
)
def test_an_ambiguous_or_impossible_date_is_refused(tmp_path, typed):
    assert "is not a date" in refusal_of(tmp_path, f"{FRED_SERIES}end = {typed}")


@pytest.mark.parametrize(
    ("typed", "meant"),
    [("Monthly", "monthly"), ("M", "monthly"), (" q ", "quarterly"), ("Yearly", "annual")],
)
def test_frequencies(tmp_path, typed, meant):
    assert entry_with(tmp_path, f'frequency = "{typed}"').shape.frequency == meant
    in_a_file = f'[series.x]\nsource = "file"\npath = "x.csv"\nfile_frequency = "{typed}"'
    assert job_from(tmp_path, in_a_file).series[0].source.file_frequency == meant


@pytest.mark.parametrize("typed", ["[57, 97.5]", "[0.975, 0.57]", '["57%", "97.5"]', '"57, 97.5"'])
def test_levels(tmp_path, typed):
    assert entry_with(tmp_path, f"levels = {typed}").settings.levels == (57, 97.5)


@pytest.mark.parametrize("typed", ['"1..3"', "1..3", '"1-3"', "[3, 1, 2]", '"1, 2..3"'])
def test_ranges(tmp_path, typed):
    entry = entry_with(tmp_path, f"models.arma = {{ p = {typed}, q = {typed} }}")
    assert entry.settings.models["arma"].p == entry.settings.models["arma"].q == (1, 2, 3)


def test_kinds_in_a_list_name_their_models_in_the_plain_spelling(tmp_path):
    settings = entry_with(tmp_path, 'models = ["Seasonal naive", "ETS"]\npublish = "ETS"').settings
    assert (list(settings.models), settings.publish) == (["seasonal_naive", "ets"], "ets")


def test_a_series_can_undo_a_default_window(tmp_path):
    entry = entry_with(tmp_path, 'window = "Expanding"\n[defaults]\nwindow = 60')
    assert entry.settings.window is None


def test_codes_take_the_providers_own_letter_case(tmp_path):
    text = """
        [series.retail]
        source = "Census"
        program = "MARTS"
        category = 44000
        data_type = "sm"
        adjusted = "no"
        [series.power]
        source = "censtatd"
        table = "510-60001a"
        variable = "elec_local"
        filters = { USER_TYPE = 1 }
    """
    retail, power = (entry.source for entry in job_from(tmp_path, text).series)
    assert (retail.program, retail.category, retail.data_type) == ("marts", "44000", "SM")
    assert retail.adjusted is False
    assert (power.table, power.variable) == ("510-60001A", "ELEC_LOCAL")
    assert power.filters == {"USER_TYPE": "1"}


def test_a_pulse_dated_by_a_quarter_lasts_for_all_of_it(tmp_path):
    (event,) = entry_with(tmp_path, 'events = [{ name = "strike", date = 2020Q2 }]').settings.events
    assert (event.date, event.end) == (dt.date(2020, 4, 1), dt.date(2020, 6, 30))


def test_schedules(tmp_path):
    text = FRED_SERIES + '[schedule]\ncron = "@daily"\ntimezone = "asia/hong kong"'
    schedule = job_from(tmp_path, text).schedule
    assert (schedule.cron, schedule.timezone) == ("0 0 * * *", "Asia/Hong_Kong")
