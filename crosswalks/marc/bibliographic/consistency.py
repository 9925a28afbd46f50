"""The last pass over a converted record, which makes its fields agree with each other.

A rule sees one field at a time, but some things are true only of a whole record: a traced series
has an entry, a name is entered once, a uniform title fits the kind of main entry. Each step below
reads what the rules wrote and mends one such thing. A step that changes an indicator changes it
in the field's other script too.
"""

import re
from collections import Counter
from collections.abc import Callable, Container

from crosswalks.marc.blocks.imprint_210 import first_year
from crosswalks.marc.engine import embedded_fields
from crosswalks.marc.engine.compiled_rule import non_filing
from crosswalks.marc.engine.context import Context
from crosswalks.record import DELIMITER, MARC21, Field, Subfield, split_subfields
from crosswalks.text import isbd_punctuation as isbd
from crosswalks.text import nonfiling
from crosswalks.text.folding import fold
from crosswalks.text.patterns import regex

_MAIN_NAMES = frozenset({"100", "110", "111"})
_MAIN_ENTRIES = _MAIN_NAMES | {"130"}
_ADDED_NAMES = frozenset({"700", "710", "711"})
_MARC21_NAMES = _MAIN_NAMES | _ADDED_NAMES
_UNIMARC_ADDED_NAMES = frozenset({"701", "702", "711", "712", "721", "722"})
_UNIMARC_NAMES = _UNIMARC_ADDED_NAMES | {"700", "710", "720"}
_SERIES_ENTRIES = frozenset({"800", "810", "811", "830"})
_NUMBERING = regex(
    r"\W*(?:(?:t|tome?|tomo|v|vol|volume|bd|band|teil|heft|pt|part|parte|partie|livre|book|fasc|no?"
    r"|т|том|ч|часть|кн|книга|кит|вып|выпуск|جلد|ج)\b\W*)?(?:\d{1,3}|[IVX]+)\b(?:\W{1,2}\d+)?\W*",
    re.IGNORECASE,
)


def finish(context: Context, leader: str) -> str:
    """Adjust `context.fields`, and return the leader."""
    written = context.written
    if context.to != MARC21:
        if not written.isdisjoint(_UNIMARC_ADDED_NAMES):
            _enter_names_once(context, _UNIMARC_NAMES, "34o")
        if "225" in written:
            _match_unimarc_series(context)
        if context.facts.is_continuing:
            _put_in_order(context, "210", lambda field: field.text[0])
        return leader
    if "461" in context.tags and _title_volume_by_its_set(context) and leader[19] == " ":
        leader = leader[:19] + "c" + leader[20:]
    if not written.isdisjoint(_ADDED_NAMES):
        _enter_names_once(context, _MARC21_NAMES, "e4012")
    if "130" in written or "240" in written:
        _fit_uniform_title(context)
    if written.isdisjoint(_MAIN_ENTRIES):
        _set_first_indicator(context, "245", lambda field: "0")
    if "246" in written:
        if "312" in context.tags:
            _join_labels_to_titles(context)
        _leave_out_repeats_of_title(context)
    if "321" in written:
        _put_in_order(context, "321", lambda field: first_year(field.first("b")))
    if "490" in written or not written.isdisjoint(_SERIES_ENTRIES):
        _match_marc21_series(context)
    return leader


def _select(context: Context, tags: Container[str]) -> list[Field]:
    return [field for field in context.fields if field.tag in tags]


def _partners(context: Context, field: Field) -> list[int]:
    """The indexes of the fields that give this one in another script."""
    if not (link := field.first("6")):
        return []
    tag, wanted = ("880", f"{field.tag}-{link[4:6]}") if context.to == MARC21 else (field.tag, link)
    return [
        at
        for at, other in enumerate(context.fields)
        if other.tag == tag and other is not field and other.first("6").startswith(wanted)
    ]


def _set_first_indicator(context: Context, tag: str, wanted: Callable[[Field], str]) -> None:
    """Give each field with this tag the indicator that `wanted` returns for it, if any."""
    fields = context.fields
    for at, field in enumerate(fields):
        if field.tag == tag and (first := wanted(field)) and first != field.text[:1]:
            for each in (at, *_partners(context, field)):
                fields[each] = Field(fields[each].tag, first + fields[each].text[1:])


