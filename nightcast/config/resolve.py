"""Turns the [defaults] and [series.NAME] tables into series entries."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from nightcast.config.country import SOURCE_COUNTRIES
from nightcast.config.document import SERIES_PARTS
from nightcast.config.events import Event
from nightcast.config.explanations import unknown_key
from nightcast.config.job import Role, SeriesEntry, Shape
from nightcast.config.models import MODEL_KINDS, AutoSpec
from nightcast.config.problems import Place, Problem, Problems
from nightcast.config.settings import ForecastSettings
from nightcast.config.sources import SOURCES, FileSource, FredSource
from nightcast.config.spelling import plain_word, shown, suggestion
from nightcast.config.table import Table
from nightcast.config.values import as_list, read_choice, read_name, read_path

Keys = Mapping[str, Any]

_SHARED_KEYS = [key for part in SERIES_PARTS for key in part.model_fields]
_SOURCE_KEYS = list(dict.fromkeys(key for spec in SOURCES.values() for key in spec.model_fields))
_NO_CHRONOS = 'needs the chronos extra. Install it from the clone: pip install ".[chronos]"'
# Other sources take these from their own table only, as most files cannot honour them.
_DEFAULTS_OF_ONE_SOURCE = {"vintages": "fred", "adjusted": "census"}
_EVENTS_UNUSED = (
    'no model uses them. Add a "sarima" or "auto" model, or put "events" in a model\'s regressors.'
)

_PREDICTORS_UNUSED = 'no model uses them. Add an "auto", "sarima" or "arma" model.'
_OWN_PREDICTOR = "names the series itself, whose past is in the model. Remove it."


def resolve_series(
    tables: Keys, defaults: Keys, folder: Path, problems: Problems
) -> list[SeriesEntry]:
    """An entry for each sound series, with paths taken from `folder`."""
    _check_defaults(defaults, problems)
    in_defaults = set(problems.found)
    entries: dict[str, SeriesEntry] = {}
    for name, own in tables.items():
        if not isinstance(own, dict):
            problems.add(("series", name), "must be a table. Put series keys under [series.NAME].")
            continue
        found = Problems()
        for entry in _entries(name, own, defaults, folder, found):
            if entry.name in entries:
                found.add(
                    (), f"the series_id {shown(entry.name)} is used twice. Rename or remove one."
                )
            entries[entry.name] = entry
        problems.found += [_placed(problem, name, own, in_defaults) for problem in found.found]
    if not problems.found:
        _check_defaults_are_used(defaults, list(entries.values()), problems)
    return list(entries.values())


def idle_keys(entries: list[SeriesEntry], tables: Keys, defaults: Keys) -> list[str]:
    """A warning for each key without effect. A default has one if any series is moved by it."""
    warnings, inherited = [], defaultdict[str, list[str | None]](list)
    for entry in entries:
        idle, own = entry.idle_keys(), tables[entry.table]
        warnings += [f"series.{entry.table}.{key}: {idle[key]}" for key in idle if key in own]
        for key in defaults.keys() - own.keys():
            inherited[key].append(idle.get(key))
    warnings += [f"defaults.{key}: {whys[0]}" for key, whys in inherited.items() if all(whys)]
    return sorted(set(warnings))


def resolve_settings(keys: Keys, problems: Problems) -> ForecastSettings | None:
    """The settings that `keys` spell out, refusing keys that no model would use."""
    settings = _settings(keys, problems)
    return settings and _without_unused(settings, keys, problems)


def absolute(path: Path, folder: Path) -> Path:
    """A path from the config, which may start with ~."""
    return folder / (path.expanduser() if path.parts[:1] == ("~",) else path)


def _placed(problem: Problem, name: str, own: Keys, in_defaults: set[Problem]) -> Problem:
    """A problem at the place where it was typed, so that a bad default is reported once."""
    inherited = replace(problem, place=("defaults", *problem.place))
    if inherited in in_defaults and problem.place[0] not in own:
        return inherited
    return replace(problem, place=("series", name, *problem.place))


def _check_defaults(defaults: Keys, problems: Problems) -> None:
    """Check each default, whether or not a series inherits it."""
    found = Problems()
    _check_keys(defaults, _SOURCE_KEYS, found, also_not="overrides")
    if "source" in defaults:
        _named_table(defaults, "source", SOURCES, (), found)
    for part in (Shape, Role):
        found.validate(part, _pick(part, defaults), ())
    # Whether `publish` names a model depends on the series.
    _settings({k: v for k, v in _pick(ForecastSettings, defaults).items() if k != "publish"}, found)
    for spec in SOURCES.values():
        partial = Problems()
        partial.validate(spec, _pick(spec, defaults), ())
        found.found += [p for p in partial.found if _is_source_default(p.place[:1], defaults)]
    problems.found += [replace(p, place=("defaults", *p.place)) for p in found.found]


def _is_source_default(place: Place, defaults: Keys) -> bool:
    """Whether `place` is a default that means the same to every source that has it."""
    return bool(place) and place[0] in defaults and place[0] not in ("source", "id", "column")


def _check_defaults_are_used(
    defaults: Keys, entries: list[SeriesEntry], problems: Problems
) -> None:
    taken = {
        key
        for entry in entries
        for key in type(entry.source).model_fields
        if _DEFAULTS_OF_ONE_SOURCE.get(key, entry.source.source) == entry.source.source
    }
    if "fill_gaps" in defaults and not any(entry.shape.frequency for entry in entries):
        problems.add(("defaults", "fill_gaps"), "has no effect, as no series sets a frequency.")
    for key in defaults:
        if entries and key in _SOURCE_KEYS and key not in taken:
            problems.add(("defaults", key), "has no effect, as no series' source takes it.")
    if defaults.get("events") and not any(entry.settings.events for entry in entries):
        problems.add(("defaults", "events"), _EVENTS_UNUSED)
    if defaults.get("predictors") and not any(entry.settings.predictors for entry in entries):
        problems.add(("defaults", "predictors"), _PREDICTORS_UNUSED)


def _check_keys(keys: Keys, source_keys: list[str], problems: Problems, also_not: str = "") -> None:
    valid = [key for key in source_keys + _SHARED_KEYS if key != also_not]
    for key, value in keys.items():
        if key not in valid:
            problems.add((key,), unknown_key(key, value, valid))


def _entries(
    name: str, own: Keys, defaults: Keys, folder: Path, problems: Problems
) -> Iterator[SeriesEntry]:
    """The table's entries, with the keys that it overrides for single members."""
    entries = list(_plain_entries(name, own, defaults, folder, problems))
    overrides = own.get("overrides", {}) if entries else {}
    if not overrides:
        yield from entries
        return
    if not (entries[0].is_wildcard or isinstance({**defaults, **own}.get("id"), list)):
        problems.add(
            ("overrides",), 'needs a list of ids, or column = "*". Set these keys directly.'
        )
        return
    by_id = {entry.name: entry for entry in entries}
    for member, keys in overrides.items():
        found, is_in_file = Problems(), entries[0].is_wildcard
        if not isinstance(keys, dict):
            found.add((), "must be a table of series keys.")
        elif not is_in_file and member.upper() not in by_id:
            found.add((), f"is not in the list of ids. {suggestion(member, list(by_id))}")
        else:
            _check_keys(keys, [] if is_in_file else ["vintages"], found, also_not="overrides")
            merged = {**own, **keys, "overrides": {}} | ({} if is_in_file else {"id": [member]})
            for entry in _plain_entries(name, merged, defaults, folder, found):
                if is_in_file:
                    others = by_id[name].overrides
                    entry = by_id[name].model_copy(update={"overrides": others | {member: entry}})
                by_id[entry.name] = entry
        problems.found += [replace(p, place=("overrides", member, *p.place)) for p in found.found]
    yield from by_id.values()


