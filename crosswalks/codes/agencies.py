"""What the code of a cataloguing agency tells, and the codes of cataloguing rules."""

from crosswalks.codes import countries
from crosswalks.text.patterns import regex

_ISIL = regex(r"([A-Z]{2})-(?:.*\d|(?=.*[a-z]).{4})")
"""MARC codes such as `CU-A` and `MH-Mu` look like ISILs, but have a few letters only."""
_CAMPUSES = ("CU-", "MH-", "MU-")
"""Large American libraries whose branches have longer codes, such as `CU-RivES`."""
_MARC_PREFIX = regex(r"[A-Z][a-z]?(?=[A-Z]|-|$)")
_STATES = """
    Ak Ar Az Co Ct De Ga Ia Id In Ky Md Me Mi Mn Mo Ms Mt Nb Nc Nd Nh Nj Nm Nv Ok Or Sc Sd Tx Vi Vt
    Wa Wv Wy
"""
_BY_PREFIX = {
    **dict.fromkeys(_STATES.split(), "US"),
    "Au": "AU",
    "Be": "BE",
    "Ca": "CA",
    "Dk": "DK",
    "Fi": "FI",
    "Fr": "FR",
    "Gy": "DE",
    "Ie": "IE",
    "It": "IT",
    "Ja": "JP",
    "Le": "LB",
    "Mx": "MX",
    "Ne": "NL",
    "Nz": "NZ",
    "Ru": "RU",
    "Sp": "ES",
    "St": "GB",
    "Sw": "SE",
    "Sz": "CH",
    "Ua": "EG",
    "Uk": "GB",
    "Wl": "GB",
}
"""A MARC organization code begins with its state or country."""
_LARGE_AGENCIES = {
    "US": ("DLC", "OCoLC", "OCLC", "GPO", "DGPO", "DNLM", "DNAL", "CSt", "NNU", "US-", "U.S. "),
    "GB": ("UK",),
    "CA": ("NLC",),
    "FR": ("FRBNF", "ABES"),
}

_RULES = {"AFNOR": "ncafnor", "RCR": "rpk", "RAK-WB": "rakwb", "NCRT": "ncr", "KRS": "krsb"}
_RULES_BACK = {marc21: unimarc for unimarc, marc21 in _RULES.items()}
_SAME_IN_BOTH = """
    aacr amim amremm appm bdrb ccr dacs dcrb dcrmb dcrmc dcrmg dcrmm dcrms gihc isbd pi pn ppiak
    psbo rad rak rakwb rda rdc reicat rica rpk ncafnor
"""
_KNOWN_RULES = frozenset(_SAME_IN_BOTH.split())


def country_of(agency: str) -> str:
    """The ISO code of an agency's country, or nothing if the agency's code does not show it."""
    if agency.startswith(_CAMPUSES) and agency[3:].isalpha():
        return "US"
    isil = _ISIL.match(agency)
    if isil and isil[1] != "UK" and countries.to_marc(isil[1]):
        return isil[1]
    for country, starts in _LARGE_AGENCIES.items():
        if agency.startswith(starts):
            return country
    prefix = _MARC_PREFIX.match(agency)
    return _BY_PREFIX.get(prefix[0], "") if prefix and " " not in agency else ""


def rules_to_marc21(name: str) -> str:
    """The Description Convention Source Code for the rules in 801 $g, or an empty string."""
    name = name.strip(" .")
    return _RULES.get(name.upper()) or (name.lower() if name.lower() in _KNOWN_RULES else "")


def rules_to_unimarc(code: str) -> str:
    """The rules in 040 $e, as 801 $g writes them."""
    code = code.strip(" .")
    return _RULES_BACK.get(code) or (code.upper() if code in _KNOWN_RULES else code)
