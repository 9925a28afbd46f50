"""An authority record's leader, and its 008 against 100, 106, 120, 150, 152 and 154."""

from crosswalks.codes import agencies, languages, scripts, subject_sources
from crosswalks.marc.coded import control, dates
from crosswalks.marc.coded.draft import Draft
from crosswalks.marc.coded.general import UTF8, language_for_100
from crosswalks.marc.coded.materials import GOVERNMENT
from crosswalks.marc.coded.positions import Codes, Layout, fill_in, row
from crosswalks.marc.engine.context import Context
from crosswalks.record import LEADER_LENGTH, Field, Record, by_tag
from crosswalks.text.patterns import regex

UNIMARC_TAGS = frozenset({"100", "106", "120", "150", "152", "154"})
MARC21_TAGS = frozenset({"008", "375"})

LAYOUT = Layout(
    "Authorities",
    "||||||||#a||nn|||n##########||#a||#####|",
    row("Geographic subdivision", "106a/2 6", "0=# 1=i 2>i 3>i 1<d #=n"),
    row("Romanization", "100a/12 7", "a y=n b=f c>f d e=g f>f d<b d<c b<e"),
    row("Type of series", "154a/0 12", "[abcz] x>n"),
    row("Use as a main or added entry", "106a/0 14", "0>a 1>a 2>b"),
    row("Use as a subject", "106a/0 15", "0>a 1>b 2>a"),
    row("Government agency", "150a/0 28", GOVERNMENT),
    row("Undifferentiated name", "120a/1 32", "[ab] x>n"),
    row("Level of establishment", "100a/8 33", "a c x=n c<b c<d"),
)
THESAURI = {"a": "lc", "b": "lcch", "c": "mesh", "d": "nal", "k": "cae", "v": "caf"} | {
    "r": "aat",
    "s": "sears",
}
"""008/11, and 152$b."""
GENDERS = {"a": "female", "b": "male"}
ENTITIES = Codes("a=00 b=10 c=15 d=16 e=20 f=30 g=35 h=40 i=45 j=50 k=60 l=80").to_unimarc
"""Leader/09, by the last two digits of the heading's tag."""

_TEMPLATES = {"100a": " " * 8 + "a   y", "106a": "|||", "120a": "u|", "150a": "|", "154a": "|"}
_LENGTH = 40
_LONGEST_100 = 28
"""An authority's 100$a has 24 characters. One much longer is laid out as a bibliographic one."""
_HANDLED_ELSEWHERE = (*range(6), 8, 9, 10, 11, 14, 15, 16, 17, 29, 31, 39)
_UNIMARC_HANDLED_ELSEWHERE = (("120a", 0, "ab"), ("106a", 1, "012"))
"""The gender goes to 375, and use as a subdivision to 008/09."""
_NATIONAL_SUBFIELDS = {"150": "b", "152": "c"}
_AACR2 = "AACR2"
_BY_THESAURUS = {name: code for code, name in THESAURI.items()}
_BY_GENDER = {"female": "a", "females": "a", "f": "a", "2": "a"} | dict.fromkeys(
    ("male", "males", "m", "1"), "b"
)
SUBDIVISIONS = {"250": ("80", "x", "a"), "215": ("81", "z", "d"), "280": ("85", "v", "b")}
"""A heading that may be a subdivision: the end of its MARC 21 tag, its subfield, and 008/17."""
_SUBDIVISION_TAGS = ("180", "181", "182", "185")
_CORPORATE = ("110", "111", "151")
# Koha keeps the name of its own input form where the subject system belongs.
_KOHA_FORM = regex("NP|CO|FAM|TU|S(?:AUT|AUTTIT|AUT_TIT|CO|FAM|NC|NG|TU)|NTEXP")


def cataloguing_language(record: Record) -> str:
    """Of a UNIMARC authority record. Koha lays 100$a out as in a bibliographic one."""
    general = record.first("100", "a")
    code = languages.normalise(general[22:25] if len(general) > _LONGEST_100 else general[9:12])
    return code if code and code != languages.UNDETERMINED else ""


def subject_system(record: Record) -> str:
    """A UNIMARC authority record's subject system, if it names one."""
    system = record.first("152", "b").strip()
    return "" if _KOHA_FORM.fullmatch(system) else system


def is_subdivision(record: Record) -> bool:
    """Whether a UNIMARC record's heading may only follow another heading."""
    return _use(record)[1:2] == "2" and bool(record.select(SUBDIVISIONS))


def _use(record: Record) -> str:
    """106$a. IdRef gives its three positions in $a, $b and $c."""
    field = record.get("106")
    if field and field.values("bc"):
        return "".join(field.first(code)[:1] or " " for code in "abc")
    return field.first("a") if field else ""


def _as_standard(context: Context, field: Field) -> Field:
    """A coded field without the subfields that French agencies add to it."""
    if field.tag == "106":
        return Field.of("106", "  ", [("a", _use(context.source))])
    national = _NATIONAL_SUBFIELDS.get(field.tag)
    if national and field.first(national):
        context.note("dropped", field.tag, f"the national code in ${national}")
        return Field.of(field.tag, "  ", [each for each in field.subfields if each[0] != national])
    return field


