"""Related titles (5XX)."""

import re

from crosswalks.codes import relationships
from crosswalks.marc.blocks import works
from crosswalks.marc.engine import embedded_fields, name_headings
from crosswalks.marc.engine.compiled_rule import CompiledRule, compile_rule, cut_at_repeats
from crosswalks.marc.engine.context import Context
from crosswalks.marc.engine.rules import Rule, both, to_marc21, to_unimarc
from crosswalks.record import Field, Subfield
from crosswalks.text import isbd_punctuation as isbd
from crosswalks.text import nonfiling
from crosswalks.text.folding import fold
from crosswalks.text.patterns import regex

UNIFORM = "a.a h.n i.p k.f l.k m.l n(g q.s r,m s,n u,r w;o b[h n(d i.t 30"
"""The subfields of a uniform title, which also serve for a title as a subject."""
TITLE_PARTS = "tdfghklmnoprs"
"""The subfields of a MARC 21 heading that belong to its title."""
_NAMES = ("700", "710", "720", "740")
_WORKS = ("576", "577")
_SELECTIONS = regex(r"selections|extr(?:aits?|\.)|choix|auswahl|antologia|برگزیده", re.I)
_COMPLETE = regex(r"works|(?:oe|œ)uvres(?: complètes)?|werke|opere|obras", re.IGNORECASE)
_FORMS = ("Correspondence", "Essays", "Novels", "Plays", "Poems", "Short stories", "Speeches")
"""The conventional titles for an author's works in one form."""
_PART = regex(r"(?:No\. \d|Act|Atto|Akt|Book|Part|Teil|Heft|Livre|Libro|Scen|Vol)")
"""The number of a part of a musical work, unlike the `no. 1` or `op. 5` of the whole."""
_MONTH_AND_DAY = regex(r"^(\d\d)(\d\d)$")
_LABELLED_TITLE = regex(
    r"((?:[\w'.]+ ){0,3}(?:tit(?:re|le|olo|el)|título|загл\.)(?: [\w'.]+){0,4}\s?:)\s+([^;\"«]+)",
    re.IGNORECASE,
)
_OTHER_WORK = regex(r"orig|tra[dn]|ориг|\bt[êe]te|head", re.IGNORECASE)
"""The label of an original's title, or of words above the title, which are no variants."""
_PLACES_OF_TITLES = {
    "510": "Parallel title",
    "511": "Half title",
    "512": "Cover title; Title from cover; Title on cover; Umschlagtitel; Titre de couverture",
    "513": "Added title page title; Title on added t.p.; Title on added title page",
    "514": "Caption title",
    "515": "Running title",
    "516": "Spine title; Title on spine; Title from spine; Rückentitel; Titre de dos",
}
_TAG_FOR_PHRASE = {
    fold(phrase): tag for tag, phrases in _PLACES_OF_TITLES.items() for phrase in phrases.split(";")
}


def has_main_name(context: Context) -> bool:
    """Whether a UNIMARC record is entered under a name."""
    return _main_name(context) is not None or any(
        field.text[:1] == "1" for tag in _WORKS for field in context.every(tag)
    )


def _main_name(context: Context) -> Field | None:
    return next((f for tag in _NAMES for f in context.every(tag) if f.values("ab")), None)


def uniform_to_marc21(context: Context, field: Field, rule: CompiledRule) -> None:
    """240 or 243 under a name, or 130 as the main entry. Several works get analytical entries."""
    carried = as_marc21_title(rule.map_subfields(context, field.subfields))
    if not carried or carried[0][0] != "a":
        return
    is_main = (field.text[1:2] if field.tag == "500" else field.text[:1]) == "1"
    is_one_of_many = field.tag == "500" and context.memo(_has_several_works)
    tag, indicators = "730", "n2" if is_one_of_many else "n "
    is_further = field.tag == "501" and rule.tag in context.written  # it means nothing by itself
    if (is_one_of_many or is_further) and (author := _author_of(context, field)):
        kind, form, entry = works.Work(author, [("t", carried[0][1]), *carried[1:]]).entry()
        context.add("7" + kind, form + "2", entry)
        return
    if context.memo(has_main_name):
        if rule.tag not in context.written and not is_one_of_many:
            tag, indicators = rule.tag, "1n"
    elif is_main and field.tag != "501" and "130" not in context.written and not is_one_of_many:
        tag = "130"
    context.add(tag, rule.indicators(context, field, carried, indicators), carried)


