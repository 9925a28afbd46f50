"""Linking entries (4XX)."""

import re

from crosswalks.marc.engine import embedded_fields, name_headings
from crosswalks.marc.engine.compiled_rule import CompiledRule, compile_rule, non_filing
from crosswalks.marc.engine.context import Context
from crosswalks.marc.engine.rules import Rule, both, to_marc21, to_unimarc
from crosswalks.record import DELIMITER, Field, Subfield
from crosswalks.text import isbd_punctuation as isbd
from crosswalks.text import nonfiling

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
    "500": "at h i v",
    "510": "al",
    "530": "at bt v",
    "856": "u",
}
"""The standard subfield for each subfield of an embedded field."""
_STANDARD = {tag: {w[0]: w[-1] for w in words.split()} for tag, words in _EMBEDDED.items()}
_ORDER = {
    code: rank for rank, codes in enumerate(["a", "tbhiolfg", "e", *"cndpsvxy"]) for code in codes
}
_AUTHOR = ("4", "070")
"""The role that $a of a link implies."""
_DATE_LAST = re.compile(r"(?:^|[,،] ?)((?:[\[<©cp]|ca\. )*[\d۰-۹٠-٩][^,،:]*)$")
_ISSUE = re.compile(r"(?:(?:[^\W\d]{1,4}\.?|[№#]) ?)?\d[\d\W]*(?:[^\W\d]{1,4}[\d\W]+)?")
_PHRASES = {
    "412": "Offprint from:",
    "413": "Has offprint:",
    "424": "Updated by:",
    "425": "Updates:",
    "455": "Reproduction of:",
    "456": "Reproduced as:",
    "470": "Review of:",
    "481": "Also bound in this volume:",
    "482": "Bound with:",
}
"""MARC 21 has no field for these relations, so it names them in $i."""
_TAGS = {phrase.lower().rstrip(":"): tag for tag, phrase in _PHRASES.items()}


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
    codes = {code for code, _ in subfields}
    if "t" not in codes and "x" in codes:  # a serial's title, keyed where its author belongs
        subfields = [("t" if code == "a" else code, text) for code, text in subfields]
    return sorted(subfields, key=lambda subfield: _ORDER.get(subfield[0], len(_ORDER)))


def _flattened(context: Context, inner: Field, known: list[Subfield]) -> list[Subfield]:
    if inner.tag == "001":
        return [("0", inner.text)]
    if named := embedded_fields.name_of(inner):
        heading = named[1]
        if heading.name and all(code != "a" for code, _ in known):
            context.unmapped += embedded_fields.wrapped(
                inner, [s for s in heading.rest if s != _AUTHOR]
            )
            return [("a", name_headings.as_text(heading.name))]
    codes = _STANDARD.get(inner.tag, {})
    context.unmapped += embedded_fields.wrapped(
        inner, [s for s in inner.subfields if s[0] not in codes]
    )
    flat = [(codes[code], text) for code, text in inner.subfields if code in codes]
    if inner.tag == "225" and flat:
        return [("s", " ; ".join(text for _, text in flat))]
    return flat


def link_to_marc21(context: Context, field: Field, rule: CompiledRule, tag: str = "") -> None:
    """Either technique is read. The note indicator is reversed."""
    carried = rule.map_subfields(context, standard_subfields(context, field))
    if not carried:
        return
    second = rule.pattern[1]
    if phrase := _PHRASES.get(field.tag):
        carried.insert(0, ("i", phrase))
        second = "8"
    tag = tag or rule.tag
    is_host = tag == "773" and context.source.leader[7:8] == "a"  # an article's host is displayed
    if is_host and field.tag == "463" and _cite_issue(context, carried):
        return
    context.add(tag, ("1" if field.text[1:2] == "0" and not is_host else "0") + second, carried)


def _cite_issue(context: Context, issue: list[Subfield]) -> bool:
    """An article's issue that is only a number, a date and pages completes its journal's 773."""
    if (
        not context.fields
        or context.fields[-1].tag != "773"
        or any(c not in "tdg" for c, _ in issue)
    ):
        return False
    journal = context.fields[-1].subfields
    if not _ISSUE.fullmatch(dict(issue).get("t", "1")) or journal[-1][0] == "g":
        return False
    at = next((at for at, (code, _) in enumerate(journal) if code in "xzw"), len(journal))
    if at:
        journal[at - 1] = journal[at - 1][0], isbd.punctuate(journal[at - 1][1], ".")
    journal.insert(at, ("g", " ".join(text for _, text in issue)))
    context.add("773", context.fields.pop().indicators, journal)
    return True


