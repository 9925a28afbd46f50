"""Object identifiers, kept as BER spells them so that they compare without decoding."""

from adapters.z3950.ber import base128


def encode(dotted: str) -> bytes:
    first, second, *rest = map(int, dotted.split("."))
    return b"".join(map(base128, [40 * first + second, *rest]))


def dotted(oid: bytes) -> str:
    """Return an identifier as `1.2.840...`, for a message. Only its first 40 bytes are read."""
    numbers, number = [], 0
    for byte in oid[:40]:
        number = number << 7 | byte & 0x7F
        if byte < 0x80:
            numbers.append(number)
            number = 0
    if not numbers:
        return ""
    first = min(numbers[0] // 40, 2)
    return ".".join(map(str, [first, numbers[0] - 40 * first, *numbers[1:]]))


def _z3950(suffix: str) -> bytes:
    return encode(f"1.2.840.10003.{suffix}")


BIB1 = _z3950("3.1")
BIB1_DIAGNOSTICS = _z3950("4.1")
DIAG1 = _z3950("4.2")

UNIMARC = _z3950("5.1")
USMARC = _z3950("5.10")
RUSMARC = _z3950("5.28")
SUTRS = _z3950("5.101")
OPAC = _z3950("5.102")
GRS1 = _z3950("5.105")
XML = _z3950("5.109.10")
APPLICATION_XML = _z3950("5.109.11")
JSON = _z3950("5.1000.81.3")

SEARCH_RESULT = _z3950("10.1")
USER_INFO = _z3950("10.3")
OCLC_USER_INFO = _z3950("10.1000.17.1")
FACETS = _z3950("10.1000.81.5")
CHARSET_NEGOTIATION = _z3950("15.3")
CHARSET_NAME = _z3950("15.1000.81.1")
UTF8 = encode("1.0.10646.1.0.8")

SYNTAXES = {
    "usmarc": USMARC,
    "marc21": USMARC,
    "unimarc": UNIMARC,
    "rusmarc": RUSMARC,
    "xml": XML,
    "opac": OPAC,
}
"""What a target's `syntax` setting may name, besides a dotted identifier."""