def _author_of(context: Context, title: Field) -> works.Named | None:
    """A collective title that is tied to no other name is the main entry's."""
    author = works.author_of(context, title)
    if not author and title.tag == "501" and (main := _main_name(context)):
        return embedded_fields.name_of(main)
    return author


def conventional_heading(context: Context, field: Field, rule: CompiledRule) -> None:
    """The years, month and day make one date."""
    year = "-".join(filter(None, map(str.strip, field.values("j"))))
    days = [_MONTH_AND_DAY.sub(r"\1-\2", text.strip()) for text in field.values("d")]
    date = "-".join(filter(None, [year, "/".join(days)]))
    rest = [subfield for subfield in field.subfields if subfield[0] not in "jd"]
    rule.apply(context, Field.of(field.tag, field.indicators, [*rest, ("j", date)]))


def _has_several_works(context: Context) -> bool:
    """Whether the 500s name more than one work. Two scripts or languages of one are one work."""
    titles = context.every("500")
    if len(titles) < 2:
        return False
    return len({f.first("6")[:3] or fold(" ".join(f.values("ahirsu"))) for f in titles}) > 1


def as_marc21_title(title: list[Subfield]) -> list[Subfield]:
    """An element after a period gets a capital, and `Extrait` is a form, not an arrangement."""
    for at, (code, text) in enumerate(title):
        if at and code == "o" and _SELECTIONS.fullmatch(isbd.strip_punctuation(text)):
            code = "k"
            title[at - 1] = title[at - 1][0], isbd.punctuate(title[at - 1][1], ".")
        if code in "kl":
            title[at] = code, text[:1].upper() + text[1:]
    return title


def work_entry(context: Context, field: Field, rule: CompiledRule) -> None:
    """The primary entry gives 1XX and 240. Any other gives an analytical 700, 710 or 711."""
    work = works.read(context, field, rule)
    as_marc21_title(work.title)
    is_primary = field.text[:1] == "1"
    if is_primary and work.author and _enter_under(context, work.author):
        title = work.title_alone()
        proper = nonfiling.without_article(context.first("200", "a"))
        if len(title) > 1 or (title and fold(title[0][1]) != fold(proper)):
            context.add("240", "10", title)
        context.handled = True
        return
    kind, form, subfields = work.entry()
    context.add("7" + kind, form + (" " if is_primary else "2"), subfields)


def _enter_under(context: Context, author: works.Named) -> bool:
    """Make a name the main entry, if the record has no other. Return whether 240 may follow."""
    if not context.written.isdisjoint(("100", "110", "111", "240")):
        return False
    if (main := _main_name(context)) is None:
        context.add("1" + author[0], author[1].form + " ", list(author[1].name))
        return True
    named = embedded_fields.name_of(main)
    return named is not None and works.key(named) == works.key(author)


def numbered_as_music(context: Context, carried: list[Subfield]) -> list[Subfield]:
    """MARC 21's $n is the number of a part, but in a musical title it is the opus number."""
    is_music = context.facts.record_type in ("c", "d", "j")
    is_music = is_music or any(code in "ru" for code, _ in carried)
    if not is_music:
        return carried
    first_part = next((at for at, (code, _) in enumerate(carried) if code == "i"), len(carried))
    return [
        ("s" if code == "h" and at < first_part and not _PART.match(text) else code, text)
        for at, (code, text) in enumerate(carried)
    ]


