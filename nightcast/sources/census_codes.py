"""Titles and units for the common Census codes. Its replies carry neither."""

from nightcast.config.sources import CensusSource

_CATEGORIES = {
    "resconst": {
        "STARTS": "Housing starts",
        "ASTARTS": "Housing starts, annual rate",
        "PERMITS": "Building permits",
        "APERMITS": "Building permits, annual rate",
        "COMPLETIONS": "Housing completions",
        "ACOMPLETIONS": "Housing completions, annual rate",
        "UNDERCONST": "Housing under construction",
    },
    "ressales": {"SOLD": "New home sales", "ASOLD": "New home sales, annual rate"},
    "marts": {"44X72": "Retail and food services", "44000": "Retail trade"},
    "mrts": {"44X72": "Retail and food services", "44000": "Retail trade"},
    "advm3": {"MDM": "Durable goods"},
    "vip": {"XXXX": "Construction spending", "AXXXX": "Construction spending, annual rate"},
    "ftd": {"BOPGS": "Trade in goods and services"},
}
_DATA_TYPES = {
    "TOTAL": "total",
    "T": "total",
    "SINGLE": "single-family",
    "MULTI": "five units or more",
    "SM": "sales",
    "IM": "inventories",
    "NO": "new orders",
    "BAL": "balance",
    "EXP": "exports",
    "IMP": "imports",
}
_THOUSANDS = "Thousands of units"
_MILLIONS = "Millions of dollars"
_UNITS = {
    "resconst": dict.fromkeys(("TOTAL", "SINGLE", "MULTI"), _THOUSANDS),
    "ressales": {"TOTAL": _THOUSANDS, "MEDIAN": "Dollars", "AVERAG": "Dollars"},
    "marts": {"SM": _MILLIONS},
    "mrts": {"SM": _MILLIONS, "IM": _MILLIONS},
    "advm3": {"NO": _MILLIONS},
    "vip": {"T": _MILLIONS},
    "ftd": dict.fromkeys(("BAL", "EXP", "IMP"), _MILLIONS),
}


def title_of(source: CensusSource) -> str:
    """A title in words, with Census's own codes wherever they are not listed here."""
    category = _CATEGORIES.get(source.program, {}).get(source.category)
    subject = category or f"Census {source.program} {source.category}"
    measure = _DATA_TYPES.get(source.data_type, source.data_type)
    adjustment = "seasonally adjusted" if source.adjusted else "not seasonally adjusted"
    return f"{subject}: {measure}, {source.geo}, {adjustment}"


def units_of(source: CensusSource) -> str | None:
    return _UNITS.get(source.program, {}).get(source.data_type)
