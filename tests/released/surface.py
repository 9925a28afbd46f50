"""Lists the public surface of the code as it is now, one fact to a line.

`python -m tests.released.surface` prints the list. At a release, save it as `surface.txt` in a
folder named for that release.
"""

import dataclasses
import inspect
import json
import typing

import typer
from pydantic import BaseModel

from crosswalks import api
from gateway import cli, presets
from gateway.observability.metrics import Metrics
from gateway.settings import Settings


def commands():
    group = typer.main.get_command(cli.application())
    for name, command in {"": group, **group.commands}.items():
        words = f"command tarjoman {name}".strip()
        yield words
        arguments = [each for each in command.params if each.param_type_name == "argument"]
        for position in range(len(arguments)):
            yield f"{words} argument {position + 1}"
        for option in command.params:
            if option.param_type_name == "option":
                for flag in (*option.opts, *option.secondary_opts):
                    yield f"{words} {flag}"
                    if option.default is not None:
                        yield f"{words} {flag} = {json.dumps(option.default, default=str)}"


def settings(model=Settings, prefix=""):
    for name, field in model.model_fields.items():
        key = prefix + name
        kinds = (field.annotation, *typing.get_args(field.annotation))
        sections = [kind for kind in kinds if inspect.isclass(kind) and issubclass(kind, BaseModel)]
        yield f"setting {key}"
        if sections:
            yield from settings(sections[0], f"{key}.")
            continue
        if not field.is_required():
            yield f"setting {key} = {json.dumps(field.default)}"
        for kind in kinds:
            if typing.get_origin(kind) is typing.Literal:
                yield from (f"setting {key} may be {value}" for value in typing.get_args(kind))


def preset_names():
    return (f"preset {name}" for name in presets.names())


def metrics():
    for metric in Metrics()._registry._collector_to_names:
        yield f"metric {metric._name} {metric._type}"
        yield from (f"metric {metric._name} label {label}" for label in metric._labelnames)


def python_api():
    for name in api.__all__:
        value = getattr(api, name)
        words = f"python crosswalks.api.{name}"
        yield words
        if inspect.isclass(value) and issubclass(value, Exception):
            bases = [base.__name__ for base in value.__mro__[1:]]
            yield from (f"{words} is a {base}" for base in bases if base in api.__all__)
            continue
        for position, parameter in enumerate(inspect.signature(value).parameters.values(), 1):
            yield f"{words} takes {parameter.name}"
            if parameter.kind is not parameter.KEYWORD_ONLY:
                yield f"{words} takes {parameter.name} at {position}"
            default = parameter.default
            if default is not parameter.empty and not dataclasses.is_dataclass(default):
                yield f"{words} takes {parameter.name} = {default!r}"


def surface():
    return sorted({*commands(), *settings(), *preset_names(), *metrics(), *python_api()})


if __name__ == "__main__":
    print("\n".join(surface()))