def _plain_entries(
    name: str, own: Keys, defaults: Keys, folder: Path, problems: Problems
) -> Iterator[SeriesEntry]:
    problems.read(read_name, name, ())
    source_name = _named_table({**defaults, **own}, "source", SOURCES, (), problems)
    passing_by = [key for key, source in _DEFAULTS_OF_ONE_SOURCE.items() if source != source_name]
    keys = {key: value for key, value in defaults.items() if key not in passing_by} | dict(own)
    source_keys = list(SOURCES[source_name].model_fields) if source_name else _SOURCE_KEYS
    _check_keys(own, source_keys, problems)
    sources = _sources(name, source_name, keys, folder, problems) if source_name else []
    unclaimed = {key: value for key, value in keys.items() if key not in source_keys}
    shape = problems.validate(Shape, _pick(Shape, unclaimed), ())
    if "fill_gaps" in own and "frequency" not in keys:
        problems.add(("fill_gaps",), "has no effect without a frequency to convert to. Add one.")
    settings = _series_settings(own, defaults, problems)
    if settings:
        country = settings.country if "country" in keys else SOURCE_COUNTRIES.get(source_name or "")
        models = {name: spec.beside(folder) for name, spec in settings.models.items()}
        settings = settings.model_copy(update={"country": country, "models": models})
    role = problems.validate(Role, _pick(Role, keys), ())
    if shape and settings and role:
        parts = {**dict(role), "table": name, "shape": shape, "settings": settings, "overrides": {}}
        parts["related"] = _related(role, settings, "related" in own, problems)
        if "predictors" in own and any(each.series == name for each in settings.predictors):
            problems.add(("predictors",), _OWN_PREDICTOR)
        for series_id, source in sources:
            yield SeriesEntry.model_validate({"name": series_id, "source": source, **parts})


