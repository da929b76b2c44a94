"""Prints the public interface of whichever version Python imports, as JSON.

It is read as a user would read it: from the help, the config's schema and the signatures.
"""

import inspect
import io
import json
import os
import re
import runpy
import sys
from contextlib import redirect_stdout, suppress

import pandas as pd

import nightcast


def command_output(*arguments):
    sys.argv = ["nightcast", *arguments]
    with redirect_stdout(io.TextIOWrapper(io.BytesIO(), "utf-8")) as output, suppress(SystemExit):
        runpy.run_module("nightcast", run_name="__main__")
    output.seek(0)
    return output.read()


def help_entries(*command):
    """Each name in the panels of a help page, with its choices and default."""
    for row in re.findall(r"^│ [ *]*(\S.*)│$", command_output(*command, "--help"), re.MULTILINE):
        names = re.match(r"\S+( +(-[\w-]+))*", row).group().split()
        choices = re.search(r"\[choices: (.*?)\]", row)
        for name in names:
            yield name
            yield from (f"{name} {default}" for default in re.findall(r"\[default: .*?\]", row))
            yield from (
                f"{name} {choice}" for choice in (choices[1].split(", ") if choices else ())
            )


def command_line():
    top = list(help_entries())
    commands = [name for name in top if not name.startswith("-")]
    return top + [f"{command} {entry}" for command in commands for entry in help_entries(command)]


def config_keys(node, definitions, path=""):
    """Each key's path, and its choices and default."""
    if "$ref" in node:
        yield from config_keys(definitions[node["$ref"].rpartition("/")[2]], definitions, path)
    yield from (f"{path} = {choice}" for choice in node.get("enum", ()))
    if isinstance(node.get("default"), list) and node["default"]:  # "all" may come to hold more
        yield from (f"{path} by default has {item}" for item in node["default"])
    elif "default" in node:
        yield f"{path} defaults to {node['default']}"
    for name, child in node.get("properties", {}).items():
        yield f"{path}.{name}"
        yield from config_keys(child, definitions, f"{path}.{name}")
    for child in (*node.get("anyOf", ()), *node.get("oneOf", ()), *node.get("allOf", ())):
        yield from config_keys(child, definitions, path)
    for child in (node.get("items"), node.get("additionalProperties")):
        if isinstance(child, dict):
            yield from config_keys(child, definitions, f"{path}.*")


def arguments(name, function):
    """Each way to pass each argument, and its default."""
    for place, parameter in enumerate(inspect.signature(function).parameters.values()):
        if parameter.kind in (parameter.POSITIONAL_ONLY, parameter.POSITIONAL_OR_KEYWORD):
            yield f"{name}: {parameter.name} at {place}"
        if parameter.kind in (parameter.KEYWORD_ONLY, parameter.POSITIONAL_OR_KEYWORD):
            yield f"{name}: {parameter.name} by name"
        if parameter.kind == parameter.VAR_KEYWORD:
            yield f"{name}: further keywords"
        if parameter.default is not parameter.empty:
            yield f"{name}: {parameter.name} defaults to {parameter.default!r}"


def members(prefix, owner, names):
    for name in names:
        value = getattr(owner, name)
        yield f"{prefix}.{name}"
        if inspect.isroutine(value):
            yield from arguments(f"{prefix}.{name}", value)
        elif isinstance(value, pd.DataFrame):
            yield from (f"{prefix}.{name}: {c} at {place}" for place, c in enumerate(value))


def python_names():
    history = pd.Series(
        [3.0, 1, 4, 1, 5, 9, 2, 6] * 3, pd.period_range("2000", periods=24, freq="Y")
    )
    result = nightcast.forecast(history, 2, "drift", transform="none", holdout=2)
    assert isinstance(result, nightcast.Forecast)
    yield from members("nightcast", nightcast, nightcast.__all__)
    yield from members("theory", nightcast.theory, nightcast.theory.__all__)
    yield from members("result", result, [name for name in dir(result) if name[0] != "_"])


if __name__ == "__main__":
    os.environ["COLUMNS"] = "1000"  # so that the help has one line for each flag
    schema = json.loads(command_output("check", "--schema"))
    interface = {
        "command_line": command_line(),
        "config": list(config_keys(schema, schema["$defs"])),
        "python": list(python_names()),
    }
    print(json.dumps({"package": nightcast.__file__, **interface}))
