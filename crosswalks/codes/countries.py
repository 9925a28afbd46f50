"""Countries: ISO 3166 in UNIMARC, the Library of Congress's own list in MARC 21.

The lists share many spellings and few meanings: `CH` is Switzerland and `ch` is Taiwan.
"""

UNKNOWN = "xx"

_COUNTRIES = """
AD an AE ts AF af AG aq AI am AL aa AM ai AO ao AQ ay AR ag AS as AT au AU at AW aw AZ aj BA bn
BB bb BD bg BE be BF uv BG bu BH ba BI bd BJ dm BL sc BM bm BN bx BO bo BQ ca BR bl BS bf BT bt
BV bv BW bs BY bw BZ bh CA xxc CC xb CD cg CF cx CG cf CH sz CI iv CK cw CL cl CM cm CN cc CO ck
CR cr CU cu CV cv CW co CX xa CY cy CZ xr DE gw DJ ft DK dk DM dq DO dr DZ ae EC ec EE er EG ua
EH ss ER ea ES sp ET et FI fi FJ fj FK fk FM fm FO fa FR fr GA go GB xxk GD gd GE gs GF fg GG gg
GH gh GI gi GL gl GM gm GN gv GP gp GQ eg GR gr GS xs GT gt GU gu GW pg GY gy HM hm HN ho HR ci
HT ht HU hu ID io IE ie IL is IM im IN ii IO bi IQ iq IR ir IS ic IT it JE je JM jm JO jo JP ja
KE ke KG kg KH cb KI gb KM cq KN xd KP kn KR ko KW ku KY cj KZ kz LA ls LB le LC xk LI lh LK ce
LR lb LS lo LT li LU lu LV lv LY ly MA mr MC mc MD mv ME mo MF st MG mg MH xe MK xn ML ml MM br
MN mp MP nw MQ mq MR mu MS mj MT mm MU mf MV xc MW mw MX mx MY my MZ mz NA sx NC nl NE ng NF nx
NG nr NI nq NL ne NO no NP np NR nu NU xh NZ nz OM mk PA pn PE pe PF fp PG pp PH ph PK pk PL pl
PM xl PN pc PR pr PS wj PT po PW pw PY py QA qa RE re RO rm RS rb RU ru RW rw SA su SB bp SC se
SD sj SE sw SG si SH xj SI xv SK xo SL sl SM sm SN sg SO so SR sr SS sd ST sf SV es SX sn SY sy
SZ sq TC tc TD cd TF fs TG tg TH th TJ ta TK tl TL em TM tk TN ti TO to TR tu TT tr TV tv TW ch
TZ tz UA un UG ug UM up US xxu UY uy UZ uz VA vc VC xm VE ve VG vb VI vi VN vm VU nn WF wf WS ws
XK kv YE ye YT ot ZA sa ZM za ZW rh XX xx ZZ vp
"""

# States that split up have no single successor, so they keep their withdrawn codes.
_FORMER_STATES = "AN na CS cs SU xxr YU yu"

# Places that the other list counts as part of a larger one, or knows under a later name.
_ISO_ONLY = """
AX fi HK cc MO cc SJ no DD gw UK xxk ZR cg BU br TP em YD ye VD vm RH rh HV uv DY dm NH nn FX fr
SUHH xxr CSHH cs CSXX yu YUCS yu DDDE gw DXDE gw AAAT au ANHH na
"""
_MARC_ONLY = """
AU ac AM air AZ ajr BY bwr CA cn KI cp PA cz EE err DE ge KI gn GE gsr PS gz HK hk UM ji SJ jn
KG kgr KZ kzr LT lir KI ln LV lvr MO mh MD mvr MP nm TL pt RU rur JP ry SJ sb ES sh IN sk HN sv
TJ tar TM tkr UM uc GB ui GB uik GB uk UA unr SU ur US us UZ uzr VN vn VN vs DE wb UM wk UM xf
AU xga KN xi YE ys
"""

_US_STATES = """
AK AL AR AZ CA CO CT DC DE FL GA HI IA ID IL IN KS KY LA MA MD ME MI MN MO MS MT NC ND NH NJ NM
NV NY OH OK OR PA RI SC SD TN TX UT VA VT WA WI WV WY
"""
_OTHER_SUBDIVISIONS = """
US-NE nbu GB-ENG enk GB-NIR nik GB-SCT stk GB-WLS wlk CA-AB abc CA-BC bcc CA-MB mbc CA-NB nkc
CA-NL nfc CA-NS nsc CA-NT ntc CA-NU nuc CA-ON onc CA-PE pic CA-QC quc CA-SK snc CA-YT ykc
AU-ACT aca AU-NSW xna AU-NT xoa AU-QLD qea AU-SA xra AU-TAS tma AU-VIC vra AU-WA wea
"""


def _pairs(table: str) -> list[tuple[str, str]]:
    codes = table.split()
    return list(zip(codes[::2], codes[1::2], strict=True))


_BOTH_WAYS = [
    *_pairs(_COUNTRIES + _FORMER_STATES + _OTHER_SUBDIVISIONS),
    *[(f"US-{state}", f"{state.lower()}u") for state in _US_STATES.split()],
]
TO_MARC = dict(_BOTH_WAYS + _pairs(_ISO_ONLY))
TO_ISO = {marc: iso for iso, marc in _BOTH_WAYS + _pairs(_MARC_ONLY)}


def to_marc(country: str, subdivision: str = "") -> str | None:
    """The MARC code, unpadded. A subdivision (`NY` or `US-NY`) counts where MARC has a code."""
    country = country.strip().upper()
    part = subdivision.strip().upper().rpartition("-")[2]
    return TO_MARC.get(f"{country}-{part}") or TO_MARC.get(country)


def to_iso(code: str) -> tuple[str, str] | None:
    """The ISO country and its subdivision, which may be empty: `nyu` is `("US", "NY")`."""
    found = TO_ISO.get(code.strip(" |#").lower())
    return (found[:2], found[3:]) if found else None


def parse_iso(code: str) -> tuple[str, str] | None:
    """The same from `ch`, `CH-VD`, or `XA-DE-BY` with the continent that German catalogues add."""
    parts = code.strip().upper().split("-")
    if len(parts) > 1 and parts[0].startswith("X"):
        del parts[0]
    if parts[0] not in TO_MARC:
        return None
    if len(parts[0]) == 4:  # a former state, in ISO 3166-3 or the German extension of it
        return to_iso(TO_MARC[parts[0]])
    return parts[0][:2], "-".join(parts[1:])
