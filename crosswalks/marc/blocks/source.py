"""Source, holdings and location (8XX)."""

import re

from crosswalks.marc import coded
from crosswalks.marc.job import Job
from crosswalks.marc.plan import Plan
from crosswalks.marc.rules import both, only_marc21, only_unimarc, to_marc21, to_unimarc
from crosswalks.record import MARC21, Field, Subfield

_CONVERTER = "Tarjoman"
_FUNCTIONS = {"a": "0", "c": "1", "d": "2"}
_SCHEMES = {"0": "lcc", "1": "ddc", "2": "nlm", "3": "sudocs"}
_SHELVING = {"1": "8", "2": "4", "3": "5", "4": "6", "5": "8"}
_SHELVING_BACK = {marc21: unimarc for unimarc, marc21 in _SHELVING.items()}
_ISIL = re.compile(r"([A-Z]{2})-")
_PREFIXES = {
    "US": ("DLC", "OCoLC", "OCLC", "GPO", "DGPO", "DNLM", "DNAL", "CSt", "CtY", "NjP", "NNU"),
    "GB": ("Uk", "UK"),
    "CA": ("CaO", "CaQ", "CaB", "NLC"),
    "FR": ("FrP", "FRBNF", "ABES"),
    "DE": ("Gy",),
}
"""How the codes of some large agencies begin, where they are not ISILs."""


def agencies_to_marc21(job: Job, field: Field, plan: Plan) -> None:
    """All the 801s make one 040: original $a, transcribing $c, modifying and issuing $d."""
    job.settled = True
    if "040" in job.written:
        return
    fields = job.source.select(("801",))
    named = [(f.text[1:2], name) for f in fields if (name := f.first("b").strip())]
    original = next((n for wanted in ("0", "3") for f, n in named if f == wanted), "")
    original = original or next((n for f, n in named if f not in ("1", "2")), "")
    transcriber = next((name for function, name in named if function == "1"), original)
    modifiers = (n for f, n in named if f == "2" or n not in (original, transcriber))
    rules = (text.strip().lower() for f in fields for text in f.values("g"))
    subfields = [
        ("a", original),
        ("b", coded.cataloguing_language(job.source)),
        *(("e", rule) for rule in dict.fromkeys(rules) if rule != "aacr2"),
        ("c", transcriber),
        *(("d", name) for name in dict.fromkeys(modifiers)),
    ]
    job.add("040", "  ", [subfield for subfield in subfields if subfield[1]])
    for each in fields:
        if number := each.first("h").strip():
            agency = each.first("b").strip()
            job.add("035", "  ", [("a", f"({agency}){number}" if agency else number)])
    if any(each.values("ac") for each in fields):
        job.note("dropped", "801", "040 has no place for an agency's country and date")


def agencies_to_unimarc(job: Job, field: Field, plan: Plan) -> None:
    """Each agency gets an 801, with its country where its code tells."""
    rules = [("g", text.strip()) for text in field.values("e") if text.strip()]
    if not rules and job.source.leader[18:19] == "a":
        rules = [("g", "AACR2")]
    agencies = [(c, t.strip()) for c, t in field.subfields if c in _FUNCTIONS and t.strip()]
    for code, name in dict.fromkeys(agencies):
        job.add("801", " " + _FUNCTIONS[code], _agency(name) + rules)
        rules = []
    job.settled = True


def _agency(name: str) -> list[Subfield]:
    isil = _ISIL.match(name)
    if isil:
        return [("a", isil[1]), ("b", name)]
    for country, prefixes in _PREFIXES.items():
        if name.startswith(prefixes):
            return [("a", country), ("b", name)]
    return [("b", name)]


def finish(job: Job) -> None:
    """UNIMARC requires an 801. Where no agency is known, the converter is the one that acted."""
    if job.to == MARC21:
        if "040" not in job.written and job.agency:
            job.add("040", "  ", [("a", job.agency), ("c", job.agency)])
    elif "801" not in job.written:
        job.add("801", " 0" if job.agency else " 2", _agency(job.agency or _CONVERTER))


def location(job: Job, field: Field, plan: Plan) -> None:
    """The shelving scheme is translated."""
    scheme, source = field.text[:1], field.first("2").strip()
    subfields = field.subfields
    if job.to == MARC21:
        named = next((code for code, name in _SCHEMES.items() if name == source), "")
        if scheme == "0" and named:
            subfields = [subfield for subfield in subfields if subfield[0] != "2"]
        first = (named or ("7" if source else "8")) if scheme == "0" else _SHELVING.get(scheme, " ")
    else:
        if scheme in _SCHEMES and not source:
            subfields.append(("2", _SCHEMES[scheme]))
        first = "0" if scheme in _SCHEMES or scheme == "7" else _SHELVING_BACK.get(scheme, " ")
    job.add("852", first + field.text[1:2], plan.carry(job, subfields))


def character_sets(job: Job, field: Field, plan: Plan) -> None:
    """Dropped, since it describes the bytes that the record came in."""
    job.drop(field, "it describes the source's character set")


# fmt: off
RULES = (
    both("801", "040", "ba bc bd ge", "Cataloguing source",
         marc21=agencies_to_marc21, unimarc=agencies_to_unimarc),
    to_unimarc("100", "066", "", "Character sets present", unimarc=character_sets),
    only_unimarc("802", "ISSN centre"),
    to_marc21("830", "588", "a.a", "Cataloguer's note"),
    both("850", "850", "a", "Holding institution"),
    both("852", "852", "a b ce df eg gk j_h j_i j_j b_c kl lm mp pn t x yz 2",
         "Location and call number", marc21=location, unimarc=location),
    both("856 ==", "856 ==", "a c d f m o p q s u v w x z 2y y2 23", "Electronic location"),
    to_unimarc("856 ==", "857 ==", "u q s x z 2y y2 23", "Electronic archive location"),
    *(only_marc21(tag, "Embedded holdings") for tag in (
        "841", "842", "843", "844", "845", "853", "854", "855",
        "863", "864", "865", "866", "867", "868", "876", "877", "878",
    )),
    only_marc21("881", "Manifestation statements"),
    only_marc21("882", "Replacement record"),
    only_marc21("883", "Metadata provenance"),
    only_marc21("884", "Conversion information"),
    only_marc21("885", "Matching information"),
    only_marc21("887", "Data that is not MARC"),
)
# fmt: on
