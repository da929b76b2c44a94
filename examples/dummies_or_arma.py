"""Dummies or ARMA for a fixed season?

Simulates 396 months with a deterministic season and fits each approach on the first 360. Each then
forecasts one month ahead from every later origin, with its coefficients estimated again. The
dummies are the true model. An ARMA has to learn the season from recent years, noise included.

    python examples/dummies_or_arma.py --replications 20
"""

import argparse

import numpy as np
import pandas as pd

import nightcast
from nightcast import theory

MONTHS, HELD_OUT = 396, 36
MONTHLY_MEANS = [96, 94, 98, 100, 103, 106, 108, 107, 102, 98, 93, 95]
NOISE_VARIANCE = 1.0
APPROACHES = {
    "dummies": {"seasonal": "dummies", "p": 0, "q": 0},
    "ARMA from a grid": {"seasonal": "none", "p": "0..12", "q": "0..2"},
    "AR at lag 12": {"seasonal": "none", "ar_lags": [12], "q": 0},
}


def simulate(seed: int) -> pd.Series:
    noise = theory.simulate(MONTHS, sigma2=NOISE_VARIANCE, seed=seed)
    months = pd.date_range("1990-01-01", periods=MONTHS, freq="MS")
    return pd.Series(np.resize(MONTHLY_MEANS, MONTHS) + noise, months)


def one_step_mspe(series: pd.Series, keys: dict) -> float:
    result = nightcast.forecast(
        series, horizon=1, model="arma", holdout=HELD_OUT, transform="none", trend=0, **keys
    )
    return result.accuracy.query("model == 'arma' and horizon == 1")["mspe"].item()


def compare(replications: int) -> pd.DataFrame:
    """Mean squared prediction errors, with a row for each simulated series."""
    return pd.DataFrame(
        {name: one_step_mspe(series, keys) for name, keys in APPROACHES.items()}
        for series in map(simulate, range(replications))
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--replications", type=int, default=20, help="series to simulate")
    replications = parser.parse_args().replications
    if replications < 1:
        parser.error("--replications must be at least 1")
    errors = compare(replications)
    wins = errors.eq(errors.min(axis=1), axis=0).sum()
    print(f"One-step errors on {replications} series. The true model's MSPE is {NOISE_VARIANCE:g}.")
    print(pd.DataFrame({"MSPE": errors.mean().round(3), "wins": wins}))


if __name__ == "__main__":
    main()
