"""Notes (3XX)."""

import re

from crosswalks.marc.blocks import contents_327
from crosswalks.marc.blocks.imprint_210 import first_year
from crosswalks.marc.engine.compiled_rule import CompiledRule, compile_rule
from crosswalks.marc.engine.context import Context
from crosswalks.marc.engine.foreign_886 import MAY_BE_PRIVATE, is_private
from crosswalks.marc.engine.rules import Rule, both, only_marc21, to_marc21, to_unimarc
from crosswalks.record import Field, Subfield
from crosswalks.text import isbd_punctuation as isbd
from crosswalks.text.folding import fold
from crosswalks.text.patterns import regex

BASED_ON = regex(
    r"(?:description (?:based|derived)|latest issue consulted|(?:print|online) version record"
    r"|title from|contents viewed|(?:notice|description) (?:\S+ ){0,2}d.apr|descrizione basata"
    r"|описание (?:сост|основ))",
    re.IGNORECASE,
)
_ON_THE_COPY = compile_rule(to_unimarc("316", "500", "a.a a:3 u 5"))
_AVAILABLE = compile_rule(to_marc21("325", "530", "a.a b.a c.a d:a e,a f.a g(a i.a n.a u"))
_INDEX = regex(r"\b(?:[ií]nd[ei]|regist|reg\.|rejst|указ|نمایه)|索引", re.IGNORECASE)
_REFERENCES = regex(
    r"bibl|ograph|ogr\.|r[eé]f|liter|notes|source|quellen|библ|лит|источн|примеч|کتاب|书目|書目|文献",
    re.IGNORECASE,
)
_BIBLIOGRAPHY = regex(
    r"(?:notes? |r[eé]f\. |includes )?bibliogr(?:\.|aphical ref)|библиогр\.", re.IGNORECASE
)
_FREQUENCY = regex(
    r"annu|anua|enn[ai]|mens[iu]|mest|hebdo|quotid|quinz|seman|settim|r+egul|vari[aeo]|daily"
    r"|week|month|quarter|year|hrl|monat|chentl|tagl|\b(?:par|per|por|all|al) ann?o?\b"
    r"|\d nos?\b|periodicit|fois|times|issues|numeros|еже|раз|нерег"
)
"""Words for a frequency, folded."""
_DATES_IN_D = regex(r"[\x1f$]d(?=\W*\d)")
_ON_THE_NUMBERING = compile_rule(to_marc21("326", "515", "a.a b(a"))
_PIECE = regex(r"a\d{6}")
_INTRODUCTION = regex(r"([^:]{3,80}:)\s+(.+)", re.DOTALL)
_DISPLAY_CONSTANTS = {
    "025": "Overseas acquisition number",
    "032": "Postal registration number",
    "074": "GPO item number",
    "257": "Country of the producer",
    "258": "Philatelic issue",
    "270": "Address",
    "307 ": "Hours",
    "370": "Associated place",
    "382": "Medium of performance",
    "383": "Number of the work",
    "384": "Key",
    "386": "Creators",
    "388": "Period of creation",
    "5111": "Cast",
    "513": "Type of report",
    "5201": "Review",
    "5204": "Content advice",
    "5210": "Reading grade level",
    "5211": "Interest age level",
    "5212": "Interest grade level",
    "5213": "Special audience characteristics",
    "5214": "Motivation and interest level",
    "522 ": "Geographic coverage",
    "5260": "Reading program",
    "5351": "Holder of originals",
    "5352": "Holder of duplicates",
    "542": "Copyright",
    "555 ": "Indexes",
    "5550": "Finding aids",
    "556 ": "Documentation",
    "565 ": "File size",
    "5650": "Case file characteristics",
    "567 ": "Methodology",
    "5880": "Source of description",
    "5881": "Latest issue consulted",
}
"""By tag, and perhaps first indicator, the words that introduce a note that is cryptic alone."""


