"""Leading words that are ignored in sorting, such as an article.

UNIMARC puts two control characters around them (`BEGIN` and `END`, shown here as braces). MARC 21
counts their characters in an indicator: `200 1#$a{The }trial` is `245 04$aThe trial`.
"""

import re
import unicodedata
from functools import cache

BEGIN, END = "\x98", "\x9c"
_MARKERS = re.compile("[\x88\x89\x98\x9c]")
_MARKED = re.compile("([\"'«“¿¡\\[( ]*)[\x88\x98]?([^\x89\x9c]*)[\x89\x9c]( *)")
_OPENING = "\"'«“‘¿¡[(. "
_MAX_INDICATOR = 9

ARTICLES = {
    "eng": "the a an",
    "fre": "le la les l' un une",
    "ger": "der die das ein eine",
    "ita": "il lo la i gli le l' un uno una un'",
    "spa": "el la los las un una",
    "por": "o a os as um uma",
    "cat": "el la els les l' un una",
    "dut": "de het een",
    "hun": "a az egy",
    "ara": "al- el-",
    "heb": "ha- he-",
}
_ANY_ARTICLE = "|".join({each.capitalize() for each in " ".join(ARTICLES.values()).split()})
_TYPED = re.compile(f"<<?((?<=<<).{{1,20}}?(?=>>)|(?<!<<)(?:{_ANY_ARTICLE}) ?(?=>(?!.*</)))>>?")
"""How cataloguers type the markers: `<<The >>` in Aleph and in Italy, and in Portugal `<O >`,
which counts only around an article and where it is not markup."""


@cache
def _article(language: str) -> re.Pattern[str]:
    forms = (each + " " if each.isalpha() else each for each in ARTICLES[language].split())
    either = "|".join(forms).replace("'", "['’]")
    return re.compile(f'["«“¿¡\\[]?(?:{either})["«“\\[]?(?=\\w)', re.IGNORECASE)


_NO_ARTICLE = re.compile(
    r"a (?:to z|is for|priori|posteriori|la|b c)\b|l[ao]s (?:angeles|vegas)|el (?:salvador|paso)"
    r"|(?:la|le) (?:fontaine|corbusier|havre|rochelle|paz)|un (?:et|des|de)\b|l'un\b",
    re.IGNORECASE,
)


def has_markers(text: str) -> bool:
    is_marked = "\x98" in text or "\x9c" in text or "\x88" in text or "\x89" in text
    return is_marked or ("<" in text and bool(_TYPED.search(text)))


def strip(text: str) -> str:
    """Text without its markers."""
    return _MARKERS.sub("", _TYPED.sub(r"\1", text)) if has_markers(text) else text


def count(title: str) -> int | None:
    """How many characters the markers at the start of a title hide; `None` if it has none."""
    if title.startswith("<"):
        title = _TYPED.sub(f"{BEGIN}\\1{END}", title, count=1)
    if not has_markers(title) or not _MARKERS.search(title):
        return None
    found = _MARKED.match(title)
    if not found or _MARKERS.search(found[2]):
        return 0  # the markers are further in
    if not any(map(str.isalnum, found[2])):
        return 0  # a bracket or a quotation mark counts only beside an article
    rest = title[found.end() :]
    hidden = sum(map(len, found.groups())) + len(rest) - len(rest.lstrip(_OPENING))
    return hidden if hidden <= _MAX_INDICATOR else 0


def article_length(title: str, language: str) -> int:
    """The length of the article that an unmarked title in this language begins with."""
    found = _article(language).match(title) if language in ARTICLES else None
    return found.end() if found and not _NO_ARTICLE.match(title) else 0


def mark(title: str, indicator: str) -> str:
    """Put markers around the characters that a non-filing indicator counts.

    A count that ends inside a word is a slip, unless it counted accents as characters of their
    own, as MARC-8 does, or the article is written joined to its word, as in Arabic and Hebrew.
    """
    if title.startswith("<") and _TYPED.match(title):
        return _TYPED.sub(f"{BEGIN}\\1{END}", title, count=1)
    if not "1" <= indicator <= "9" or _MARKERS.search(title):
        return title
    hidden = int(indicator)
    decomposed = unicodedata.normalize("NFD", title[:hidden])[:hidden]
    for length in (hidden, len(unicodedata.normalize("NFC", decomposed))):
        if length < len(title) and _is_boundary(title[length - 1]):
            return BEGIN + title[:length] + END + title[length:]
    return title


def _is_boundary(last: str) -> bool:
    return not last.isalnum() or last in "ʻʼ" or "\u05d0" <= last <= "\u06ff"
