"""Linking entries (4XX)."""

from crosswalks.codes import relationships
from crosswalks.marc.blocks import citations, isbn_010, series_410
from crosswalks.marc.engine.compiled_rule import CompiledRule, compile_rule
from crosswalks.marc.engine.context import Context
from crosswalks.marc.engine.rules import Rule, both, to_marc21, to_unimarc
from crosswalks.record import Field, Subfield
from crosswalks.text import isbd_punctuation as isbd
from crosswalks.text import nonfiling
from crosswalks.text.folding import fold
from crosswalks.text.patterns import regex

_DATE_LAST = regex(r"(?:^|[,،] ?)((?:[\[<©cp]|ca\. )*[\d۰-۹٠-٩][^,،:]*)$")
_ISSUE = regex(r"(?:(?:[^\W\d]{1,4}\.?|[№#]) ?)?\d[\d\W]*(?:[^\W\d]{1,4}[\d\W]+)?")
_PAGES = regex(r"(?:pp?|pages|S|с|С|ص)\.? ?\[?\d")
"""A place in the host that is only pages, with no volume or issue before them."""
_ISBN = regex(r"[\d-]{12,16}[\dX]")
_ISMN = regex(r"(?:ISMN )?(?:M|979[- ]?0)[- \d]{9,13}")
_DIVIDED_TITLE = regex(r"(?:[^[]|\[[^]:/=]*\])+? [:/=] ")
"""One whose first mark is outside square brackets."""
_IDENTIFYING = frozenset("atwxyzo")
"""A MARC 21 link with none of these does not say what it links to."""
_UNSPECIFIC = frozenset({"423", "451", "452", "488"})
"""The links that a phrase in $i may make more exact."""
_SAME_TITLE = frozenset({"452", "455", "456"})
_IN_NOTE = "inastcbdgmruo"
_ONLY_IN_NOTE = "insmruo"
_LABELS = {"x": "ISSN ", "z": "ISBN "}


def link_to_marc21(context: Context, field: Field, rule: CompiledRule, tag: str = "") -> None:
    """Either technique is read. The note indicator is reversed.

    `tag` is 774 for a link to another level that points down.
    """
    citation = citations.standard_subfields(context, field)
    _add_link(context, field, citation, _CONSTITUENT if tag == "774" else rule)


def _add_link(context: Context, field: Field, citation: list[Subfield], rule: CompiledRule) -> None:
    tag, carried = rule.tag, rule.map_subfields(context, citation)
    if not carried:
        return
    is_host = tag == "773" and context.facts.is_component  # an article's host is displayed
    if is_host and field.tag == "463" and _cite_issue(context, carried):
        return
    if not is_host and _IDENTIFYING.isdisjoint([code for code, _ in carried]):
        if not context.unmapped:
            context.add("500", "  ", [("a", " ".join([text for _, text in carried]))])
        return
    _cite_as_marc21(carried, keeps_article=tag == "774" or bool(context.unmapped))
    second = rule.pattern[1]
    if phrase := relationships.phrase(field.tag, context.facts.cataloguing_language):
        carried.insert(0, ("i", phrase))
        second = "8"
    context.add(tag, ("1" if field.text[1:2] == "0" and not is_host else "0") + second, carried)


def _cite_as_marc21(carried: list[Subfield], keeps_article: bool) -> None:
    """No marked article, no comma before a number, and no hyphens in an ISBN.

    A constituent part keeps its article, since its title may stand nowhere else. So does a link
    with parked subfields, which find it again by its title.
    """
    for at, (code, text) in enumerate(carried):
        if code == "t" and not keeps_article:
            carried[at] = code, nonfiling.without_article(text)
        elif code == "z" and _ISBN.fullmatch(text):
            carried[at] = code, text.replace("-", "")
        if code in "gx" and at and carried[at - 1][0] != "g":
            before, cited = carried[at - 1]
            carried[at - 1] = before, cited.rstrip(", ،") or cited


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


def issued_with(context: Context, field: Field, rule: CompiledRule) -> None:
    """A bare title that is only an access point, for a further work in a book, gives 740."""
    citation = citations.standard_subfields(context, field)
    is_bare = bool(citation) and citation[0][0] == "t" and all(c in "tohi9" for c, _ in citation)
    if is_bare and field.text[1:2] == "0" and not context.facts.is_continuing:
        _ANALYTIC.apply(context, Field.of(field.tag, field.indicators, citation))
    else:
        _add_link(context, field, citation, rule)


