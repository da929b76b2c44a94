"""Turns fits and backtests into rows of the result tables, all but the model's name."""

from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np
from scipy import special

from nightcast.arrays import Floats
from nightcast.errors import NUMERICAL_FAILURES
from nightcast.evaluation import scores
from nightcast.evaluation.backtest import FORECAST_NUMBERS, Backtest, forecast_numbers
from nightcast.evaluation.correlograms import correlogram
from nightcast.evaluation.significance import has_enough_origins
from nightcast.information import InformationSet
from nightcast.models.details import Candidate, Coefficient, Details, Effect, MemberSummary
from nightcast.models.fit import join_notes
from nightcast.models.guarded import GuardedFit
from nightcast.models.seasonality import season_length
from nightcast.models.transform import Transform
from nightcast.series import TimeSeries
from nightcast.tables import Block

_HOLIDAY = "no value is expected on this day, as this holiday has had none"


@dataclass
class ModelRows:
    """One model's blocks, each with the name of its table. `note` joins their notes."""

    name: str
    note: str | None
    blocks: list[tuple[str, Block]] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def add_refusal(self, sample: str, series: TimeSeries, cause: str) -> None:
        row = {"sample": sample, "status": "failed", "note": cause, "n": series.n_observed}
        self.blocks.append(("models", row))

    def add_forecast(self, fit: GuardedFit, levels: Sequence[float], is_published: bool) -> None:
        self.blocks.append(("model_forecasts", forecast_rows(fit, self.note)))
        self.blocks += [("forecast_intervals", interval_rows(fit, level)) for level in levels]
        if details := self._add_fit("full", fit):
            self.blocks += decomposition_rows(fit, details).items()
        if is_published and (label := fit.label).is_fallback:
            fallback = f"fell back to {label.specification}: {label.note}"
            self.warnings.append(f"model {self.name} {fallback}.")

    def add_backtest(
        self, test: Backtest, benchmark: Backtest, simple: Sequence[Floats], today: InformationSet
    ) -> None:
        if test.training:
            self._add_fit("training", test.training)
        else:
            self.add_refusal("training", test.origins[0].known.series, test.refusals[0])
        note = join_notes(self.note, *_backtest_caveats(test, today))
        self.blocks.append(("backtests", _backtest_rows(test)))
        self.blocks.append(("accuracy", _accuracy_rows(test, benchmark, simple, note)))
        if test.refusals:
            self.warnings.append(
                f"model {self.name} has no forecast at {len(test.refusals)} of "
                f"{len(test.origins)} origins: {test.refusals[0]}"
            )

    def _add_fit(self, sample: str, fit: GuardedFit) -> Details | None:
        details = None
        try:
            details = fit.details()
        except NUMERICAL_FAILURES as error:  # the forecast stands without them
            self.warnings.append(
                f"model {self.name} has no details on the {sample} sample: {error}"
            )
        blocks = estimate_rows(details) if details else {}
        blocks["models"] = _fit_row(fit, details, self.note)
        self.blocks += [(table, {**block, "sample": sample}) for table, block in blocks.items()]
        return details


def forecast_rows(fit: GuardedFit, note: str | None) -> Block:
    series, label, gaps = fit.series, fit.label, fit.gaps
    steps = gaps.is_listed.nonzero()[0]
    note = join_notes(label.note, gaps.note, note)
    notes = np.array([note, join_notes(note, _HOLIDAY)], object)
    numbers = forecast_numbers(fit.distribution)[:, steps]
    return dict(zip(FORECAST_NUMBERS, numbers, strict=True)) | {
        "origin_date": series.calendar.dates(series.last)[()],
        "target_date": series.calendar.dates(series.last + 1 + steps),
        "horizon": steps + 1,
        "specification": label.specification,
        "is_fallback": label.is_fallback,
        "note": notes[gaps.is_holiday[steps].astype(int)],
    }


def interval_rows(fit: GuardedFit, level: float) -> Block:
    lower, upper = fit.distribution.interval(level)
    steps = fit.gaps.is_listed.nonzero()[0]
    dates = fit.series.calendar.dates(fit.series.last + 1 + steps)
    return {"target_date": dates, "level": level, "lower": lower[steps], "upper": upper[steps]}


def _fit_row(fit: GuardedFit, details: Details | None, note: str | None) -> Block:
    label = fit.label
    row = {
        "specification": label.specification,
        "transform": fit.distribution.transform.value,
        "status": "ok",
        "is_fallback": label.is_fallback,
        "note": join_notes(label.note, note),
        "n": fit.series.n_observed,
    }
    if details is None:
        return row
    return row | {"loglik": details.loglik, "aic": details.aic, "bic": details.bic}


