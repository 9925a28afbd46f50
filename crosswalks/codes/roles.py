"""Roles: UNIMARC's numeric relator codes, MARC's letter codes, and the words for them."""

from crosswalks.codes import role_list
from crosswalks.text.folding import fold, words
from crosswalks.text.memoize import memoized
from crosswalks.text.patterns import regex

OTHER = "570"
"""The UNIMARC code for a role that its list does not name."""

TO_MARC21: dict[str, str] = {}
TO_UNIMARC: dict[str, str] = {}
_TERMS: dict[str, str] = {}
_BY_WORD: dict[str, str] = {}

_MEDIA = {each[:3]: each[4:].split("/") for each in map(str.strip, role_list.MEDIA.split(";"))}
_MEDIUM = regex(r"[a-z]{3}")
_CODE_IN_TEXT = regex(r"/relators/(\w{3})\b|\(([a-z]{3})\)")
_BETWEEN_ROLES = regex(r"[,;،؛&/]| (?:and|et|und|и|و) ")
_GERMAN_FEMININE = regex(r"(?<=[a-z])In\b")


def _key(text: str) -> str:
    """Without spaces, because a Persian half-space may be typed as a space or as nothing."""
    return "".join(words(text))


def _add(unimarc: str, role: str, others: str = "") -> str:
    code, name = role.strip().split(" ", 1)
    TO_UNIMARC[code] = unimarc
    _TERMS[code] = name
    _BY_WORD.update((_key(word), code) for word in (name, *others.split(";")) if word)
    return code


def _load() -> None:
    for line in role_list.EQUAL.strip().splitlines():
        role, _, others = line[4:].partition("|")
        TO_MARC21[line[:3]] = _add(line[:3], role, others)
    for line in role_list.MARC_ONLY.strip().splitlines():
        listed, _, others = line[4:].partition("|")
        *roles, last = listed.split(";")
        for role in roles:
            _add(line[:3], role)
        _add(line[:3], last, others)
    for line in role_list.UNIMARC_ONLY.strip().splitlines():
        unimarc, code, name = line.split(" ", 2)
        TO_MARC21[unimarc] = _BY_WORD[_key(name)] = code
        _TERMS[unimarc] = name
    _BY_WORD.update({code: code for code in TO_UNIMARC} | role_list.RETIRED | TO_MARC21)


_load()


@memoized
def resolve(text: str) -> str | None:
    """The MARC relator code for either format's code, a relator URI, or a word for the role."""
    if found := _CODE_IN_TEXT.search(text):
        return _BY_WORD.get((found[1] or found[2]).lower())
    if code := _BY_WORD.get(_key(_GERMAN_FEMININE.sub("", text))):
        return code
    return TO_MARC21.get(fold(text).partition(" ")[0])  # a code and a local refinement


def resolve_all(text: str) -> list[str]:
    """Every role in a phrase such as `ed. and tr.` or `مترجم و مصحح`."""
    if code := resolve(text):
        return [code]
    return list(dict.fromkeys(filter(None, map(resolve, _BETWEEN_ROLES.split(text)))))


def to_unimarc(code: str) -> str | None:
    """The nearest UNIMARC code for a MARC one: `OTHER` for a role that UNIMARC lacks."""
    return TO_UNIMARC.get(role_list.RETIRED.get(code, code))


@memoized
def unimarc_codes(text: str) -> tuple[tuple[str, ...], bool]:
    """The UNIMARC codes for the roles in a MARC 21 $e or $4, and whether they say just the same."""
    found = resolve_all(text)
    codes = tuple(dict.fromkeys(filter(None, map(to_unimarc, found))))
    return codes, bool(found) and all(map(is_exact, found))


def is_medium(code: str) -> bool:
    """Whether a code has the form of UNIMARC's for a voice or instrument, and is no other role."""
    return code in _MEDIA or (bool(_MEDIUM.fullmatch(code)) and resolve(code) is None)


def medium(code: str, language: str) -> str:
    """The French, or else the English, word for a voice or instrument; empty for a rare one."""
    names = _MEDIA.get(code, [""])
    return names[-1] if language == "fre" else names[0]


def is_exact(code: str) -> bool:
    """Whether a code of either format comes back unchanged from the other."""
    if code in TO_MARC21:
        return TO_UNIMARC[TO_MARC21[code]] == code
    return TO_MARC21.get(TO_UNIMARC.get(code, "")) == code


def term(code: str) -> str:
    """The English term for a code of either format; an unknown code stands for itself."""
    return _TERMS.get(code) or _TERMS.get(TO_MARC21.get(code, ""), code)
