"""Content, media and carrier types: 181-183 against 336-338.

UNIMARC may give RDA's code, ISBD's, or both in a pair of fields. MARC 21 gives RDA's term and code.
"""

from crosswalks.marc.coded.draft import Draft, content
from crosswalks.record import Field


def _table(text: str) -> dict[str, str]:
    return dict(row.split(maxsplit=1) for row in text.strip().replace("\n", ";").split(";"))


# RDA's code, ISBD's content form and qualifications (181 $a and $b), and RDA's term.
_CONTENT = _table("""
txt i xxxe text; tct i xxxd tactile text; spw h xxxa spoken word; snd g xxxa sounds
ntm d axxe notated music; tcm d axxd tactile notated music; prm d bxxa performed music
ntv c axxe notated movement; tcn c axxd tactile notated movement; sti b xb2e still image
tci b xb2d tactile image; tdi b xa2e two-dimensional moving image
tdm b xa3e three-dimensional moving image; cri b cb2e cartographic image
crm b ca2e cartographic moving image; crt b cb2d cartographic tactile image
tdf e xxxe three-dimensional form; tcf e xxxd tactile three-dimensional form
crf e cxxe cartographic three-dimensional form
crn e cxxd cartographic tactile three-dimensional form; cod a xxx# computer dataset
crd a cxx# cartographic dataset; cop f xxx# computer program; xxx z xxx# other
zzz m xxx# unspecified
""")
ISBD_CONTENT = {code: (row[0], row[2:6].replace("#", " ")) for code, row in _CONTENT.items()}
ISBD_MEDIA = dict(zip("schpgevnxz", "abcdefgnzm", strict=True))

CONTENT = {code: row[7:] for code, row in _CONTENT.items()}
MEDIA = _table("""
s audio; c computer; h microform; p microscopic; g projected; e stereographic; v video
n unmediated; x other; z unspecified
""")
CARRIERS = _table("""
sg audio cartridge; sb audio belt; se audio cylinder; sd audio disc; si sound track reel
sq audio roll; sw audio wire reel; ss audiocassette; st audiotape reel; ck computer card
cb computer chip cartridge; cd computer disc; ce computer disc cartridge
ca computer tape cartridge; cf computer tape cassette; ch computer tape reel; cr online resource
ha aperture card; he microfiche; hf microfiche cassette; hb microfilm cartridge
hc microfilm cassette; hd microfilm reel; hj microfilm roll; hh microfilm slip; hg microopaque
pp microscope slide; mc film cartridge; mf film cassette; mr film reel; mo film roll; gd filmslip
gf filmstrip; gc filmstrip cartridge; gt overhead transparency; gs slide; eh stereograph card
es stereograph disc; no card; nn flipchart; na roll; nb sheet; nc volume; nr object
vc video cartridge; vf videocassette; vd videodisc; vr videotape reel; zu unspecified
sz other; cz other; hz other; pz other; mz other; ez other; vz other; nz other
""")
_FRENCH_CARRIERS = {"nga": "nc", "nda": "nb", "ceb": "cr"}

# UNIMARC tag and the subfield of RDA's code, MARC 21 tag, name of the list, terms by code.
_LISTS = (
    ("181", "c", "336", "rdacontent", CONTENT),
    ("182", "c", "337", "rdamedia", MEDIA),
    ("183", "a", "338", "rdacarrier", CARRIERS),
)
_BY_TAG = {tag: each for each in _LISTS for tag in (each[0], each[2])}
_CODES = {each[2]: {term: code for code, term in each[4].items()} for each in _LISTS}
_MEDIA_BY_ISBD = {isbd: code for code, isbd in ISBD_MEDIA.items()}

Written = tuple[tuple[Field, ...], bool]
"""The fields written, and whether they say all that the source did."""


def _content_from_isbd(form: str, qualification: str) -> str:
    """RDA's type of this form that best fits the qualifications. The commonest wins a tie."""
    stated = qualification.ljust(6)

    def fit(code: str) -> int:
        own = ISBD_CONTENT[code][1]
        return sum(a == b != "x" for a, b in zip(own[:3], stated, strict=False)) + (
            own[3] != " " and own[3] in stated[3:]
        )

    return max((code for code in CONTENT if ISBD_CONTENT[code][0] == form), key=fit, default="")


def _rda_codes(field: Field) -> list[str]:
    if field.tag == "183":
        return [_FRENCH_CARRIERS.get(code, code) for code in field.values("ac")]
    if codes := field.values("c"):
        return codes
    if field.tag == "181":
        return [_content_from_isbd(field.first("a")[:1], field.first("b"))]
    return [_MEDIA_BY_ISBD.get(field.first("a")[:1], "")]


def _to_marc21(field: Field) -> Written:
    _, _, tag, source, terms = _BY_TAG[field.tag]
    codes = [code.strip() for code in _rda_codes(field)]
    part = [("3", value) for value in field.values("8")[:1]]
    fields = tuple(
        Field.of(tag, "  ", [("a", terms[code]), ("b", code), ("2", source), *part])
        for code in codes
        if code in terms
    )
    return fields, len(fields) == len(codes)


def _to_unimarc(field: Field) -> Written:
    tag, subfield, _, source, terms = _BY_TAG[field.tag]
    given = [(code, value.rstrip(". ").lower()) for code, value in content(field)]
    named = [_CODES[field.tag].get(value, "") for code, value in given if code == "a"]
    stated = [value for code, value in given if code == "b"]
    codes = stated if len(stated) >= len(named) and set(stated) <= terms.keys() else named
    known = [code for code in codes if code in terms]
    fields = [Field.of(tag, "  ", [(subfield, code), ("2", source)]) for code in known]
    for code in known:
        if tag == "181":
            form, qualification = ISBD_CONTENT[code]
            fields.append(Field.of(tag, " 1", [("a", form + " "), ("b", qualification + "  ")]))
        elif tag == "182":
            fields.append(Field.of(tag, " 1", [("a", ISBD_MEDIA[code])]))
    return tuple(fields), bool(known) and known == codes and not field.first("3")


def convert(draft: Draft) -> None:
    """Translate whichever of the six fields the draft's source has."""
    written: dict[Field, None] = {}
    for tag in _BY_TAG:
        translate = _to_marc21 if tag < "300" else _to_unimarc
        for field in draft.by_tag.get(tag, ()):
            fields, whole = translate(field)
            written.update(dict.fromkeys(fields))
            if not whole:
                draft.park(tag)
    draft.fields += written
