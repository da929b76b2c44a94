"""The Census Bureau's economic indicators API."""

import functools
import io
import random
import re

import pandas as pd

from tests.support.stand_in.messages import Response, html_response, json_response, text_response
from tests.support.stand_in.synthetic import UNKNOWN, synthetic_values

CENSUS_KEY = "standin0census0key0123456789abcdef012345"

_MONTHLY = (
    *("resconst", "ressales", "marts", "mrts", "m3", "advm3", "vip", "ftd", "bfs", "mtis"),
    "mhs2",
)
_QUARTERLY = ("hv", "qss", "qfr", "qtax")
_BULK_FILES = {"resconst": "RESCONST", "ressales": "RESSALES", "mrts": "MRTS", "ftd": "FTD"}
_REQUIRED = ("cell_value", "data_type_code", "category_code", "seasonally_adj", "time_slot_id")
_FILTERS = ("category_code", "data_type_code", "seasonally_adj", "error_data")
_REGIONS = ("US", "NO", "MW", "SO", "WE")
# The programs that require a `for` clause, and the places that each clause brings.
_PLACES = {
    "bfs": {"us:*": ("US",)},
    "mhs2": {"us:*": ("US", "NE", "MW", "SO", "WE")},
    "qtax": {"us:*": ("US",), "state:*": ("CA", "TX")},
}
_NOT_VARIABLES = ("get", "for", "time", "key")
_ONLY_UNADJUSTED = ("STARTS", "PERMITS", "SOLD")
_TIME = re.compile(r"from (\d{4})(-\d\d)?")


class Census:
    """Real rows for the programs that have a bulk file in `data`, and synthetic ones otherwise."""

    def __init__(self, data):
        self._data = data

    def answer(self, request):
        if request.path.endswith("_key.html"):
            return html_response(request.path.removesuffix(".html").replace("_", " ").title())
        query, program = request.query, request.path.removeprefix("timeseries/eits/")
        if query.get("key") != CENSUS_KEY:
            page = "../../invalid_key.html" if "key" in query else "../../missing_key.html"
            return Response(302, headers={"Location": page, "X-DataWebAPI-KeyError": "1"})
        if program not in (*_MONTHLY, *_QUARTERLY):
            return html_response("HTTP Status 404", 404)
        spelt = str.upper if program == "qtax" else str.lower
        fields = query.get("get", "").split(",")
        for name in (*fields, *query):
            if name not in _NOT_VARIABLES and name != spelt(name):
                return text_response(f"error: unknown variable '{name}'", 400)
        fields = [name.lower() for name in fields]
        query = {name.lower(): code for name, code in query.items()}
        if error := _mistake(program, fields, query):
            return text_response(f"error: {error}", 400)
        rows = self._rows(program, query)
        if not rows:
            return Response(204)
        # Filters come back as extra columns, even those that were asked for, and rows are unsorted.
        header = [*fields, "time", *(name for name in _FILTERS if name in query)]
        random.Random(0).shuffle(rows)
        names = [name if name == "time" else spelt(name) for name in header]
        return json_response([names, *([row[name] for name in header] for row in rows)])

    def _rows(self, program, query):
        if self._data and program in _BULK_FILES:
            table = _bulk_table(self._data / "census" / f"{_BULK_FILES[program]}-mf.csv")
        else:
            table = _synthetic_table(program, query)
        wanted = {name: query[name] for name in _FILTERS if name in query}
        if query.get("for") == "us:*" and program not in _PLACES:
            wanted["geo_level_code"] = "US"
        for name, code in wanted.items():
            table = table[table[name] == code]
        table = table[table["time"] >= query["time"].removeprefix("from ")]
        return table.assign(time_slot_id="0").to_dict("records")


def _mistake(program, fields, query):
    if program in _PLACES and query.get("for") not in _PLACES[program]:
        return "missing or unsupported 'for' argument"
    if "time" in fields:
        return "unknown variable 'time'"
    if not _TIME.fullmatch(query.get("time", "")):
        return "missing or invalid predicate: time"
    missing = [name for name in _REQUIRED if name not in (*fields, *query)]
    return f"missing required variable/predicate: {missing[0]}" if missing else None


def _synthetic_table(program, query):
    category, data_type, adjusted = (query.get(name, "") for name in _FILTERS[:3])
    exists = UNKNOWN not in category + data_type and not (
        category in _ONLY_UNADJUSTED and adjusted == "yes"
    )
    regions = _REGIONS if program in ("resconst", "ressales") else _REGIONS[:1]
    if program in _PLACES:
        regions = _PLACES[program][query["for"]]
    frequency = "Q" if program in _QUARTERLY else "M"
    rows = [
        (str(value), _period(date, frequency), category, data_type, adjusted, "no", region)
        for region in (regions if exists else ())
        for date, value in synthetic_values(
            f"{category}/{data_type}/{region}", frequency, adjusted == "yes"
        ).items()
    ]
    return pd.DataFrame(rows, columns=["cell_value", "time", *_FILTERS, "geo_level_code"])


def _period(date, frequency):
    return f"{date[:4]}-Q{(int(date[5:7]) + 2) // 3}" if frequency == "Q" else date[:7]


@functools.cache
def _bulk_table(path):
    """A bulk file's DATA block, with its indices replaced by the codes in the blocks above it."""
    blocks = dict(block.strip().partition("\n")[::2] for block in path.read_text().split("\n\n\n"))

    def codes(name):
        block = pd.read_csv(io.StringIO(blocks[name]), dtype=str, keep_default_na=False)
        return block.set_index(block.columns[0]).iloc[:, 0]

    data = pd.read_csv(io.StringIO(blocks["DATA"]), dtype=str, keep_default_na=False)
    months = pd.to_datetime(codes("TIME PERIODS"), format="%b-%Y").dt.strftime("%Y-%m")
    types = data["dt_idx"].map(codes("DATA TYPES"))
    errors = data["et_idx"].map(codes("ERROR TYPES")) if "et_idx" in data else types
    return pd.DataFrame(
        {
            "cell_value": data["val"],
            "time": data["per_idx"].map(months),
            "category_code": data["cat_idx"].map(codes("CATEGORIES")),
            "data_type_code": types.fillna(errors),
            "seasonally_adj": data["is_adj"].map({"0": "no", "1": "yes"}),
            "error_data": types.isna().map({False: "no", True: "yes"}),
            "geo_level_code": data["geo_idx"].map(codes("GEO LEVELS")),
        }
    )
