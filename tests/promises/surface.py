"""The public surface as lines of text. `python -m tests.promises.surface` adds new ones to the pin.

A line is never removed from the pin: programs rely on it.
"""

import dataclasses
import inspect
from pathlib import Path

import typer.main
from pydantic import BaseModel

import emograph
import emograph.config
from emograph.cli.app import app
from emograph.logs.options import LogOptions

PIN = Path(__file__).with_name("surface.txt")
MODULES = [emograph, emograph.analysis, emograph.config, emograph.interventions]


def _parameters(name, function):
    for place, each in enumerate(inspect.signature(function).parameters.values()):
        position = f" at {place}" if each.kind is each.POSITIONAL_OR_KEYWORD else ""
        need = "required" if each.default is each.empty else "optional"
        if each.kind in (each.VAR_KEYWORD, each.VAR_POSITIONAL):
            need = "optional"
        yield f"{name}({each.name}{position}) {need}"


def _members(name, kind):
    if issubclass(kind, BaseModel):
        for key, field in kind.model_fields.items():
            yield f"{name}({key}) {'required' if field.is_required() else 'optional'}"
        yield from (f"{name}({key}) optional" for key in getattr(kind, "OLD_NAMES", ()))
    fields = dataclasses.fields(kind) if dataclasses.is_dataclass(kind) else ()
    members = dict.fromkeys(field.name for field in fields)
    for base in reversed(kind.__mro__):
        members |= vars(base) if base.__module__.startswith("emograph") else {}
    for key, member in members.items():
        if not key.startswith(("_", "model_")):
            yield f"{name}.{key}"
            if inspect.isfunction(member):
                yield from _parameters(f"{name}.{key}", member)


def _library():
    for option in LogOptions.model_fields:
        yield f"emograph.read_log({option}) optional"
    for module in MODULES:
        for key in module.__all__:
            name, value = f"{module.__name__}.{key}", getattr(module, key)
            yield name
            if inspect.isfunction(value):
                yield from _parameters(name, value)
                result = inspect.signature(value).return_annotation
                if dataclasses.is_dataclass(result) and result is not emograph.History:
                    yield from _members(f"{name}(...)", result)
            elif inspect.isclass(value):
                yield from _members(name, value)


def _commands(name, command):
    yield name
    arguments = [each for each in command.params if each.param_type_name == "argument"]
    for each in command.params:
        flags = (
            [f"#{arguments.index(each)}"] if each in arguments else each.opts + each.secondary_opts
        )
        yield from (
            f"{name} {flag} {'required' if each.required else 'optional'}" for flag in flags
        )
    for key, inner in getattr(command, "commands", {}).items():
        yield from _commands(f"{name} {key}", inner)


def current():
    return {*_library(), *_commands("$ emograph", typer.main.get_command(app))}


def pinned():
    return set(PIN.read_text(encoding="utf-8").splitlines())


if __name__ == "__main__":
    PIN.write_text("\n".join(sorted(pinned() | current())) + "\n", encoding="utf-8")
