"""`[schemas.NAME]`: the record schemas that a site writes with its own stylesheets."""

import re
from collections.abc import Iterator
from typing import TYPE_CHECKING

from crosswalks.errors import RecordError
from crosswalks.record import FLAVOURS
from gateway.settings import Settings

if TYPE_CHECKING:
    from crosswalks.schemas.registry import Schemas

_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_.-]*")
_ELEMENT_SETS = ("f", "fi", "full", "b", "brief")
"""A Z39.50 client names a schema where it names these."""


def schemas_for(settings: Settings) -> "Schemas":
    """The built-in schemas and then the site's own, for settings that have passed the checks."""
    from crosswalks.schemas import registry

    return registry.SCHEMAS | {
        name: registry.site_schema(
            name, each.stylesheet, each.stylesheet.is_text, each.title, each.identifier
        )
        for name, each in settings.schemas.items()
    }


def problems(settings: Settings) -> Iterator[tuple[tuple[str | int, ...], str]]:
    """Yield each problem with the path of its key. Every stylesheet is compiled, which blocks."""
    if not settings.schemas:
        return
    from adapters.opac.publishing import SCHEMA as OPAC
    from crosswalks.schemas import registry

    taken = dict.fromkeys(_ELEMENT_SETS, "an element set of Z39.50")
    taken |= dict.fromkeys(("iso2709", *FLAVOURS), "a built-in format")
    for schema in (*registry.SCHEMAS.values(), OPAC):
        taken |= dict.fromkeys(schema.names, f"the built-in schema {schema.name}")
    for name, each in settings.schemas.items():
        if not _NAME.fullmatch(name):
            yield (name,), "a name is a letter, and then letters, digits, periods, - or _"
        for path, text in (((name,), name), ((name, "identifier"), each.identifier)):
            if holder := taken.get(text.lower()):
                yield path, f"this name is taken by {holder}; choose another"
        taken |= {text.lower(): f"schemas.{name}" for text in (name, each.identifier) if text}
        try:
            each.stylesheet.load()
        except RecordError as error:
            yield (name, "xslt"), str(error)