def _put_in_order(context: Context, tag: str, key: Callable[[Field], str]) -> None:
    """Sort the fields with one tag from earliest to latest, unless one of them has no `key`."""
    places = [at for at, field in enumerate(context.fields) if field.tag == tag]
    fields = [context.fields[at] for at in places]
    if len(fields) > 1 and all(map(key, fields)):
        for at, field in zip(places, sorted(fields, key=key), strict=True):
            context.fields[at] = field


# Names


def _enter_names_once(context: Context, tags: Container[str], additions: str) -> None:
    """Merge the entries for one name into the most prominent, which gets all their roles.

    `additions` are the subfields that are not part of the name. An entry with a title, for one
    copy, or in two scripts differs from the plain name, and so stays.
    """
    fields = context.fields
    entries = {
        at: field.first("a").rstrip(" .,،") for at, field in enumerate(fields) if field.tag in tags
    }
    if len(set(entries.values())) == len(entries):
        return
    counts = Counter(entries.values())
    names = sorted((fields[at].tag, at) for at, entry in entries.items() if counts[entry] > 1)
    first: dict[tuple[str, ...], int] = {}
    repeats = set()
    for tag, at in names:
        field = fields[at]
        name = [code + fold(text) for code, text in field.subfields if code not in additions]
        kept = first.setdefault((tag[1:] if context.to == MARC21 else tag[:2], *name), at)
        if kept != at and (merged := _merged(fields[kept], field, context.to)):
            fields[kept] = merged
            repeats.add(at)
    if repeats:
        context.fields = [field for at, field in enumerate(fields) if at not in repeats]
        context.note("repaired", "7XX", "a name that was entered twice is entered once")


def _merged(kept: Field, repeat: Field, flavour: str) -> Field | None:
    """One entry with the roles of both. `None` if their authority numbers tell two people apart."""
    number = "0" if flavour == MARC21 else "3"
    if kept.first(number) and repeat.first(number) not in ("", *kept.values(number)):
        return None
    subfields = kept.subfields
    for code, text in repeat.subfields:
        if code == "e" and flavour == MARC21:
            _add_role_term(subfields, text)
        elif (code <= "9" or code == "o") and (code, text) not in subfields and code not in "67":
            subfields.append((code, text))
    return Field.of(kept.tag, kept.indicators, subfields)


def _add_role_term(subfields: list[Subfield], term: str) -> None:
    if any(code == "e" and fold(text) == fold(term) for code, text in subfields):
        return
    at = max(at for at, (code, _) in enumerate(subfields) if code > "9")
    code, text = subfields[at]
    subfields[at : at + 1] = (
        (code, isbd.punctuate(isbd.strip_punctuation(text), ",")),
        ("e", isbd.punctuate(term, ".")),
    )


# Titles


def _fit_uniform_title(context: Context) -> None:
    """A uniform title is 240 under a name, and 130 without one."""
    has_name = not context.written.isdisjoint(_MAIN_NAMES)
    wrong, right = ("130", "240") if has_name else ("240", "130")
    if wrong not in context.written:
        return
    right = "730" if right in context.written else right
    fields = context.fields
    for at, field in enumerate(fields):
        if field.tag == wrong:
            for each in (*_partners(context, field), at):
                tag, text = fields[each]
                skipped = text[0] if wrong == "130" else text[1]
                indicators = "1" + skipped if right == "240" else skipped + " "
                text = text[2:].replace(f"{DELIMITER}6{wrong}", f"{DELIMITER}6{right}")
                subfields = split_subfields(text)
                if right != "240":
                    isbd.close(subfields, isbd.CLOSERS[right])
                fields[each] = Field.of(right if tag == wrong else tag, indicators, subfields)
    context.written.remove(wrong)
    context.written.add(right)


def _join_labels_to_titles(context: Context) -> None:
    """UNIMARC gives a title's note and its access point apart. One 246 serves for both."""
    variants = _select(context, ("246",))
    traced = {f.text[4:].casefold(): f for f in variants if f.text.startswith(f"3 {DELIMITER}a")}
    for note in variants:
        label, _, title = note.text.partition(DELIMITER + "a")
        if label.startswith(f"0 {DELIMITER}i") and (entry := traced.pop(title.casefold(), None)):
            context.fields[context.fields.index(note)] = Field("246", "1" + note.text[1:])
            context.fields.remove(entry)


