"""Who a reference names as its authors, editors and translators.

A name's role is its relator code or term. Older records give none, and a translator must not be
cited as an author, so the statement of responsibility (245 $c) is then searched for the surname:
in `by A. Smith ; translated by B. Jones`, the words before Jones say what Jones did.
"""

import re
from typing import NamedTuple

from crosswalks.schemas import heading_parts
from crosswalks.schemas.marc_view import Entry, MarcView
from crosswalks.text.folding import fold
from crosswalks.text.folding import words as words_of
from crosswalks.text.isbd_punctuation import strip_punctuation

_BY_RELATOR = {
    **dict.fromkeys(("aut", "cre", "cmp", "ctg", "dis", "inv", "prg", "fmk", "fmd"), "authors"),
    **dict.fromkeys(("edt", "edc", "com", "pbd"), "editors"),
    "trl": "translators",
}
_MAKERS = {"g": {"drt"}, "k": {"art", "pht", "ill", "egr", "ltg"}, "r": {"art", "scl"}}
"""By Leader/06: the other relators that are cited first for that material."""
_BY_WORD = {
    "translators": r"transl\w*|trans|tr|trad|tradu\w+|tradott\w|ubers\w*|ubertragen|verta\w+"
    r"|overs[ae]tt?\w*|tarjama\w*|tarjumah"
    r"|пер|перевод\w*|ترجمه|مترجم\w*",
    "editors": r"edit(?:ed|ors?|ee?s?|eurs?|ado)|eds?|hrsg|herausgegeben|cura"
    r"|direction|dir|compil\w+"
    r"|tahqiq|haqqaqa\w*|tashih|ред|редакцией|сост|ویراستار\w*|کوشش|اهتمام|تصحیح|گرداور\w*",
    "others": r"illus\w*|ill|introd\w*|foreword|preface|pref|photograph\w*|arr|arranged"
    r"|ил|تصویرگر\w*|مقدمه",
}
_ROLE_WORD = re.compile("|".join(rf"\b(?P<{role}>{words})\b" for role, words in _BY_WORD.items()))


class Name(NamedTuple):
    """Without dates. A name that is not inverted, such as a body's, is all in `family`."""

    family: str
    given: str = ""
    suffix: str = ""
    is_body: bool = False

    def __str__(self) -> str:
        return ", ".join(filter(None, (self.family, self.given, self.suffix)))


class Names(NamedTuple):
    authors: list[Name]
    editors: list[Name]
    translators: list[Name]
    others: list[Name]


def read(view: MarcView) -> Names:
    found: dict[str, list[Name]] = {role: [] for role in Names._fields}
    statements = [fold(part) for part in re.split("[;؛]", view.first("245", "c"))]
    unexplained = []
    for entry in view.select(heading_parts.NAMES):
        repeats_another = entry.is_880 and entry.group
        if repeats_another or (entry.tag[0] == "7" and entry.first("t")):
            continue
        name = _name(entry)
        if not name.family:
            continue
        roles = _roles(entry, name, statements, view.leader[6])
        for role in roles:
            found[role].append(name)
        if not roles:
            unexplained.append(name)
    # An added entry that nothing explains is as often a former owner, a publisher or a sponsor.
    is_cited = bool(found["authors"] or found["editors"])
    found["others" if is_cited else "authors"] += unexplained
    return Names(*[list(dict.fromkeys(names)) for names in found.values()])


def _name(entry: Entry) -> Name:
    if heading_parts.name_kind(entry) not in ("personal", "family"):
        return Name(heading_parts.name(entry), is_body=True)
    family, *rest = re.split(" ?[,،] ?", entry.phrase("a"), maxsplit=1)
    addition = entry.phrase("c")
    if not rest:
        return Name(" ".join(filter(None, [family, entry.phrase("b")])))
    given, *after = re.split("[,،] ?", rest[0], maxsplit=1)
    suffix = next(
        (each for each in (*after, addition) if re.fullmatch(r"[JS]r\.?|I{2,3}|IV", each)), ""
    )
    return Name(family, given if suffix else strip_punctuation(rest[0]), suffix)


def _roles(entry: Entry, name: Name, statements: list[str], material: str) -> list[str]:
    """The fields of `Names` that the name belongs in; none if the record does not say."""
    is_main = entry.tag[0] == "1"
    if codes := heading_parts.role_codes(entry):
        roles = [_BY_RELATOR[code] for code in codes if code in _BY_RELATOR]
        if _MAKERS.get(material, set()).intersection(codes):
            roles.append("authors")
        return ["authors"] if "authors" in roles else roles or ["authors" if is_main else "others"]
    if is_main:
        return ["authors"]
    if heading_parts.role_words(entry) or entry.first("5"):
        return ["others"]
    if name.is_body:
        return []
    if not any(statements):
        return ["authors"]
    surname = f" {fold(name.family)} "
    for at, statement in enumerate(statements):
        before, is_named, after = f" {statement} ".partition(surname)
        if is_named:
            # The word may also come last, as in `A. Smith and B. Jones, editors`.
            last = after.strip().rpartition(" ")[2]
            words = list(_ROLE_WORD.finditer(before)) or list(_ROLE_WORD.finditer(last))
            if words:
                roles = [word.lastgroup or "" for word in words]
                return [role for role in roles if role != "others"] or ["others"]
            is_bare = {word for word in statement.split() if word[1:]} <= set(words_of(str(name)))
            return ["authors" if at == 0 or is_bare else "others"]
    return []
