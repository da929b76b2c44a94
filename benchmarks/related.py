"""What related series buy and cost, with each FRED-MD series a target and the rest related.

python -m benchmarks.related accuracy    MAE over plain `auto`'s, and that with noise as related
python -m benchmarks.related cost        a run with backtests, with and without related series
"""

import argparse
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.reference import reference_data
from benchmarks.workload import measure_run, warm_up
from nightcast.information import InformationSet
from nightcast.models.auto.model import Auto
from nightcast.models.related.combination import RelatedFit
from nightcast.series import TimeSeries
from nightcast.sources.assembly import assemble

# Every second year, in a month that rotates, and a few more.
_YEARS = (*range(1989, 1998, 2), *range(1998, 2019, 2), 2022)
_ORIGINS = [
    *(pd.Period(f"{year}-{(5 * count + 2) % 12 + 1}") for count, year in enumerate(_YEARS)),
    *(pd.Period(f"{year}-1") for year in (2002, 2012, 2022, 2024)),
]
_HORIZON = 24
_FEWEST_MONTHS = 61
_NOISE_SERIES = 50
# With noise no two targets share a fit, so each is taken at one origin in this many.
_NOISE_EVERY = 21


def fred_md() -> pd.DataFrame:
    path = reference_data() / "data" / "fredmd" / "2026-02-MD.csv"
    frame = pd.read_csv(path, skiprows=[1], index_col=0)
    return frame.set_axis(pd.to_datetime(frame.index).rename("date"))


def noise_beside(target: TimeSeries, random: np.random.Generator) -> dict[str, TimeSeries]:
    """White noise and random walks, half of each out a month sooner than the target."""
    draws = random.normal(size=(_NOISE_SERIES, len(target) + 1))
    draws[::2] = draws[::2].cumsum(axis=1)
    return {
        str(n): target.with_values(row[: len(target) + n // 2 % 2]) for n, row in enumerate(draws)
    }


def errors() -> pd.DataFrame:
    whole = {name: assemble(s.index, s) for name, s in fred_md().items()}
    random, frames = np.random.default_rng(0), []
    for count, origin in enumerate(_ORIGINS):
        stood = {name: one.between(last=origin.ordinal).trimmed() for name, one in whole.items()}
        stood = {name: one for name, one in stood.items() if len(one) > _FEWEST_MONTHS}
        for place, (name, target) in enumerate(stood.items()):
            known = InformationSet(target, related={k: v for k, v in stood.items() if k != name})
            fits = {"related": Auto().fit(known)}
            fits["alone"] = plain = fits["related"].plain
            if (count + place) % _NOISE_EVERY == 0:
                noisy = replace(known, related=noise_beside(target, random))
                fits["noise"] = RelatedFit.around(Auto(), plain, noisy)
            actuals = whole[name].at(target.future_periods(_HORIZON))
            row = {"series": name, "origin": origin, "ahead": np.arange(1, _HORIZON + 1)}
            for kind, fit in fits.items():
                forecast = fit.predict(_HORIZON)
                row[kind] = np.abs(forecast.median - actuals)
                lower, upper = forecast.interval(80)
                row[f"{kind} in 80%"] = 100.0 * ((lower <= actuals) & (actuals <= upper))
            frames.append(pd.DataFrame(row))
    return pd.concat(frames, ignore_index=True).dropna(subset="alone")


def accuracy() -> None:
    rows = errors()
    by_series = rows.groupby(["series", "ahead"])
    unit = by_series.alone.transform("mean")
    scaled = rows[["related", "noise", "alone"]].div(unit, axis=0)
    ratios = by_series.related.mean() / by_series.alone.mean()
    spans = {"1": [1], "3": [3], "6": [6], "1 to 6": range(1, 7), "12": [12], "24": [24]}
    table = {}
    for label, span in spans.items():
        is_in = rows.ahead.isin(span)
        noisy = scaled[is_in].dropna(subset="noise").mean()
        table[label] = {
            "geometric mean": np.exp(np.log(ratios[ratios.index.isin(span, "ahead")]).mean()),
            "mean": scaled.related[is_in].mean(),
            "noise": noisy.noise / noisy.alone,
            **rows.loc[is_in, ["related in 80%", "alone in 80%"]].mean(),
        }
    print("MAE over plain auto's, averaged over series, by months ahead")
    print(pd.DataFrame(table).T.round(3))


def cost() -> None:
    config = '[series.panel]\nsource = "file"\npath = "md.csv"\ncolumn = "*"\nstale_after = 1000\n'
    with tempfile.TemporaryDirectory() as scratch:
        warm_up(Path(scratch), None)
        costs = []
        for name, keys in (("alone", ""), ("related", 'related = "*"\n')):
            folder = Path(scratch, name)
            folder.mkdir()
            fred_md().to_csv(folder / "md.csv")
            (folder / "nightcast.toml").write_text(config + keys)
            costs.append(measure_run(folder / "nightcast.toml"))
            print(f"{name}: {costs[-1]}", flush=True)
    print(f"{costs[1].cpu_seconds / costs[0].cpu_seconds:.2f} times the CPU")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    measures = {"accuracy": accuracy, "cost": cost}
    parser.add_argument("measure", choices=measures)
    measures[parser.parse_args().measure]()


if __name__ == "__main__":
    main()