def _leave_out_repeats_of_title(context: Context) -> None:
    """A variant title that only repeats a traced title proper gives no more access."""
    title = next((field for field in context.fields if field.tag == "245"), None)
    if title is None or not title.text[1:2].isdigit() or title.values("np"):
        return
    if title.text[0] == "0" and not context.written.isdisjoint(_MAIN_ENTRIES):
        return
    proper = isbd.strip_punctuation(title.first("a")[int(title.text[1]) :]).casefold()
    for field in _select(context, ("246",)):
        if field.text[:2] in ("3 ", "17") and field.text[2:].casefold() == f"{DELIMITER}a{proper}":
            context.fields.remove(field)
            context.note("repaired", "517", "a title that repeats the title proper is left out")


def _title_volume_by_its_set(context: Context) -> bool:
    """A volume whose title is only its number gets the set's title, and its main entry.

    Return whether that was done.
    """
    link, title = context.every("461")[0], context.first("200", "a").strip()
    if context.facts.is_component or context.facts.is_continuing:
        return False
    is_designation = title == link.first("v").strip()
    if not title or not (is_designation or _NUMBERING.fullmatch(title)):
        return False
    at = next((at for at, field in enumerate(context.fields) if field.tag == "245"), None)
    common = embedded_fields.title_of(link).strip()
    if at is None or not common or fold(common) == fold(title) or context.fields[at].first("6"):
        return False
    if context.written.isdisjoint(_MAIN_ENTRIES):
        for inner in embedded_fields.embedded_fields(link)[1]:
            if inner.tag in ("700", "710", "720") and context.written.isdisjoint(_MAIN_ENTRIES):
                context.convert(inner)
        context.unmapped = []  # the link's own conversion has reported them
    (_, number), *rest = context.fields[at].subfields
    if rest and rest[0][0] == "p":
        number = isbd.punctuate(number.removesuffix("."), ",")
    context.current = link
    indicators = "1" + non_filing(context, common)
    common = isbd.punctuate(nonfiling.strip(common), ".")
    context.fields[at] = Field.of("245", indicators, [("a", common), ("n", number), *rest])
    context.note("guessed", "200", "the title is only a volume's number, so the set's comes first")
    return True


# Series


def _same_series(statement: str, entry: str) -> bool:
    """Whether one title begins with the other. An entry may add a qualifier or a subseries."""
    return bool(statement and entry) and (
        f"{statement} ".startswith(f"{entry} ") or f"{entry} ".startswith(f"{statement} ")
    )


def _match_marc21_series(context: Context) -> None:
    """490 says that it is traced just if an 800-830 traces it, and an entry has a statement."""
    entries, statements = _select(context, _SERIES_ENTRIES), _select(context, ("490",))
    if not statements:
        if "308" not in context.tags:
            _state_series(context, entries)
        return
    if not entries or len(entries) >= len(statements):
        _set_first_indicator(context, "490", lambda field: "1" if entries else "0")
        return
    titles = [fold(entry.first("a" if entry.tag == "830" else "t")) for entry in entries]
    traced = [f for f in statements if any(_same_series(fold(f.first("a")), t) for t in titles)]
    if len(traced) < len(entries):  # an entry in another form: trust the statements' own word
        traced += [field for field in statements if field.text[:1] == "1"] or statements[:1]
    _set_first_indicator(context, "490", lambda field: "1" if field in traced else "0")


def _state_series(context: Context, entries: list[Field]) -> None:
    """Some UNIMARC catalogues display the link in place of a statement. MARC 21 needs both."""
    for entry in entries:
        start = "a" if entry.tag == "830" else "t"
        series = Field(entry.tag, "  " + entry.text[entry.text.find(DELIMITER + start) :])
        title = isbd.strip_punctuation(" ".join(series.values(start + "np")))
        statement = [("a", title)]
        for code, mark in ("x,", "v;"):
            if text := isbd.strip_punctuation(series.first(code)):
                statement[-1] = statement[-1][0], isbd.punctuate(statement[-1][1], mark)
                statement.append((code, text))
        context.add("490", "1 ", statement)
        context.note("guessed", "410", "the series statement is taken from the series entry")


def _match_unimarc_series(context: Context) -> None:
    """225 says how it stands to the established form, which is in a 410 if there is one."""
    if "410" not in context.written:
        _set_first_indicator(context, "225", lambda field: "1" if field.text[:1] == "0" else "")
        return
    titles = {fold(" ".join(entry.values("thi"))) for entry in _select(context, ("410",))}

    def indicator(statement: Field) -> str:
        is_established = (
            statement.text[:1] == "1" and fold(" ".join(statement.values("ahi"))) in titles
        )
        return "2" if is_established else ""

    _set_first_indicator(context, "225", indicator)
