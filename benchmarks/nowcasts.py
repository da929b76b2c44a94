"""Real-time forecasts of US series beside the professionals', from the vintages of the day.

python -m benchmarks.nowcasts --apart FIRST LAST

`survey` cases stand at mid-quarter, beside the Survey of Professional Forecasters. `eve` cases
stand on the day before GDP's first release, beside GDPNow. Forecasts made in or for the quarters
FIRST to LAST are scored apart.
"""

import argparse
from functools import cache

import numpy as np
import pandas as pd

from benchmarks.reference import reference_data
from nightcast.information import InformationSet
from nightcast.models.auto.model import Auto
from nightcast.series import TimeSeries
from nightcast.sources.assembly import assemble

# By prefix. Labour and market data are out by mid-quarter; income and spending come with GDP.
_PROMPT = (
    *("CLF", "CE16", "UNRATE", "UEMP", "CLAIMS", "PAYEMS", "US", "CES", "MANEMP", "DMANEMP"),
    *("NDMANEMP", "SRVPRD", "AW", "FEDFUNDS", "CP3M", "COMPAPFF", "TB", "GS", "T1", "T5"),
    *("TWEX", "EX", "OIL"),
)
_WITH_GDP = ("RPI", "W875", "DPCERA", "PCEPI", "DDUR", "DNDG", "DSER", "M2REAL")
_PATHS = 2000


def cases() -> pd.DataFrame:
    return pd.read_csv(reference_data() / "realtime" / "professional.csv")


@cache
def _rows() -> pd.DataFrame:
    files = (reference_data() / "realtime" / f"{name}.parquet" for name in ("gdp", "monthly"))
    rows = pd.concat(map(pd.read_parquet, files))
    return rows.astype({"date": "M8[s]", "vintage": "M8[s]", "series_id": "category"})


@cache
def vintage(month: pd.Period) -> dict[str, TimeSeries]:
    rows = _rows()[_rows().vintage <= month.end_time]
    rows = rows.drop_duplicates(["series_id", "date"], keep="last").dropna()
    return {name: assemble(part.date, part.value) for name, part in rows.groupby("series_id")}


def as_it_stood(timing: str, quarter: pd.Period) -> dict[str, TimeSeries] | None:
    """None if the GDP of the quarter before was late."""
    month = quarter.asfreq("M", "start") + (1 if timing == "survey" else 3)
    stood = {}
    for name, series in vintage(month).items():
        is_out = name.startswith(_PROMPT) if timing == "survey" else not name.startswith(_WITH_GDP)
        last = quarter.ordinal - 1 if name == "GDP" else month.ordinal - (1 if is_out else 2)
        stood[name] = series.between(last=last).trimmed()
    return stood if stood["GDP"].last == quarter.ordinal - 1 else None


def surveyed(name: str, series: TimeSeries, ahead: np.ndarray, quarter: pd.Period) -> np.ndarray:
    """The survey's measure of `quarter`, for each row of values that continue the series."""
    width = 1 if name == "GDP" else 3
    values = np.hstack((np.tile(series.values, (len(ahead), 1)), ahead))
    start = (quarter.ordinal - 1) * width - series.first
    if start + 2 * width > values.shape[1]:
        return np.full(len(ahead), np.nan)
    before, now = values[:, start : start + 2 * width].reshape(-1, 2, width).mean(axis=2).T
    with np.errstate(all="ignore"):  # a path may reach zero
        growth = 100 * ((now / before) ** (1 if name == "HOUST" else 4) - 1)
    return now if name == "UNRATE" else growth


def actual(name: str, quarter: pd.Period) -> float:
    """As known in the middle of the next quarter."""
    series = vintage(quarter.asfreq("M", "start") + 4)[name]
    return float(surveyed(name, series, np.empty((1, 0)), quarter)[0])


def information(name: str, stood: dict[str, TimeSeries]) -> InformationSet:
    return InformationSet(stood[name], related={k: v for k, v in stood.items() if k != name})


def forecasts() -> pd.DataFrame:
    rows = []
    for (timing, label), of_the_day in cases().groupby(["timing", "quarter"]):
        if (stood := as_it_stood(timing, pd.Period(label))) is None:
            continue
        for name, asked in of_the_day.groupby("series_id"):
            fit, horizon = Auto().fit(information(name, stood)), 5 if name == "GDP" else 18
            forecast = fit.predict(horizon)
            medians = forecast.median, fit.plain.predict(horizon).median
            ahead = np.vstack((*medians, forecast.paths(_PATHS)))
            for row in asked.to_dict("records"):
                aim = pd.Period(label) + row["ahead"]
                values, truth = surveyed(name, stood[name], ahead, aim), actual(name, aim)
                numbers = {"related": values[0], "alone": values[1], "actual": truth}
                rows.append(row | numbers | {"rank": np.mean(values[2:] < truth)})
    return pd.DataFrame(rows).dropna(subset="actual")


def report(rows: pd.DataFrame) -> None:
    squares = rows[["related", "alone", "professional"]].sub(rows.actual, axis=0) ** 2
    logs = np.log(squares.groupby([rows.timing, rows.series_id, rows.ahead]).mean()) / 2
    logs = logs[["related", "alone"]].sub(logs.professional, axis=0)
    survey = logs.loc["survey"]
    headline = {
        "survey, all": survey.mean(),
        "survey, this quarter": survey.xs(0, level="ahead").mean(),
        "survey, GDP this quarter": survey.loc["GDP", 0],
        "eve of release, GDP": logs.loc["eve"].mean(),
    }
    print(
        np.exp(pd.DataFrame(headline).T).round(3),
        np.exp(survey.related).unstack().round(2),
        sep="\n",
    )
    asked = rows[rows.timing == "survey"]
    distance = (asked["rank"] - 0.5).abs()
    inside = pd.DataFrame({f"in {level}%": distance <= level / 200 for level in (80, 95)})
    coverage = inside.groupby(asked.series_id).mean()
    coverage.loc["all"] = inside.mean()
    print((100 * coverage).round(1))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--apart", nargs=2, type=pd.Period, metavar=("FIRST", "LAST"), required=True
    )
    first, last = parser.parse_args().apart
    rows = forecasts()
    made = rows.quarter.map(pd.Period)
    is_apart = made.between(first, last) | (made + rows.ahead).between(first, last)
    for flag, part in rows.groupby(is_apart):
        print(f"\nRMSE over the professionals', {'in' if flag else 'outside'} {first} to {last}")
        report(part)


if __name__ == "__main__":
    main()
