import pytest

import nightcast
from nightcast.config.country import read_country
from nightcast.config.problems import Problems
from nightcast.config.resolve import resolve_series
from nightcast.errors import ConfigError
from tests.support.cases import dated, noise


@pytest.mark.parametrize(
    ("typed", "code"),
    [("us", "US"), ("USA", "US"), ("Hong Kong", "HK"), ("UK", "GB"), ("us-texas", "US-TX")],
)
def test_codes_and_names_are_read(typed, code):
    assert read_country(typed) == code


@pytest.mark.parametrize(
    ("typed", "cure"),
    [("Germny", 'Did you mean "DE"'), ("US-Texs", 'Did you mean "US-TX"'), ("XX", "such as")],
)
def test_an_unknown_country_is_refused_with_a_suggestion(typed, cure):
    with pytest.raises(ConfigError, match=f"country: .*{cure}"):
        nightcast.forecast(dated(noise(30)), country=typed)


@pytest.mark.parametrize(
    ("keys", "defaults", "country"),
    [
        ({"source": "fred", "id": "ICNSA"}, {}, "US"),
        ({"source": "fred", "id": "ICNSA"}, {"country": "CA"}, "CA"),
        ({"source": "fred", "id": "ICNSA", "country": False}, {"country": "CA"}, None),
        ({"source": "file", "path": "sales.csv"}, {}, None),
    ],
)
def test_the_source_gives_the_default(tmp_path, keys, defaults, country):
    [entry] = resolve_series({"a": keys}, defaults, tmp_path, Problems())
    assert entry.settings.country == country
