"""Languages. Both formats use the bibliographic codes of ISO 639-2, but records do not always."""

import re

from crosswalks.text.folding import fold
from crosswalks.text.memoize import memoized
from crosswalks.text.patterns import regex

UNDETERMINED = "und"

_OTHER_NAMES = """
afr af; alb sq sqi; amh am; ara ar arabic arabe عربی العربیة; arm hy hye armenian ارمنی
asm as; ave ae avestan اوستایی; aze az azerbaijani آذری آذربایجانی; bak ba; bal baluchi بلوچی
baq eu eus basque; bel be; ben bn bengali; bos bs; bre br; bul bg bulgarian; bur my mya
cat ca catalan; che ce; chi zh zho chinese chinois چینی; chu cu; chv cv; cos co
cze cs ces czech; dan da danish; dut nl nld dutch neerlandais هلندی
eng en english anglais englisch inglese английский انگلیسی; epo eo; est et; fao fo
fin fi finnish; fre fr fra french francais francese французский فرانسه فرانسوی; fry fy
geo ka kat georgian گرجی; ger de deu german allemand deutsch tedesco немецкий آلمانی
gla gd; gle ga irish; glg gl; glv gv; grn gn; guj gu
gre el ell greek grec یونانی; hat ht; hau ha; heb he iw hebrew hebreu عبری; hin hi hindi هندی
hrv hr scr croatian; hun hu hungarian; ibo ig; ice is isl; ina ia; ind id indonesian
ita it italian italien italiano ایتالیایی; jav jv; jpn ja japanese japonais ژاپنی; kan kn; kas ks
kaz kk; khm km; kin rw; kir ky; kor ko korean; kur ku kurdish کردی; lao lo
lat la latin لاتین لاتینی; lav lv; lit lt; ltz lb; mac mk mkd; mal ml; mao mi mri; mar mr
may ms msa malay; mlg mg; mlt mt; mon mn; mul چندزبانه; nep ne; nno nn; nob nb
nor no norwegian; oci oc; ori or; orm om; oss os; pal pahlavi پهلوی; pan pa
per fa fas pes prs persian farsi persan persisch персидский فارسی پارسی دری الفارسیة
pol pl polish; por pt portuguese portugais پرتغالی; pus ps pashto پشتو; que qu; roh rm
rum ro ron mol romanian; rus ru russian russe russisch рус русский روسی; san sa sanskrit سانسکریت
sin si; slo sk slk slovak; slv sl; smo sm; sna sn; snd sd; som so
sot st; spa es spanish espagnol espanol испанский اسپانیایی; srp sr scc serbian; ssw ss
swa sw; swe sv swedish سوئدی; syr syriac سریانی; tam ta; tat tt тат; tel te
tgk tg tajik تاجیکی; tgl tl; tha th thai; tib bo bod; tir ti; tsn tn
tuk tk turkmen ترکمنی; tur tr turkish turc төрек ترکی; uig ug; ukr uk ukrainian; urd ur urdu اردو
uzb uz uzbek ازبکی; vie vi; wel cy cym welsh; wol wo; xho xh; yid yi yiddish; yor yo; zul zu
"""
"""A code, then its ISO 639-1, terminological and withdrawn codes, and common names."""

_WITHDRAWN = """
cam khm; esp epo; eth gez; far fao; fri fry; gae gla; gag glg; gal orm; gua grn; int ina; iri gle
kus kos; lan oci; lap smi; max glv; mla mlg; sao smo; sho sna; snh sin; sso sot; swz ssw; tag tgl
taj tgk; tar tat; tru chk; tsw tsn
"""
"""Old MARC codes and their successors. ISO 639-3 uses some for other languages."""
_SUCCESSORS: dict[str, str] = dict(re.findall(r"(\w+) (\w+)", _WITHDRAWN))

_ROWS = [row.split() for row in _OTHER_NAMES.strip().replace("\n", ";").split(";")]
_BY_NAME = {fold(name): row[0] for row in _ROWS for name in row}
_REGION = regex(r"[-_][A-Z]{2}$")
_LATIN_LOOKALIKES = str.maketrans("аеорсухк", "aeopcyxk")


@memoized
def normalise(text: str) -> str | None:
    """The code for `per`, `Per`, `fa`, `fa-IR`, `fas` or `فارسی`; `None` if it is no language."""
    name = fold(_REGION.sub("", text))
    if any(letter.isascii() for letter in name):
        name = name.translate(_LATIN_LOOKALIKES)  # typed across two keyboard layouts
    is_code = len(name) == 3 and name.isascii() and name.isalpha()
    return _BY_NAME.get(name, name if is_code else None)


def current(code: str) -> str:
    """The successor of a withdrawn code of the MARC list; any other code as it is."""
    return _SUCCESSORS.get(code, code)


def is_name(word: str) -> bool:
    """Whether a folded word is a known name or code of a language, and not just three letters."""
    return len(word) > 2 and word in _BY_NAME


@memoized
def split(text: str) -> tuple[str, ...]:
    """The codes in a subfield that may run several together, as `engfre` or `eng, fre` do."""
    if code := normalise(text):
        return (code,)
    parts = fold(text).split()
    if len(parts) == 1 and not text.istitle() and len(parts[0]) % 3 == 0:
        parts = [parts[0][at : at + 3] for at in range(0, len(parts[0]), 3)]
    codes = [normalise(part) for part in parts if part != "و"]
    return tuple(filter(None, codes)) if all(codes) else ()