def to_marc21(context: Context) -> tuple[str, list[tuple[str, str]]]:
    """Write 008 and 375. Return the leader, and the subfields to add to 040."""
    source = context.source
    old = source.leader.ljust(LEADER_LENGTH)
    draft = Draft(by_tag(_as_standard(context, field) for field in source.select(UNIMARC_TAGS)))
    general = draft.first("100", "a")
    stated = "" if len(general) > _LONGEST_100 else f"{' ' * 8}{general[8:9]}   {general[12:13]}"
    text = control.to_marc21(draft, LAYOUT, stated, _UNIMARC_HANDLED_ELSEWHERE)
    if gender := GENDERS.get(draft.first("120", "a")[:1]):
        draft.add("375", "  ", [("a", gender)])
    rules, system = draft.first("152", "a").strip(), subject_system(source)
    if system != draft.first("152", "b").strip():
        draft.note("dropped", "152", "$b names a local input form, not a subject system")
    if any(code not in "ab" for code, _ in draft.subfields("152")):
        draft.park("152")
    thesaurus = _BY_THESAURUS.get(subject_sources.to_unimarc("7", system), "z" if system else "n")
    if thesaurus == "n" and text[15] == "a":
        thesaurus = "|"  # `n` would say that the heading is never a subject
    sheet = {0: dates.entered(general[:8], source)[2:], 11: thesaurus} | _kind(context, old, text)
    sheet[10] = "c" if rules.upper() == _AACR2 else "z" if rules else "|"
    draft.fields.append(Field("008", fill_in(text, sheet)))
    control.copy_to_context(draft, context)
    for_040 = _rules_for_040(context, rules) if sheet[10] == "z" else []
    for_040 += [("f", subject_sources.to_marc21(system)[1])] if thesaurus == "z" else []
    status = old[5] if old[5] in "cd" else "n"
    return f"00000{status}z  a2200000{'o' if old[17] == '3' else 'n'}i 4500", for_040


def _rules_for_040(context: Context, rules: str) -> list[tuple[str, str]]:
    if code := agencies.rules_to_marc21(rules):
        return [("e", code)]
    context.note("dropped", "152", f"MARC 21 has no code for the rules {rules}")
    return []


def _kind(context: Context, leader: str, text: str) -> dict[int, str]:
    """The positions of 008 that follow from the kind of record and the fields that it has."""
    source = context.source
    has_tracings = any(tag[0] in "45" for tag in context.tags)
    is_series = text[12] in "ab"
    sheet = {16: "a" if is_series else "b", 29: "a" if has_tracings else "n"}
    if text[12] != "n":
        sheet[13] = "|"
    if "200" not in context.tags:
        sheet[32] = "n"
    if leader[6] in "yz":
        return sheet | {9: "b", 14: "bbb", 33: "n"}
    kind = next((each[2] for tag, each in SUBDIVISIONS.items() if tag in context.tags), "")
    if is_subdivision(source):
        return sheet | {9: "d", 14: "bbb", 17: kind, 33: "n"}
    if kind and _use(source)[:2] in ("00", "20"):
        return sheet | {9: "f", 17: kind}
    return sheet


def to_unimarc(context: Context, script: str) -> None:
    """Write the 1XX block. `script` is that of the heading."""
    source = context.source
    draft = Draft(by_tag(source.select(("008", "040", "375"))))
    text = control.read_008(draft, _LENGTH)
    stated = control.to_unimarc(draft, LAYOUT, text, _TEMPLATES, _HANDLED_ELSEWHERE)
    general = stated.pop("100a", _TEMPLATES["100a"])
    status = "a" if text[9] == "d" else general[8]
    language = language_for_100(draft, source.leader)
    stated["100a"] = (
        f"{dates.entered(text[:6], source)}{status}{language}{general[12]}{UTF8}{script}"
        f"{int(scripts.is_right_to_left(script))}"
    )
    stated["106a"] = _use_as_subject(text, context) + stated.get("106a", "|||")[2]
    if gender := _gender(draft):
        stated["120a"] = gender + stated.get("120a", "||")[1]
    if context.tags.isdisjoint(_CORPORATE) and stated.get("150a") == "y":
        del stated["150a"]
    for name, value in stated.items():
        draft.add(name[:3], "  ", [("a", value)] if value.strip("|") else [])
    draft.add("152", "  ", _rules(draft, text))
    control.copy_to_context(draft, context)


def unimarc_leader(context: Context) -> str:
    """The leader, once the heading has been written."""
    old = context.source.leader.ljust(LEADER_LENGTH)
    status = "d" if old[5] in "dosx" else "c" if old[5] in "ac" else "n"
    kind = "y" if context.source.control("008")[9:10] in ("b", "c", "g") else "x"
    entity = next((ENTITIES.get(f.tag[1:], " ") for f in context.fields if f.tag[0] == "2"), " ")
    return f"00000{status}{kind}  {entity}2200000{'3' if old[17] == 'o' else ' '}  450 "


def _use_as_subject(text: str, context: Context) -> str:
    """106$a/0-1."""
    if text[9] == "d" or not context.tags.isdisjoint(_SUBDIVISION_TAGS):
        return "22"
    if text[15] != "a":
        return "1 " if text[15] == "b" else "||"
    return ("2" if text[14] == "b" else "0") + ("0" if text[9] == "f" else "1")


def _gender(draft: Draft) -> str:
    terms = [value for code, value in draft.subfields("375") if code != "2"]
    code = _BY_GENDER.get(terms[0].lower(), "") if terms else ""
    if len(terms) > bool(code):
        draft.park("375")
    return code


def _rules(draft: Draft, text: str) -> list[tuple[str, str]]:
    if others := [value for code, value in draft.subfields("040") if code == "e"][1:]:
        draft.note("dropped", "040", f"152 names one set of rules, and not {', '.join(others)}")
    rules = agencies.rules_to_unimarc(draft.first("040", "e")) or _AACR2 * (text[10] in "cd")
    system = THESAURI.get(text[11]) or subject_sources.to_unimarc("7", draft.first("040", "f"))
    return [(code, value) for code, value in (("a", rules), ("b", system)) if value]
