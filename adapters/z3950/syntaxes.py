"""Finds the record syntax that a target gives, where its settings do not name one."""

from adapters.target import Target
from adapters.z3950 import oids
from adapters.z3950.apdu.common import Diagnostic, External
from adapters.z3950.apdu.records import Delivery
from adapters.z3950.apdu.search import Composition
from adapters.z3950.reading import NOT_MARC
from crosswalks.record import UNIMARC_FAMILY

WRONG_SYNTAX = frozenset({227, 238, 239, 1069, 1070, 1071})


class Syntaxes:
    """Each refusal moves on to the next syntax, until a record has come in one."""

    def __init__(self, target: Target) -> None:
        self._forms = [Composition(syntax, target.element_set) for syntax in _candidates(target)]
        self._proven = False
        self.form = self._forms[0]

    def worth_another_try(self, delivery: Delivery, asked: Composition) -> bool:
        """Learn from a reply, and say whether to ask again with what is now `form`."""
        if self._proven and asked is self.form:
            return False
        items = [delivery.diagnostic] if delivery.diagnostic else delivery.records
        if any(isinstance(each, External) and each.oid not in NOT_MARC for each in items):
            self.form, self._proven = asked, True
            return False
        codes = {each.code for each in items if isinstance(each, Diagnostic)}
        if not items or not codes <= WRONG_SYNTAX:
            return False
        if self._proven:
            return True
        # After the last comes the first again: the fault may have been one record's.
        following = self._forms.index(asked) + 1
        self.form = self._forms[following % len(self._forms)]
        return following < len(self._forms)


def _candidates(target: Target) -> list[bytes | None]:
    if name := (target.syntax or "").lower():
        if name not in oids.SYNTAXES and not name.startswith("1.2."):
            raise ValueError(f"unknown record syntax {name}: use {', '.join(oids.SYNTAXES)}")
        return [oids.SYNTAXES.get(name) or oids.encode(name)]
    if target.flavour in UNIMARC_FAMILY:
        return [oids.UNIMARC, oids.RUSMARC, oids.XML, None]
    if target.flavour == "auto":
        return [oids.USMARC, oids.UNIMARC, oids.RUSMARC, oids.XML, None]
    return [oids.USMARC, oids.XML, None]