def with_display_constant(context: Context, field: Field, rule: CompiledRule) -> None:
    """The words that the tag or the first indicator stands for are written out."""
    if is_private(field, context.origin):
        context.park(field, "a private note")
        return
    carried = rule.map_subfields(context, field.subfields)
    constant = _DISPLAY_CONSTANTS.get(field.tag + field.text[:1], _DISPLAY_CONSTANTS.get(field.tag))
    if constant and carried and carried[0][0] == "a":
        text = carried[0][1]
        is_said = constant[:5].lower() in text[:60].lower() or ": " in field.first("a")[:40]
        is_said |= field.tag == "588" and bool(BASED_ON.match(text))
        if not is_said and (field.tag in ("521", "074") or context.facts.is_in_english):
            carried[0] = "a", f"{constant}: {text}"
    context.add(rule.tag, rule.pattern, carried)


def unless_private(context: Context, field: Field, rule: CompiledRule) -> None:
    """UNIMARC cannot mark a note as private, so such a note goes to 886."""
    if is_private(field, context.origin):
        context.park(field, "a private note")
    else:
        rule.apply(context, field)


def on_the_copy(context: Context, field: Field, rule: CompiledRule) -> None:
    """A shelfmark in $5 goes to $3. A note that only names the copy is dropped."""
    if any(map(str.strip, field.values("au"))):
        rule.apply(context, field)
    elif all(code in "5au" for code, _ in field.subfields):
        context.leave_out_field(field, "it only names a copy")


def library_of_congress_copy(context: Context, field: Field, rule: CompiledRule) -> None:
    """The call number follows `DLC` in $5."""
    if note := context.strip(" ".join(field.values("c")).strip()):
        copy = ":".join(filter(None, ["DLC", " ".join(field.values("ab")).strip()]))
        context.add("316", "  ", [("a", note), ("5", copy)])
        context.unmapped += [s for s in field.subfields if s[0] not in "abc"]


def bibliography(context: Context, field: Field, rule: CompiledRule) -> None:
    """A note on an index alone goes to 500."""
    text = context.regular.first("a")
    is_index = _INDEX.search(text) and not _REFERENCES.search(text)
    rule.apply(context, field, tag="500" if is_index else "504")


def original_version(context: Context, field: Field, rule: CompiledRule) -> None:
    """The words up to a colon introduce the original, and go to $p."""
    carried = rule.map_subfields(context, field.subfields)
    if carried and (found := _INTRODUCTION.fullmatch(carried[0][1])):
        carried[:1] = ("p", found[1]), ("n", found[2])
    context.add("534", "  ", carried)


def medium_of_performance(context: Context, field: Field, rule: CompiledRule) -> None:
    """The number of performers follows each instrument, in parentheses."""
    subfields: list[Subfield] = []
    for code, text in field.subfields:
        if code in "ne" and subfields and subfields[-1][0] in "abdp":
            subfields[-1] = subfields[-1][0], f"{subfields[-1][1]} ({text})"
        elif code in "rst" and text.strip():
            subfields.append(("v", f"total: {text}"))
        else:
            subfields.append((code, text))
    with_display_constant(context, Field.of(field.tag, field.indicators, subfields), rule)


def reproduction(context: Context, field: Field, rule: CompiledRule) -> None:
    """First indicator 1 says that the item is the original, which gives 530."""
    if field.text[:1] == "1":
        _AVAILABLE.apply(context, field)
    else:
        rule.apply(context, field)


def note_to_marc21(context: Context, field: Field, rule: CompiledRule) -> None:
    """A note on a bibliography goes to 504. One on a single piece in the item names it in $3."""
    carried = rule.map_subfields(context, field.subfields)
    if "\x1f9" in field.text and (piece := context.memo(_pieces).get(field.first("9"))):
        context.add("500", "  ", [("3", isbd.punctuate(piece, ":")), *carried] if carried else [])
    else:
        is_listed = len(carried) == 1 and _BIBLIOGRAPHY.match(carried[0][1])
        context.add("504" if is_listed else "500", "  ", carried)


def _pieces(context: Context) -> dict[str, str]:
    """The title of each piece in the item, by the $9 with which the BnF groups its fields."""
    return {
        link: title
        for tag, code in (("423", "t"), ("464", "t"), ("500", "a"))
        for field in context.every(tag)
        if _PIECE.fullmatch(link := field.first("9")) and (title := field.first(code).strip())
    }


def series_note(context: Context, field: Field, rule: CompiledRule) -> None:
    """One that only repeats the number in a series entry is left out."""
    number = field.first("a").strip()
    if len(field.subfields) == 1 and number and number in context.memo(_numbers_in_series):
        context.leave_out_field(field, "410 says the same")
    else:
        rule.apply(context, field)


