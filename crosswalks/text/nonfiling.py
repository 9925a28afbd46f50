"""Leading words that are ignored in sorting, such as an article.

UNIMARC puts two control characters around them (`BEGIN` and `END`, shown here as braces). MARC 21
counts their characters in an indicator: `200 1#$a{The }trial` is `245 04$aThe trial`. Where a
MARC 21 field has no such indicator, the article is left out: `246 3#$aTrial`.
"""

import re
import unicodedata
from functools import cache

from crosswalks.text.patterns import regex

BEGIN, END = "\x98", "\x9c"
_MARKERS = regex("[\x88\x89\x98\x9c]")
_MARKED = regex("([\"'«“¿¡\\[( ]*)[\x88\x98]?([^\x89\x9c]*)[\x89\x9c]( *)")
_OPENING = "\"'«“‘¿¡[(. "
_MAX_INDICATOR = 9

_GREEK = "ο η το οι τα ένας μια μία ένα ὁ ἡ τὸ τό οἱ αἱ τὰ τά ho hē to hoi hai ta"
_ARABIC = "al- el- ad- an- ar- as- ash- at- az- ال"
ARTICLES = {
    "eng": "the a an",
    "fre": "le la les l' un une",
    "ger": "der die das dem den des ein eine einem einen einer eines",
    "ita": "il lo la i gli gl' le l' un uno una un'",
    "spa": "el la lo los las un una",
    "por": "o a os as um uma",
    "glg": "o a os as un unha",
    "cat": "el la els les l' un una",
    "oci": "lo la los las lou l' un una",
    "rum": "un o",
    "dut": "de het een 't",
    "afr": "die 'n",
    "dan": "den det de en et",
    "nor": "den det de dei en et ei ein eit",
    "swe": "den det de en ett",
    "hun": "a az egy",
    "gle": "an na",
    "wel": "y yr",
    "mlt": "il- l-",
    "epo": "la",
    "gre": _GREEK,
    "grc": _GREEK,
    "ara": _ARABIC,
    "per": "al-",
    "urd": "al-",
    "ota": "al- el-",
    "heb": "ha- he-",
    "yid": "der di dos a an דער די דאס",
}
"""The articles of each language, after Appendix F of MARC 21."""
_IN_ANY_LANGUAGE = "the l' les"
"""These mean nothing else anywhere, so they count whatever the item's language is."""
_ARABIC_ARTICLE, _HEBREW_ARTICLE = "ال", "ה"
_ANY_ARTICLE = "|".join(sorted({each.capitalize() for each in " ".join(ARTICLES.values()).split()}))
_TYPED = regex(f"<<?((?<=<<).{{1,20}}?(?=>>)|(?<!<<)(?:{_ANY_ARTICLE}) ?(?=>(?!.*</)))>>?")
"""How cataloguers type the markers: `<<The >>` in Aleph and in Italy, and in Portugal `<O >`,
which counts only around an article and where it is not markup."""
_BAR = regex(
    rf"(^|\x1f[at])([\[\"]?(?:[A-Z0-9][^\W_]{{0,7}}[ '’](?=\|)|(?:{_ANY_ARTICLE})[ ’]?(?=[@*])))"
    r"[|@*](?=[\w\"«\[])"
)
"""One sign before the first word that files: the BnF's `La |mer`, the Sudoc's @, Italy's *."""
_MAY_HAVE_BAR = regex(r"[|@*](?<=\w[ '’].)[\w\"«\[]")


@cache
def _article(articles: str) -> re.Pattern[str]:
    forms = (
        each + " " if each[-1].isalpha() and each != _ARABIC_ARTICLE else each
        for each in articles.split()
    )
    either = "|".join(forms).replace("'", "['’]")
    return re.compile(f'["«“¿¡\\[]?(?:{either})["«“\\[]?(?=\\w)', re.IGNORECASE)


