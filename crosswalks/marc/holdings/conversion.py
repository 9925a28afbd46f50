"""A holdings record from one format to the other."""

from crosswalks.marc import nonbibliographic
from crosswalks.marc.engine import Crosswalk
from crosswalks.marc.holdings import coded, extent, location
from crosswalks.marc.job import Job
from crosswalks.marc.nonbibliographic import LOCATOR, plain
from crosswalks.marc.plan import Plan
from crosswalks.marc.rules import both
from crosswalks.options import DEFAULT_OPTIONS, Options
from crosswalks.record import MARC21, UNIMARC, Field, Record

_ITEM = "a b c d e h j l p r t x z"


def related_record(job: Job, field: Field, plan: Plan) -> None:
    """Copied, as a converted bibliographic record keeps its control number."""
    job.put(field)


# fmt: off
RULES = (
    *nonbibliographic.RULES,
    both("004", "004", "", "Bibliographic record", marc21=related_record, unimarc=related_record),
    plain("035 0#", "035", "a z", "Other system's number"),
    both("252", "852", "a b bc ce df eg gk j_h j_i j_j kl lm mp pn t x yz 2",
         "Location and call number",
         marc21=location.location_to_marc21, unimarc=location.location_to_unimarc),
    plain("256 =#", "856 =#", LOCATOR, "Electronic location"),
    plain("310", "563", "a", "Binding"),
    plain("316", "562", "a u 5", "Copy in hand", MARC21),
    plain("317", "561", "a u 5", "Provenance", MARC21),
    plain("318", "583", "a b c d e f h i j k l n o px rz u 5", "Action"),
    plain("345", "541", "a be dh 5", "Source of acquisition"),
    plain("371", "845", "a b c d z3", "Terms of use and reproduction"),
    plain("371", "506", "a b ce d z3", "Restrictions on access", UNIMARC),
    plain("372", "842", "a", "Physical form"),
    plain("373", "561", "a_a b_a", "History of the copy"),
    plain("375", "562", "a b c d e", "Copy and version"),
    plain("300", "852", "az", "General note", MARC21),
    *extent.RULES,
    plain("530", "876", _ITEM, "Item of the basic unit"),
    plain("531", "877", _ITEM, "Item of the supplements"),
    plain("532", "878", _ITEM, "Item of the indexes"),
)
# fmt: on

CROSSWALK = Crosswalk(RULES, checked=False)


def convert(record: Record, to: str, options: Options = DEFAULT_OPTIONS) -> Record:
    """`to` is `marc21` or `unimarc`, and the record is in the other."""
    job = nonbibliographic.start(record, to, options)
    if to == MARC21:
        leader, done, linked = coded.to_marc21(job), coded.UNIMARC_TAGS, extent.UNIMARC_TAGS
    else:
        leader, done, linked = coded.to_unimarc(job), coded.MARC21_TAGS, extent.MARC21_TAGS
    # The engine would take the $6 of these for a link between scripts.
    for field in sorted(record.select(linked), key=lambda each: (each.tag, extent.position(each))):
        CROSSWALK.convert_field(job, field, field)
    CROSSWALK.run(job, done | linked, coded.UNIMARC_TAGS if to == UNIMARC else ())
    nonbibliographic.finish(job)
    return job.record(leader)