def _numbers_in_series(context: Context) -> set[str]:
    return {field.first("v").strip() for field in context.every("410")}


def acquisition(context: Context, field: Field, rule: CompiledRule) -> None:
    """Each source comes before its stock number and terms."""
    carried = rule.map_subfields(context, field.subfields)
    context.add("345", "  ", sorted(carried, key=lambda subfield: subfield[0] != "a"))


def general_note(context: Context, field: Field, rule: CompiledRule) -> None:
    """One that names an institution in $5 is about its copy, and goes to 316."""
    if "\x1f5" in field.text:
        _ON_THE_COPY.apply(context, field)
    else:
        rule.apply(context, field)


def on_the_description(context: Context, field: Field, rule: CompiledRule) -> None:
    """One that says what the description is based on goes to 588."""
    rule.apply(context, field, tag="588" if BASED_ON.match(field.first("a")) else "500")


def specific_note(context: Context, field: Field, rule: CompiledRule) -> None:
    """Only a serial's note is about numbering; any other is a general note."""
    rule.apply(context, field, tag="515" if context.source.leader[7:8] in ("s", "i") else "500")


def citation_to_marc21(context: Context, field: Field, rule: CompiledRule) -> None:
    """The first indicator says whether a location in the source is given."""
    if not field.first("a").strip():  # the whole citation was keyed as the location
        field = Field(field.tag, field.text.replace("\x1fc", "\x1fa"))
    is_indexing = field.text[:1] == "0" or (field.text[:1] != "1" and context.facts.is_continuing)
    kind = "4" if field.first("c") else "0" if is_indexing else "3"
    rule.apply(context, field, indicators=kind + " ")


def citation_to_unimarc(context: Context, field: Field, rule: CompiledRule) -> None:
    """The first indicator tells indexing from a bibliography."""
    is_reference = field.text[:1] in ("3", "4") or (field.text[:1] == " " and field.first("c"))
    rule.apply(context, field, indicators="1 " if is_reference else "0 ")


def frequency(context: Context, field: Field, rule: CompiledRule) -> None:
    """The current one has open dates, or else none. The rest are 321, and a remark is 515."""
    current = context.memo(_current_frequency)
    field = _with_dates_in_b(field)
    if _names_frequency(current) and not _names_frequency(context.regular):
        _ON_THE_NUMBERING.apply(context, field)
    else:
        rule.apply(context, field, tag="310" if context.regular is current else "321")


def _names_frequency(field: Field) -> bool:
    return bool(_FREQUENCY.search(fold(field.first("a"))))


def _with_dates_in_b(field: Field) -> Field:
    """Dates may be keyed in $d, as in 210, and even with a dollar sign for the delimiter."""
    return Field(field.tag, _DATES_IN_D.sub("\x1fb", field.text))


def _current_frequency(context: Context) -> Field:
    def rank(field: Field) -> tuple[bool, bool, bool, str]:
        dates = _with_dates_in_b(field).first("b").rstrip(". >")
        return _names_frequency(field), dates.endswith("-"), not dates, first_year(dates)

    return max(reversed(context.every("326")), key=rank)


def thesis(context: Context, field: Field, rule: CompiledRule) -> None:
    """A $g between the degree and the institution is the discipline."""
    carried = rule.map_subfields(context, field.subfields)
    if (at := "".join(code for code, _ in carried).find("bze")) >= 0:
        carried[at + 1] = "c", carried[at + 1][1]
    context.add("328", " 1" if field.first("a") else " 0", carried)


def funding(context: Context, field: Field, rule: CompiledRule) -> None:
    """The note is structured only if it has no text."""
    if field.first("a"):
        texts = [
            ("a", text) if code in rule.steps else (code, text) for code, text in field.subfields
        ]
        context.add("338", "  ", rule.map_subfields(context, texts))
    else:
        rule.apply(context, field)


def _general(tag: str, label: str) -> Rule:
    return to_marc21(tag, "500", "a.a u_& 5", label)


