"""ISO 2709 built by hand, so that tests can make it wrong, and read by pymarc."""

import io
import unicodedata

import pymarc

from crosswalks.formats.stream import read_records

MARC21_LEADER = b"00000nam a2200000 i 4500"
MARC8_LEADER = b"00000nam  2200000 i 4500"
UNIMARC_LEADER = b"00000nam0 2200000   450 "
FIXED = b"008 240101s2024    xxu           000 0 eng d"


def build(leader, *lines):
    """Lines such as `b"245 10$aTitle"`, in any character set."""
    directory = body = b""
    for line in lines:
        data = line[4:].replace(b"$", b"\x1f").replace(b"\x1b\x1f", b"\x1b$") + b"\x1e"
        directory += line[:3] + b"%04d%05d" % (len(data), len(body))
        body += data
    base = 24 + len(directory) + 1
    head = b"%05d" % (base + len(body) + 1) + leader[5:12] + b"%05d" % base + leader[17:]
    return head + directory + b"\x1e" + body + b"\x1d"


def marc21(title=b"Title", *more, leader=MARC21_LEADER, number=b"1"):
    return build(leader, b"001 " + number, FIXED, b"040   $aXX", b"245 10$a" + title, *more)


def unimarc(title=b"Titre", *more, sets=b"50      ", number=b"1"):
    general = b"100   $a20240101d2024    k  y0frey" + sets + b"ba"
    return build(
        UNIMARC_LEADER, b"001 " + number, general, b"101 0 $afre", b"200 1 $a" + title, *more
    )


def read_all(data, **settings):
    return list(read_records(io.BytesIO(data), **settings))


def by_pymarc(data):
    """UTF-8 records, as an independent reader sees them."""
    return list(pymarc.MARCReader(data, force_utf8=True, permissive=False))


def content(record):
    """A pymarc record's fields in NFC, for comparing."""

    def nfc(text):
        return unicodedata.normalize("NFC", text)

    return [
        (field.tag, nfc(field.data))
        if field.control_field
        else (field.tag, tuple(field.indicators), [(code, nfc(text)) for code, text in field])
        for field in record.fields
    ]