def uniform_to_unimarc(context: Context, field: Field, rule: CompiledRule) -> None:
    """An opus number goes to $s. An author's works give 501, and a related work gives a link."""
    if field.tag == "730" and is_related(field):
        link_to_work(context, field, "", [s for s in field.subfields if s[0] != "i"])
        return
    if field.tag == "730" and (phrases := [s for s in field.subfields if s[0] == "i"]):
        context.leave_out(phrases, "phrase for a work in the item,")
        field = Field.of("730", field.indicators, [s for s in field.subfields if s[0] != "i"])
    is_collective = field.tag == "243" or (field.tag == "240" and _is_collective(field))
    carried = (_COLLECTIVE if is_collective else rule).map_subfields(context, field.subfields)
    rule.mark_non_filing(field, carried)
    if not is_collective:
        is_hidden = field.tag == "240" and field.text[:1] == "0"
        context.add("500", "00" if is_hidden else rule.pattern, numbered_as_music(context, carried))
    elif _COMPLETE.fullmatch(_entry_element(field)) and not _SELECTIONS.search(field.text):
        context.add("501", "0 ", carried)
    else:
        context.add("501", "1 ", carried)


def _entry_element(field: Field) -> str:
    return field.first("a").strip(" .,")


def _is_collective(field: Field) -> bool:
    title = _entry_element(field)
    is_conventional = title in _FORMS or _COMPLETE.fullmatch(title) or _SELECTIONS.fullmatch(title)
    return bool(is_conventional) and not field.values("ngs")


def is_related(field: Field) -> bool:
    """Whether an added entry with a title says that the work is not one that the item holds."""
    if field.text[1:2] == "2":
        return False
    phrase = field.first("i")
    if phrase.strip():
        return relationships.tag_of(phrase) != relationships.CONTAINS
    return field.tag != "730" or bool(field.first("x"))


def link_to_work(context: Context, field: Field, author: str, parts: list[Subfield]) -> None:
    """Convert an added entry for a related work as the link that it amounts to."""
    title = [subfield for subfield in parts if subfield[0] in "a" + TITLE_PARTS]
    phrase = [("i", text) for text in field.values("i")]
    cited = [("a", author), ("t", name_headings.as_text(title))]
    rest = [subfield for subfield in parts if subfield not in title and subfield[0] != "i"]
    context.convert(Field.of("787", "08" if phrase else "1 ", phrase + cited + rest))


def variant_to_marc21(context: Context, field: Field, rule: CompiledRule) -> None:
    """An initial article is left out. The first indicator says if the title is an access point.

    A 517 that names a further work in the item is no variant, and gives 740.
    """
    if field.tag == "517" and len(field.subfields) == 1:
        title = fold(field.first("a"))
        if title and field.text[:1] != "0" and title in context.memo(_further_works):
            _FURTHER_WORK.apply(context, field)
            return
    language = field.first("z").strip() or context.facts.language
    indicators = rule.pattern
    if field.text[:1] == "0":
        indicators = {"3": "2"}.get(indicators[0], "0") + indicators[1]
    subfields = [
        (code, nonfiling.without_article(text.strip(), language) if code == "a" else text)
        for code, text in field.subfields
    ]
    context.current = Field.of(field.tag, field.indicators, subfields)  # what is parked must match
    for run in cut_at_repeats(subfields, "a"):
        if (carried := rule.map_subfields(context, run)) and carried[0][0] > "9":
            carried[0] = "a", carried[0][1]
            if field.tag == "511":
                is_french = context.facts.cataloguing_language == "fre"
                carried.insert(0, ("i", "Faux-titre :" if is_french else "Half title:"))
            context.add(rule.tag, indicators, carried)


def note_on_a_title(context: Context, field: Field, rule: CompiledRule) -> None:
    """A note that is only a label and a title gives a 246, with the label in $i."""
    found = len(field.subfields) == 1 and _LABELLED_TITLE.fullmatch(field.first("a").strip())
    if not found or _OTHER_WORK.search(found[1]):
        rule.apply(context, field)
        return
    title = nonfiling.without_article(isbd.strip_punctuation(found[2]), context.facts.language)
    proper, colon, rest = title.partition(" : ")
    context.add("246", "0 ", [("i", found[1]), ("a", proper + colon.rstrip()), ("b", rest)])


def _further_works(context: Context) -> set[str]:
    """The titles after the first, in an item that has no collective title."""
    return {fold(title) for field in context.every("200") for title in field.values("ac")[1:]}


