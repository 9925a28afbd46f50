"""Related titles (5XX)."""

from crosswalks.marc.engine import embedded_fields, name_headings
from crosswalks.marc.engine.compiled_rule import CompiledRule
from crosswalks.marc.engine.context import Context
from crosswalks.marc.engine.rules import Rule, both, to_marc21, to_unimarc
from crosswalks.record import MARC21, Field, Subfield
from crosswalks.text import isbd_punctuation as isbd
from crosswalks.text import nonfiling

UNIFORM = "a.a h.n i.p k.f l.k m.l n(g q.s r,m s,n u,r w;o b[h n(d i.t 30"
"""The subfields of a uniform title, which also serve for a title as a subject."""
WORK = "t.t h.n i.p c.k d.f k(g r,m s,n u,r m.l w.s w;o n[h o.f e(g f(g l.k v,m"
"""The title in a name and title."""
_NAMES = ("700", "710", "720", "740")


def has_main_name(context: Context) -> bool:
    """Whether a UNIMARC record is entered under a name."""
    return not context.tags.isdisjoint(_NAMES) and any(
        field.values("ab") for field in context.source.select(_NAMES)
    )


def uniform_to_marc21(context: Context, field: Field, rule: CompiledRule) -> None:
    """240 or 243 under a name, 130 if it is the main entry itself, otherwise 730."""
    tag = "243" if field.tag == "501" else "240"
    flag = field.text[1:2] if field.tag == "500" else field.text[:1]
    if context.memo(has_main_name):
        if tag not in context.written:
            rule.apply(context, field, tag, "1n")
            return
    elif flag == "1" and field.tag != "501" and "130" not in context.written:
        rule.apply(context, field, "130", "n ")
        return
    rule.apply(context, field, "730", "n ")


def numbered_as_music(context: Context, carried: list[Subfield]) -> list[Subfield]:
    """MARC 21's $n is the number of a part, but in a musical title it is the opus number."""
    if any(code in "ru" for code, _ in carried):
        return [("s" if code == "h" else code, text) for code, text in carried]
    return carried


def uniform_to_unimarc(context: Context, field: Field, rule: CompiledRule) -> None:
    """In a musical title $n goes to $s."""
    carried = rule.map_subfields(context, field.subfields)
    rule.mark_non_filing(field, carried)
    context.add(rule.tag, rule.pattern, numbered_as_music(context, carried))


def variant(context: Context, field: Field, rule: CompiledRule) -> None:
    """The first indicator says whether the title is an access point."""
    if context.to == MARC21:
        is_hidden = field.text[:1] == "0"
        first = {"1": "0", "3": "2"}[rule.pattern[0]] if is_hidden else rule.pattern[0]
    else:
        first = "0" if field.text[:1] in ("0", "2") else "1"
    rule.apply(context, field, indicators=first + rule.pattern[1])


def key_title(context: Context, field: Field, rule: CompiledRule) -> None:
    """The qualifier keeps its parentheses, and the first indicator says if the titles differ."""
    proper = isbd.strip_punctuation(context.first("245", "a").strip())
    key = context.regular
    is_same = not key.first("b") and isbd.strip_punctuation(key.first("a").strip()) == proper
    rule.apply(context, field, indicators="0 " if is_same else "1 ")


def abbreviated(context: Context, field: Field, rule: CompiledRule) -> None:
    """Every period is kept."""
    context.unmapped += [subfield for subfield in field.subfields if subfield[0] not in "ab"]
    context.add(
        "531", "  ", [(c, t.strip()) for c, t in field.subfields if c in "ab" and t.strip()]
    )


def name_and_title(
    context: Context, field: Field, rule: CompiledRule
) -> tuple[str, str, list[Subfield]]:
    """Read either technique: the MARC 21 tag's last digits, first indicator and subfields."""
    own, inner = embedded_fields.embedded_fields(field)
    named = None
    for each in inner:
        if named is None and (named := embedded_fields.name_of(each)):
            own += [subfield for subfield in named[1].rest if subfield[0] in "23"]
            context.unmapped += embedded_fields.wrapped(
                each, [s for s in named[1].rest if s[0] not in "23"]
            )
        elif each.tag[0] in "25":
            codes = _FROM_UNIFORM if each.tag < "506" else {"a": "t"}
            own += [(codes.get(code, code), text) for code, text in each.subfields]
        else:
            context.unmapped += embedded_fields.wrapped(each, each.subfields)
    if named is None:
        divided = Field.of(field.tag, " |", own)
        if any(code == "b" for code, _ in own):
            named = "00", name_headings.person_to_marc21(divided)
            own = named[1].rest
        elif author := divided.first("a").strip():
            named = name_headings.from_text(nonfiling.strip(author))
            own.remove(("a", divided.first("a")))
    title = rule.map_subfields(context, own)
    if named is None or not named[1].name:
        return "30", "0", [("a" if code == "t" else code, text) for code, text in title]
    kind, (form, name, _) = named
    if title and title[0][0] == "t":
        name[-1] = name[-1][0], isbd.punctuate(name[-1][1], ".")
    return kind, form, name + title


