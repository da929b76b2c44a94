"""The whole default job on one worker, beside one AutoARIMA fit a series by statsforecast.

python -m benchmarks.default_job        on the census panel, from NIGHTCAST_TEST_DATA
"""

import argparse
import tempfile
from pathlib import Path

from benchmarks.panels import horizon_of, tuning_panel, write_panel_job
from benchmarks.peer_environment import add_peer_option, peer_python, run_script
from benchmarks.workload import measure_run, warm_up


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_peer_option(parser)
    options = parser.parse_args()
    panel, python = tuning_panel("census"), peer_python(options.peer_environment)
    series = [rows.value.tolist() for _, rows in panel[~panel.is_test].groupby("series_id")]

    with tempfile.TemporaryDirectory() as folder:
        warm_up(Path(folder), None)
        ours = measure_run(write_panel_job(Path(folder), panel), "--workers", "1").seconds
    request = {"series": series, "horizon": horizon_of(panel)}
    theirs = run_script(python, Path(__file__).with_name("peer_auto_arima.py"), request)["seconds"]
    print(f"{len(series)} series, in wall seconds a series")
    print(f"nightcast run, with start-up, backtest and publishing: {ours / len(series):.2f}")
    print(f"statsforecast's AutoARIMA, one fit: {theirs / len(series):.2f}")
    print(f"ratio: {ours / theirs:.3f}")


if __name__ == "__main__":
    main()
