"""The cycle's forecast, carried on until it has settled at its mean."""

import math

import numpy as np

from nightcast.models.classical.outlook import Outlook, cycle_outlook
from nightcast.phrases import number_format
from nightcast.report import figures
from nightcast.report.blocks import Chart
from nightcast.report.frames import where
from nightcast.report.sections.fitted import Fitted

_Z_95 = 1.959964
_FURTHEST = 600
_SHORTEST = 24
# Settled: the forecast is within this share of the long-run spread, and so is its own spread.
_CLOSE_ENOUGH = 0.02


def settling(model: Fitted) -> Chart | None:
    """For a classical model, whose cycle is an ARMA or ARFIMA process about a trend."""
    estimates = dict(zip(model.coefficients["term"], model.coefficients["estimate"], strict=True))
    is_classical = model.subject.fits[model.name].kind in ("arma", "arfima")
    has_cycle = len(where(model.candidates, stage="trend")) and model.components["cycle"].any()
    if not (is_classical and has_cycle and estimates.get("sigma2", 0) > 0):
        return None
    cycle = model.components["cycle"].to_numpy(float, copy=True)
    outlook = cycle_outlook(estimates, cycle, _FURTHEST)
    steps, verdict = _reach(model, outlook)
    seen = model.as_series(cycle)
    dates = seen.calendar.dates(seen.future_periods(steps))
    mean = model.deviations(outlook.mean[:steps])
    margin = _Z_95 * model.deviations(np.sqrt(outlook.variance[:steps]))
    style = number_format(margin[0])
    past = seen.between(seen.last - steps)
    traces = [
        *figures.band("95% interval", dates, mean - margin, mean + margin, figures.BAND_95, style),
        figures.line("Cycle", past.dates, model.deviations(past.values), figures.ACTUAL),
        figures.line("Forecast", dates, mean, figures.PUBLISHED, yhoverformat=style),
    ]
    caption = f"{verdict} {model.deviation_units}"
    return Chart("The cycle in the long run", caption, {"": model.deviation_chart(traces)})


def _reach(model: Fitted, outlook: Outlook) -> tuple[int, str]:
    """How many periods to draw, and what they show."""
    spread = math.sqrt(outlook.long_run_variance)
    if math.isinf(spread):
        return 4 * _SHORTEST, "This cycle is not stationary, so it never settles."
    gaps = np.maximum(np.abs(outlook.mean), spread - np.sqrt(outlook.variance))
    unsettled = np.flatnonzero(gaps > _CLOSE_ENOUGH * spread)
    if not unsettled.size:
        return _SHORTEST, "The cycle's forecast is at its mean of zero from the start."
    steps = int(unsettled[-1]) + 2
    if steps > _FURTHEST:
        reach = model.subject.periods(_FURTHEST)
        return _FURTHEST, f"The cycle is so persistent that it has not settled after {reach}."
    verdict = f"It settles at its mean of zero in about {model.subject.periods(steps)}."
    return min(max(steps * 5 // 4, _SHORTEST), _FURTHEST), verdict
