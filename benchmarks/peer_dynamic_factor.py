"""GDP nowcasts beside those of statsmodels' DynamicFactorMQ, on the same real-time inputs.

python -m benchmarks.peer_dynamic_factor [--every N] [--apart FIRST LAST]

The peer gets the same 35 years, as changes or growth rates by Nightcast's choice, with values
beyond ten interquartile ranges removed. Its settings are its defaults.
"""

import argparse
import time
import warnings

import numpy as np
import pandas as pd
from statsmodels.tsa.statespace.dynamic_factor_mq import DynamicFactorMQ

from benchmarks.nowcasts import actual, as_it_stood, cases, information
from nightcast.models.auto.model import Auto
from nightcast.models.transform import choose_transform
from nightcast.series import TimeSeries

_YEARS = 35


def ours(stood: dict[str, TimeSeries], _: pd.Period) -> float:
    level = Auto().fit(information("GDP", stood)).predict(1).median[0]
    return float(np.log(level / stood["GDP"].values[-1]))


def peers(stood: dict[str, TimeSeries], quarter: pd.Period) -> float:
    start = (quarter - 4 * _YEARS).start_time
    changes = {
        name: pd.Series(choose_transform(one, "auto").apply(one).values, one.dates).diff()[start:]
        for name, one in stood.items()
        if name != "GDP"
    }
    monthly = pd.DataFrame(changes).dropna(axis=1, thresh=24).to_period("M")
    reach = 10 * (monthly.quantile(0.75) - monthly.quantile(0.25))
    monthly = monthly.mask((monthly - monthly.median()).abs() > reach)
    growth = pd.Series(np.log(stood["GDP"].values), stood["GDP"].dates).diff()[start:]
    with warnings.catch_warnings(action="ignore"):
        model = DynamicFactorMQ(monthly, endog_quarterly=growth.to_period("Q").to_frame("GDP"))
        month = quarter.asfreq("M")
        return float(model.fit(disp=False).predict(month, month)["GDP"].iloc[0])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--every", type=int, default=7, help="take every Nth survey")
    parser.add_argument("--apart", nargs=2, type=pd.Period, help="quarters to leave out")
    options = parser.parse_args()
    quarters = sorted(map(pd.Period, set(cases().query("timing == 'survey'").quarter)))
    if options.apart:
        quarters = [q for q in quarters if not options.apart[0] <= q <= options.apart[1]]
    Auto().fit(information("GDP", {"GDP": as_it_stood("survey", quarters[0])["GDP"]}))  # compiles
    rows = []
    for quarter in quarters[:: options.every]:
        stood, truth = as_it_stood("survey", quarter), actual("GDP", quarter)
        if stood is None or np.isnan(truth):
            continue
        for name, nowcast in (("Nightcast", ours), ("DynamicFactorMQ", peers)):
            start = time.process_time()
            error = 100 * np.expm1(4 * nowcast(stood, quarter)) - truth
            rows.append((name, error**2, time.process_time() - start))
            print(f"{quarter} {name}: error {error:.2f}, {rows[-1][2]:.1f} s CPU", flush=True)
    means = pd.DataFrame(rows, columns=["model", "rmse", "cpu_seconds"]).groupby("model").mean()
    print(means.assign(rmse=np.sqrt(means.rmse)).round(2))


if __name__ == "__main__":
    main()
