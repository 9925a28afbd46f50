"""`Options` say how a source's records are treated, and `Output` how a client wants them."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, NamedTuple, Protocol

if TYPE_CHECKING:
    from concurrent.futures import Future


@dataclass(frozen=True, slots=True)
class SiteRule:
    """A site's own mapping of one field. It replaces the built-in rule for that tag."""

    source: str
    """The flavour of the records that it reads."""
    tag: str
    to: str
    """The tag written in the other flavour; empty drops the field."""
    indicators: str | None = None
    """The two indicators written; `None` copies the source's."""
    subfields: tuple[tuple[str, str], ...] | None = None
    """Pairs of source and destination codes; `None` keeps every code as it is."""


@dataclass(frozen=True, slots=True)
class Options:
    """How the records of one source are treated on their way out."""

    archival: bool = False
    keep_local: bool = False
    """Carry local fields into another flavour instead of dropping and counting them."""
    keep_staff: bool = False
    """Pass on the national fields that name staff (Iran MARC 910 and 911)."""
    drop_fields: tuple[str, ...] = ()
    """Removed in any flavour: `952`, `9XX` (X is any character) or `XXX$9`."""
    rules: tuple[SiteRule, ...] = ()
    agency: str = ""
    """The source's code, for 035 and 801 where a record names no agency itself."""
    form_title_language: str = "m"
    """The subfield of Iran MARC 503 that holds the language."""
    unmapped: Literal["keep", "drop"] = "keep"
    """Whether data that the other format has no place for is kept in 886. Both report it."""

    def __post_init__(self) -> None:
        if self.unmapped not in ("keep", "drop"):
            raise ValueError(f"unknown choice {self.unmapped!r} for unmapped: use keep or drop")


DEFAULT_OPTIONS = Options()


class Transformation(Protocol):
    """What `Output` needs of a `crosswalks.xslt.stylesheet.Stylesheet`."""

    def transform(self, document: bytes) -> bytes: ...
    def submit(self, document: bytes) -> "Future[bytes]": ...


class Output(NamedTuple):
    """The form in which a record is wanted."""

    format: str = "iso2709"
    """`iso2709`, or the format of a schema in `crosswalks.schemas.registry`."""
    flavour: str | None = None
    """For the MARC formats; `None` is the record's own."""
    charset: str = "utf-8"
    """Of ISO 2709. Every other format is UTF-8."""
    brief: bool = False
    normalization: str = "NFC"
    stylesheet: Transformation | None = None
    """For a site's own schema: it is run on the record's MARC 21 MARCXML."""
