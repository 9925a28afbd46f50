"""What a file that is not MARC looks like, in words for the person who sent it."""

import re

_EXPORT = "export the records as MARC"
_UNPACK = "unpack it first, or use ZIP or tar"
_SIGNATURES = (
    (rb"%PDF-", "a PDF document"),
    (rb"\xd0\xcf\x11\xe0", f"an Excel spreadsheet or a Word document; {_EXPORT}"),
    (rb"7z\xbc\xaf\x27\x1c", f"a 7z archive; {_UNPACK}"),
    (rb"Rar!\x1a\x07", f"a RAR archive; {_UNPACK}"),
    (rb"\x28\xb5\x2f\xfd", f"Zstandard data; {_UNPACK}"),
    (rb"\x1f\x9d", f"data packed by compress (.Z); {_UNPACK}"),
    (rb"SQLite format 3", f"an SQLite database; {_EXPORT}"),
    (rb"\x00\x01\x00\x00Standard (?:Jet|ACE)", f"an Access database; {_EXPORT}"),
    (rb"PAR1", "a Parquet table"),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\x00|MM\x00\*|RIFF....WEBP", "an image"),
    (rb"\x7fELF|MZ.\x00", "a program"),
    (rb"\{\\rtf", "an RTF document; save it as plain text"),
)
_TEXTS = (
    (r"\Aversion https://git-lfs", "a Git LFS pointer, which stands in for the real file"),
    (r"(?m)^TY  - ", "RIS citations"),
    (r"(?m)^PMID- ", "MEDLINE citations"),
    (r"(?m)^%0 \w", "EndNote citations"),
    (r"(?m)^@\w+\s*\{[^,\s]*,", "BibTeX"),
    (r"(?mi)^(?:@prefix|prefix) \w*: *<|\A<\w+:[^ >]+> <\w+:", "RDF, in Turtle or N-Triples"),
    (r"(?m)(?:^|\x1e)\d{3}[A-Z@](?:/\d+)? [$\x1fƒ]", "PICA"),
    (r"\A(?:### )?\d{5}[a-z]M2\.0", "MAB2"),
    (r"(?i)\b(?:create table|insert into) ", f"an SQL dump; {_EXPORT}"),
    (r'\A[\[\s]*\{\s*"', 'JSON, but not MARC-in-JSON, whose records have a list of "fields"'),
    (r"\A\d{5}[a-z ]{5}22\d{5}.{7}\d{24}", "ISO 2709 that has lost its separators"),
)
_XML_ROOTS = {
    "workbook": "a spreadsheet",
    "rss": "a news feed",
    "feed": "a news feed",
    "ead": "an EAD finding aid",
    "onixmessage": "ONIX",
    "tei": "a TEI text",
    "mads": "MADS",
    "madscollection": "MADS",
    "rdf": "RDF",
    "svg": "an image",
    "explainresponse": "an SRU server's description of itself",
}
_SEPARATORS = {"\t": "tabs", ";": "semicolons", ",": "commas"}
_SAMPLE = 8192
_SHOWN = 40


def describe(head: bytes) -> str:
    """A noun phrase for the file that begins with these bytes, with advice where there is any."""
    if known := by_signature(head):
        return known
    text = head[:_SAMPLE].decode(errors="replace").lstrip("\ufeff \t\r\n")
    for pattern, name in _TEXTS:
        if re.search(pattern, text.replace("\r", "\n")):
            return name
    if len(re.findall("[\x00-\x08\x0e-\x1a]", text)) * 50 > len(text):
        return "binary data of an unknown kind"
    if separator := _separator(text):
        return f"a CSV table, with {separator} between its columns; {_EXPORT}"
    return f"text that begins {quoted(text.encode())}"


def quoted(data: bytes) -> str:
    """The start of some data as printable text, in quotation marks."""
    text = data[: 4 * _SHOWN].decode(errors="replace")[:_SHOWN]
    start = "".join(each if each.isprintable() else " " for each in text)
    return f'"{" ".join(start.split())}"'


def by_signature(head: bytes) -> str:
    """As `describe`, for a kind that its first bytes prove; empty for any other."""
    return next((name for mark, name in _SIGNATURES if re.match(mark, head, re.DOTALL)), "")


def is_html(head: bytes) -> bool:
    return bool(re.search(rb"(?i)<(?:!doctype html|html|body)[\s>]", head[:1024]))


def xml_root(name: str) -> str:
    """What XML with this root element is; empty if it is not known."""
    return _XML_ROOTS.get(name.lower(), "")


def zipped_document(names: set[str]) -> str:
    """The kind of document that is a ZIP file with these members; empty for a plain archive."""
    if "xl/workbook.xml" in names or "xl/workbook.bin" in names:
        return f"an Excel spreadsheet; {_EXPORT}"
    if "word/document.xml" in names:
        return "a Word document; save it as plain text"
    if "[Content_Types].xml" in names:
        return "an Office document or spreadsheet"
    if {"mimetype", "content.xml"} <= names:
        return "an OpenDocument spreadsheet or text"
    return "an EPUB book" if {"mimetype", "META-INF/container.xml"} <= names else ""


def _separator(text: str) -> str:
    """The name of the sign that most lines have the same number of, outside quotation marks."""
    lines = [line for line in re.sub('"[^"]*"', "x", text).splitlines()[:20] if line.strip()]
    for sign, name in _SEPARATORS.items():
        counts = [line.replace(", ", "").count(sign) for line in lines]
        usual = max(counts, key=counts.count, default=0)
        if usual and counts.count(usual) >= max(2, len(lines) * 0.7):
            return name
    return ""
