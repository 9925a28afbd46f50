"""Content, media and carrier types: 181-183 against 336-338.

UNIMARC may give RDA's code, ISBD's, or both in a pair of fields. MARC 21 gives RDA's term and code.
"""

from crosswalks.marc.coded.draft import Draft, content
from crosswalks.marc.coded.medium import FRENCH_CARRIERS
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
_RDA_FOR_007 = {"co": "cd", "cj": "cd", "cm": "cd", "cc": "ce", "go": "gf"}

# UNIMARC tag and the subfield of RDA's code, MARC 21 tag, name of the list, terms by code.
_LISTS = (
    ("181", "c", "336", "rdacontent", CONTENT),
    ("182", "c", "337", "rdamedia", MEDIA),
    ("183", "a", "338", "rdacarrier", CARRIERS),
)
_BY_TAG = {tag: each for each in _LISTS for tag in (each[0], each[2])}
_BY_SOURCE = {each[3]: each for each in _LISTS}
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


def _rda_codes(field: Field, carrier: str) -> list[str]:
    """An empty code stands for one that cannot be translated."""
    if field.tag == "183":
        return [_rda_carrier(code.strip(), carrier) for code in field.values("ac")]
    if codes := field.values("c"):
        return [code.strip() for code in codes]
    if field.tag == "182":
        return [_MEDIA_BY_ISBD.get(code[:1], "") for code in field.values("a")]
    forms = field.values("a")
    qualifications = field.values("b") + [""] * len(forms)
    return [_content_from_isbd(a[:1], b) for a, b in zip(forms, qualifications, strict=False)]


def _rda_carrier(code: str, carrier: str) -> str:
    """A French code has three letters, of which the first is the medium."""
    if len(code) != 3:
        return code
    return carrier if code[0] == carrier[:1] and len(carrier) > 1 else FRENCH_CARRIERS.get(code, "")


def _in_words(tag: str, code: str, part: str = "") -> Field:
    _, _, tag, source, terms = _BY_TAG[tag]
    return Field.of(
        tag, "  ", [("a", terms[code]), ("b", code), ("2", source)] + [("3", part)] * bool(part)
    )


def to_marc21(draft: Draft, carrier: str) -> None:
    """336-338. `carrier`, as `medium.carrier` gives it, completes a set that lacks its 338."""
    carrier = _RDA_FOR_007.get(carrier, carrier)
    written: list[Field] = []
    for tag, _, _, _, terms in _LISTS:
        fields = draft.by_tag.get(tag, [])
        for at, field in enumerate(fields):
            if _repeats_rda(field, fields):
                continue
            codes = _rda_codes(field, "" if at else carrier)
            written += [_in_words(tag, code, field.first("8")) for code in codes if code in terms]
            if not set(codes) <= terms.keys():
                draft.park(tag)
    tags = {field.tag for field in written}
    if "337" in tags and "338" not in tags and carrier in CARRIERS:
        written.append(_in_words("183", carrier))
    draft.fields += dict.fromkeys(written)


def _repeats_rda(field: Field, fields: list[Field]) -> bool:
    """Whether a 181 in ISBD's codes has the forms that others give, more exactly, in RDA's."""
    if field.tag != "181" or field.first("c"):
        return False
    codes = [code for each in fields for code in each.values("c") if code in ISBD_CONTENT]
    return {form[:1] for form in field.values("a")} <= {ISBD_CONTENT[code][0] for code in codes}


def _to_unimarc(field: Field) -> Written:
    own = _BY_SOURCE.get(field.first("2").strip(". "), _BY_TAG[field.tag])
    tag, subfield, marc21, source, terms = own
    given = [(code, value.rstrip(". ").lower()) for code, value in content(field)]
    named = [_CODES[marc21].get(value, "") for code, value in given if code == "a"]
    stated = [value for code, value in given if code == "b"]
    codes = stated if len(stated) >= len(named) and set(stated) <= terms.keys() else named
    known = [code for code in codes if code in terms]
    part = [("8", text) for text in field.values("3") if tag == "183"]
    fields = [Field.of(tag, "  ", [(subfield, code), ("2", source), *part]) for code in known]
    for code in known:
        if tag == "181":
            form, qualification = ISBD_CONTENT[code]
            fields.append(Field.of(tag, " 1", [("a", form + " "), ("b", qualification + "  ")]))
        elif tag == "182":
            fields.append(Field.of(tag, " 1", [("a", ISBD_MEDIA[code])]))
    return tuple(fields), bool(known) and known == codes and bool(part or not field.first("3"))


def to_unimarc(draft: Draft) -> None:
    """181-183."""
    written: dict[Field, None] = {}
    for _, _, tag, _, _ in _LISTS:
        for field in draft.by_tag.get(tag, ()):
            fields, whole = _to_unimarc(field)
            written.update(dict.fromkeys(fields))
            if not whole:
                draft.park(tag)
    draft.fields += written
