"""The series that `nightcast forecast` reads: those to forecast, and those that they draw on."""

import datetime as dt
import os
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from nightcast.alerts import future_dates, overdue
from nightcast.cli.forecast_flags import FileOptions, ModelOptions, given
from nightcast.cli.forecast_question import Question
from nightcast.cli.output import note, warn
from nightcast.config.files import FileSource
from nightcast.config.job import Shape
from nightcast.config.problems import validated
from nightcast.errors import ConfigError, DataError
from nightcast.series import TimeSeries
from nightcast.sources.files.read import account, read_file
from nightcast.sources.pulled import Pulled, Unreadable
from nightcast.sources.shaping import converted_gaps, reshape


def read_targets(
    file: Path, column: str | None, options: FileOptions, shape: Shape
) -> list[Pulled | Unreadable]:
    source = _source(file, column or "*", options)
    found = read_file(source)
    note(account(source, found))
    if shape.end is None:
        _warn_of_dates([one for one in found if isinstance(one, Pulled)])
    return found if shape == Shape() else [_shaped(one, shape) for one in found]


def read_others(
    question: Question, file: Path, options: FileOptions, flags: ModelOptions
) -> Question:
    """Related series are cut as the targets are, so that --end hides what came later."""
    cut = Shape(start=question.shape.start, end=question.shape.end)
    related: dict[str, TimeSeries] = {}
    for place in flags.related or ():
        for one in _sound(_shaped(each, cut) for each in _find("related", place, file, options)):
            related[one.name] = one.series
    if fault := question.settings.fault_with_related(bool(related)):
        raise ConfigError(f"related: {fault}")
    return replace(question, related=related)


def _find(flag: str, place: str, file: Path, options: FileOptions) -> list[Pulled | Unreadable]:
    """Another file's series are named for it too, since many files call theirs "value"."""
    path, _, column = place.rpartition(":")
    other, column = (Path(place), "*") if _is_file(place) else (Path(path), column)
    try:
        if not _is_file(str(other)):
            return read_file(_source(file, place, options))
        if other.expanduser().samefile(file.expanduser()):
            return read_file(_source(file, column, options))
        source = _source(other, column, FileOptions())
        found = read_file(source)
    except DataError as error:
        raise DataError(f"{flag}: {error}") from None
    note(account(source, found))
    return [replace(one, name=f"{other.name}:{one.name}") for one in found]


def _is_file(text: str) -> bool:
    return os.path.isfile(os.path.expanduser(text))  # noqa: PTH111, PTH113  # Path raises on odd names


def _source(file: Path, column: str, options: FileOptions) -> FileSource:
    return validated(FileSource, given(options) | {"path": file.expanduser(), "column": column})


def _sound(found: Iterable[Pulled | Unreadable]) -> Iterable[Pulled]:
    for one in found:
        if isinstance(one, Pulled):
            yield one
        else:
            warn(f"{one.name} is not used as a related series. {one.message}")


def _shaped(one: Pulled | Unreadable, shape: Shape) -> Pulled | Unreadable:
    if isinstance(one, Unreadable):
        return one
    try:
        series = reshape(one.series, shape)
    except DataError as error:
        return Unreadable(one.name, str(error))
    if lost := converted_gaps(one.series, shape)[0]:
        warn(f"{one.name}: a gap leaves out the period of {max(lost)}. --fill-gaps bridges gaps.")
    end = series.calendar.last_day(series.last)
    if shape.frequency and not shape.end and end < one.series.dates[-1]:
        note(
            f"{one.name}: the values after {end} are left out, as their period is incomplete. "
            f"--per {shape.frequency} counts them, in place of --frequency."
        )
    if shape.adjusted is not None:
        series = replace(series, is_adjusted=shape.adjusted)
    return replace(one, series=series)


def _warn_of_dates(read: list[Pulled]) -> None:
    today = dt.date.today()
    if ahead := [(one.name, why) for one in read if (why := future_dates(one.series, today))]:
        others = f", like {len(ahead) - 1} more" if len(ahead) > 1 else ""
        warn(f"{ahead[0][0]}{others}: {ahead[0][1]}")
    if stale := [one for one in read if overdue(one.series, today)]:
        others = f", like {len(stale) - 1} more" if len(stale) > 1 else ""
        last = stale[0].series.dates[-1]
        warn(f"{stale[0].name} is stale{others}: its forecast follows on from {last}.")