def _related(
    role: Role, settings: ForecastSettings, is_own: bool, problems: Problems
) -> tuple[str, ...]:
    """A default passes by a series whose models cannot use it."""
    if fault := settings.fault_with_related(bool(role.related)):
        if is_own or not role.related:
            problems.add(("related",), fault)
        return ()
    return role.related


def _sources(
    name: str, source_name: str, keys: Keys, folder: Path, problems: Problems
) -> list[tuple[str, Table]]:
    """The source of each series_id that a table stands for."""
    spec = SOURCES[source_name]
    keys = {**_pick(spec, keys), "source": source_name}
    if spec is FredSource and isinstance(keys.get("id"), list):
        if not keys["id"]:
            problems.add(("id",), 'is empty. Give at least one FRED id, such as "UNRATE".')
        each = [problems.validate(FredSource, {**keys, "id": one}, ()) for one in keys["id"]]
        return [(fred.id, fred) for fred in each if fred]
    source = problems.validate(spec, keys, ())
    if isinstance(source, FileSource) and problems.read(read_path, keys["path"], ("path",)):
        source = source.model_copy(update={"path": absolute(source.path, folder)})
    return [(name, source)] if source else []


def _series_settings(own: Keys, defaults: Keys, problems: Problems) -> ForecastSettings | None:
    """A series' settings, less the defaults that do not fit its own models."""
    keys = _pick(ForecastSettings, {**defaults, **own})
    if "models" in own and "publish" not in own:
        publish = str(defaults.get("publish"))
        was_replaced = publish in _model_tables(defaults.get("models", ["auto", "arma"]))
        if was_replaced and publish not in _model_tables(own["models"]):
            del keys["publish"]
    settings = _settings(keys, problems)
    return settings and _without_unused(settings, own, problems)


