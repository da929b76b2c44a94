"""Backtests a series' models, fits them to all that is known, and tabulates it all."""

from collections import defaultdict
from collections.abc import Mapping

from nightcast.config.settings import BEST, ForecastSettings
from nightcast.errors import ModelError
from nightcast.evaluation import rows
from nightcast.evaluation.answers import measure_rows, scenario_rows
from nightcast.evaluation.backtest import backtest, simple_errors
from nightcast.evaluation.lineup import choose_best, line_up
from nightcast.evaluation.origins import Origin, rolling_origins
from nightcast.information import TARGET, InformationSet
from nightcast.models.guarded import GuardedFit, fit_model
from nightcast.models.model import Model
from nightcast.phrases import counted
from nightcast.series import TimeSeries
from nightcast.tables import RESULT_TABLES, Block, Result, stack


def evaluate(
    known: InformationSet,
    settings: ForecastSettings,
    scenarios: Mapping[str, Mapping[str, TimeSeries]] | None = None,
) -> Result:
    """Every result table for one series.

    Raises ModelError when the model to publish is refused. Another model's refusal is a row in
    `models` and a warning.
    """
    known = known.with_series(known.series.trimmed())
    horizon = settings.horizon or known.series.frequency.default_horizon
    origins = rolling_origins(known, settings.holdout, horizon)
    models, benchmark = line_up(settings, origins[0].known if origins else known)
    fits, refusals = _fit_all(models, known, settings, horizon)
    tests = {name: backtest(models[name], origins, settings) for name in fits if origins}
    simple = simple_errors(origins, settings) if tests else []
    published, why = settings.to_publish, None
    if published == BEST:
        published, why = choose_best({n: tests.get(n) for n in settings.models if n in fits})

    blocks: dict[str, list[Block]] = defaultdict(list)
    warnings = _origin_warnings(origins, settings, known)
    for name, model in models.items():
        own = rows.ModelRows(name, why if name == published else None)
        if name in refusals:
            own.add_refusal("full", known.series, str(refusals[name]))
            own.warnings.append(f"model {name} has no forecast: {refusals[name]}")
        else:
            own.add_forecast(fits[name], settings.levels, is_published=name == published)
        if name in tests:
            own.add_backtest(tests[name], tests[benchmark], simple, known)
        role = {"is_published": name == published, "is_benchmark": name == benchmark}
        for table, block in own.blocks:
            blocks[table].append({"model": name, "kind": model.kind, **role, **block})
        warnings += own.warnings
    blocks["forecast_measures"] += measure_rows(fits[published], settings.aggregate)
    for block in scenario_rows(fits[published], scenarios or {}):
        blocks["scenario_forecasts"].append({"model": published, **block})
    tables = {table: stack(table, blocks[table]) for table in RESULT_TABLES}
    return Result(published, tables, tuple(warnings))


def _fit_all(
    models: Mapping[str, Model], known: InformationSet, settings: ForecastSettings, horizon: int
) -> tuple[dict[str, GuardedFit], dict[str, ModelError]]:
    fits, refusals = {}, {}
    for name, model in models.items():
        try:
            fits[name] = fit_model(model, known, horizon)
        except ModelError as error:
            if name == settings.to_publish:
                raise
            refusals[name] = error
    if not fits.keys() & settings.models.keys():
        raise next(iter(refusals.values()))
    return fits, refusals


def _origin_warnings(
    origins: list[Origin], settings: ForecastSettings, known: InformationSet
) -> list[str]:
    warnings = []
    if (settings.holdout or 0) > len(origins):
        warnings.append(
            f"holdout = {settings.holdout} leaves too little to fit, "
            f"so the hold-out is {counted(len(origins), 'period')}."
        )
    if TARGET in known.vintages and (old := sum(not origin.is_real_time for origin in origins)):
        warnings.append(
            f"{old} of {len(origins)} origins are older than the vintages, and use revised data."
        )
    return warnings
