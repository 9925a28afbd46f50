"""An authority record's numbers, attributes, notes and sources."""

import re

from crosswalks.codes import countries, languages
from crosswalks.marc.blocks import authority_holdings_common
from crosswalks.marc.blocks.authority_holdings_common import LOCATOR
from crosswalks.marc.engine.compiled_rule import Plan
from crosswalks.marc.engine.context import Job
from crosswalks.marc.engine.rules import both, to_marc21, to_unimarc
from crosswalks.marc.engine.verbatim import carry, plain, verbatim
from crosswalks.record import MARC21, UNIMARC, Field, Subfield

_LIBRARY_OF_CONGRESS = "(DLC)"
_AREA_LENGTH = 7
_BIRTH, _DEATH = "12"
_CODED_DATE = re.compile(r"([- +]?)([\d.?Xx]{4})(\d\d)?(\d\d)?[ #]*(\?)?", re.ASCII)
_EXTENDED_DATE = re.compile(r"(-?)(\d{4})(?:-?(\d\d)(?:-?(\d\d))?)?([?~])?", re.ASCII)
_SUBJECTS = frozenset({"215", "250", "280"})


def _add_identifier(job: Job, subfields: list[Subfield], system: str) -> None:
    job.add("024", "7 ", [*subfields, ("2", system)] if subfields else [])


def address(job: Job, field: Field, plan: Plan) -> None:
    """Written with $2 `uri`."""
    found = [("a", field.text.strip())] if field.is_control else carry(job, field.subfields, plan)
    _add_identifier(job, found, "uri")


def isni(job: Job, field: Field, plan: Plan) -> None:
    """Written with $2 `isni`."""
    _add_identifier(job, carry(job, field.subfields, plan), "isni")


def identifier(job: Job, field: Field, plan: Plan) -> None:
    """An ISNI goes to 010, and an address to 033."""
    if tag := {"isni": "010", "uri": "033"}.get(field.first("2").strip().lower()):
        job.add(tag, "  ", carry(job, [each for each in field.subfields if each[0] != "2"], plan))
    else:
        verbatim(job, field, plan)


def lccn(job: Job, field: Field, plan: Plan) -> None:
    """Written after `(DLC)`."""
    numbers = [(c, _LIBRARY_OF_CONGRESS + t) for c, t in carry(job, field.subfields, plan)]
    job.settled = job.settled or (len(numbers) == 1 and _repeats_001(job, numbers[0][1]))
    if not job.settled:
        job.add("035", "  ", numbers)


def _repeats_001(job: Job, number: str) -> bool:
    return number == f"({job.agency}){job.source.identifier}"


def system_number(job: Job, field: Field, plan: Plan) -> None:
    """A number after `(DLC)` also goes to 010."""
    verbatim(job, field, plan)
    number = field.first("a").strip()
    if number.startswith(_LIBRARY_OF_CONGRESS) and "010" not in job.written:
        job.add("010", "  ", [("a", number.removeprefix(_LIBRARY_OF_CONGRESS).ljust(12))])


def language(job: Job, field: Field, plan: Plan) -> None:
    """Carried as ISO 639-2 codes."""
    found: list[Subfield] = []
    for code, text in field.subfields:
        if code == "a" and (codes := languages.split(text)):
            found += [("a", each) for each in codes]
        elif code != "2":
            job.left.append((code, text))
    job.add(plan.tag, "  ", found)


def nationality(job: Job, field: Field, plan: Plan) -> None:
    """An unknown country is left out."""
    codes = [text for code, text in carry(job, field.subfields, plan) if text != "XX"]
    job.add("043", "  ", [("c", code.lower()) for code in codes])
    job.settled = job.settled or not job.left


def area_to_marc21(job: Job, field: Field, plan: Plan) -> None:
    """Padded to seven characters."""
    areas = carry(job, field.subfields, plan)
    job.add("043", "  ", [(code, text.ljust(_AREA_LENGTH, "-")) for code, text in areas])


