"""Hong Kong C&SD's whole-table API."""

import csv

from tests.support.stand_in.messages import html_response, json_response
from tests.support.stand_in.synthetic import synthetic_values

ELECTRICITY_TABLE = "915-91201"

# The codes are JSON integers, but the total's is an empty string. The shares are made up.
USER_TYPES = {
    "": ("Total", 1),
    1: ("Domestic", 0.25),
    2: ("Commercial", 0.65),
    3: ("Industrial", 0.09),
    4: ("Street lighting", 0.01),
}


class Censtatd:
    """`tables` maps an id to its records. Electricity and gas is there from the start."""

    def __init__(self, data):
        self._data = data
        self.tables = {}

    def answer(self, request):
        if request.path != "get.php":
            return html_response("Not Found", 404)
        table = request.query.get("id")
        if table == ELECTRICITY_TABLE and table not in self.tables:
            self.tables[table] = self._electricity_and_gas()
        if table not in self.tables or request.query.get("full_series") != "1":
            status = {"name": "Fail", "code": 1, "message": ["Table ID is not defined"]}
            return json_response({"header": {"status": status}})
        header = {
            "status": {"name": "Success", "code": 0},
            "title": "Consumption of electricity and gas",
            "tablenote": ["Figures may not add up to the total."],
            "count": {"noOfRecords": len(self.tables[table])},
        }
        return json_response({"header": header, "dataSet": self.tables[table]})

    def _electricity_and_gas(self):
        electricity, gas = (
            synthetic_values(name, is_adjusted=False, start="1979-01-01")
            for name in ("electricity", "gas")
        )
        if self._data:
            file = self._data / "hk/hk_electricity_total_monthly_1979_2026.csv"
            _, *rows = csv.reader(file.read_text().splitlines())
            electricity = {date: float(value) for date, value in rows}
        records = [
            {"USER_TYPE": code, "USER_TYPEDesc": label, **record}
            for variable, values in (("ELEC_LOCAL", electricity), ("GASC_LOCAL", gas))
            for code, (label, share) in USER_TYPES.items()
            for record in _records(variable, values, share)
        ]
        not_applicable = {"figure": "", "sd_value": "-"}
        first, *exports = _records("ELE_EX_CHN", electricity, 0.02)
        return [*records, first | not_applicable, *exports]


def _records(variable, values, share):
    """Months, and mixed in with them the years that they add up to."""
    months = {date[:4] + date[5:7]: share * value for date, value in values.items()}
    years = {}
    for month, value in months.items():
        years[month[:4]] = years.get(month[:4], 0) + value
    return [
        {"freq": code, "period": period, "sv": variable, "svDesc": "Terajoule"}
        | {"figure": figure, "sd_value": ""}
        for code, figures in (("M", months), ("Y", years))
        for period, figure in figures.items()
    ]
