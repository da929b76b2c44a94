"""fredapi, hardened.

As shipped it has no timeout or pacing, drops the HTTP status, ignores the count of a partial
reply and leaves the key in its exceptions. All of its calls pass through one private method,
which is replaced here; the pinned version and the tests keep that safe.
"""

import datetime as dt
import re
from collections.abc import Mapping
from contextlib import suppress
from http import HTTPStatus
from urllib.parse import parse_qsl, urlsplit
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from fredapi import Fred

from nightcast.errors import SourceError
from nightcast.sources.download import Reply
from nightcast.sources.keys import FRED_KEY
from nightcast.sources.provider import Provider

# FRED allows two requests a second. The margin is for one that is delayed on its way.
FRED = Provider(
    "FRED", "NIGHTCAST_FRED", "https://api.stlouisfed.org/fred", per_minute=100, key=FRED_KEY
)
MAX_ROWS = 2_000_000

_ROOT_TAGS = {
    "series": "seriess",
    "series/search": "seriess",
    "series/observations": "observations",
    "series/vintagedates": "vintage_dates",
}
_PAGED = ("series/observations", "series/vintagedates")


class FredClient(Fred):  # type: ignore[misc]
    """fredapi's client, with Nightcast's transport."""

    root_url = ""

    def __init__(self) -> None:
        """Skips fredapi's constructor, which can replace urllib's opener for the whole process."""

    def get_validity_spans(self, series_id: str, first: str, last: str) -> list[Mapping[str, str]]:
        """Like `get_series_all_releases`, which leaves out the day that a value ceased to hold."""
        query = {"series_id": series_id, "realtime_start": first, "realtime_end": last}
        return [row.attrib for row in _all_pages("series/observations", query)]

    def _Fred__fetch_data(self, url: str) -> Element:  # noqa: N802
        address = urlsplit(url)
        path, query = address.path.strip("/"), dict(parse_qsl(address.query))
        return _all_pages(path, query) if path in _PAGED else _page(path, query)

    def _parse(self, date_str: str | None, format: str | None = None) -> dt.date | None:
        """fredapi asks pandas for each date, which takes seconds on a daily series."""
        return None if date_str is None else dt.date.fromisoformat(date_str.strip()[:10])


def no_vintages(series_id: str) -> SourceError:
    return SourceError(f"ALFRED has no vintages of {series_id}. Remove `vintages = true`.")


def _all_pages(path: str, query: Mapping[str, str]) -> Element:
    whole = _page(path, query)
    count = int(whole.get("count", len(whole)))
    if count > MAX_ROWS:
        raise SourceError(f"FRED has {count:,} rows for this request; the limit is {MAX_ROWS:,}.")
    while len(whole) < count:
        offset = str(len(whole))
        page = _page(path, {**query, "offset": offset})
        if not len(page) or page.get("offset", offset) != offset or page.get("count") != str(count):
            raise FRED.truncated(f"it has {len(whole):,} of {count:,} rows")
        whole.extend(page)
    return whole


def _page(path: str, query: Mapping[str, str]) -> Element:
    reply = FRED.get(path, query)
    if reply.status in (HTTPStatus.BAD_REQUEST, HTTPStatus.NOT_FOUND):
        _raise_refusal(reply, query.get("series_id"))
    root = _xml(reply)
    if root.tag != _ROOT_TAGS[path]:
        raise FRED.garbled(f"an unexpected reply ({FRED.excerpt(root.get('message', root.tag))})")
    return root


def _raise_refusal(reply: Reply, series_id: str | None) -> None:
    """Raise for the refusals that have a cure. FRED tells them apart only by their message."""
    text = "" if reply.is_html else reply.text
    if re.search(r"api_key(?![=%])", text):  # named in a sentence, not quoted in an address
        raise SourceError(f"FRED rejected the API key. {FRED_KEY.cure}")
    if series_id and "ALFRED" in text:
        raise no_vintages(series_id)
    if series_id and ("does not exist" in text or (text and reply.status == HTTPStatus.NOT_FOUND)):
        raise SourceError(
            f"FRED says that the series {series_id} does not exist. "
            "Find its id with `nightcast search WORDS`."
        )


def _xml(reply: Reply) -> Element:
    body = FRED.data(reply)
    with suppress(ElementTree.ParseError, LookupError, ValueError):  # the last two: a bad encoding
        return ElementTree.fromstring(body)
    if reply.opening.startswith("<"):
        raise FRED.truncated("its XML breaks off")
    raise FRED.garbled(f"something other than XML ({FRED.excerpt(reply.text)})")
