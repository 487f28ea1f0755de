"""What this checkout offers to programs, and what it demands of them, as lines of text.

When a release is made, `python -m tests.released.surface > tests/released/COMMIT.txt` keeps them.
A line with " | " in it is about the subject before that mark.
"""

import dataclasses
import inspect
import json
import re
from importlib import import_module
from importlib.metadata import distribution
from pathlib import Path
from typing import Literal, get_args, get_origin

import click
import msgspec
from ruamel.yaml import YAML

from adapters.support import settings as adapter_settings
from application import instruments
from entrypoints.bootstrap import plugins, settings
from entrypoints.cli.main import main
from tests.support.service import MEMORY, Sortition

DEMANDS = " | requires "
STATIC = Path(__file__).parents[2] / "entrypoints/http/dashboard/static"
ALERTS = Path(__file__).parents[2] / "deploy/alerts.yml"


def broken_promises(released, current):
    """What a release offered and is gone, and what is newly demanded of something that it had."""
    gone = {line for line in released - current if DEMANDS not in line}
    demanded = {
        line
        for line in current - released
        if DEMANDS in line and line.partition(DEMANDS)[0] in released
    }
    return sorted(gone | demanded)


def api_description():
    with Sortition(MEMORY) as service:
        description = service.http.get("/schema/openapi.json").json()
        # Litestar does not describe static files, so each is asked for.
        for path in (f"/dashboard/{file.name}" for file in STATIC.iterdir()):
            status = service.http.get(path).status_code
            description["paths"][path] = {"get": {"responses": {str(status): {}}}}
        return description


def surface(description):
    return {
        *routes(description),
        *commands(main, "command sortition"),
        *settings_and_adapters(),
        *instruments_and_alerts(),
        *python_names("domain.ports"),
        *python_names("adapters.contracts"),
        *client_names("sortition_client"),
        *client_names("sortition_client.openfeature"),
    }


def routes(description):
    for path, operations in description["paths"].items():
        for method, operation in operations.items():
            yield (route := f"route {method.upper()} {path}")
            for parameter in operation.get("parameters", ()):
                name = f"{parameter['in']} {parameter['name'].lower()}"
                yield f"{route} | takes {name}"
                if parameter.get("required"):
                    yield f"{route}{DEMANDS}{name}"
            request = operation.get("requestBody", {})
            if request.get("required"):
                yield f"{route}{DEMANDS}a body"
            yield from _fields(description, f"{route} takes ", _json_of(request), sent=True)
            for status, reply in operation["responses"].items():
                # Every route of a family has the same errors, so one status shows their fields.
                if status < "400" or (status == "400" and "/dashboard" not in path):
                    yield f"{route} | gives {status}"
                    subject = f"{route} gives {status} "
                    yield from _fields(description, subject, _json_of(reply), sent=False)


def _json_of(part):
    return part.get("content", {}).get("application/json", {}).get("schema", {})


def _fields(description, subject, schema, sent):
    if reference := schema.get("$ref"):
        schema = description["components"]["schemas"][reference.rpartition("/")[2]]
    for choice in (*schema.get("anyOf", ()), *schema.get("oneOf", ()), *schema.get("allOf", ())):
        yield from _fields(description, subject, choice, sent)
    values = [*schema.get("enum", ()), *([schema["const"]] if "const" in schema else [])]
    kinds = schema.get("type", [])
    kinds = [kinds] if isinstance(kinds, str) else kinds
    for kind in map(json.dumps, values) if values else kinds:
        yield f"{subject.strip()} | may be {kind}"
    for item in (schema.get("items"), *schema.get("prefixItems", ())):
        if item:
            yield from _fields(description, f"{subject}[]", item, sent)
    if properties := schema.get("properties"):
        yield subject.strip()
        for name, field in properties.items():
            yield (inner := f"{subject}.{name}")
            yield from _fields(description, inner, field, sent)
            if name in schema.get("required", ()):
                yield f"{subject.strip()}{DEMANDS}{name}" if sent else f"{inner} | is always there"


def commands(command, subject):
    yield subject
    arguments = [each for each in command.params if isinstance(each, click.Argument)]
    for parameter in command.params:
        is_argument = parameter in arguments
        for name in [f"argument {arguments.index(parameter)}"] if is_argument else parameter.opts:
            yield f"{subject} | takes {name}"
            for choice in getattr(parameter.type, "choices", ()):
                yield f"{subject} | takes {name} {choice}"
            if parameter.required:
                yield f"{subject}{DEMANDS}{name}"
    for name, inner in getattr(command, "commands", {}).items():
        yield from commands(inner, f"{subject} {name}")