def _settings(keys: Keys, problems: Problems) -> ForecastSettings | None:
    if isinstance(keys.get("models"), dict | list | tuple | str):
        tables = _model_tables(keys["models"])
        models = {
            n: _model(n, table, ("models", n), problems, tables) for n, table in tables.items()
        }
        # A stand-in for each bad model lets the other keys be checked.
        keys = {**keys, "models": {name: spec or AutoSpec() for name, spec in models.items()}}
    return problems.validate(ForecastSettings, dict(keys), ())


def _model_tables(models: object) -> Keys:
    """Model tables by name. A list of kinds stands for an empty table of each."""
    if isinstance(models, dict):
        return models
    kinds = models if isinstance(models, list | tuple) else [models]
    return {plain_word(kind): {} for kind in kinds}


def _model(
    name: str, keys: object, place: Place, problems: Problems, others: Keys | None
) -> Table | None:
    """`others` are the series' models, or None for a member of a combination."""
    if isinstance(keys, Table):
        return keys
    if not isinstance(keys, dict):
        problems.add(place, "must be a table. Put a model's keys under [series.NAME.models.NAME].")
        return None
    if "kind" not in keys:
        try:
            keys = {**keys, "kind": read_choice(name, list(MODEL_KINDS))}
        except ValueError as error:
            problems.add(place, f"has no `kind` key, and as a kind {error}")
            return None
    kind = _named_table(keys, "kind", MODEL_KINDS, place, problems)
    if kind == "chronos" and not find_spec("chronos"):
        problems.add(place, _NO_CHRONOS)
    if kind == "combination" and others is None:
        problems.add(place, "a combination cannot hold another. Name that one's members.")
        return None
    if kind == "combination" and others and "of" in keys:
        keys = {
            **keys,
            "of": [_member(m, (*place, "of"), problems, others) for m in as_list(keys["of"])],
        }
    return problems.validate(MODEL_KINDS[kind], {**keys, "kind": kind}, place) if kind else None


def _member(member: object, place: Place, problems: Problems, others: Keys) -> Table:
    """A member's table, or a stand-in for a bad one, which lets the other keys be checked."""
    name: str | None = str(member)
    if not isinstance(member, dict) and name not in others:
        name = problems.read(
            lambda word: read_choice(word, [*{**MODEL_KINDS, **others}]), name, place
        )
    if name is None:
        return AutoSpec()
    keys = {"kind": "", **member} if isinstance(member, dict) else others.get(name, {})
    return _model(name, keys, place, problems, None) or AutoSpec()


def _named_table(
    keys: Keys, key: str, tables: Mapping[str, type[Table]], place: Place, problems: Problems
) -> str | None:
    """Which of `tables` the value of `key` names."""
    if key not in keys:
        problems.add((*place, key), f"is missing. Use one of: {', '.join(tables)}.")
        return None
    return problems.read(lambda value: read_choice(value, list(tables)), keys[key], (*place, key))


def _pick(table: type[Table], keys: Keys) -> dict[str, Any]:
    fields = table.model_fields
    return {key: value for key, value in keys.items() if key in fields}


def _without_unused(settings: ForecastSettings, own: Keys, problems: Problems) -> ForecastSettings:
    """What no model uses is refused among a series' `own` keys, and otherwise passes it by."""
    uses_predictors = any(spec.uses_predictors for spec in settings.models.values())
    usable = {
        "events": _usable_events(settings),
        "predictors": settings.predictors if uses_predictors else (),
    }
    for key, why in (("events", _EVENTS_UNUSED), ("predictors", _PREDICTORS_UNUSED)):
        if key in own and usable[key] != getattr(settings, key):
            problems.add((key,), why)
    return (
        settings.model_copy(update=usable) if settings.events or settings.predictors else settings
    )


def _usable_events(settings: ForecastSettings) -> tuple[Event, ...]:
    """Any model takes an event of a stated size."""
    return tuple(e for e in settings.events if e.effect is not None or _uses_events(settings))


def _uses_events(settings: ForecastSettings) -> bool:
    return any("events" in getattr(spec, "regressors", ()) for spec in settings.models.values())