def level(context: Context, field: Field, rule: CompiledRule) -> None:
    """A link down from a set's own record gives 774."""
    leader = context.source.leader
    is_set = leader[7:8] != "a" and leader[8:9] == "1"
    is_above_pieces = field.tag == "463" and leader[7:8] in ("c", "s")
    link_to_marc21(context, field, rule, "774" if is_set or is_above_pieces else "773")


def link_to_unimarc(context: Context, field: Field, rule: CompiledRule, tag: str = "") -> None:
    """The standard technique is written, with $d split into place, publisher and date."""
    subfields = field.subfields
    tag = tag or rule.tag
    phrase = field.first("i")
    if named := _TAGS.get(phrase.partition("(")[0].lower().strip(": ")):
        tag = named
        subfields.remove(("i", phrase))
    if not field.first("t"):
        subfields = [("t" if code in "spc" else code, text) for code, text in subfields]
    if "\x1fq" in field.text and field.first("g").strip():  # the same again, for machines
        context.unmapped += [subfield for subfield in subfields if subfield[0] == "q"]
        subfields = [subfield for subfield in subfields if subfield[0] != "q"]
    parts: list[Subfield] = []
    for code, text in rule.map_subfields(context, subfields):
        if code == "d":
            parts += _imprint(text)
        elif code == "t" and tag in ("423", "464") and " / " in text:
            title, _, names = text.partition(" / ")
            parts += [*isbd.cut(title, "t", {":": "o"}), *isbd.cut(names, "f", {";": "g"})]
        else:
            parts.append((code, text))
    context.add(tag, " 0" if field.text[:1] == "1" else " 1", parts)


def _imprint(text: str) -> list[Subfield]:
    date = _DATE_LAST.search(text)
    place, colon, publisher = (text[: date.start()] if date else text).partition(":")
    if not colon and not date:
        return [("d" if any(map(str.isdigit, text)) else "n", text)]
    parts = (("c", place), ("n", publisher), ("d", date[1] if date else ""))
    return [(code, value) for code, part in parts if (value := part.strip(" ,"))]


def host(context: Context, field: Field, rule: CompiledRule) -> None:
    """A part of a monograph links by 463."""
    is_chapter = context.source.leader[7:8] == "a" and not field.first("x")
    is_serial = field.first("7")[3:4] in ("s", "c") or context.source.leader[8:9] == "a"
    link_to_unimarc(context, field, rule, "463" if is_chapter and not is_serial else "461")


def series_entry(context: Context, field: Field, rule: CompiledRule) -> None:
    """A serial's series is 760, and a series under a name is 800 or 810."""
    if context.source.leader[7:8] == "s" or not _has_title(field):
        link_to_marc21(context, field, _MAIN_SERIES)
        return
    subfields = standard_subfields(context, field)
    author = next((subfield for subfield in subfields if subfield[0] == "a"), None)
    carried = rule.map_subfields(
        context, [subfield for subfield in subfields if subfield is not author]
    )
    if author is None or not author[1].strip():
        context.add("830", " " + non_filing(context, carried[0][1]), carried)
        return
    kind, heading = name_headings.from_text(author[1])
    last, text = heading.name.pop()
    title = [("t" if code == "a" else code, text) for code, text in carried]
    context.add(
        "8" + kind, heading.form + " ", [*heading.name, (last, isbd.punctuate(text, ".")), *title]
    )


def _has_title(field: Field) -> bool:
    if DELIMITER + "1" not in field.text:
        return bool(field.first("t").strip())
    inner = embedded_fields.embedded_fields(field)[1]
    return any(each.tag in ("200", "500", "530") and each.first("a").strip() for each in inner)


def named_series(context: Context, field: Field, rule: CompiledRule) -> None:
    """The name becomes one string in $a."""
    subfields = field.subfields
    start = next((at for at, (code, _) in enumerate(subfields) if code == "t"), len(subfields))
    name = [s for s in subfields[:start] if s[0] in "abcdgnq"]
    carried = rule.map_subfields(
        context, [subfield for subfield in subfields if subfield not in name]
    )
    author = name_headings.as_text(name)
    context.add("410", " 0", [("a", author), *carried] if author else carried)
    if field.tag[0] == "4" and (title := field.first("t").strip()):
        statement = [("a", nonfiling.strip(title)), *(("v", v) for v in field.values("v"))]
        context.convert(Field.of("490", "1 ", statement))


