"""Music: form (128 against 008/18-19 and 047), medium (145 and 146 against 048) and duration."""

import re

from crosswalks.marc.coded.draft import Draft, content
from crosswalks.marc.coded.positions import Codes
from crosswalks.record import Field, Subfield
from crosswalks.text.patterns import regex

_SHARED_FORMS = (
    "an bd bg bl bt cb cc cg ch cl cn co cp cr cs ct cy cz df dv fg fm ft gm hy jz mc md mi mo mp "
    "mr ms mu mz nc op or ov pg pm po pp ps pt pv rc rd rg ri rp rq sg sn sp st su sy tc ts vr "
    "wz zz"
)
FORMS = Codes(
    f"{_SHARED_FORMS} chc=ca fla=fl prd=pr sq=sd vlc=vi zar=za op<tl ca>ca pr>pr sd>sd "
    "li>sg mld>sg csn>sg rmc>sg fso>fm opb>op opc>op opf>op opm>op ops>op opt>op opu>op gro>op "
    "cho>op ssp>op si>sy csy>sy scc>ct plk>df tng>df gav>df gig>df srb>df hrk>rc hem>rc frj>jz"
)
"""UNIMARC pads a two-letter code with a blank."""

MEDIA = Codes(
    "bho=ba btr=bb bco=bc btb=bd btu=be beu=bf bun=bn bun<bu bzz=bz cmi=ca cwo=cb cme=cc cch=cd "
    "cun=cn cun<cu czz<cy czz>cn esy=ea eta=eb eco=ec ema=ed eun=en eun<eu ezz=ez kpf=ka kfp>ka "
    "kor=kb khp=kc kcl=kd mco=ke kce=kf kun=kn kun<ku kzz=kz kxx>kz ofu=oa och=ob ost=oc oba=od "
    "owi>od odo=oe obr=of oun=on oun<ou ozz=oz pti=pa pxy=pb pmb=pc pdr=pd pun=pn pun<pu pzz=pz "
    "svl=sa sva=sb svc=sc sdb=sd sfi=se svd=sf svg=sg sun=sn sun<su szz=sz tha=ta tgu=tb tlu=tc "
    "tma=td tun=tn tun<tu tzz=tz vso=va vms=vb val=vc vte=vd vbr=ve vbs=vf vct=vg vun=vn vun<vu "
    "vzz>vn wfl=wa wob=wb wcl=wc wba=wd wpi=we weh=wf wre=wh wsa=wi wun=wn wun<wu wzz=wz mui=zn "
    "mun=zu"
)
_NEAREST_IN_UNIMARC = {"wg": "wcl", "vh": "vun", "vi": "vun", "vj": "vun"}

_MULTIPLE = "mu"
_NO_FORM = ("uu", "nn")
_IAML_FORMS = "iamlmf"
"""MARC 21's name for UNIMARC's list of forms, which is much longer than its own."""
_FORM = regex("[a-z]{2,3}")
_KEY = regex("([a-g])([bx]?)(m?)")
_ACCIDENTALS = {"": "", "b": "♭", "x": "♯"}
_ENSEMBLES = "co"
_PERFORMERS_IN_MARC21 = regex(r"([a-z]{2})(\d\d)?", re.ASCII)
_DURATION = regex(r"[\d #]{6}", re.ASCII)


def form_to_marc21(draft: Draft) -> str:
    """Write 384, and 047 if 008/18-19 cannot say it all. Return 008/18-19."""
    forms: dict[str, None] = {}
    others: list[Subfield] = []
    for code, value in draft.subfields("128"):
        name = value.rstrip("#| ")
        if code == "a" and name in FORMS.to_marc21:
            forms[FORMS.to_marc21[name]] = None
        elif code == "d" and (key := _key(name)):
            draft.add("384", "  ", [("a", key)])
        elif code in "bc" or not name or name in _NO_FORM:
            continue
        elif code == "a" and _FORM.fullmatch(name):
            others.append(("a", name))
        else:
            draft.park("128")
    if len(forms) > 1:
        draft.add("047", "  ", [("a", form) for form in forms if form != _MULTIPLE])
    if others:
        draft.add("047", " 7", [*others, ("2", _IAML_FORMS)])
    return _MULTIPLE if len(forms) > 1 else next(iter(forms), "zz" if others else "")


