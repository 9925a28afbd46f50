"""The letters beyond ASCII that each language is commonly written with."""

import functools

_ALPHABETS = {
    "baq": "ñ",
    "cat": "àçèéíïòóúü",
    "cze": "áčďéěíňóřšťúůýž",
    "dan nor nob nno": "åæø",
    "dut": "éëï",
    "est": "äõöüšž",
    "fin": "äö",
    "fre frm": "àâçèéêëîïôùûœ",
    "ger": "äöüß",
    "glg spa": "áéíñóú",
    "hrv scr bos slv": "čćđšž",
    "hun": "áéíóöőúüű",
    "ice": "áæðéíóöúýþ",
    "ita": "àèéìòù",
    "lav": "āčēģīķļņšūž",
    "lit": "ąčėęįšūųž",
    "pol": "ąćęłńóśźż",
    "por": "áàâãçéêíóôõú",
    "rum": "ăâîșşțţ",
    "slo": "áäčďéíľňóôšťúýž",
    "swe": "åäö",
    "tur": "çğıöşü",
}
_LETTERS = {code: letters for codes, letters in _ALPHABETS.items() for code in codes.split()}


def letters_of(languages: list[str]) -> str:
    """The letters of the languages with these MARC codes, each once and in both cases."""
    return _both_cases(frozenset(_LETTERS.keys() & languages))


@functools.lru_cache(maxsize=256)
def _both_cases(languages: frozenset[str]) -> str:
    small = "".join(map(_LETTERS.__getitem__, languages))
    return "".join(sorted({each for each in small + small.upper() if not each.isascii()}))
