"""Backtests a series' models, fits them again on everything, and tabulates it all."""

from dataclasses import dataclass, field

from nightcast.arrays import Floats
from nightcast.config.settings import BEST, ForecastSettings
from nightcast.errors import NUMERICAL_FAILURES, ConfigError, ModelError
from nightcast.evaluation import rows
from nightcast.evaluation.backtest import Backtest, backtest
from nightcast.evaluation.frames import Block, build_frame
from nightcast.evaluation.lineup import Choice, Lineup, choose_best, line_up
from nightcast.evaluation.origins import Origin, holdout_length, revised_origins
from nightcast.evaluation.real_time import in_real_time
from nightcast.history import History
from nightcast.models.details import Details
from nightcast.models.guarded import GuardedFit, fit_model
from nightcast.phrases import counted
from nightcast.results import TABLE_COLUMNS, Analysis
from nightcast.series import TimeSeries


def analyse(
    series: TimeSeries, settings: ForecastSettings, vintages: History | None = None
) -> Analysis:
    """Every result table for one series. With `vintages`, the backtest is in real time.

    Raises ModelError when the model to publish is refused. Another model's refusal is a row in
    `models` and a warning.
    """
    series = series.trimmed()
    horizon = settings.horizon or series.frequency.default_horizon
    origins = _origins(series, settings.holdout, horizon, vintages)
    lineup = line_up(settings.models, origins[0].known if origins else series)
    fits, refusals = _fit_all(series, lineup, settings, horizon)
    tests = {name: backtest(origins, lineup.specs[name], settings) for name in fits if origins}
    choice = _choose(settings, fits, tests)

    tables = _Tables(lineup, choice, _origin_warnings(origins, settings, vintages))
    for name in lineup.specs:
        if name in refusals:
            tables.add_refusal(name, series, refusals[name])
        else:
            tables.add_forecast(name, fits[name], settings.levels)
        if name in tests:
            tables.add_backtest(name, tests[name], tests[lineup.benchmark])
    return tables.finish()


def point_forecast(
    series: TimeSeries, settings: ForecastSettings, model: str, horizon: int
) -> Floats:
    """The median forecast that `analyse` would give for the model of that name."""
    if model not in settings.models:
        raise ConfigError(
            f"no model is called {model!r}. Use one of: {', '.join(settings.models)}."
        )
    return fit_model(
        settings.model(model), settings.information(series), horizon
    ).distribution.median


def _origins(
    series: TimeSeries, holdout: int | None, horizon: int, vintages: History | None
) -> list[Origin]:
    origins = revised_origins(series, holdout_length(series, holdout), horizon)
    return origins if vintages is None else in_real_time(origins, series, vintages)


def _origin_warnings(
    origins: list[Origin], settings: ForecastSettings, vintages: History | None
) -> list[str]:
    warnings = []
    if (settings.holdout or 0) > len(origins):
        warnings.append(
            f"holdout = {settings.holdout} leaves too little to fit, "
            f"so the hold-out is {counted(len(origins), 'period')}."
        )
    if vintages is not None and (old := sum(not origin.is_real_time for origin in origins)):
        warnings.append(
            f"{old} of {len(origins)} origins are older than the vintages, and use revised data."
        )
    return warnings


def _fit_all(
    series: TimeSeries, lineup: Lineup, settings: ForecastSettings, horizon: int
) -> tuple[dict[str, GuardedFit], dict[str, ModelError]]:
    fits, refusals = {}, {}
    for name, spec in lineup.specs.items():
        try:
            fits[name] = fit_model(
                spec.model(settings.transform), settings.information(series), horizon
            )
        except ModelError as error:
            if name == settings.to_publish:
                raise
            refusals[name] = error
    if not fits.keys() & settings.models.keys():
        raise next(iter(refusals.values()))
    return fits, refusals


def _choose(
    settings: ForecastSettings, fits: dict[str, GuardedFit], tests: dict[str, Backtest]
) -> Choice:
    if settings.to_publish != BEST:
        return Choice(settings.to_publish)
    return choose_best({name: tests.get(name) for name in settings.models if name in fits})


@dataclass
class _Tables:
    """The rows and warnings gathered so far."""

    lineup: Lineup
    choice: Choice
    warnings: list[str]
    blocks: dict[str, list[Block]] = field(default_factory=dict)

    def add_refusal(self, name: str, series: TimeSeries, error: ModelError) -> None:
        self._add_model(name, "full", rows.failure_row(series, str(error)))
        self.warnings.append(f"model {name} has no forecast: {error}")

    def add_forecast(self, name: str, fit: GuardedFit, levels: tuple[float, ...]) -> None:
        self._add("model_forecasts", name, rows.forecast_rows(fit, self._note(name)))
        for level in levels:
            self._add("forecast_intervals", name, rows.interval_rows(fit, level))
        if details := self._add_fit(name, "full", fit):
            for table, block in rows.decomposition_rows(fit.series, details).items():
                self._add(table, name, block)
        if name == self.choice.model and (label := fit.label).is_fallback:
            self.warnings.append(f"model {name} fell back to {label.specification}: {label.note}.")

    def add_backtest(self, name: str, test: Backtest, benchmark: Backtest) -> None:
        if test.training:
            self._add_fit(name, "training", test.training)
        else:
            row = rows.failure_row(test.origins[0].known, test.refusals[0])
            self._add_model(name, "training", row)
        self._add("backtests", name, rows.backtest_rows(test))
        self._add("accuracy", name, rows.accuracy_rows(test, benchmark, self._note(name)))
        if test.refusals:
            self.warnings.append(
                f"model {name} has no forecast at {len(test.refusals)} of {len(test.origins)} "
                f"origins: {test.refusals[0]}"
            )

    def finish(self) -> Analysis:
        tables = {table: build_frame(table, self.blocks.get(table, [])) for table in TABLE_COLUMNS}
        return Analysis(self.choice.model, tables, tuple(self.warnings))

    def _add_fit(self, name: str, sample: str, fit: GuardedFit) -> Details | None:
        details = None
        try:
            details = fit.details()
        except NUMERICAL_FAILURES as error:  # the forecast stands without them
            self.warnings.append(f"model {name} has no details on the {sample} sample: {error}")
        else:
            for table, block in rows.estimate_rows(details).items():
                self._add(table, name, {**block, "sample": sample})
        self._add_model(name, sample, rows.fit_row(fit, details, self._note(name)))
        return details

    def _add_model(self, name: str, sample: str, row: Block) -> None:
        role = {
            "sample": sample,
            "kind": self.lineup.specs[name].kind,
            "is_published": name == self.choice.model,
            "is_benchmark": name == self.lineup.benchmark,
        }
        self._add("models", name, {**row, **role})

    def _add(self, table: str, name: str, block: Block) -> None:
        self.blocks.setdefault(table, []).append({**block, "model": name})

    def _note(self, name: str) -> str | None:
        return self.choice.note if name == self.choice.model else None
