"""What an address says: the search form's boxes and choices, and the records that it names."""

import hashlib
import re
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any, NamedTuple
from urllib.parse import parse_qsl, urlencode

from multidict import MultiDict, MultiMapping

from adapters.catalog import Hit
from crosswalks.record import Record
from crosswalks.render import prepare
from gateway.web.language import N_, FormError

CQL = "cql"
"""The choice in the list of indexes which means that the text is a whole CQL query."""
ANYWHERE = "anywhere"

_DIGEST = "~"
_LISTS = ("catalogue", "facet")
_POSITION = re.compile("[1-9][0-9]{0,8}")


@dataclass(frozen=True, slots=True)
class Form:
    """Each member is the query parameter of that name."""

    db: str = ""
    q: str = ""
    index: str = ANYWHERE
    """Where `q` is sought."""
    title: str = ""
    name: str = ""
    number: str = ""
    year: str = ""
    role: str = ""
    illustration: str = ""
    sort: str = ""
    """Empty for the database's own order."""
    catalogue: tuple[str, ...] = ()
    """The targets to search; with none, all are."""
    facet: tuple[str, ...] = ()
    """The values chosen, as `dc.language:per`."""
    lang: str = ""

    @classmethod
    def of(cls, parameters: MultiMapping[str]) -> "Form":
        boxes = {
            name: parameters[name].strip()
            for name in cls.__slots__
            if name in parameters and name not in _LISTS
        }
        catalogues, facets = (tuple(dict.fromkeys(parameters.getall(name, ()))) for name in _LISTS)
        return cls(**boxes, catalogue=catalogues, facet=facets)

    @property
    def words(self) -> str:
        """All that was typed. It is empty when there is nothing to search for."""
        return " ".join(filter(None, (self.q, self.title, self.name, self.number, self.year)))

    def parameters(self, **changes: object) -> list[tuple[str, str]]:
        """Return this search's parameters with some changed or added. An empty one is left out."""
        values = asdict(self) | changes
        if values["index"] == ANYWHERE:
            del values["index"]
        return _pairs(values)

    def link(self, **changes: object) -> str:
        """Return this search's URL, relative so that it works behind a proxy's path prefix."""
        return "?" + urlencode(self.parameters(**changes), errors="replace")

    def blank(self) -> "Form":
        """Return an empty form for the same database and language."""
        return Form(db=self.db, lang=self.lang)


class Reference(NamedTuple):
    """One holder's record at a position of a result, counted from 1.

    The holder and the control number make sure of the record, because a search that is made again
    may find it elsewhere. `None` accepts any.
    """

    n: int
    holder: str | None = None
    id: str | None = None

    @classmethod
    def to(cls, n: int, hit: Hit) -> "Reference":
        return cls(n, hit.sources[0].target, _public_id(hit)) if hit.sources else cls(n)

    @classmethod
    def parse(cls, text: str) -> "Reference":
        """Read a tick box's value, as `str` writes it."""
        n, *rest = text.split(":", 2)
        return cls(position(n, "pick"), *rest)

    @property
    def control_number(self) -> str:
        """The id, unless it is only a digest."""
        return self.id if self.id and not self.id.startswith(_DIGEST) else ""

    def __str__(self) -> str:
        return ":".join(str(part) for part in self if part is not None)

    def names(self, hit: Hit) -> bool:
        """Whether this is the record that the hit shows."""
        holder = hit.sources[0].target if hit.sources else None
        return self.holder in (None, holder) and (
            self.id is None or _visible(self.id) == _visible(_public_id(hit))
        )


def encoded(changes: Mapping[str, object]) -> str:
    """Return the value of a `go` button, which stands for several parameters."""
    return urlencode(_pairs(changes), errors="replace")


def expanded(parameters: MultiMapping[str]) -> MultiDict[str]:
    """Return the parameters, with those of the `go` button that was pressed in place of theirs."""
    result = MultiDict(parameters)
    result.update(parse_qsl(result.popall("go", [""])[0]))
    return result


def position(text: str, parameter: str) -> int:
    if not _POSITION.fullmatch(text):
        raise FormError(N_("In the address, {name} must be a number from 1."), name=parameter)
    return int(text)


def _pairs(values: Mapping[str, Any]) -> list[tuple[str, str]]:
    """A list gives its parameter once for each item. A `Reference` is one item, and no list."""
    return [
        (name, str(each))
        for name, value in values.items()
        for each in (value if type(value) in (list, tuple) else [value])
        if each
    ]


def _public_id(hit: Hit) -> str:
    """A record whose control number is absent or withheld is known by a digest of what it shows."""
    record, options = hit.content, (hit.members or [hit])[0].options
    if not isinstance(record, Record) or hit.id:
        return hit.id
    shown = repr([field for field in prepare(record, None, options).fields if field.tag != "850"])
    return _DIGEST + hashlib.blake2b(shown.encode(), digest_size=8).hexdigest()


def _visible(text: str) -> str:
    """A control number's spaces and control characters do not survive in a form."""
    return "".join(filter(str.isprintable, text)).strip()
