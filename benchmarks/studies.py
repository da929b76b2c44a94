"""The three published studies, as the series that their ARMA grids are fitted to."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from nightcast.arrays import Floats

_LAST_TRAINING_MONTH = "2011-12"


@dataclass(frozen=True, eq=False)
class Study:
    """A grid of every ARMA(p, q) with a mean, for p and q up to `order`."""

    values: Floats
    order: int


def load_studies(reference_data: Path) -> dict[str, Study]:
    """By their names in reference/grids.csv."""
    data = reference_data / "data"
    electricity = _training_sample(data / "hk/hk_electricity_total_monthly_1979_2026.csv")
    return {
        "housing_sa": Study(_quarterly_means(data / "fred/HOUST.csv"), 8),
        "housing_nsa": Study(_quarterly_means(data / "fred/HOUSTNSA.csv"), 8),
        "hk_electricity": Study(_without_trend_and_season(np.log(electricity)), 10),
    }


def nesting_violations(logliks: Floats, tolerance: float) -> int:
    """How many cells of a (p, q) table lie more than `tolerance` below one that they contain."""
    best_contained = np.fmax.accumulate(np.fmax.accumulate(logliks, axis=0), axis=1)
    return int(np.count_nonzero(logliks < best_contained - tolerance))


def _training_sample(path: Path) -> pd.Series:
    return pd.read_csv(path, index_col=0, parse_dates=True).iloc[:, 0][:_LAST_TRAINING_MONTH]


def _quarterly_means(path: Path) -> Floats:
    return _training_sample(path).resample("QS").mean().to_numpy()


def _without_trend_and_season(monthly: pd.Series) -> Floats:
    """The residuals from a quadratic trend with monthly dummies."""
    time = np.linspace(0, 1, len(monthly))
    columns = np.column_stack([time, time**2, np.eye(12)[monthly.index.month - 1]])
    values = monthly.to_numpy()
    return values - columns @ np.linalg.lstsq(columns, values)[0]