def settings_and_adapters():
    yield "settings"
    for shape in (settings.Settings, settings.ClientSettings, *adapter_settings.ALL):
        fields = msgspec.structs.fields(shape)
        for name, field in zip(settings.names_of(shape), fields, strict=True):
            yield f"settings{DEMANDS}{name}" if field.required else f"setting {name}"
            yield f"setting {name} | defaults to {field.default!r}"
            yield from (f"setting {name} | may be {value}" for value in _choices(field.type))
    yield from (f"setting {name}" for name in settings.OLDER_NAMES.values())
    for slot, default in plugins.DEFAULTS.items():
        yield f"setting {plugins.setting_of(slot)} | defaults to {default!r}"
    for point in distribution("sortition").entry_points:
        yield f"entry point {point.group} {point.name}"


def _choices(kind):
    if get_origin(kind) is Literal:
        return get_args(kind)
    return [value for part in get_args(kind) for value in _choices(part)]


def instruments_and_alerts():
    for instrument in instruments.ALL:
        yield (subject := f"instrument {instrument.name}")
        yield f"{subject} | is a {instrument.kind} by ({', '.join(instrument.labels)})"
        yield from (f"{subject} | counts {value}" for value in instrument.values)
    for group in YAML(typ="safe").load(ALERTS)["groups"]:
        yield from (f"alert {rule['alert']}" for rule in group["rules"])


def python_names(module_name):
    module = import_module(module_name)
    for name in module.__all__:
        value = getattr(module, name)
        yield (subject := f"python {module_name}.{name}")
        if inspect.isfunction(value):
            yield from _parameters(subject, value)
        elif inspect.isclass(value):
            yield from _members(subject, value)
        elif get_origin(value) is Literal:
            yield from (f"{subject} | may be {choice}" for choice in get_args(value))


def _members(subject, kind):
    if kind.__name__.endswith("Contract"):
        yield from (f"{subject}{DEMANDS}the fixture {name}" for name in _fixtures(kind))
        return
    if issubclass(kind, Exception):
        yield from (f"{subject} | is a {base.__name__}" for base in kind.__mro__[1:])
        yield from _parameters(subject, kind.__init__)
        return
    is_port = not issubclass(kind, msgspec.Struct) and getattr(kind, "_is_protocol", False)
    if not is_port:
        yield from _parameters(subject, kind)
    ours = [base for base in kind.__mro__ if base is kind or base.__module__.startswith("domain.")]
    for name, member in (item for base in ours for item in vars(base).items()):
        if isinstance(member, property):
            yield f"{subject}.{name}"
        elif inspect.isfunction(member) and not name.startswith("_"):
            yield f"{subject}.{name}"
            yield from _parameters(f"{subject}.{name}", member, all_demanded=is_port)
            if is_port:
                yield f"{subject}{DEMANDS}the method {name}"


def client_names(module_name):
    """A module without `__all__` offers the classes and functions that it defines itself."""
    module = import_module(module_name)
    yield f"python {module_name}"
    own = [
        name
        for name, value in vars(module).items()
        if inspect.isclass(value) or inspect.isfunction(value)
        if value.__module__ == module_name and not name.startswith("_")
    ]
    for name in getattr(module, "__all__", own):
        value = getattr(module, name)
        yield (subject := f"python {module_name}.{name}")
        if inspect.isclass(value) or inspect.isfunction(value):
            yield from _parameters(subject, value)
        if inspect.isclass(value):
            yield from _client_members(subject, value)


def _client_members(subject, kind):
    """What a provider inherits from OpenFeature's SDK is that SDK's promise, and is left out."""
    if dataclasses.is_dataclass(kind):
        yield from (f"{subject}.{field.name}" for field in dataclasses.fields(kind))
    for name, member in inspect.getmembers(kind):
        if name.startswith("_") and name not in ("__enter__", "__exit__"):
            continue
        if isinstance(member, property):
            yield f"{subject}.{name}"
        elif inspect.isroutine(member) and member.__module__.startswith("sortition_client"):
            yield f"{subject}.{name}"
            yield from _parameters(f"{subject}.{name}", member)


def _fixtures(suite):
    tests = [test for name, test in inspect.getmembers(suite) if name.startswith("test_")]
    marks = [mark for test in tests for mark in getattr(test, "pytestmark", ())]
    given = {name for mark in marks for name in re.findall(r"\w+", str(mark.args[:1]))}
    return (
        {name for test in tests for name in inspect.signature(test).parameters} - given - {"self"}
    )


def _parameters(subject, function, all_demanded=False):
    """An adapter must take every parameter of its port, even one that has a default."""
    parameters = [p for p in inspect.signature(function).parameters.values() if p.name != "self"]
    for position, parameter in enumerate(parameters):
        if parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD):
            continue
        place = "by name" if parameter.kind is parameter.KEYWORD_ONLY else f"at {position}"
        yield f"{subject} | takes {parameter.name} {place}"
        if all_demanded or parameter.default is parameter.empty:
            yield f"{subject}{DEMANDS}{parameter.name}"


if __name__ == "__main__":
    print("\n".join(sorted(surface(api_description()))))