_NO_ARTICLE = regex(
    r"\W?(?:a (?:to z|is for|priori|posteriori|la|b c|propos)\b|l[ao]s (?:angeles|vegas)"
    r"|el (?:salvador|paso|greco)|(?:la|le) (?:fontaine|corbusier|havre|mans|rochelle|paz)\b"
    r"|un (?:et|des|de)\b|l'une?\b|lo que\b|de (?:la|l')|(?:الله|الف|الفية|الى|الي)\b)",
    re.IGNORECASE,
)


def has_markers(text: str) -> bool:
    if "\x98" in text or "\x9c" in text or "\x88" in text or "\x89" in text:
        return True
    return ("<" in text and bool(_TYPED.search(text))) or _has_bar(text)


def _has_bar(text: str) -> bool:
    has_sign = "|" in text or "@" in text or "*" in text
    return has_sign and bool(_MAY_HAVE_BAR.search(text) and _BAR.search(text))


def strip(text: str) -> str:
    """Text without its markers."""
    if not has_markers(text):
        return text
    text = _BAR.sub(r"\1\2", text) if _has_bar(text) else text
    return _MARKERS.sub("", _TYPED.sub(r"\1", text) if "<" in text else text)


def _marked(title: str) -> re.Match[str] | None:
    """What the markers at the start of a title hide, however they were typed."""
    if title.startswith("<"):
        title = _TYPED.sub(f"{BEGIN}\\1{END}", title, count=1)
    elif _has_bar(title):
        title = _BAR.sub(f"\\2{END}", title, count=1)
    found = _MARKED.match(title)
    if not found or _MARKERS.search(found[2]):
        return None  # the markers are further in
    return found if any(map(str.isalnum, found[2])) else None  # a bracket alone does not count


def count(title: str) -> int | None:
    """How many characters the markers at the start of a title hide; `None` if it has none."""
    if not has_markers(title):
        return None
    if not (found := _marked(title)):
        return 0
    rest = found.string[found.end() :]
    hidden = sum(map(len, found.groups())) + len(rest) - len(rest.lstrip(_OPENING))
    return hidden if hidden <= _MAX_INDICATOR else 0


def article_length(title: str, language: str) -> int:
    """The length of the article that an unmarked title in this language begins with."""
    found = _article(f"{ARTICLES.get(language, '')} {_IN_ANY_LANGUAGE}").match(title)
    return found.end() if found and not _NO_ARTICLE.match(title) else 0


def without_article(title: str, language: str | None = None) -> str:
    """A title that begins with the first word that files, which gets a capital.

    The article is known by its markers or, if there are none, by the language, if one is given.
    """
    hidden = count(title)
    if hidden is None and language is not None:
        hidden = article_length(title, language)
    title = strip(title)
    if not hidden or not title[hidden:].strip():
        return title.strip()
    signs = "".join([sign for sign in title[:hidden] if sign in '"«“¿¡[('])
    return signs + title[hidden].upper() + title[hidden + 1 :]


def mark(title: str, indicator: str) -> str:
    """Put markers around the characters that a non-filing indicator counts.

    A count that ends inside a word is a slip, unless it counted accents as characters of their
    own, as MARC-8 does. Arabic and Hebrew join the article to its word, and their titles often
    have the count of the romanized article, so there the article itself is marked.
    """
    if title.startswith("<") and _TYPED.match(title):
        return _TYPED.sub(f"{BEGIN}\\1{END}", title, count=1)
    if not "1" <= indicator <= "9" or _MARKERS.search(title):
        return title
    length = _counted(title, int(indicator))
    return BEGIN + title[:length] + END + title[length:] if 0 < length < len(title) else title


def _counted(title: str, hidden: int) -> int:
    text = title.lstrip(_OPENING)
    for article in (_ARABIC_ARTICLE, _HEBREW_ARTICLE):
        if text.startswith(article):
            return len(title) - len(text) + len(article)
    decomposed = unicodedata.normalize("NFD", title[:hidden])[:hidden]
    for length in (hidden, len(unicodedata.normalize("NFC", decomposed))):
        article = title[:length].rstrip("ʻʼ")
        if article and not article[-1].isalnum() and length < len(title):
            return len(title) - len(title[len(article) :].lstrip(" "))
    return hidden + 1 if title[hidden : hidden + 1] == " " and hidden < 4 else 0