def _joined_note(tag: str, source: str, codes: str, label: str, mark: str = "_") -> Rule:
    """A MARC 21 note whose subfields are read as one text."""
    words = " ".join(f"a{mark}{code}" for code in codes + "3")
    has_constant = any(key.startswith(source) for key in _DISPLAY_CONSTANTS)
    handler = (
        with_display_constant
        if has_constant
        else unless_private
        if source in MAY_BE_PRIVATE
        else None
    )
    return to_unimarc(tag, source, words + " u 5", label, to_unimarc=handler)


# fmt: off
RULES = (
    both("300", "500", "a.a u_& a:3", "General note",
         to_marc21=note_to_marc21, to_unimarc=general_note),
    _general("301", "Note on identification numbers"),
    both("302", "546", "a.a a;b a:3", "Note on language and other coded data"),
    to_marc21("303", "500", "a.a u_& 5", "Note on the description", to_marc21=on_the_description),
    _general("304", "Note on title and responsibility"),
    to_marc21("305", "500", "a.a u_& 5", "Note on edition and history", to_marc21=note_to_marc21),
    _general("306", "Note on publication"),
    _general("307", "Note on physical description"),
    to_marc21("308", "500", "a.a u_& 5", "Note on series", to_marc21=series_note),
    _general("310", "Note on binding and availability"),
    both("311", "580", "a.a", "Note on linking fields"),
    _general("313", "Note on subject access"),
    _general("314", "Note on responsibility"),
    both("315", "515", "a.a", "Note specific to the material", to_marc21=specific_note),
    to_marc21("316", "500", "a.a u_& 5", "Note on the copy in hand", to_marc21=on_the_copy),
    both("317", "561", "a.a u 5 a:3", "Provenance", to_unimarc=unless_private),
    both("318", "583", "a b c d e f h i j k l n o px rz u 5 a:3", "Action",
         to_unimarc=unless_private),
    both("320", "504", "a.a u_& a_b", "Bibliography and index", to_marc21=bibliography),
    both("321", "510", "a,a b,b c,c x,x u 5 a:3", "Indexes, abstracts and references",
         to_marc21=citation_to_marc21, to_unimarc=citation_to_unimarc),
    both("322", "508", "a;a a:3", "Credits"),
    both("323", "511 0#", "a;a a:3", "Cast", to_unimarc=with_display_constant),
    to_marc21("324", "534", "a.p", "Original version", to_marc21=original_version),
    to_marc21("325", "533", "a.a b.a c.b d:c e,d f.e g.f i.m n.n u.n", "Reproduction",
              to_marc21=reproduction),
    both("326", "310", "a,a b,b", "Frequency", to_marc21=frequency),
    to_unimarc("326", "321", "a,a b", "Former frequency"),
    both("327", "505", "a-a b-t c-t d-t e-t f-t g-t h-t i-t z/r z_g p_g u", "Contents",
         to_marc21=contents_327.to_marc21, to_unimarc=contents_327.to_unimarc),
    both("328", "502", "a.a b_b e_c d_d z_g c_g t.g", "Thesis", to_unimarc=thesis),
    both("330", "520", "a.a a_b a_c a:3 u_& 2_c", "Summary", to_unimarc=with_display_constant),
    both("332", "524", "a.a a:3", "Preferred citation"),
    both("333", "521 8#", "a;a a,b a:3", "Audience", to_unimarc=with_display_constant),
    both("334", "586 8#", "a.a b.a c,a d(a u_& a:3", "Awards"),
    both("336", "516 8#", "a.a", "Type of electronic resource"),
    both("337", "538", "a.a u a_i a:3", "System requirements"),
    both("338 #1", "536", "a.a b,a c,a e,a f,a g(a df db dc dd ce dg dh", "Funding",
         to_unimarc=funding),
    both("345", "037", "ba a;b cf dc cg dn un", "Source of acquisition", split="b",
         to_unimarc=acquisition),
    to_unimarc("345", "265", "a", "Source of subscription (obsolete)"),
    both("346", "584", "a b 5", "Accruals and frequency of use"),
    to_marc21("360", "500", "a.a b(a u_&", "Numismatic note"),
    both("371 1#", "540", "a.a b;b c;c d;d a.f a.g a.q a:3 83 a_u", "Terms of use"),
    both("371 0#", "506", "a.a b;b d;d c;e a;c a.f a.g a.q a:3 83 a_u", "Terms of access"),
    _joined_note("301", "025", "a", "Overseas acquisition number", ";"),
    _joined_note("301", "032", "ab", "Postal registration number", ","),
    _joined_note("301", "074", "a", "GPO item number", ";"),
    to_unimarc("316", "051", "ac 5a 5b", "Library of Congress copy",
               to_unimarc=library_of_congress_copy),
    _joined_note("300", "258", "ab", "Philatelic issue", ":"),
    _joined_note("306", "270", "ifghabcdejklmnpqrz", "Address", ","),
    _joined_note("300", "370", "icfgst", "Associated place", ";"),
    to_unimarc("300", "382", "a;a a;b a;d a;p a;v a:3", "Medium of performance",
               to_unimarc=medium_of_performance),
    _joined_note("300", "383", "abcde", "Numeric designation of a musical work", ","),
    _joined_note("300", "384", "a", "Key"),
    _joined_note("314", "386", "ima", "Creator characteristics", ";"),
    _joined_note("300", "388", "a", "Period of creation", ";"),
    _joined_note("300", "257", "a", "Country of the producer", ";"),
    _joined_note("300", "307", "ab", "Hours"),
    _joined_note("307", "340", "abcdefghijklmnopq", "Physical medium", ";"),
    _joined_note("300", "341", "abcde", "Accessibility content", ";"),
    _joined_note("307", "344", "abcdefghij", "Sound characteristics", ";"),
    _joined_note("307", "345", "abcd", "Moving image characteristics", ";"),
    _joined_note("307", "346", "ab", "Video characteristics", ";"),
    _joined_note("307", "348", "ac", "Notated music characteristics", ";"),
    _joined_note("320", "353", "a", "Supplementary content", ";"),
    _joined_note("371 0#", "355", "abcdefghj", "Security classification", ";"),
    _joined_note("371 1#", "357", "abcg", "Dissemination control", ";"),
    _joined_note("317", "361", "oaflz", "Ownership, structured", ";"),
    _joined_note("333", "385", "ma", "Audience characteristics", ";"),
    _joined_note("300", "501", "a", "With note"),
    _joined_note("315", "507", "ab", "Scale"),
    _joined_note("300", "513", "ab", "Type of report"),
    _joined_note("300", "514", "abcdefghijkmz", "Data quality", ";"),
    _joined_note("300", "518", "adop", "Date and place of an event", ","),
    _joined_note("300", "522", "a", "Geographic coverage"),
    _joined_note("300", "525", "a", "Supplement"),
    _joined_note("333", "526", "iabcdz", "Study programme", ";"),
    _joined_note("325 1#", "530", "abcd", "Additional physical form"),
    _joined_note("300", "532", "a", "Accessibility"),
    _joined_note("325", "533", "abcdefmny", "Reproduction", "."),
    _joined_note("324", "534", "pabcefklmnotxz", "Original version", "."),
    _joined_note("300", "535", "abcd", "Location of originals or copies"),
    _joined_note("317", "541", "abcdefhno", "Immediate source of acquisition", ";"),
    _joined_note("371 1#", "542", "abcdefghijklmnopqrs", "Copyright status", ";"),
    _joined_note("311", "544", "nabcde", "Related archival material"),
    _joined_note("300", "545", "ab", "Biography or history"),
    _joined_note("312", "547", "a", "Former titles"),
    _joined_note("314", "550", "a", "Issuing body"),
    _joined_note("320", "555", "abcd", "Cumulative index and finding aids"),
    _joined_note("300", "556", "az", "Documentation"),
    _joined_note("316", "562", "abcde", "Copy and version", ";"),
    to_unimarc("310", "563", "a.a a:3 a_u", "Binding", to_unimarc=general_note),
    _joined_note("300", "565", "abcde", "Case file characteristics"),
    _joined_note("300", "567", "ab", "Methodology"),
    _joined_note("321 1#", "581", "az", "Publications about the material"),
    _joined_note("300", "585", "a", "Exhibitions"),
    _joined_note("303", "588", "a", "Source of description"),
    _joined_note("305", "503", "a", "Bibliographic history (obsolete)"),
    *(_joined_note("300", tag, "ab", "Note (obsolete)")
      for tag in ("512", "517", "523", "527", "537", "543", "570", "582")),
    to_marc21("825", "500", "a.a", "Note (Romanian)"),
    only_marc21("552", "Entity and attribute information"),
)
# fmt: on
