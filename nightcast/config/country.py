"""Reads the `country` key."""

import re

from nightcast.config.spelling import nearest, plain_word, shown, suggestion

# Most of what these sources publish is about their own country.
SOURCE_COUNTRIES = {"fred": "US", "census": "US", "censtatd": "HK"}


def read_country(value: object) -> str | None:
    """An ISO 3166 code, such as "US" or "US-TX", from a code or a name. False is no country."""
    if value is None or value is False or plain_word(value) == "none":
        return None
    from holidays import country_holidays
    from holidays.registry import COUNTRIES

    # The registry has each country's name in Python, and then its codes, the two-letter one first.
    codes = {word.upper(): entry[1] for entry in COUNTRIES.values() for word in entry}
    if (name := re.sub(r"[\s_-]", "", str(value)).upper()) in codes:
        return str(codes[name])
    word, _, place = (part.strip() for part in str(value).upper().partition("-"))
    if word not in codes:
        match = isinstance(value, str) and (nearest(name, codes) or nearest(word, codes))
        cure = (
            f'Did you mean "{codes[match]}"?' if match else 'Give a code such as "US" or "US-TX".'
        )
        raise ValueError(f"no holidays are known for {shown(value)}. {cure}")
    code, calendar = codes[word], country_holidays(codes[word])
    places = {each: each for each in calendar.subdivisions} | calendar.subdivisions_aliases
    if found := {name.upper(): each for name, each in places.items()}.get(place):
        return f"{code}-{found}"
    options = [f"{code}-{each}" for each in calendar.subdivisions] or [code]
    match = nearest(place, calendar.subdivisions_aliases)
    cure = suggestion(f"{code}-{places[match] if match else place}", options)
    raise ValueError(f"{code} has no subdivision {shown(place)}. {cure}")