def link_to_unimarc(context: Context, field: Field, rule: CompiledRule, tag: str = "") -> None:
    """The standard technique is written. A phrase in $i refines the tag, and gives a 311."""
    subfields = _with_title(field)
    phrase = next((text.strip() for code, text in subfields if code == "i"), "")
    tag = tag or rule.tag
    if phrase and tag in _UNSPECIFIC:
        tag = _refined(context, tag, phrase)
    if tag in _SAME_TITLE and all(code != "t" for code, _ in subfields):
        subfields = _with_own_title(context, subfields)
    if phrase and relationships.says_no_more(phrase, tag):
        subfields = [subfield for subfield in subfields if subfield[0] != "i"]
    has_note = field.text[:1] != "1" or "580" not in context.tags or _is_unsaid(context, phrase)
    note = _note(subfields) if has_note and any(code in "inm" for code, _ in subfields) else ""
    if note:
        context.add("311", "  ", [("a", note)])
        subfields = [subfield for subfield in subfields if subfield[0] not in _ONLY_IN_NOTE]
        if all(code in "xz" for code, _ in subfields):
            return  # a link needs a title or a record number, and the note has the rest
    elif not has_note:
        subfields = [subfield for subfield in subfields if subfield[0] != "i"]
    parts: list[Subfield] = []
    for code, text in rule.map_subfields(context, _without_codes(context, subfields)):
        if code == "d":
            parts += _imprint(text)
        elif code == "y":
            parts.append((code, isbn_010.hyphenated(text)))
        elif code == "t" and _DIVIDED_TITLE.match(text):
            parts += _title(text)
        elif code == "m" and not _ISMN.fullmatch(text):  # MARC 21's $o holds any identifier
            if "://" in text:
                parts.append(("u", text))
            else:
                context.unmapped.append(("o", text))
        else:
            parts.append((code, text))
    is_told = bool(note and phrase)  # the note says how the items are related
    context.add(tag, " 0" if is_told or field.text[:1] == "1" else " 1", parts)


def _is_unsaid(context: Context, phrase: str) -> bool:
    """Whether a link's phrase is missing from the notes that stand for the links."""
    return fold(phrase) not in fold(" ".join([note.first("a") for note in context.every("580")]))


def _title(text: str) -> list[Subfield]:
    """A title, its other and parallel titles, and its statements of responsibility."""
    (_, title), *statements = isbd.cut(text, "t", {"/": "f"}) or [("t", text)]
    parts = isbd.cut(title, "t", {":": "o", "=": "l"})
    for _, names in statements:
        parts += isbd.cut(names, "f", {";": "g"})
    return parts


def _with_title(field: Field) -> list[Subfield]:
    """A uniform or abbreviated title stands in for $t. A qualifier with no title is a phrase."""
    subfields = field.subfields
    if not field.first("t"):
        stand_in = "s" if field.first("s") else "p"
        subfields = [("t" if code == stand_in else code, text) for code, text in subfields]
    if "\x1fc" in field.text and all(code != "t" for code, _ in subfields):
        subfields = [("i" if code == "c" else code, text) for code, text in subfields]
    return subfields


def _refined(context: Context, tag: str, phrase: str) -> str:
    """The tag that a phrase names, or 452 for an edition in a medium that is not the item's."""
    if named := relationships.tag_of(phrase):
        return named
    medium = relationships.medium(phrase) if tag == "451" else ""
    return "452" if medium and medium != _own_medium(context) else tag


def _own_medium(context: Context) -> str:
    if context.facts.is_electronic:
        return relationships.ELECTRONIC
    is_microform = any(field.text[:1] == "h" for field in context.every("007"))
    return relationships.MICROFORM if is_microform else relationships.PRINT


def _with_own_title(context: Context, subfields: list[Subfield]) -> list[Subfield]:
    """UNIMARC requires a title. MARC 21 leaves it out of a link to another form of the item."""
    proper = [text.strip() for field in context.every("245")[:1] for text in field.values("anp")]
    if not any(proper):
        return subfields
    context.note("guessed", context.current.tag, "the linked item has the same title")
    at = next((at for at, (code, _) in enumerate(subfields) if code not in "ina"), len(subfields))
    return [*subfields[:at], ("t", isbd.strip_punctuation(" ".join(proper))), *subfields[at:]]


def _note(subfields: list[Subfield]) -> str:
    """The link as a reader would see it: its phrase, a colon, and the citation."""
    phrase = citation = ""
    for code, value in subfields:
        text = value.strip()
        if not (text := text if "://" in text else isbd.strip_punctuation(text)):
            continue
        if code == "i" or (code == "n" and not citation):
            phrase = f"{phrase} {text}".lstrip()
        elif code in _IN_NOTE or code in _LABELS:
            text = _LABELS.get(code, "") + text
            mark = "(" if code == "c" else "," if code in "gxz" else "."
            citation = isbd.join(citation, mark, text) if citation else text
    return f"{phrase}: {citation}" if phrase and citation else phrase or citation


