"""What a record's languages and countries say about its character set."""

import functools
from collections.abc import Iterable

_CENTRAL = "cp1250 iso8859-2 cp852"
_BALTIC = "cp1257 iso8859-13 iso8859-4 cp775"
_CYRILLIC = "cp1251 cp866 koi8-r koi8-u iso8859-5"

_LANGUAGES = (
    # MARC's codes; the letters beyond ASCII; the code pages, but for those of Western Europe;
    # and the countries, by MARC 21's codes in small letters and ISO 3166's in capitals.
    ("alb", "çë", "cp1250", "aa AL"),
    ("baq", "ñ", "", ""),
    ("cat", "àçèéíïòóúü", "", ""),
    ("cze", "áčďéěíňóřšťúůýž", _CENTRAL, "xr cs CZ"),
    ("dan nor nob nno", "åæøé", "", "dk no DK NO"),
    ("dut", "éëï", "", "ne NL"),
    ("est", "äõöüšž", _BALTIC, "er EE"),
    ("fin", "äö", "", "fi FI"),
    ("fre frm", "àâçèéêëîïôùûœ", "", "fr FR"),
    ("ger", "äöüß", "", "gw au DE AT"),
    ("glg spa", "áéíñóúü", "", "sp mx ag ES MX AR"),
    ("hrv scr bos", "čćđšž", _CENTRAL, "ci bn HR BA"),
    ("slv", "čšž", _CENTRAL, "xv SI"),
    ("srp scc", "čćđšž", f"{_CENTRAL} cp1251 iso8859-5", "rb RS"),
    ("hun", "áéíóöőúüű", _CENTRAL, "hu HU"),
    ("ice fao", "áæðéíóöúýþ", "", "ic IS"),
    ("ita", "àèéìòù", "", "it IT"),
    ("lav", "āčēģīķļņšūž", _BALTIC, "lv LV"),
    ("lit", "ąčėęįšūųž", _BALTIC, "li LT"),
    ("pol", "ąćęłńóśźż", _CENTRAL, "pl PL"),
    ("por", "áàâãçéêíóôõú", "", "po bl PT BR"),
    ("rum", "ăâîșşțţ", _CENTRAL, "rm RO"),
    ("slo", "áäčďéíĺľňóôŕšťúýž", _CENTRAL, "xo SK"),
    ("swe", "åäöé", "", "sw SE"),
    ("tur aze", "âçğıİîöşûü", "cp1254 cp857", "tu TR"),
    ("rus ukr bel bul mac", "", _CYRILLIC, "ru un bw bu xn RU UA BY BG MK"),
    ("gre grc", "", "cp1253 iso8859-7 cp737 cp869 iso5428", "gr cy GR CY"),
    ("heb yid", "", "cp1255 cp862", "is IL"),
    ("ara per urd", "", "cp1256 isiri3342", "ir ua IR EG"),
    ("chi", "", "gb18030 big5", "cc ch CN TW HK"),
    ("jpn", "", "shift_jis euc_jp", "ja JP"),
    ("kor", "", "euc_kr", "ko KR"),
    ("tha", "", "cp874", "th TH"),
    ("vie", "", "cp1258", "vm VN"),
)
_ROWS = {code: row for row in _LANGUAGES for code in f"{row[0]} {row[3]}".split()}

ALPHABETS = tuple(
    {frozenset(letters.replace("İ", "")) for _, letters, _, _ in _LANGUAGES if letters}
)
"""The small letters beyond ASCII of each language that is written in the Latin script."""


def letters_of(codes: Iterable[str]) -> str:
    """The Latin letters of these languages and countries, each once and in both cases."""
    return _letters(frozenset(_ROWS.keys() & codes))


def sets_of(codes: Iterable[str]) -> frozenset[str]:
    """The sets that were made for these languages and countries."""
    return _sets(frozenset(_ROWS.keys() & codes))


@functools.lru_cache(maxsize=256)
def _letters(codes: frozenset[str]) -> str:
    small = "".join(_ROWS[code][1] for code in codes)
    return "".join(sorted({each for each in small + small.upper() if not each.isascii()}))


@functools.lru_cache(maxsize=256)
def _sets(codes: frozenset[str]) -> frozenset[str]:
    return frozenset(name for code in codes for name in _ROWS[code][2].split())