def area_to_unimarc(job: Job, field: Field, plan: Plan) -> None:
    """An ISO country in $c goes to 102."""
    places = [(each, each[0] == "c" and countries.parse_iso(each[1])) for each in field.subfields]
    job.add("102", "  ", [("a", place[0]) for _, place in places if place])
    job.add(
        "160", "  ", carry(job, [each for each, place in places if not place or place[1]], plan)
    )


def _extended(text: str) -> str:
    """A UNIMARC date in the Extended Date/Time Format, or nothing."""
    found = _CODED_DATE.fullmatch(text.replace("#", " ").rstrip())
    if not found:
        return ""
    year = found[1].strip(" +") + re.sub(r"\D", "X", found[2])
    return "-".join(filter(None, (year, found[3], found[4]))) + (found[5] or "")


def _add_dates(job: Job, texts: list[str]) -> None:
    """The first text is the beginning, and the second the end."""
    codes = "fg" if "200" in job.tags else "kl" if job.tags & {"230", "240"} else "st"
    dates = [(c, _extended(text)) for c, text in zip(codes, texts, strict=False) if text.strip()]
    if not all(date for _, date in dates):
        job.left += [each for each in job.current.subfields if each not in job.left]
    elif dates:
        job.add("046", "  ", [*dates, ("2", "edtf")])


def french_dates(job: Job, field: Field, plan: Plan) -> None:
    """The BnF gives both dates in $a, and the Sudoc the second in $b."""
    job.left += [each for each in field.subfields if each[0] not in "ab"]
    first = field.first("a")
    _add_dates(job, [first[:10], field.first("b") or first[10:]])


def life_to_marc21(job: Job, field: Field, plan: Plan) -> None:
    """The first indicator says birth or death. The date goes to 046, and the place to 370."""
    if field.text[:1] not in (_BIRTH, _DEATH):
        return
    is_death = field.text[0] == _DEATH
    job.left += [each for each in field.subfields if each[0] not in "abcdf"]
    _add_dates(job, [""] * is_death + [field.first("f")])
    if place := ", ".join(reversed(field.values("abcd"))):
        job.add("370", "  ", [("b" if is_death else "a", place)])


def places_to_unimarc(job: Job, field: Field, plan: Plan) -> None:
    """The places of birth and of death get a field each."""
    for code, text in field.subfields:
        if code in "ab":
            job.add("640", (_BIRTH if code == "a" else _DEATH) + " ", [("d", text.strip())])
        else:
            job.left.append((code, text))


def activity(job: Job, field: Field, plan: Plan) -> None:
    """An occupation goes to 374, a field of activity to 372, and an affiliation to 373."""
    source = [("2", text) for text in field.values("2")]
    for tag, code in (("372", "d"), ("373", "p"), ("374", "b")):
        if terms := [("a", text.strip()) for text in field.values(code)]:
            job.add(tag, "  ", terms + source)
    taken = "bdp2" if job.settled else ""
    rest = [each for each in field.subfields if each[0] not in taken]
    job.add(plan.tag, "  ", carry(job, rest, plan))


def dates_to_unimarc(job: Job, field: Field, plan: Plan) -> None:
    """The dates of birth and of death get a field each."""
    for code, text in field.subfields:
        if code in "fg" and (found := _EXTENDED_DATE.fullmatch(text.strip())):
            day = found[2] + (found[3] or "  ") + (found[4] or "  ")
            date = (found[1] or " ") + day + ("?" if found[5] else " ")
            job.add("640", (_BIRTH if code == "f" else _DEATH) + " ", [("f", date)])
        elif code != "2":
            job.left.append((code, text))


def birthplace(job: Job, field: Field, plan: Plan) -> None:
    """Only of a person."""
    if "200" in job.tags:
        verbatim(job, field, plan)


def textual_reference(job: Job, field: Field, plan: Plan) -> None:
    """The reference of a name goes to 663 or 664, with the same subfields as in UNIMARC."""
    tag = {"305": "663", "310": "664"}[field.tag]
    if not job.tags.isdisjoint(_SUBJECTS):
        verbatim(job, field, plan)
    elif tag not in job.written:
        job.left += [each for each in field.subfields if each[0] not in "ab"]
        job.add(tag, "  ", [each for each in field.subfields if each[0] in "ab"])


