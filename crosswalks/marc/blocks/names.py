"""Names (7XX)."""

import re

from crosswalks.codes import roles
from crosswalks.marc import headings, isbd
from crosswalks.marc.blocks import titles
from crosswalks.marc.job import Job
from crosswalks.marc.plan import Plan, compiled
from crosswalks.marc.rules import Rule, both, only_marc21, to_marc21, to_unimarc
from crosswalks.record import Field, Subfield

_KINDS = {"70": "person", "71": "body", "72": "family"}
_TAGS = {kind: digits for digits, kind in _KINDS.items()}
_MAIN_IN_MARC21 = frozenset({"100", "110", "111", "130"})
_MAIN_IN_UNIMARC = frozenset({"700", "710", "720"})
_AUTHORS = frozenset({"aut", "cre"})
_SECONDARY = re.compile(r"\W*(?:edit|transl|compil|illus|selected|hrsg|herausg|trad|éd|ed\.)", re.I)
_ISNI = re.compile(r"(?:ISNI|\(isni\)|https?://(?:www\.)?isni\.org/isni/) ?([\d ]{15,18}[\dX])")
_CODE_AND_WORD = re.compile(r"(\d{3}) +(\S.*)")


def name_to_marc21(job: Job, field: Field, plan: Plan) -> None:
    """The first name with primary responsibility is the main entry. Roles are translated."""
    kind, (form, name, rest) = headings.to_marc21(field, _KINDS[field.tag[:2]])
    if not name:
        if not (unnamed := field.first("9").strip()) or unnamed.isdigit() or unnamed.isascii():
            return
        kind, (form, name, _) = headings.from_text(unnamed)
        rest = [subfield for subfield in rest if subfield[0] != "9"]
    is_main = field.tag[2] == "0" and job.written.isdisjoint(_MAIN_IN_MARC21)
    codes: list[Subfield] = []
    others = []
    for subfield in rest:
        if subfield[0] == "4":
            codes += _role_to_marc21(job, subfield)
        elif subfield[0] == "o" and (isni := _ISNI.fullmatch(subfield[1].strip())):
            codes.append(("1", "https://isni.org/isni/" + isni[1].replace(" ", "")))
        elif subfield[0] == "5" and is_main:
            job.left.append(subfield)
        else:
            others.append(subfield)
    if field.tag[2] == "3" and not codes:
        codes.append(("4", "fmo"))
    for code, text in (*(plan.carry(job, others) if others else ()), *codes):
        if code > "9":
            _follow(name, "j" if (code, kind) == ("e", "11") else code, text)
        elif (code, text) not in name:
            name.append((code, text))
    job.add(("1" if is_main else "7") + kind, form + " ", name)


def _follow(name: list[Subfield], code: str, text: str) -> None:
    """Add words after the name and before any control subfield."""
    at = next((at for at, (each, _) in enumerate(name) if each <= "9"), len(name))
    last, before = name[at - 1]
    name[at - 1 : at] = [(last, isbd.punctuate(before, "." if code in "tu" else ",")), (code, text)]


def _role_to_marc21(job: Job, subfield: Subfield) -> list[Subfield]:
    text = subfield[1].strip()
    if code := roles.TO_MARC21.get(text):
        if not roles.is_exact(text):
            job.left.append(subfield)
        return [("4", code)]
    if refined := _CODE_AND_WORD.fullmatch(text):
        return [("e", refined[2]), *_role_to_marc21(job, ("4", refined[1]))]
    if code := roles.resolve(text):
        return [("4", code)]
    if any(map(str.isalpha, text)):
        return [("e", text)]
    if text:
        job.left.append(subfield)
    return []


def name_to_unimarc(job: Job, field: Field, plan: Plan) -> None:
    """An added entry is 7X1 for a creator and 7X2 for others. With a title it also gives 576."""
    kind, (form, name, rest) = headings.to_unimarc(field)
    if not name:
        return
    term = "j" if field.tag.endswith("11") else "e"
    found: list[str] = []
    others = []
    for subfield in rest:
        if subfield[0] in (term, "4"):
            found += _role_to_unimarc(job, subfield)
        elif subfield[0] in "01" and (isni := _ISNI.fullmatch(subfield[1].strip())):
            name.append(("o", "ISNI" + isni[1].replace(" ", "")))
        else:
            others.append(subfield)
    codes = [("4", code) for code in dict.fromkeys(map(roles.to_unimarc, found)) if code]
    if any(code == "t" for code, _ in others):
        _add_work(job, field, others)
        others = []
        if field.tag[0] == "7" and not codes and _is_named_elsewhere(job):
            return
    level = _level(job, field, found, name[0][1])
    if level != "2" or kind == "family":
        job.left += [
            subfield for subfield in others if subfield[0] == ("5" if level != "2" else "u")
        ]
        others = [subfield for subfield in others if subfield not in job.left]
    carried = plan.carry(job, others) if others else []
    job.add(_TAGS[kind] + level, form, name + carried + codes)


def _role_to_unimarc(job: Job, subfield: Subfield) -> list[str]:
    """MARC relator codes. A word or code that UNIMARC has no exact code for is also parked."""
    found = roles.resolve_all(subfield[1])
    if not found or not all(map(roles.is_exact, found)):
        job.left.append(subfield)
    return found


