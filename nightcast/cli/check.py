"""`nightcast check`: validate a config, and show how it was understood."""

from pathlib import Path
from typing import TYPE_CHECKING

from nightcast.cli.output import print_data, print_rows, say, warn
from nightcast.config import DEFAULT_CONFIG
from nightcast.errors import ConfigError
from nightcast.phrases import some_of

if TYPE_CHECKING:
    from nightcast.config.job import Job, SeriesEntry

_COLUMNS = ("series_id", "source", "data", "shape", "models", "publish", "uses")


def check(config: Path | None = None, /, *, schema: bool = False) -> None:
    """Validate a config and list its series. Contacts no provider and writes nothing.

    Examples

    ```
    nightcast check
    nightcast check configs/nightly.toml
    nightcast check --schema > nightcast.schema.json
    ```

    Parameters
    ----------
    config
        The config. Default: nightcast.toml here.
    schema
        Print the JSON Schema of a config instead, for editors.
    """
    from nightcast.config.load import load_job
    from nightcast.config.schema import config_schema

    if schema and config:
        raise ConfigError("The schema is the same for every config. Give --schema or a config.")
    if schema:
        print_data(f"{config_schema()}\n")
    else:
        path = config or DEFAULT_CONFIG
        _describe(load_job(path), path)


def _describe(job: "Job", path: Path) -> None:
    rows = [_row(member) for entry in job.series for member in entry.with_overrides]
    width = len(_COLUMNS) - (not any(row[-1] for row in rows))
    print_rows(_COLUMNS[:width], [row[:width] for row in rows])
    for name, scenario in job.scenarios.items():
        say(f"Scenario {name} supposes values of {some_of(list(scenario))}.")
    say(f"\n{path} is valid. It publishes to {job.database}.")
    say("To read the data too, use `nightcast run --dry-run`.")
    for warning in (*job.warnings, *_missing_inputs(job)):
        warn(warning)


def _row(entry: "SeriesEntry") -> tuple[str, ...]:
    keys = entry.source.model_dump(mode="json", exclude_defaults=True)
    data = ", ".join(f"{key} = {_spelt(value)}" for key, value in keys.items())
    shape, settings = entry.shape, entry.settings
    steps = (
        shape.frequency and f"{shape.frequency} {shape.aggregate}",
        shape.start and f"from {shape.start}",
        shape.end and f"to {shape.end}",
    )
    uses = {"related": entry.related, "predictors": entry.predictor_names} if entry.forecast else {}
    return (
        "(each in the source)" if entry.is_wildcard else entry.name,
        entry.source.source,
        data,
        " ".join(step for step in steps if step),
        ", ".join(settings.models) if entry.forecast else "(not forecast)",
        settings.to_publish if entry.forecast else "",
        "; ".join(f"{key}: {some_of(list(names))}" for key, names in uses.items() if names),
    )


def _spelt(value: object) -> str:
    return str(value).lower() if isinstance(value, bool) else str(value)


def _missing_inputs(job: "Job") -> list[str]:
    """What a run would lack. Only warnings: a config is often checked away from where it runs."""
    from nightcast.config.sources import FileSource
    from nightcast.sources.keys import missing_keys

    paths = {entry.source.path for entry in job.series if isinstance(entry.source, FileSource)}
    absent = [f"There is no file at {path}." for path in sorted(paths) if not path.exists()]
    return [*missing_keys(job), *absent]