def once(job: Job, field: Field, plan: Plan) -> None:
    """MARC 21 has one such field, so a second is added to the first."""
    at = next((at for at, each in enumerate(job.fields) if each.tag == plan.tag), None)
    if at is None:
        verbatim(job, field, plan)
    else:
        job.fields[at] = Field.of(plan.tag, job.fields[at].text, carry(job, field.subfields, plan))
        job.settled = True


# fmt: off
RULES = (
    *authority_holdings_common.RULES,
    to_marc21("003", "024", "a", "Persistent record identifier", marc21=address),
    to_marc21("010", "024", "a yz z", "ISNI", marc21=isni),
    plain("011", "022", "a z", "ISSN"),
    both("017 =#", "024 =#", "a bq dc z 2", "Other identifier",
         marc21=verbatim, unimarc=identifier),
    to_marc21("033", "024", "a z", "Persistent identifier elsewhere", marc21=address),
    both("035", "035", "a z", "Other system's number", split="a",
         marc21=system_number, unimarc=verbatim),
    to_unimarc("035", "010", "a z", "Library of Congress control number", unimarc=lccn),
    both("101", "377", "a", "Language", marc21=language, unimarc=language),
    to_marc21("102", "043", "ac", "Nationality", marc21=nationality),
    to_marc21("103", "046", "af bg", "Dates, in French catalogues", marc21=french_dates),
    both("160", "043", "a", "Geographic area", marc21=area_to_marc21, unimarc=area_to_unimarc),
    plain("300 0#", "680", "a_i a_a", "Public note"),
    to_marc21("301", "370", "a b", "Places of birth and death, at the BnF", marc21=birthplace),
    plain("303", "371", "a", "Address, at the BnF", MARC21),
    both("305 1#", "360", "ai ba", "Textual see-also reference",
         marc21=textual_reference, unimarc=verbatim),
    plain("305 0#", "663", "a b_b b_t", "Textual see-also reference of a name", UNIMARC),
    both("310 1#", "260", "ai ba", "Textual see reference",
         marc21=textual_reference, unimarc=verbatim),
    plain("310 0#", "664", "a b_b b_t", "Textual see reference of a name", UNIMARC),
    both("320", "666", "a", "General explanatory reference", marc21=once, unimarc=verbatim),
    plain("300 0#", "665", "a_a", "History reference", UNIMARC),
    plain("330", "680", "ai", "Scope note", MARC21),
    plain("330 1#", "677", "a_a", "Definition", UNIMARC),
    both("340", "678", "a_a a_b", "Biography or history", marc21=activity, unimarc=verbatim),
    plain("340", "372", "da 2", "Field of activity", UNIMARC),
    plain("340", "373", "pa 2", "Affiliation", UNIMARC),
    plain("340", "374", "ba 2", "Occupation", UNIMARC),
    plain("356", "680", "ai", "Geographical note", MARC21),
    both("640", "046", "ff fg", "Dates of birth and death",
         marc21=life_to_marc21, unimarc=dates_to_unimarc),
    to_unimarc("640", "370", "da db", "Places of birth and death", unimarc=places_to_unimarc),
    plain("675", "080", "a v2", "Universal Decimal Classification"),
    plain("676", "083 04", "a b c v2", "Dewey Decimal Classification"),
    plain("676", "082", "a v2", "Dewey call number", UNIMARC),
    plain("680", "053 #4", "a b c", "Library of Congress Classification"),
    plain("680", "050", "a_a a_b", "Library of Congress call number", UNIMARC),
    plain("686", "065", "a b c 2", "Other classification"),
    plain("810", "670", "a b u", "Source that has the name", split="a"),
    both("815", "675", "a", "Sources that lack the name", marc21=once, unimarc=verbatim),
    plain("820", "667", "a_a", "Note on usage or scope", MARC21),
    plain("825", "681", "a_i a_a", "Example in another record"),
    plain("830", "667", "a_a", "Cataloguer's note"),
    plain("830", "688", "a", "History of application", UNIMARC),
    both("835", "682", "ai ba", "Deleted heading", marc21=once, unimarc=verbatim),
    plain("856 =#", "856 =#", LOCATOR, "Electronic location"),
)
# fmt: on