def _level(job: Job, field: Field, found: list[str], entry: str) -> str:
    """Primary (0), alternative (1) or secondary (2) responsibility.

    An added entry shares the main entry's if it is an author's, has the same role, or has none
    and is named in the first statement of responsibility.
    """
    if field.tag[0] == "1":
        return "0" if job.written.isdisjoint(_MAIN_IN_UNIMARC) else "1"
    if field.first("5"):
        return "2"
    if found:
        return "2" if _AUTHORS.isdisjoint(found) and not _shares_role(job, found) else "1"
    if field.first("t"):
        return "1"
    first_statement = job.source.first("245", "c").partition(";")[0]
    is_named_first = entry in first_statement and not _SECONDARY.match(first_statement)
    return "1" if is_named_first else "2"


def _shares_role(job: Job, found: list[str]) -> bool:
    main = job.source.get("100") or job.source.get("110")
    return main is not None and any(roles.resolve(text) in found for text in main.values("e4"))


def _is_named_elsewhere(job: Job) -> bool:
    """Whether the name of a name and title has an entry of its own, or had one made already."""
    own = _name_key(job.regular)
    is_earlier = True
    for other in job.source.select(("100", "110", "111", job.regular.tag)):
        if other is job.regular:
            is_earlier = False
        elif (is_earlier or not other.first("t")) and _name_key(other) == own:
            return True
    return False


def _name_key(field: Field) -> list[str]:
    name = Field(field.tag, field.text.partition("\x1ft")[0])
    return [text.rstrip(" .,") for text in name.values("abd")]


def _add_work(job: Job, field: Field, others: list[Subfield]) -> None:
    """A work that the item contains is 576, or 577 for one expression; any other is 488."""
    name = Field(field.tag, field.text.partition("\x1ft")[0])
    author = headings.as_text([s for s in name.subfields if s[0] in "abcdgnq"])
    is_related = field.text[1:2] != "2" and bool(field.first("i"))
    is_expression = any(code in "losh" for code, _ in others)
    tag = "488" if is_related else "577" if is_expression else "576"
    carried = _WORKS[tag].carry(job, others)
    job.add(
        tag, " 0" if is_related else "01", [("a", author), *titles.numbered_as_music(job, carried)]
    )


def uncontrolled_to_marc21(job: Job, field: Field, plan: Plan) -> None:
    """Roles are translated."""
    names = [subfield for subfield in field.subfields if subfield[0] != "4"]
    codes = [r for s in field.subfields if s[0] == "4" for r in _role_to_marc21(job, s)]
    if carried := plan.carry(job, names):
        job.add("720", plan.indicators(job, field, carried), carried + codes)


def uncontrolled_to_unimarc(job: Job, field: Field, plan: Plan) -> None:
    """Roles are translated."""
    names = [subfield for subfield in field.subfields if subfield[0] not in "e4"]
    found = [r for s in field.subfields if s[0] in "e4" for r in _role_to_unimarc(job, s)]
    codes = [("4", code) for code in dict.fromkeys(map(roles.to_unimarc, found)) if code]
    if carried := plan.carry(job, names):
        job.add("730", plan.indicators(job, field, carried), carried + codes)


def legal_heading(job: Job, field: Field, plan: Plan) -> None:
    """The main entry if there is no other."""
    is_main = field.tag == "740" and job.written.isdisjoint(_MAIN_IN_MARC21)
    form = "2" if field.text[1:2] == "2" else "1"
    plan.apply(job, field, "110" if is_main else "710", form + " ")


_WORKS = {
    "576": compiled(to_unimarc("576", "700", titles.WORK + " 30")),
    "577": compiled(to_unimarc("577", "700", titles.WORK + " 30")),
    "488": compiled(to_unimarc("488", "700", "t hn ip x 30 &_f &_k &_l &_m &_o &_r &_s")),
}
_OTHERS = "pu kj re t.t 30 2 5"
_BACK = "pu kj 30 2 5"
_LEGAL = "a.a b.b c(& t.t l.k i.p n(g e.g f(d 30"


def _name(unimarc: str, marc21: str, label: str) -> Rule:
    return to_marc21(unimarc, marc21, _OTHERS, label, marc21=name_to_marc21)


def _entry(unimarc: str, marc21: str, label: str) -> Rule:
    return to_unimarc(unimarc, marc21, _BACK, label, unimarc=name_to_unimarc)


# fmt: off
RULES = (
    _name("700", "100", "Person, primary responsibility"),
    _name("701", "700", "Person, alternative responsibility"),
    _name("702", "700", "Person, secondary responsibility"),
    _name("703", "700", "Person, former owner"),
    _name("710", "110", "Body or meeting, primary responsibility"),
    _name("711", "710", "Body or meeting, alternative responsibility"),
    _name("712", "710", "Body or meeting, secondary responsibility"),
    _name("713", "710", "Body or meeting, former owner"),
    to_marc21("716", "710 2#", "a.a c(a f,a 30", "Trademark"),
    _name("720", "100 3#", "Family, primary responsibility"),
    _name("721", "700 3#", "Family, alternative responsibility"),
    _name("722", "700 3#", "Family, secondary responsibility"),
    _name("723", "700 3#", "Family, former owner"),
    _entry("700", "100", "Person or family, main entry"),
    _entry("710", "110", "Body, main entry"),
    _entry("710", "111", "Meeting, main entry"),
    _entry("702", "700", "Person or family, added entry"),
    _entry("712", "710", "Body, added entry"),
    _entry("712", "711", "Meeting, added entry"),
    both("730 =#", "720 =#", "a,a", "Uncontrolled name",
         marc21=uncontrolled_to_marc21, unimarc=uncontrolled_to_unimarc),
    *(to_marc21(tag, "710", _LEGAL, "Legal or religious heading", marc21=legal_heading)
      for tag in ("740", "741", "742")),
    only_marc21("758", "Resource identifier"),
)
# fmt: on
