"""Words the errors of a configuration.

Each is one line that starts with the path of the key, such as `targets.loc.timeout`, and suggests
the nearest right spelling where there is one. pydantic's own messages are reworded in TOML's terms,
and never quote the value, which may be a secret.
"""

import difflib
import json
import re
import typing
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from pydantic import BaseModel, ValidationError

from gateway.settings import Settings

_BARE_KEY = re.compile(r"[\w-]+")
_EXPECTED = {
    "string_type": "must be text, in quotes",
    "int_type": "must be a whole number, without quotes",
    "float_type": "must be a number, without quotes",
    "bool_type": "must be true or false, without quotes",
    "list_type": 'must be a list, such as ["a", "b"]',
    "dict_type": "must be a table",
    "model_type": "must be a table",
    "is_instance_of": "must be text, in quotes",
    "missing": "is required",
    "too_short": "must not be empty",
}
_SYNONYMS = {"usmarc": "marc21", "rusmarc": "unimarc"}
"""Names for which the nearest spelling would be the wrong suggestion."""


class ConfigError(Exception):
    """A configuration cannot be used. Each of `problems` is one line."""

    def __init__(self, *problems: str) -> None:
        super().__init__("\n".join(problems))
        self.problems = problems


def key_path(parts: Iterable[str | int]) -> str:
    """Write a key's path as TOML would: `targets.loc.drop_fields[0]`."""
    path = ""
    for part in parts:
        if isinstance(part, int):
            path += f"[{part}]"
        else:
            path += "." + (part if _BARE_KEY.fullmatch(part) else quoted(part))
    return path.removeprefix(".")


def quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def nearest(word: str, choices: Iterable[str]) -> str | None:
    """Return the choice that a word was probably meant to be, or `None`."""
    by_folded = {choice.casefold(): choice for choice in choices}
    word = word.casefold()
    if _SYNONYMS.get(word) in by_folded:
        return _SYNONYMS[word]
    close = difflib.get_close_matches(word, by_folded)
    transposed = [each for each in close if sorted(each) == sorted(word)]
    return by_folded[(transposed or close)[0]] if close else None


def hint(word: str, choices: Iterable[str]) -> str:
    """Return the end of an error about a wrong word: the nearest choice, or all if they are few."""
    choices = list(choices)
    if close := nearest(word, choices):
        return f"; did you mean {quoted(close)}?"
    return f"; choose from {', '.join(choices)}" if 0 < len(choices) <= 20 else ""


def explain(failure: ValidationError) -> list[str]:
    """Return one line for each wrong key. The errors of all the members of a union make one."""
    by_key: dict[tuple[str | int, ...], list[Any]] = {}
    for error in failure.errors():
        by_key.setdefault(_locate(error["loc"])[0], []).append(error)
    return [f"{key_path(path)}: {_sentence(errors)}" for path, errors in by_key.items()]


def _sentence(errors: Sequence[Any]) -> str:
    error = errors[0]
    path, section, annotation = _locate(error["loc"])
    if error["type"] == "extra_forbidden":
        return _unknown_key(str(path[-1]), section)
    if error["type"] == "literal_error":
        choices = list(_literals(annotation))
        close = nearest(str(error["input"]), choices)
        sentence = f"must be one of {', '.join(map(quoted, choices))}"
        return f"{sentence}; did you mean {quoted(close)}?" if close else sentence
    if len(errors) > 1:
        return "must be text, a whole number or false"
    return _EXPECTED.get(error["type"]) or str(error["msg"]).replace("Input should", "must")


def _unknown_key(key: str, section: type[BaseModel]) -> str:
    homes = [name for name, other in _sections() if key in other.model_fields]
    if homes and not nearest(key, section.model_fields):
        return f"unknown key; it belongs under {' or '.join(homes)}"
    return "unknown key" + hint(key, section.model_fields)


def _sections() -> Iterator[tuple[str, type[BaseModel]]]:
    for name, field in Settings.model_fields.items():
        if _is_section(field.annotation):
            yield f"[{name}]", typing.cast(type[BaseModel], field.annotation)
        elif typing.get_origin(field.annotation) is dict:
            yield f"[{name}.NAME]", typing.get_args(field.annotation)[1]


def _locate(location: Sequence[str | int]) -> tuple[tuple[str | int, ...], type[BaseModel], Any]:
    """Return an error's key path, the innermost section on that path, and the value's type."""
    section: type[BaseModel] = Settings
    annotation: Any = Settings
    for depth, part in enumerate(location):
        if _is_section(annotation):
            section = annotation
            field = section.model_fields.get(str(part))
            annotation = field and field.annotation
        elif container := _container(annotation):
            annotation = typing.get_args(container)[-1]
        else:
            return tuple(location[:depth]), section, annotation
    return tuple(location), section, annotation


def _is_section(annotation: Any) -> bool:
    return isinstance(annotation, type) and issubclass(annotation, BaseModel)


def _container(annotation: Any) -> Any:
    """The list or dict type that an annotation is, or optionally is."""
    candidates = (annotation, *typing.get_args(annotation))
    return next((each for each in candidates if typing.get_origin(each) in (dict, list)), None)


def _literals(annotation: Any) -> Iterator[str]:
    for argument in typing.get_args(annotation):
        if isinstance(argument, str):
            yield argument
        else:
            yield from _literals(argument)
