"""Finds the record syntax that a target gives, where its settings do not name one."""

from adapters.other_xml import Unconverted
from adapters.target import Target
from adapters.z3950 import oids
from adapters.z3950.apdu.common import Diagnostic, External
from adapters.z3950.apdu.records import Delivery
from adapters.z3950.apdu.search import Composition
from adapters.z3950.hits import NOT_MARC, to_hit
from crosswalks.diagnostics import Bib1
from crosswalks.errors import UnknownCharset
from crosswalks.record import UNIMARC_FAMILY, Record

WRONG_SYNTAX = frozenset(
    {
        Bib1.NO_DATA_IN_SYNTAX,
        Bib1.RECORD_NOT_IN_SYNTAX,
        Bib1.UNSUPPORTED_RECORD_SYNTAX,
        Bib1.NO_SYNTAXES_AVAILABLE,
        Bib1.SYNTAX_NOT_AUTHORIZED,
        Bib1.RECORD_SYNTAX_NOT_SUPPLIED,
    }
)
_FALLBACKS_BEFORE_SWITCHING = 3
_NOT_ISO2709 = NOT_MARC | {oids.XML, oids.APPLICATION_XML}


class SyntaxFinder:
    """The record syntax to ask a target for, and the others that are still worth trying.

    Requests ask for `form`, and one that is refused tries the alternatives. Once `form` has given a
    MARC record, the alternatives are dropped. An alternative that gives MARC records replaces
    `form` at once if the target said that it never has that syntax, and otherwise only after
    several times, since the refusal may have been about one odd record.
    """

    def __init__(self, target: Target) -> None:
        self._target = target
        self.form, *others = [Composition(each, target.element_set) for each in _choices(target)]
        self._others = tuple(others)
        self._fallbacks = 0

    def alternatives(self, asked: Composition, delivery: Delivery) -> tuple[Composition, ...]:
        """Return the forms to try next, given the answer to a request in the form `asked`."""
        if self._others and self._has_marc(delivery):
            self._others = ()
            return ()
        # Another request may have settled the matter while this one was under way.
        others = self._others if asked is self.form else (self.form,)
        items = _items(delivery) if others else []
        return others if items and all(map(_is_refusal, items)) else ()

    def note_fallback(self, form: Composition, delivery: Delivery, refused: Delivery) -> bool:
        """Return whether the alternative `form` gave MARC records, and adopt it if it is time."""
        if not self._has_marc(delivery):
            return False
        self._fallbacks += 1
        codes = [each.code for each in _items(refused) if isinstance(each, Diagnostic)]
        if self._others and (
            Bib1.UNSUPPORTED_RECORD_SYNTAX in codes
            or self._fallbacks >= _FALLBACKS_BEFORE_SWITCHING
        ):
            self.form, self._others = form, ()
        return True

    def _has_marc(self, delivery: Delivery) -> bool:
        hits = (to_hit(each, self._target) for each in delivery.records)
        return any(isinstance(hit.content, Record | Unconverted | UnknownCharset) for hit in hits)


def _items(delivery: Delivery) -> list[External | Diagnostic]:
    return [delivery.diagnostic] if delivery.diagnostic else delivery.records


def _is_refusal(item: External | Diagnostic) -> bool:
    return item.code in WRONG_SYNTAX if isinstance(item, Diagnostic) else item.oid in _NOT_ISO2709


def _choices(target: Target) -> list[bytes | None]:
    if target.syntax:
        return [oids.SYNTAXES.get(target.syntax.lower()) or oids.encode(target.syntax)]
    if target.flavour in UNIMARC_FAMILY:
        return [oids.UNIMARC, oids.RUSMARC, oids.XML, None]
    if target.flavour == "auto":
        return [oids.USMARC, oids.UNIMARC, oids.RUSMARC, oids.XML, None]
    return [oids.USMARC, oids.XML, None]
