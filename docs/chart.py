"""Draws forecast.png, the README's chart: `python docs/chart.py`. Needs Chromium and Playwright."""

import shutil
import sys
from pathlib import Path

from playwright.sync_api import sync_playwright

from nightcast.api.arguments import one_model
from nightcast.api.forecasting import forecast_series
from nightcast.config.sources import SampleSource
from nightcast.report.fan import fan_chart
from nightcast.sources.sample import pull_sample

SIZE = {"width": 880, "height": 400}
QUIET = [
    *("--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update"),
]


def chart_html() -> str:
    [sample] = pull_sample(SampleSource(source="sample", dataset="elec_equip"))
    forecasts = forecast_series("orders", sample.series, one_model("auto", {})).table
    if forecasts["is_fallback"].any():
        sys.exit(f"The default model failed: {forecasts['note'].iloc[0]}")
    figure = fan_chart(sample.series, forecasts, sample.info.title, sample.info.units)
    return figure.update_layout(SIZE).to_html(config={"staticPlot": True})


def main() -> None:
    program = shutil.which("chromium") or sys.exit("Install Chromium, and put it on the PATH.")
    html = chart_html()
    with sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=program, args=QUIET)
        page = browser.new_page(device_scale_factor=2, offline=True)
        page.set_content(html)
        page.wait_for_selector(".trace", state="attached")
        page.locator(".plotly-graph-div").screenshot(path=Path(__file__).with_name("forecast.png"))


if __name__ == "__main__":
    main()
