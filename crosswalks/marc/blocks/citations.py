"""Reads the citation in a UNIMARC link, whichever technique it is written in.

    embedded    461 #1$1001123$12001 $aWorks$v3$1700 1$aLee$bAnn
    standard    461 #1$aLee, Ann$tWorks$v3$0123

The rules for links and series see only the standard subfields, in the order of a citation.
"""

from crosswalks.marc.engine import embedded_fields, name_headings
from crosswalks.marc.engine.context import Context
from crosswalks.marc.engine.control_numbers import BNF
from crosswalks.record import DELIMITER, Field, Subfield
from crosswalks.text import isbd_punctuation as isbd
from crosswalks.text.patterns import regex

_EMBEDDED = {
    "010": "ay",
    "011": "ax",
    "013": "am",
    "040": "az",
    "200": "at b ct dl eo f g h i v",
    "205": "ae",
    "210": "ac cn d",
    "214": "ac cn d",
    "215": "ap cp dp",
    "225": "as es hs is vs",
    "500": "at h i kt lt mt qt rt st ut v",
    "510": "al",
    "530": "at v",
    "856": "u",
}
"""The standard subfield for each subfield of an embedded field."""
_STANDARD = {tag: {w[0]: w[-1] for w in words.split()} for tag, words in _EMBEDDED.items()}
_QUALIFIERS = {"500": "n", "530": "b"}
_ORDER = {
    code: rank for rank, codes in enumerate(["a", "tbhiolfg", "e", *"cndpsvxy"]) for code in codes
}
_AUTHOR = ("4", "070")
"""The role that $a of a link implies."""
_ISSN = regex(r"\(?(?:ISSN)? ?\(?(\d{4}-\d{3}[\dX])\)?\W*")
_TITLE_AND_ISSN = regex(r"(.+?),? (?:\((?:ISSN )?|ISSN )(\d{4}-\d{3}[\dX])\)?")
_SPAN_OF_YEARS = regex(r"(?:1[5-9]|20)\d\d-(?:1[5-9]|20)\d\d")


def standard_subfields(context: Context, field: Field) -> list[Subfield]:
    """A link's subfields in the standard technique, in the order of a citation."""
    if DELIMITER + "1" in field.text:
        subfields, inner = embedded_fields.embedded_fields(field)
        for each in inner:
            subfields += _flattened(context, each, subfields)
        if not context.unmapped:
            context.current = Field.of(field.tag, field.indicators, subfields)
    else:
        subfields = field.subfields
        if DELIMITER + "t" not in field.text:
            subfields = _with_title(subfields)
    if context.agency == BNF:  # its older exports put a bibliographic record's number in $3
        subfields = [("0" if c == "3" and t[:1] in ("3", "4") else c, t) for c, t in subfields]
    cited = [(code, _issn(text) if code == "x" else text) for code, text in subfields]
    return sorted(cited, key=lambda subfield: _ORDER.get(subfield[0], len(_ORDER)))


def _issn(text: str) -> str:
    found = len(text) > 9 and _ISSN.fullmatch(text.strip())
    return found[1] if found else text


def _with_title(subfields: list[Subfield]) -> list[Subfield]:
    """A link must have a title, so one with no $t has it in $a, as a title field would."""
    moved: list[Subfield] = []
    for code, text in subfields:
        found = code == "a" and _TITLE_AND_ISSN.fullmatch(text.strip())
        if found and not _SPAN_OF_YEARS.fullmatch(found[2]):
            moved += ("t", found[1]), ("x", found[2])
        else:
            moved.append(("t" if code == "a" else code, text))
    return moved


def _flattened(context: Context, inner: Field, known: list[Subfield]) -> list[Subfield]:
    if inner.tag == "001":
        return [("0", inner.text)]
    if named := embedded_fields.name_of(inner):
        heading = named[1]
        if heading.name and all(code != "a" for code, _ in known):
            rest = [s for s in heading.rest if s != _AUTHOR and s[0] != "3"]
            context.unmapped += embedded_fields.wrapped(inner, rest)
            context.leave_out([s for s in heading.rest if s[0] == "3"], "its author's number")
            return [("a", name_headings.as_text(heading.name))]
    subfields = inner.subfields
    qualifier = _QUALIFIERS.get(inner.tag, "")
    if (
        qualifier
        and len(parts := inner.values("a" + qualifier)) == 2
        and all(map(str.strip, parts))
    ):
        title = isbd.join(parts[0].strip(), "(", parts[1].strip())
        subfields = [("a", title), *(s for s in subfields if s[0] not in "a" + qualifier)]
    codes = _STANDARD.get(inner.tag, {})
    context.unmapped += embedded_fields.wrapped(inner, [s for s in subfields if s[0] not in codes])
    flat = [(codes[code], text) for code, text in subfields if code in codes]
    if inner.tag == "225" and flat:
        series = ". ".join(inner.values("aehi"))
        return [("s", " ; ".join(filter(None, [series, *inner.values("v")])))]
    return [subfield for subfield in flat if subfield[0] != "t" or subfield not in known]
