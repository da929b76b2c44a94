"""FRED's API, version 1, in XML."""

import datetime as dt
from xml.etree.ElementTree import Element, SubElement, tostring

import pandas as pd

from tests.support.stand_in.fred_series import (
    CATALOGUE,
    FOR_EVER,
    MISSING,
    FredSeries,
    load_series,
)
from tests.support.stand_in.messages import html_response, text_response
from tests.support.stand_in.synthetic import UNKNOWN

FRED_KEY = "standin0fred0key0123456789abcdef"

_MOST_VINTAGES = 2_000


class _BadRequestError(Exception):
    """FRED answers 400 to nearly everything, and only its message says why."""


class Fred:
    """`series` holds what has been published or asked for. `page_size` caps every list."""

    def __init__(self, data):
        self._data = data
        self.series = {}
        self.page_size = 100_000

    def publish(self, series_id, values, on=None, **about):
        """Release `values`, a mapping or a pandas Series by date, on the day `on` (default today).

        Other dates keep their values, and None blanks one. An id that was not published or asked
        for before starts empty; `about` gives its title, frequency ("M") and adjustment ("SA").
        """
        series = self.series.setdefault(series_id, FredSeries(**{"title": series_id, **about}))
        release = series.releases.setdefault(str(on or dt.date.today()), {})
        for date, value in values.items():
            release[str(date)[:10]] = MISSING if pd.isna(value) else str(value)

    def find(self, series_id):
        """The series as it is served."""
        if series_id not in self.series:
            if UNKNOWN in series_id or not series_id.replace("_", "").isalnum():
                raise _BadRequestError("The series does not exist.")
            self.series[series_id] = load_series(series_id, self._data)
        return self.series[series_id]

    def answer(self, request):
        endpoints = {
            "series": self._about,
            "series/observations": self._observations,
            "series/vintagedates": self._vintage_dates,
            "series/search": self._search,
        }
        if request.path not in endpoints:
            return html_response("Not Found", 404)
        try:
            if request.query.get("api_key") != FRED_KEY:
                raise _BadRequestError("The value for variable api_key is not registered.")
            return _xml(endpoints[request.path](request.query))
        except _BadRequestError as error:
            return _xml(Element("error", code="400", message=f"Bad Request.  {error}"), 400)

    def _about(self, query):
        root = Element("seriess")
        root.append(self._description(query["series_id"]))
        return root

    def _observations(self, query):
        series = self.find(query["series_id"])
        today = str(dt.date.today())
        start, end = query.get("realtime_start", today), query.get("realtime_end", today)
        if start > today or today < end < FOR_EVER:
            raise _BadRequestError("The real-time period can not be after today's date.")
        if (count := sum(start <= day <= end for day in series.releases)) > _MOST_VINTAGES:
            raise _BadRequestError(
                f"There are {count} vintage dates in the specified real-time period. This exceeds "
                f"the maximum number of vintage dates allowed ({_MOST_VINTAGES})."
            )
        rows = [
            {"realtime_start": max(first, start), "realtime_end": min(last, end)}
            | {"date": date, "value": value}
            for date, first, last, value in series.spans()
            if first <= end and last >= start
        ]
        root, page = self._page("observations", rows, query, 100_000)
        root.extend([Element("observation", row) for row in page])
        return root

    def _vintage_dates(self, query):
        days = sorted(self.find(query["series_id"]).releases)
        root, page = self._page("vintage_dates", days, query, 10_000)
        for day in page:
            SubElement(root, "vintage_date").text = day
        return root

    def _search(self, query):
        titles = {name: about[0] for name, about in CATALOGUE.items()}
        titles |= {name: series.title for name, series in self.series.items()}
        words = query.get("search_text", "").lower().split()
        found = [
            name
            for name, title in titles.items()
            if all(word in f"{name} {title}".lower() for word in words)
        ]
        root, page = self._page("seriess", found, query, 1_000)
        root.extend([self._description(name) for name in page])
        return root

    def _page(self, tag, rows, query, most):
        offset = int(query.get("offset", 0))
        limit = min(int(query.get("limit", most)), most, self.page_size)
        root = Element(tag, count=str(len(rows)), offset=str(offset), limit=str(limit))
        return root, rows[offset : offset + limit]

    def _description(self, series_id):
        series, today = self.find(series_id), str(dt.date.today())
        dates = sorted({date for values in series.releases.values() for date in values}) or [today]
        return Element(
            "series",
            id=series_id,
            realtime_start=today,
            realtime_end=today,
            title=series.title,
            observation_start=dates[0],
            observation_end=dates[-1],
            frequency_short=series.frequency,
            units="Units",
            seasonal_adjustment_short=series.adjustment,
            last_updated=f"{max(series.releases, default=today)} 07:54:01-05",
        )


def _xml(root, status=200):
    text = f'<?xml version="1.0" encoding="utf-8" ?>\n{tostring(root, encoding="unicode")}'
    return text_response(text, status, "text/xml")