def _key(code: str) -> str:
    """`B♭ minor` for `bbm`; nothing for a church mode."""
    found = _KEY.fullmatch(code)
    if not found:
        return ""
    return f"{found[1].upper()}{_ACCIDENTALS[found[2]]} {'minor' if found[3] else 'major'}"


def form_to_unimarc(draft: Draft, stated: str) -> None:
    """Write 128 from 047 and `stated`, which is 008/18-19 of music."""
    forms = []
    for field in draft.by_tag.get("047", ()):
        source = field.first("2") if field.text[1:2] == "7" else ""
        for code, value in content(field):
            if code == "a" and source == _IAML_FORMS:
                forms.append(value)
            elif code == "a" and source in ("", "marcmuscomp") and value in FORMS.to_unimarc:
                forms.append(FORMS.to_unimarc[value])
            elif code != "2":
                draft.park("047")
    if stated in FORMS.to_unimarc and not (forms and stated in (_MULTIPLE, "zz")):
        forms.insert(0, FORMS.to_unimarc[stated])
    draft.add("128", "  ", [("a", form.ljust(3)) for form in dict.fromkeys(forms)])


def medium_to_marc21(draft: Draft) -> None:
    """The newest of UNIMARC's three fields for the medium is the one that is read."""
    if tag := next((tag for tag in ("146", "145") if tag in draft.by_tag), ""):
        for field in draft.by_tag[tag]:
            draft.add("048", "  ", _performers(draft, field))
        if tag == "146" and "145" in draft.by_tag:
            draft.park("145")
        return
    for field in draft.by_tag.get("128", ()):
        old = [(code, value) for code, value in content(field) if code in "bc"]
        known = [each for each in old if each[1][:2] in MEDIA.to_unimarc]
        if known != old:
            draft.park("128")
        draft.add("048", "  ", [("a" if code == "b" else "b", value) for code, value in known])


def _performers(draft: Draft, field: Field) -> list[Subfield]:
    performers = []
    for code, value in content(field):
        if code == "a":
            continue  # vocal or instrumental, which the rest implies
        count, name, details = value[:2], value[2:5], value[5:].strip(" #|")
        is_solo = code == "b" if field.tag == "146" else value[7:8] == "a"
        medium = MEDIA.to_marc21.get(name)
        if not medium or (details and not (is_solo and details == "a")):
            draft.park(field.tag)
            medium = medium or MEDIA.to_marc21.get(name[:1] + "zz")
        if medium:
            parts = count if count.isdigit() and medium[0] not in _ENSEMBLES else ""
            performers.append(("b" if is_solo else "a", medium + parts))
    return performers


def medium_to_unimarc(draft: Draft) -> None:
    for field in draft.by_tag["048"]:
        performers = []
        for code, value in content(field):
            found = _PERFORMERS_IN_MARC21.fullmatch(value) if code in "ab" else None
            medium = MEDIA.to_unimarc.get(found[1]) if found else None
            if not medium:
                draft.park("048")
            if found and (medium := medium or _nearest_medium(found[1])):
                performers.append(_performer(code, medium, found[2]))
        draft.add("146", "| ", performers)


def _nearest_medium(code: str) -> str | None:
    return _NEAREST_IN_UNIMARC.get(code) or MEDIA.to_unimarc.get(code[0] + "z")


def _performer(code: str, medium: str, count: str | None) -> Subfield:
    if medium[0] in _ENSEMBLES:  # MARC 21 counts an ensemble's parts
        return "d", f"01{medium}{count or '  '}  "
    return "b" if code == "b" else "c", f"{count or 'uu'}{medium}    "


def _durations(draft: Draft, tag: str, to: str) -> None:
    durations = []
    for code, value in (each for field in draft.by_tag[tag] for each in field.subfields):
        if code == "a" and _DURATION.fullmatch(value := value.removesuffix(".")):
            durations.append(("a", value.replace("#", "0").replace(" ", "0")))
        else:
            draft.park(tag)
    draft.add(to, "  ", durations)


def duration_to_marc21(draft: Draft) -> None:
    _durations(draft, "127", "306")


def duration_to_unimarc(draft: Draft) -> None:
    _durations(draft, "306", "127")
