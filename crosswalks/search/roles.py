"""A record's names with their roles, for searching and filing by role."""

from typing import NamedTuple

from crosswalks.codes import roles
from crosswalks.diagnostics import Bib1, Sru
from crosswalks.errors import Unsupported
from crosswalks.query.tree import Node, Term, terms
from crosswalks.record import UNIMARC_FAMILY, Field, Record
from crosswalks.search import readings
from crosswalks.search.index_fields import own_tag, unimarc_name
from crosswalks.search.patterns import tester
from crosswalks.text.folding import fold

AUTHOR = "aut"
NAME_INDEXES = frozenset({"name", "corporate_name", "conference_name"})

_FILING_ORDER = (AUTHOR, "cre", "cmp", "com", "edt", "crr", "trl", "aui")
_RANKS = {role: rank for rank, role in enumerate(_FILING_ORDER)}
_OTHER_ROLE, _NO_ROLE, _NOT_NAMED = range(len(_RANKS), len(_RANKS) + 3)

_MARC21_TAGS = frozenset({"100", "110", "111", "700", "710", "711", "720"})
_UNIMARC_TAGS = frozenset({"700", "701", "702", "710", "711", "712", "720", "721", "722", "730"})
_MARC21_AUTHORS = frozenset({"100", "110", "111"})
_UNIMARC_AUTHORS = frozenset({"700", "701", "710", "711", "720", "721"})


class Name(NamedTuple):
    folded: str
    roles: frozenset[str]
    other_readings: tuple[str, ...] = ()


def wanted_role(term: Term) -> str:
    """Return the relator code that a term asks for, or raise `Unsupported`."""
    role = term.role or ""
    if (code := roles.resolve(role)) is None:
        raise Unsupported(
            f"{role!r} is not a role: give a relator code or word, such as trl or translator",
            role,
            bib1=Bib1.UNSUPPORTED_USE,
            sru=Sru.UNSUPPORTED_RELATION_MODIFIER,
        )
    return code


def names(record: Record) -> list[Name]:
    """Return a record's names with their relator codes.

    A name that is given in two scripts has the roles of both fields. A main name that states no
    role is an author.
    """
    unimarc = record.flavour in UNIMARC_FAMILY
    tags, authors = (
        (_UNIMARC_TAGS, _UNIMARC_AUTHORS) if unimarc else (_MARC21_TAGS, _MARC21_AUTHORS)
    )
    fields = [field for field in record.fields if own_tag(field) in tags]
    found = []
    for field in fields:
        link = _link(field, unimarc)
        linked = [each for each in fields if _link(each, unimarc) == link] if link else [field]
        stated = [text for each in linked for text in each.values(_role_codes(each, unimarc))]
        if stated or own_tag(field) not in authors:
            codes = frozenset(code for text in stated for code in roles.resolve_all(text))
        else:
            codes = frozenset({AUTHOR})
        text = unimarc_name(field) if unimarc else " ".join(field.values("abcdnq"))
        found.append(Name(fold(text), codes, tuple(readings.of_fields([text]))))
    return found


def has_name_in_role(record: Record, term: Term) -> bool:
    role, test = wanted_role(term), tester(term)
    return any(
        role in name.roles and test([name.folded, *name.other_readings]) for name in names(record)
    )


def role_rank(record: Record, root: Node) -> int:
    """Where a record files among the searched name's works: 0 for authorship."""
    searched = [term for term in terms(root) if term.index in NAME_INDEXES] or list(terms(root))
    ranks = [
        min((_RANKS.get(role, _OTHER_ROLE) for role in name.roles), default=_NO_ROLE)
        for name in names(record)
        if any(tester(term)([name.folded]) for term in searched)
    ]
    return min(ranks, default=_NOT_NAMED)


def _role_codes(field: Field, unimarc: bool) -> str:
    if unimarc:
        return "4"
    return "4j" if own_tag(field).endswith("11") else "4e"


def _link(field: Field, unimarc: bool) -> str:
    """Return the key that pairs a field with its form in another script, from `$6`.

    It is empty for a field with no such pair, which includes occurrence number 00.
    """
    number = field.first("6")[1:3] if unimarc else field.first("6")[4:6]
    return "" if number in ("", "00") else own_tag(field) + number