def variant_to_unimarc(context: Context, field: Field, rule: CompiledRule) -> None:
    """A phrase in $i gives the tag for the title's place on the item, or else a 312."""
    subfields = [s for s in _without_medium(context, field) if s[0] != "i"]
    tag = rule.tag
    phrase = " ".join(field.values("i")).strip()
    if phrase and (named := _TAG_FOR_PHRASE.get(fold(phrase))):
        tag, phrase = named, ""
    if phrase or not field.first("a").strip():
        title = name_headings.as_text([s for s in subfields if s[0] > "9" and s[0] != "f"])
        title = ", ".join(filter(None, [title, *map(str.strip, field.values("f"))]))
        colon = ":" if phrase and ":" not in phrase else ""
        context.add("312", "  ", [("a", f"{phrase}{colon} {title}".strip())])
    if not field.first("a").strip():
        context.unmapped += [subfield for subfield in subfields if subfield[0] <= "9"]
        return
    significance = "0 " if field.text[:1] in ("0", "2") else "1 "
    for run in cut_at_repeats(subfields, "a"):
        carried = (rule if tag == "520" else _ANY_VARIANT).map_subfields(context, run)
        if all(code in context.definitions[tag].codes for code, _ in carried):
            context.add(tag, significance, carried)
        else:  # only 517 has all the subfields
            place = _PLACES_OF_TITLES[tag].partition(";")[0]
            context.add("517", significance, [*carried, ("n", place)])


def _without_medium(context: Context, field: Field) -> list[Subfield]:
    """The subfields, but for a general material designation that the title proper has too."""
    subfields = field.subfields
    if "\x1fh" in field.text and fold(field.first("h")) == fold(context.first("245", "h")):
        return [subfield for subfield in subfields if subfield != ("h", field.first("h"))]
    return subfields


def translation_to_unimarc(context: Context, field: Field, rule: CompiledRule) -> None:
    """A general material designation is not repeated."""
    rule.apply(context, Field.of(field.tag, field.indicators, _without_medium(context, field)))


def translation_to_marc21(context: Context, field: Field, rule: CompiledRule) -> None:
    """An unmarked article is looked for in the language of the translation."""
    title = field.first("a").strip()
    skipped = nonfiling.count(title)
    if skipped is None:
        language = field.first("z").strip() or context.facts.cataloguing_language
        skipped = nonfiling.article_length(title, language)
    rule.apply(context, field, indicators=f"{'0' if field.text[:1] == '0' else '1'}{skipped}")


def added_title(context: Context, field: Field, rule: CompiledRule) -> None:
    """An analytical entry gives 423 if the title statement names the work, and otherwise 464."""
    if field.text[1:2] != "2":  # the obsolete 0 and 1 marked a variant of the item's own title
        rule.apply(context, field, "517" if field.text[1:2] in ("0", "1") else "540")
        return
    carried = _ANALYTIC.map_subfields(context, _without_medium(context, field))
    rule.mark_non_filing(field, carried)
    is_named = fold(context.regular.first("a")) in context.memo(_title_statement)
    context.add("423" if is_named else "464", " 0", carried)


def _title_statement(context: Context) -> str:
    return fold(" ".join([text for field in context.every("245") for text in field.values("abc")]))


def key_title(context: Context, field: Field, rule: CompiledRule) -> None:
    """The qualifier keeps its parentheses, and the first indicator says if the titles differ."""
    key = context.regular
    proper = [text for title in context.every("245") for text in title.values("anp")]
    is_same = not key.first("b") and fold(key.first("a")) == fold(" ".join(proper))
    rule.apply(context, field, indicators="0 " if is_same else "1 ")


def abbreviated(context: Context, field: Field, rule: CompiledRule) -> None:
    """Every period is kept. An abbreviation that is not the key title's goes to 517."""
    title = [(code, text.strip()) for code, text in field.subfields if code in "ab"]
    source = field.first("2").strip()
    context.unmapped += [s for s in field.subfields if s[0] not in "ab" and s != ("2", source)]
    if field.text[1:2] != "0" and not source:
        context.add("531", "  ", title)
    elif joined := " ".join([text for _, text in title]).strip():
        context.add("517", "1 " if field.text[:1] == "1" else "0 ", [("a", joined), ("2", source)])


