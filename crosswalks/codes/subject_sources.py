"""Subject systems: UNIMARC names each in $2, MARC 21 the common ones by an indicator."""

UNSPECIFIED = "4"
IN_SUBFIELD = "7"

BY_INDICATOR = {"0": "lc", "1": "lcch", "2": "mesh", "3": "nal", "5": "cae", "6": "caf"}
"""The second indicator of a MARC 21 6XX, and UNIMARC's code for that system."""

RENAMED = {
    "rameau": "ram",
    "nsogi": "nsbncf",
    "basic": "bisacsh",
    "bic": "bicssc",
    "inspec": "inspect",
    "ast": "fast",
}
"""UNIMARC's code, and MARC 21's for the same system."""

_INDICATORS = {code: indicator for indicator, code in BY_INDICATOR.items()} | {
    "lcsh": "0",
    "lcshac": "1",
    "cyac": "1",
    "cash": "5",
    "rvm": "6",
}
_UNIMARC_NAMES = {marc: code for code, marc in RENAMED.items() if code != "ast"}
_SAME_IN_BOTH = frozenset(
    {"agrovoc", "fast", "fmesh", "frtav", "gnd", "local", "sears", "sipor", "swd"}
)


def to_marc21(source: str) -> tuple[str, str]:
    """The second indicator and the $2 (empty for none) for a UNIMARC $2, which may be empty."""
    source = source.strip()
    key = source.lower().rstrip(".")
    if not key:
        return UNSPECIFIED, ""
    if key in _INDICATORS:
        return _INDICATORS[key], ""
    return IN_SUBFIELD, RENAMED.get(key, key if key in _SAME_IN_BOTH else source)


def to_unimarc(indicator: str, source: str = "") -> str:
    """The UNIMARC $2 (empty for none) for a MARC 21 second indicator and $2."""
    source = source.strip().rstrip(".")
    key = source.lower()
    indicator = _INDICATORS.get(key, IN_SUBFIELD) if key else indicator
    return BY_INDICATOR.get(indicator) or _UNIMARC_NAMES.get(key, source)