def estimate_rows(details: Details) -> dict[str, Block]:
    """The tables that have rows for both samples."""
    members = _columns(MemberSummary, details.members)
    return {
        "candidates": candidate_rows(details.candidates),
        "coefficients": _tested(_columns(Coefficient, details.coefficients)),
        "effects": _tested(_columns(Effect, details.effects)),
        "members": members | {"member": members["name"]},
    }


def candidate_rows(candidates: Sequence[Candidate]) -> Block:
    return _columns(Candidate, candidates)


def decomposition_rows(fit: GuardedFit, details: Details) -> dict[str, Block]:
    """The tables that have rows for the full sample alone."""
    series = fit.series
    parts = {name: 0.0 if part is None else part for name, part in vars(details.components).items()}
    effects = parts["seasonal"] + parts["calendar"]
    is_log = fit.distribution.transform is Transform.LOG
    parts["adjusted"] = series.values / np.exp(effects) if is_log else series.values - effects
    correlations = correlogram(details, season_length(series))
    return {
        "components": {"date": series.dates} | parts,
        "correlograms": {"lag": np.arange(1, len(correlations["acf"]) + 1)} | correlations,
    }


def _backtest_rows(test: Backtest) -> Block:
    rows, steps = np.nonzero(test.is_scored)
    calendar = test.origins[0].known.series.calendar
    periods = np.array([origin.period for origin in test.origins])[rows]

    def repeated(by_origin: list[Any]) -> Any:
        return np.array(by_origin, object)[rows]

    return {name: matrix[rows, steps] for name, matrix in test.numbers.items()} | {
        "origin_date": calendar.dates(periods),
        "target_date": calendar.dates(periods + steps + 1),
        "horizon": steps + 1,
        "specification": repeated([label.specification for label in test.labels]),
        "is_fallback": repeated([label.is_fallback for label in test.labels]),
        "note": repeated([label.note for label in test.labels]),
        "data_basis": repeated([origin.data_basis for origin in test.origins]),
    }


def _accuracy_rows(
    test: Backtest, benchmark: Backtest, simple: Sequence[Floats], note: str | None
) -> Block:
    counts = scores.counts(test)
    origin_counts = np.append(counts[:-1], test.is_scored.any(axis=1).sum())
    is_testable = has_enough_origins(origin_counts, scores.overlaps(test))
    untested = join_notes(note, "too few origins for the tests")
    columns = scores.score(test, benchmark, simple) | {
        "horizon": np.append(np.arange(1, len(counts)), np.nan),
        "n": counts,
        "note": np.array([note if flag else untested for flag in is_testable], object),
    }
    is_real_time = all(origin.is_real_time for origin in test.origins)
    basis = {"data_basis": "real_time" if is_real_time else "revised"}
    return {name: values[counts > 0] for name, values in columns.items()} | basis


def _backtest_caveats(test: Backtest, today: InformationSet) -> list[str]:
    total = len(test.origins)
    real_time = sum(origin.is_real_time for origin in test.origins)
    fallbacks = sum(label.is_fallback for label in test.labels)
    unforeseen = _events_in_the_holdout(test, today)
    caveats = {
        f"earlier origins did not know of these events, or of their end: {unforeseen}": unforeseen,
        f"only {real_time} of {total} origins are in real time": 0 < real_time < total,
        f"{fallbacks} of {total} origins used a fallback": fallbacks > 0,
        f"{len(test.refusals)} of {total} origins have no forecast": bool(test.refusals),
    }
    return [caveat for caveat, applies in caveats.items() if applies]


def _events_in_the_holdout(test: Backtest, today: InformationSet) -> str:
    if not (test.training and test.training.model.uses_events):
        return ""
    begun = today.at_origin(today.series.last).events if today.events else ()
    return ", ".join(event.name for event in begun if event not in test.training.known.events)


def _columns(record: type, records: Sequence[object]) -> dict[str, Any]:
    return {each.name: [getattr(one, each.name) for one in records] for each in fields(record)}


def _tested(estimates: dict[str, Any]) -> Block:
    """Add each estimate's t-value, and its p-value from the large-sample normal."""
    std_errors = np.array(estimates["std_error"], np.float64)
    t_values = np.array(estimates["estimate"]) / np.where(std_errors > 0, std_errors, np.nan)
    return estimates | {"t_value": t_values, "p_value": 2 * special.ndtr(-np.abs(t_values))}