_VARIANT = "a:a e:b h.n i.p j_f n(g b[h 5"
_ANY_VARIANT = compile_rule(to_unimarc("517", "246", _VARIANT))
_FURTHER_WORK = compile_rule(to_marc21("517", "740 n2", "a"))
_ANALYTIC = compile_rule(to_unimarc("464", "740", "t.a h.n i.p b[h 5"))
_COLLECTIVE_CODES = "a.a e.k k.f m.l r,m s,n u,r w;o b[h e.p k,d 30"
_COLLECTIVE = compile_rule(to_unimarc("501", "243", _COLLECTIVE_CODES))
_VARIANTS = {"to_marc21": variant_to_marc21, "to_unimarc": variant_to_unimarc}
_UNIFORMS = {"to_marc21": uniform_to_marc21, "to_unimarc": uniform_to_unimarc}


def _variant(unimarc: str, marc21: str, label: str) -> Rule:
    return both(unimarc, marc21, _VARIANT, label, **_VARIANTS)


def _as_variant(unimarc: str, marc21: str, label: str) -> Rule:
    return to_marc21(unimarc, marc21, _VARIANT, label, to_marc21=variant_to_marc21)


# fmt: off
RULES = (
    both("500 10", "240 1n", UNIFORM, "Uniform title", **_UNIFORMS),
    to_unimarc("500 11", "130 n#", UNIFORM, "Uniform title as main entry",
               to_unimarc=uniform_to_unimarc),
    to_unimarc("500 10", "730 n#", UNIFORM, "Uniform title as added entry",
               to_unimarc=uniform_to_unimarc),
    both("501 0#", "243 1n", _COLLECTIVE_CODES, "Collective uniform title", **_UNIFORMS),
    to_marc21("503 1#", "730 n#", "a.a b.k e.& f,& g,& h,& i.p j.f d,f k.n l.n m.& n,& o,&",
              "Conventional heading", to_marc21=conventional_heading),
    *(to_marc21(tag, "240 1n", "a.a " + works.TITLE[4:] + " 30", label, to_marc21=uniform_to_marc21)
      for tag, label in (("506", "Work"), ("507", "Expression"))),
    _variant("517 1#", "246 3#", "Other variant title"),
    *(to_unimarc("517 1#", head, _VARIANT, "Other variant title", to_unimarc=variant_to_unimarc)
      for head in ("246 1#", "246 30", "246 12", "246 13")),
    _variant("510 1#", "246 31", "Parallel title"),
    to_marc21("312", "500", "a.a u_& 5", "Note on related titles", to_marc21=note_on_a_title),
    _as_variant("511", "246 1#", "Half title"),
    _variant("512 1#", "246 14", "Cover title"),
    _variant("513 1#", "246 15", "Added title-page title"),
    _variant("514 1#", "246 16", "Caption title"),
    _variant("515 1#", "246 17", "Running title"),
    _variant("516 1#", "246 18", "Spine title"),
    _as_variant("518", "246 3#", "Title in modern spelling"),
    both("520 1#", "247 10", "a:a e:b h.n i.p j_f n(g x", "Former title", **_VARIANTS),
    to_marc21("530", "222 #n", "a.a b(b", "Key title"),
    to_unimarc("530", "222 #n", "a b_b", "Key title", to_unimarc=key_title),
    both("531", "210 0#", "a.a b(b", "Abbreviated title", to_unimarc=abbreviated),
    _as_variant("532", "246 3#", "Expanded title"),
    _as_variant("540", "246 3#", "Additional title"),
    to_unimarc("540 1#", "740 n#", "a.a h.n i.p", "Related or analytical title",
               to_unimarc=added_title),
    both("541 =#", "242 =n", "a.a e:b h.n i.p zy", "Translated title",
         to_marc21=translation_to_marc21, to_unimarc=translation_to_unimarc),
    to_marc21("545", "740 n#", "a.a e:a h.n i.p", "Title of the section that an article is in"),
    _as_variant("560", "246 13", "Artificial title"),
    to_marc21("576", "700", works.TITLE + " 30", "Name and work", to_marc21=work_entry),
    to_marc21("577", "700", works.TITLE + " 30", "Name and expression", to_marc21=work_entry),
)
# fmt: on
