"""Facts that UNIMARC must code and a MARC 21 record often gives only in words.

They are the language of cataloguing, the script of the title, and whether the item is a
translation. Where the record shows nothing, these functions return nothing.
"""

import re

from crosswalks.codes import agencies, languages, scripts
from crosswalks.marc.coded.draft import Draft
from crosswalks.text.memoize import memoized
from crosswalks.text.patterns import regex

_CATALOGUERS_WORDS = regex(
    r"\b(?:(?P<eng>includes|bibliographical|bibliography|leaves|plates|maps?|ports?|facsims"
    r"|col\. ill|illus|p\.l|negative|online resource|sound|scores?|title|description based)"
    r"|(?P<fre>couv|coul|comprend|titre|feuillets?|ressource en ligne|disques?|cartes?|dépl)"
    r"|(?P<ger>seiten|illustrationen|literaturverz\w*|online-ressource|darst|bände|erscheint)"
    r"|(?P<spa>páginas|incluye|ilustraciones|láminas)|(?P<ita>pagine|illustrazioni|tav)"
    r"|(?P<rus>с|т|ил|библиогр)|(?P<per>مصور|کتابنامه))\b"
)
_WORDS_OF_NOTES = regex(
    r"\b(?:(?P<eng>the|of|from|with|and|published)|(?P<fre>du|dans|les|avec|titre|traduit)"
    r"|(?P<ger>und|mit|von|aus))\b"
)
_SUBFIELD_CODE = regex("\x1f.")
_BY_COUNTRY = {"US": "eng", "GB": "eng", "AU": "eng", "FR": "fre", "DE": "ger", "AT": "ger"}
_SUBJECTS = ("650", "651", "600", "610")
_ENGLISH_SUBJECTS, _FRENCH_SUBJECTS = "0", "6"
_OCLC_LEVELS = ("I", "K", "L", "M")
_LIBRARY_OF_CONGRESS = "DLC"
_AMERICAN_FIELDS = frozenset({"010", "049"})
"""LC's number, and OCLC's field for holdings. Both leave out 040$b when it is English."""

_TRANSLATOR = regex(
    r"\b(?:transl(?:at|\.)|tr\. |trad(?:u[ciz]|ott|\.)|übers|перев|пер\. |tar[jğ][au]m|mutarjim)"
    r"|ترجم"
)
_TRANSLATION_NOTE = regex(
    r"(?:an? )?(?:\w+ )?(?:transl\w* (?:of|from)|trad\S+ d[eiu]|übers\S+ (?:von|aus))\b|пер\. с"
)
_ORIGINAL_LANGUAGE = regex(
    r"(?:\btransl\w+ from (?:the )?(?:original )?|\btrad\S+ (?:du |de l['’]))(\w+)"
)
_TRANSLATOR_ROLE = regex("\x1f(?:4trl|etr(?:anslator|\\.|aduct))")
_SEVERAL_LANGUAGES = regex("&| and |[Pp]olyglot")
IS_TRANSLATION, HAS_TRANSLATIONS = "12"

_EUROPEAN_WORD = regex(r"\b(?:the|of|and|for|les?|des|et|und|der|die|english)\b", re.IGNORECASE)
_TEXT = "at"
_ROMANIZED = "or"
"""008/38."""


@memoized
def _language_of_words(text: str) -> str:
    found = _CATALOGUERS_WORDS.search(_SUBFIELD_CODE.sub(" ", text).lower())
    return str(found.lastgroup) if found else ""


def cataloguing_language(draft: Draft, leader: str) -> str:
    """For a record with no 040$b: from the cataloguer's own words, the agency or the subjects."""
    if (agency := draft.first("040", "a").strip()) == _LIBRARY_OF_CONGRESS:
        return "eng"
    for tag in ("300", "504"):
        if tag in draft.by_tag and (found := _language_of_words(draft.by_tag[tag][0].text)):
            return found
    if language := _BY_COUNTRY.get(agencies.country_of(agency)):
        return language
    thesauri = {field.text[1:2] for tag in _SUBJECTS for field in draft.by_tag.get(tag, ())}
    if _FRENCH_SUBJECTS in thesauri and _ENGLISH_SUBJECTS not in thesauri:
        return "fre"
    is_american = not _AMERICAN_FIELDS.isdisjoint(draft.by_tag) or leader[17:18] in _OCLC_LEVELS
    if is_american or _ENGLISH_SUBJECTS in thesauri:
        return "eng"
    note = draft.first("500", "a").partition(":")[0].partition('"')[0]  # the rest may be quoted
    word = _WORDS_OF_NOTES.search(note.lower())
    return str(word.lastgroup) if word else ""


def translation(draft: Draft) -> tuple[str, str]:
    """101's first indicator and the original language, each if the description shows it."""
    texts = [draft.first("245", "c").lower()]
    is_shown = "765" in draft.by_tag or bool(_TRANSLATOR.search(texts[0]))
    for field in (*draft.by_tag.get("500", ()), *draft.by_tag.get("546", ())):
        if _TRANSLATION_NOTE.match(note := field.first("a")[:100].lower()):
            is_shown = True
            texts.append(note)
    named = draft.first("240", "l") or draft.first("130", "l")
    names = draft.by_tag.get("700", ())
    if not (is_shown or named or any(_TRANSLATOR_ROLE.search(field.text) for field in names)):
        return "", ""
    found = _ORIGINAL_LANGUAGE.search(" ".join(texts))
    original = found[1] if found and len(found[1]) > 3 else ""
    indicator = HAS_TRANSLATIONS if _SEVERAL_LANGUAGES.search(named) else IS_TRANSLATION
    return indicator, languages.normalise(original) or ""


def script_of_title(draft: Draft, kind: str, fixed: str, coded: str) -> tuple[str, bool]:
    """The script of the title on the item, and whether the record romanizes it.

    `kind` is Leader/06, `fixed` is 008, and `coded` is the script that a serial's 008 gives.
    """
    language, title = fixed[35:38], draft.first("245", "a")
    own = scripts.detect(title, language)
    for field in draft.by_tag.get("880", ()):
        if "\x1f6245" in field.text and (twin := scripts.detect(field.first("a"), language)) != own:
            return twin if own == scripts.LATIN else own, scripts.LATIN in (own, twin)
    if own != scripts.LATIN:
        return own, False
    if coded.strip():
        return coded, coded != scripts.LATIN
    usual = scripts.of_language(language)
    if usual and (fixed[38] in _ROMANIZED or (kind in _TEXT and not _EUROPEAN_WORD.search(title))):
        return usual, True
    return scripts.LATIN if title else "||", False