def _without_codes(context: Context, subfields: list[Subfield]) -> list[Subfield]:
    """Leave out what says again, for machines, what the link says. Tidy the record numbers."""
    kept: list[Subfield] = []
    for code, text in subfields:
        if code == "w":
            text = " ".join(text.split()).replace(") ", ")").rstrip(".")
        if code in "47":
            context.leave_out([(code, text)], "control subfield")
        elif code == "q" and context.current.first("g").strip():
            context.unmapped.append((code, text))
        elif (code, text) not in kept:
            kept.append((code, text))
    return kept


def _imprint(text: str) -> list[Subfield]:
    date = _DATE_LAST.search(text)
    place, colon, publisher = (text[: date.start()] if date else text).partition(":")
    if not colon and not date:
        return [("d" if any(map(str.isdigit, text)) else "n", text)]
    parts = (("c", place), ("n", publisher), ("d", date[1] if date else ""))
    return [(code, value) for code, part in parts if (value := part.strip(" ,"))]


def host(context: Context, field: Field, rule: CompiledRule) -> None:
    """A part of a monograph links by 463. A volume of a set and an article of a serial, by 461."""
    is_part = context.facts.is_component or bool(_PAGES.match(field.first("g")))
    is_serial = bool(field.first("x")) or field.first("7")[3:4] in ("s", "c")
    is_archival = context.source.leader[8:9] == "a"
    link_to_unimarc(
        context, field, rule, "463" if is_part and not (is_serial or is_archival) else "461"
    )


def constituent(context: Context, field: Field, rule: CompiledRule) -> None:
    """A set links to its volumes by 463."""
    link_to_unimarc(context, field, rule, "463" if context.source.leader[19:20] == "a" else "464")


def series_entry(context: Context, field: Field, rule: CompiledRule) -> None:
    """A serial's series is 760, and a series under a name is 800, 810 or 811."""
    citation = citations.standard_subfields(context, field)
    if context.source.leader[7:8] != "s":
        if "\x1fd" in field.text:
            citation = series_410.without_own_date(context, citation)
        if any(code == "t" and text.strip() for code, text in citation):
            series_410.add_entry(context, citation, rule)
            return
        if title := series_410.title_from_statement(context, field):
            series_410.add_entry(context, title + citation, rule)
            return
    _add_link(context, field, citation, _MAIN_SERIES)


_CITATION = (
    "a.a t.t b[t h.t i.t o:t l=t f/t g;t e.b d,d c.d n:d p.h s.k v,g v,q x yz zy mo uo 0w 30 5 &(c"
)
_MAIN_SERIES = compile_rule(to_marc21("410", "760", _CITATION))
_CONSTITUENT = compile_rule(to_marc21("463", "774", _CITATION))
_ANALYTIC = compile_rule(to_marc21("423", "740 n2", "t.a o:& h.n i.p"))
_SERIES = "t.a h.n i.p o:& l=& b[h v;v x 0w 30 5 &_d &_f &_g &_k &_l &_m &_o &_r &_s"
_NAMED_SERIES = "t h.n i.p v x 0w 30 5 &_d &_f &_g &_h &_k &_l &_m &_o &_r &_s"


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
    *(to_unimarc("410", tag, _NAMED_SERIES, "Series entry under a name",
                 to_unimarc=series_410.named_series)
      for tag in ("800", "810", "811", "400", "410", "411")),
    to_unimarc("410 #0", "840 #n", _SERIES + " &_h", "Series entry (obsolete)"),
    _one_way("410", "760", "Main series"),
    _link("411", "762", "Subseries"),
    _link_with_phrase("412", "787", "Source of an offprint"),
    _link_with_phrase("413", "787", "Offprint"),
    _link("421", "770", "Supplement"),
    _link("422", "772", "Parent of a supplement"),
    both("423", "777", _CITATION, "Issued with", to_marc21=issued_with, to_unimarc=link_to_unimarc),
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
    both("464", "774", _CITATION, "Piece-analytic",
         to_marc21=link_to_marc21, to_unimarc=constituent),
    _link_with_phrase("470", "787", "Item reviewed"),
    _link_with_phrase("481", "787", "Also bound in this volume"),
    _link_with_phrase("482", "787", "Bound with"),
    _link("488", "787", "Other related work"),
    _one_way("488", "786", "Data source"),
    _one_way("488", "788", "Description in another language"),
)
# fmt: on