_CITATION = (
    "a.a t.t b[t h.t i.t o:t l=t f/t g;t e.b d,d c.d n:d p.h s.k v,g v,q x yz zy mo uo 0w &_c"
)
_MAIN_SERIES = compile_rule(to_marc21("410", "760", _CITATION))
_SERIES = "t.a h.n i.p o:& l=& b[h v;v x 0w 30 &_d &_f &_g &_k &_l &_m &_o &_r &_s"
_NAMED_SERIES = "t h.n i.p v x 0w 30 &_d &_f &_g &_h &_k &_l &_m &_o &_r &_s"


def _link(unimarc: str, marc21: str, label: str) -> Rule:
    return both(
        unimarc, marc21, _CITATION, label, to_marc21=link_to_marc21, to_unimarc=link_to_unimarc
    )


def _link_with_phrase(unimarc: str, marc21: str, label: str) -> Rule:
    return to_marc21(unimarc, marc21, _CITATION, label, to_marc21=link_to_marc21)


def _one_way(unimarc: str, marc21: str, label: str) -> Rule:
    return to_unimarc(unimarc, marc21, _CITATION, label, to_unimarc=link_to_unimarc)


# fmt: off
RULES = (
    both("410 #0", "830 #n", _SERIES, "Series entry", to_marc21=series_entry),
    *(to_unimarc("410", tag, _NAMED_SERIES, "Series entry under a name", to_unimarc=named_series)
      for tag in ("800", "810", "811", "400", "410", "411")),
    to_unimarc("410 #0", "840 #n", _SERIES + " &_h", "Series entry (obsolete)"),
    _one_way("410", "760", "Main series"),
    _link("411", "762", "Subseries"),
    _link_with_phrase("412", "787", "Source of an offprint"),
    _link_with_phrase("413", "787", "Offprint"),
    _link("421", "770", "Supplement"),
    _link("422", "772", "Parent of a supplement"),
    _link("423", "777", "Issued with"),
    _link_with_phrase("424", "787", "Is updated by"),
    _link_with_phrase("425", "787", "Updates"),
    _link("430", "780 #0", "Continues"),
    _link("431", "780 #1", "Continues in part"),
    _link("432", "780 #2", "Supersedes"),
    _link("433", "780 #3", "Supersedes in part"),
    _link("434", "780 #5", "Absorbed"),
    _link("435", "780 #6", "Absorbed in part"),
    _link("436", "780 #4", "Formed by merger of"),
    _link("437", "780 #7", "Separated from"),
    _link("440", "785 #0", "Continued by"),
    _link("441", "785 #1", "Continued in part by"),
    _link("442", "785 #2", "Superseded by"),
    _link("443", "785 #3", "Superseded in part by"),
    _link("444", "785 #4", "Absorbed by"),
    _link("445", "785 #5", "Absorbed in part by"),
    _link("446", "785 #6", "Split into"),
    _link("447", "785 #7", "Merged with, to form"),
    _link("448", "785 #8", "Changed back to"),
    _link("451", "775", "Other edition in the same medium"),
    _link("452", "776", "Edition in another medium"),
    _link("453", "767", "Translated as"),
    _link("454", "765", "Translation of"),
    _link_with_phrase("455", "776", "Reproduction of"),
    _link_with_phrase("456", "776", "Reproduced as"),
    both("461", "773", _CITATION, "Set", to_marc21=link_to_marc21, to_unimarc=host),
    to_marc21("462", "773", _CITATION, "Subset", to_marc21=level),
    to_marc21("463", "773", _CITATION, "Piece", to_marc21=level),
    _link("464", "774", "Piece-analytic"),
    _link_with_phrase("470", "787", "Item reviewed"),
    _link_with_phrase("481", "777", "Also bound in this volume"),
    _link_with_phrase("482", "777", "Bound with"),
    _link("488", "787", "Other related work"),
    _one_way("488", "786", "Data source"),
    _one_way("488", "788", "Description in another language"),
)
# fmt: on
