"""Reads a config, and refuses it whole if anything in it is wrong."""

import re
from collections.abc import Mapping
from importlib import resources
from pathlib import Path
from typing import Any

from pydantic import SecretStr

from nightcast.config.document import Document, Notify
from nightcast.config.environment import secret
from nightcast.config.job import Job
from nightcast.config.links import check_links
from nightcast.config.problems import Problem, Problems
from nightcast.config.resolve import absolute, idle_keys, resolve_series, resolve_settings
from nightcast.config.settings import ForecastSettings
from nightcast.config.sources import FileSource
from nightcast.config.text import parse_toml, read_text

_WEBHOOK_VARIABLE = "NIGHTCAST_WEBHOOK_URL"
_SECRET_VALUE = re.compile(
    r"""((?:webhook|api[_-]?key|token)["']?\s*[=:]\s*["']*)[^\s"']+""", re.IGNORECASE
)


def load_job(path: str | Path) -> Job:
    """The job that the config at `path` describes. Raises ConfigError with every problem."""
    path = Path(path)
    return _job(read_text(path), str(path), path.absolute().parent.resolve())


def load_outputs(path: Path) -> tuple[Path, Path | None]:
    """The config's `database` and `report` alone, so that a typo elsewhere locks no reader out."""
    tables, problems = parse_toml(read_text(path), str(path)), Problems()
    keys = {key: tables[key] for key in ("database", "report") if key in tables}
    document = problems.validate(Document, keys, ()) or Document()
    problems.raise_if_any(str(path))
    folder = path.absolute().parent.resolve()
    return absolute(document.database, folder), document.report and absolute(
        document.report, folder
    )


def demo_job() -> Job:
    """Real series that need no key and no network, written to ./nightcast.duckdb."""
    text = resources.files(__package__).joinpath("demo.toml").read_text("utf-8")
    return _job(text, "the demo", Path.cwd()).model_copy(update={"webhook": None})


def settings_from(keys: Mapping[str, Any]) -> ForecastSettings:
    """Settings from series keys, spelt as in a config. Raises ConfigError with every problem."""
    problems = Problems()
    settings = resolve_settings(keys, problems)
    problems.raise_if_any()
    assert settings is not None
    return settings


def _job(text: str, name: str, folder: Path) -> Job:
    tables = parse_toml(text, name)
    problems = Problems()
    document = problems.validate(Document, tables, ()) or Document()
    defaults, series = (_table(tables, key) for key in ("defaults", "series"))
    entries = resolve_series(series, defaults, folder, problems)
    if not tables.get("series"):
        problems.add((), "there is no series. Add a [series.NAME] table with a `source`.")
    if not problems.found:
        check_links(entries, document.scenarios, problems)
    job = Job(
        database=absolute(document.database, folder),
        series=tuple(entries),
        scenarios=document.scenarios,
        schedule=document.schedule,
        report=absolute(document.report, folder) if document.report else None,
        webhook=document.notify.webhook or _webhook_from_environment(folder, problems),
        posts_digest=document.notify.digest,
        text=_SECRET_VALUE.sub(r"\1(hidden)", text),
        folder=folder,
        warnings=tuple(idle_keys(entries, series, defaults)),
    )
    if job.posts_digest and job.webhook is None:
        problems.add(
            ("notify", "digest"), f"has nowhere to go. Set `webhook`, or {_WEBHOOK_VARIABLE}."
        )
    _check_outputs(job, folder / Path(name).name, problems)
    problems.raise_if_any(name)
    return job


def _table(tables: Mapping[str, Any], key: str) -> dict[str, Any]:
    table = tables.get(key)
    return table if isinstance(table, dict) else {}


def _webhook_from_environment(folder: Path, problems: Problems) -> SecretStr | None:
    address = secret(_WEBHOOK_VARIABLE, folder)
    if address is None:
        return None
    found = Problems()
    notify = found.validate(Notify, {"webhook": address}, ())
    problems.found += [Problem((_WEBHOOK_VARIABLE,), problem.message) for problem in found.found]
    return notify.webhook if notify else None


def _check_outputs(job: Job, config: Path, problems: Problems) -> None:
    """Refuse outputs that would replace an input."""
    files = {entry.source.path for entry in job.series if isinstance(entry.source, FileSource)}
    try:
        if job.database.resolve() in {path.resolve() for path in (config, *files)}:
            problems.add(
                ("database",), 'would replace an input. Use a name like "nightcast.duckdb".'
            )
        if job.database.is_dir():
            problems.add(("database",), 'is a folder. Name a file, such as "nightcast.duckdb".')
        if job.report and job.report.is_file():
            problems.add(("report",), 'is a file. Name a folder, such as "report".')
    except (OSError, ValueError) as error:
        problems.add((), f"a path cannot be used: {error}.")
