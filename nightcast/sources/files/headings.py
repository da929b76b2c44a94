"""What the headings of columns, and the labels of rows, usually mean."""

import re
from dataclasses import dataclass
from functools import lru_cache

_LONGEST = 200


def name_key(name: str) -> str:
    """A name without its case and punctuation: "Series ID" gives "seriesid"."""
    return "".join(filter(str.isalnum, name.casefold()))


@dataclass(frozen=True)
class Names:
    """The ways to name one thing, as a pattern over name keys: `"Series ID" in SERIES`."""

    pattern: str

    def __contains__(self, name: str) -> bool:
        return _matches(self.pattern, name[:_LONGEST])


@lru_cache(maxsize=16_384)
def _matches(pattern: str, name: str) -> bool:
    return re.fullmatch(pattern, name_key(name)) is not None


DATE = Names(
    "(observation|obs|sas|ref)?date|(time)?period|datetime|time(stamp)?|ds|week(ending)?"
    "|datum|zeit|fecha|p[eé]riode|日期|yearmonth|yyyymm(dd)?"
)
YEAR = Names("(fiscal|calendar)?(year|yr)|fy|yyyy|jahr|ann[eé]e|a[nñ]o|anno|jaar|年份?")
QUARTER = Names("quarter|qtr|q|quartal|trimestre")
MONTH = Names("month(no|num|number)?|mon?|mm|monat|mois|mes|mês|mese|maand|月份?")
WEEK = Names("(iso)?week(no|num|number)?|wk|kw|woche|semaine|semana")
DAY = Names("day|dd|tag|jour|d[ií]a|日")
CALENDAR = Names("|".join(names.pattern for names in (DATE, YEAR, QUARTER, MONTH, WEEK, DAY)))
PUBLICATION = Names(".*(releas|vintage|realtime|updat|publi|revis|export|retriev|download).*")
VINTAGE = Names("(data)?vintage(date)?|realtime(start)?(date)?|asof(date)?|validfrom")
RELEASE = Names("(release|publication|revision)(date)?|released|published|edition")
LAST_VINTAGE = Names("realtimeend(date)?")
DECIMAL_DATE = Names("decimal(date|year)?|(date|year)decimal")

SERIES = Names("series(id|name|code|key)?|uniqueid|itemid|variable|ticker|symbol|cdid")
SUBJECT = Names("id|name|item|product|sku|store|region|country")
IDENTIFIER = Names(".*(id|code|key)|store|shop|item|sku|product|dept|region|branch|account|group")
VALUE = Names("(obs|observation|cell|data)?value|val|y")
SDMX_VALUE = Names("obsvalue")
ROW_NUMBER = Names("|unnamed0|index|id|no|nr|row|obs|t|x|rownames")
ANNOTATION = Names("(foot)?notes?(codes)?|comments?|remarks?|flags?|(obs)?status|source")
FLAG = Names(
    "valueq|(obs|observation|conf)(flags?|status|conf|comment)\\d?(flag.*)?|flagcodes|symbol|terminated"
)
ATTRIBUTE = Names(
    "decimals|unitmult|baseper|uomid|scalarid|coordinate|dguid|columnorder|powercodecode"
    "|referenceperiod(code)?|statisti(cs|k)code"
)
LINE = Names("line(no|number|code)?")
COMPARISON = Names("(rank|share|(percent(age)?)?change|growth|diff).*")
CONTENTS = Names("index|(tableof)?contents?|toc|cover(sheet)?|notes?|about|info|summary|inhalt")
DOCUMENTATION = Names(".*(metadata|readme|licen[cs]e).*")

TITLE = Names("(series)?title")
DESCRIPTION = Names("(series)?descriptions?|libell[eé]")
PLACE = Names("country(name)?|refarea|geo")
TOPIC = Names("indicatorname|seriesname|measure|subjectdescriptor|valuevariablelabel")
UNITS = Names("(value|period)?units?|unit(of)?measure(unit)?|uom|einheit")
CURRENCY = Names("preunit")
SCALE = Names("scale|(unit)?multiplier|scalarfactor|powercode")
ADJUSTMENT = Names("(series|data)?type|sadj|(seasonal)?adjustment|seasonality")
ESTIMATES = Names("estimatesstartafter")
ASIDE = Names(
    ".*notes?|(comment|kommentar|source|quelle|methodology|timeformat|bbk).*|collection|periodunit"
    "|scale|preunit|unitmultiplier|decimals|dezimalstellen|einheit|dimension|format(der)?zeitangabe"
)
PROPERTY = Names("units?|unitofmeasure|currency|frequency|multiplier|scale|transform|factors")
SUMMARY = Names(
    r".*totals?|total.*|\d*(annual|year|yearly)?(sum|average|avg|mean|annual|half[12]|ytd|summe|gesamt)\d*"
)