_FROM_UNIFORM = {"a": "t", "k": "d", "l": "c", "n": "k", "q": "w", "e": "c"}


def work_entry(context: Context, field: Field, rule: CompiledRule) -> None:
    """The name, in either technique, is divided, and decides between 700, 710 and 711."""
    kind, form, subfields = name_and_title(context, field, rule)
    context.add("7" + kind, form + "2", subfields)


_VARIANT = "a:a e:b h.n i.p j,f n(g b[h 5"


def _variant(unimarc: str, marc21: str, label: str) -> Rule:
    return both(unimarc, marc21, _VARIANT, label, split="a", to_marc21=variant, to_unimarc=variant)


# fmt: off
RULES = (
    both("500 10", "240 1n", UNIFORM, "Uniform title",
         to_marc21=uniform_to_marc21, to_unimarc=uniform_to_unimarc),
    to_unimarc("500 11", "130 n#", UNIFORM, "Uniform title as main entry",
               to_unimarc=uniform_to_unimarc),
    to_unimarc("500 10", "730 n#", UNIFORM, "Uniform title as added entry",
               to_unimarc=uniform_to_unimarc),
    both("501 0#", "243 1n", "a.a e.k k.f m.l r,m s,n u,r w;o b[h 30", "Collective uniform title",
         to_marc21=uniform_to_marc21),
    to_marc21("503 1#", "730 n#", "a.a b.k e.& f,& g_& h,& i.p j.f d_f k.n l.n m.& n,& o,&",
              "Conventional heading"),
    to_marc21("506", "240 1n", "a.a " + WORK[4:] + " 30", "Work", to_marc21=uniform_to_marc21),
    to_marc21("507", "240 1n", "a.a " + WORK[4:] + " 30", "Expression",
         to_marc21=uniform_to_marc21),
    _variant("517 1#", "246 3#", "Other variant title"),
    *(to_unimarc("517 1#", head, _VARIANT, "Other variant title", to_unimarc=variant)
      for head in ("246 1#", "246 30", "246 12", "246 13")),
    _variant("510 1#", "246 31", "Parallel title"),
    to_marc21("511", "246 13", _VARIANT, "Half title", to_marc21=variant),
    _variant("512 1#", "246 14", "Cover title"),
    _variant("513 1#", "246 15", "Added title-page title"),
    _variant("514 1#", "246 16", "Caption title"),
    _variant("515 1#", "246 17", "Running title"),
    _variant("516 1#", "246 18", "Spine title"),
    to_marc21("518", "246 3#", _VARIANT, "Title in modern spelling", to_marc21=variant),
    both("520 =#", "247 =0", "a:a e:b h.n i.p j,f n(g x", "Former title"),
    to_marc21("530", "222 #n", "a.a b(b", "Key title"),
    to_unimarc("530", "222 #n", "a b_b", "Key title", to_unimarc=key_title),
    both("531", "210 0#", "a.a b(b", "Abbreviated title", to_unimarc=abbreviated),
    to_marc21("532", "246 3#", _VARIANT, "Expanded title", to_marc21=variant),
    both("540 1#", "740 n#", "a.a e:a h.n i.p", "Additional title"),
    both("541 =#", "242 =n", "a.a e:b h.n i.p zy", "Translated title"),
    to_marc21("545", "246 3#", _VARIANT, "Section title", to_marc21=variant),
    to_marc21("560", "246 3#", _VARIANT, "Artificial title", to_marc21=variant),
    to_marc21("576", "700", WORK + " 30", "Name and work", to_marc21=work_entry),
    to_marc21("577", "700", WORK + " 30", "Name and expression", to_marc21=work_entry),
)
# fmt: on
