"""Whether the intervals of changes, growth rates and annual means hold, on FRED-MD.

python -m benchmarks.measures [--every 3]

There are 42 origins, eight months apart from 1990 to 2017. Each takes every Nth series, in turn.
The same forecasts are scored with their joint paths, and with paths whose errors are independent.
Interval scores are relative to the former's, as a geometric mean over the series.
"""

import argparse
from dataclasses import replace

import numpy as np
import pandas as pd

from benchmarks.reference import reference_data
from nightcast.api.inputs import to_time_series
from nightcast.evaluation.outlook import Outlook
from nightcast.information import InformationSet
from nightcast.measures import Measure
from nightcast.models.auto.model import Auto
from nightcast.models.guarded import fit_model
from nightcast.periods import Frequency

ORIGINS = pd.date_range("1990-03-01", periods=42, freq="8MS")
HORIZON = 24
BOUNDS = {"lower_95": 0.025, "lower_80": 0.1, "upper_80": 0.9, "upper_95": 0.975}


def questions(values: pd.Series, origin: pd.Timestamp) -> dict[str, tuple]:
    """Each one's measure, frequency and true values."""
    ahead = pd.date_range(origin, periods=HORIZON + 1, freq="MS")[1:]
    next_year = [pd.Timestamp(origin.year + 1, 1, 1)]
    growth = 100 * values.pct_change(12).where(values.shift(12) > 0)
    means = values.resample("YS").mean()
    return {
        "one-month changes": (Measure.CHANGE, Frequency.MONTHLY, values.diff()[ahead]),
        "yearly growth, 13-24 ahead": (Measure.GROWTH_YOY, Frequency.MONTHLY, growth[ahead[12:]]),
        "next year's mean": (Measure.LEVEL, Frequency.ANNUAL, means[next_year]),
    }


def scored(values: pd.Series, origin: pd.Timestamp) -> list[pd.DataFrame]:
    series = to_time_series(values[:origin], is_adjusted=True)
    joint = fit_model(Auto(), InformationSet(series), HORIZON).distribution
    kinds = {"joint": joint, "independent": replace(joint, covariance=lambda: np.eye(HORIZON))}
    frames = []
    for paths, distribution in kinds.items():
        outlook = Outlook(series, distribution, list(BOUNDS.values()))
        for question, (measure, frequency, truth) in questions(values, origin).items():
            found = outlook.measure(measure, frequency, "mean")
            bounds = pd.DataFrame(found.quantiles, pd.DatetimeIndex(found.dates), list(BOUNDS))
            rows = bounds.join(truth.rename("actual"), how="inner").dropna()
            frames.append(rows.assign(series=values.name, question=question, paths=paths))
    return frames


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--every", type=int, default=3)
    every = parser.parse_args().every
    path = reference_data() / "data/fredmd/2026-02-MD.csv"
    panel = pd.read_csv(path, skiprows=[1], index_col=0, parse_dates=True)
    rows = pd.concat(
        frame
        for turn, origin in enumerate(ORIGINS)
        for name in panel.columns[turn % every :: every]
        if panel[name][:origin].count() >= 120
        for frame in scored(panel[name], origin)
    )
    miss = (rows.actual - rows.actual.clip(rows.lower_95, rows.upper_95)).abs()
    rows["in_80"] = 100 * rows.actual.between(rows.lower_80, rows.upper_80)
    rows["in_95"] = 100 * (miss == 0)
    rows["score"] = rows.upper_95 - rows.lower_95 + 2 / 0.05 * miss
    table = rows.groupby(["question", "paths"])[["in_80", "in_95"]].mean()
    scores = np.log(rows.pivot_table("score", ["question", "series"], "paths")).dropna()
    table["score"] = np.exp(scores.sub(scores.joint, axis=0).groupby("question").mean()).stack()
    print(table.round(2))


if __name__ == "__main__":
    main()
