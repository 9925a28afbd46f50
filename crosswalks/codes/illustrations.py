"""Kinds of illustration: their codes in both formats, and the words that catalogues use."""

from crosswalks.record import UNIMARC_FAMILY, Record
from crosswalks.text.folding import fold
from crosswalks.text.memoize import memoized
from crosswalks.text.patterns import regex

# Name, UNIMARC code, MARC 21 code, words. The order is the order of the codes in a record.
_KINDS = (
    ("illustrations", "a", "a", "مصور; مصوره; رسوم; تصاویر; ill; illus; illustr; illustration; "
     "illustrated; illustré; illustrationen; illustrazioni; il; ilus; ilustr; ilustraciones; "
     "abb; abbildungen; fig; figs; figures; obr; front; frontispiece; drawings; dessins; ил; илл; "
     "иллюстрации; рис; рәс; рәсем; 图; 圖; 插图; 插圖"),
    ("maps", "b", "b", "نقشه; خرائط; خریطة; map; carte; cartes; kt; karte; karten; mapa; mapas; "
     "mapy; c geogr; карт; карта; карты; 地图; 地圖"),
    ("portraits", "c", "c", "عکس; تصویر; تمثال; صور; port; ports; portr; portrait; porträt; "
     "porträts; ritr; ritratti; retr; retratos; портр; портрет; портреты; 肖像"),
    ("charts", "d", "d", "نمودار; chart; diagr; diagrs; diagram; diagrams; diagramme; diagrammes; "
     "graph; graphs; graphiques; graf; диагр; граф; схем; схемы"),
    ("plans", "e", "e", "طرح; plan; pläne; piante; planos; план; планы; черт"),
    ("plates", "f", "f", "لوح; لوحه; لوحات; plate; pl; planche; planches; taf; tafeln; tav; lám"),
    ("music", "g", "g", "موسیقی; پارتیسیون; mus; musique; notenbeisp; notenbeispiele; musica; "
     "noty; нот; ноты"),
    ("facsimiles", "h", "h", "چاپ عکسی; facsim; facsims; facsimile; fac-sim; fac-similé; "
     "fac-similés; facs; faks; faksimile; faksimiles; факс; факсимиле"),
    ("coats-of-arms", "i", "i", "نشان; coat of arms; armoiries; blasons; wappen; stemmi; гербы"),
    ("genealogical-tables", "j", "j", "شجره‌نامه; نسب‌نامه; شجرهنامه; نسبنامه; geneal; généal; "
     "genealogical table; généalogique; généalogiques; stammtafel; stammtafeln; генеал"),
    ("forms", "k", "k", "فرم; form; formulaires; formulare"),
    ("samples", "l", "l", "نمونه; sample; échantillons; образцы"),
    ("sound-recordings", "m", "m", "sound recording; phonodisc"),
    ("transparencies", "n", "", "طلق شفاف; transparency; transparents"),
    ("illuminations", "o", "p", "تذهیب; مذهب; illum; illumination; enluminures; miniatures"),
    ("photographs", "", "o", "photo; photos; photogr; photograph; photographies; phot; fot; foto; "
     "fotos; fotogr; fotografien; фот; фото; фотоил; 照片"),
)  # fmt: skip

NAMES = tuple(name for name, *_ in _KINDS)
UNIMARC_NAMES = {code: name for name, code, _, _ in _KINDS if code}
MARC21_NAMES = {code: name for name, _, code, _ in _KINDS if code}
MOST_CODES = 4

_GENERAL = "a"
UNIMARC_CODES = {name: code or _GENERAL for name, code, _, _ in _KINDS}
MARC21_CODES = {name: code or _GENERAL for name, _, code, _ in _KINDS}
_BY_WORD = {fold(word): name for name, _, _, words in _KINDS for word in (name, *words.split(";"))}
_FIRST_WORDS = frozenset(word.split()[0] for word in _BY_WORD)
_PHRASE_OR_WORD = regex("|".join([*(rf"{word}\b" for word in _BY_WORD if " " in word), r"\S+"]))

# An illustrated cover, a denial, and a phrase that only looks like a kind.
_NOT_A_KIND = regex(
    r"\b(?:couv|jaquette|cover|обл)(?: et jaquette)? (?:ill\w*|ил)\b"
    r"|\b(?:no|not|non|sans|ohne|без|بدون) \w+|\b(?:p|pages?|leaves) of music|\bde musique"
)
_PERSIAN_PLURAL = regex(r"(?<=\w\w)های?\b")


def resolve(text: str) -> str | None:
    """The kind's name, given that name, its UNIMARC code letter or a word for it."""
    word = _PERSIAN_PLURAL.sub("", fold(text)).removesuffix(" ها")
    return UNIMARC_NAMES.get(word) or _BY_WORD.get(word)


@memoized
def kinds_in_words(text: str) -> frozenset[str]:
    """The kinds that a physical description names."""
    plain = fold(text)
    if not plain.isascii():
        plain = _PERSIAN_PLURAL.sub("", plain)
    if _FIRST_WORDS.isdisjoint(plain.split()):
        return frozenset()
    words = _PHRASE_OR_WORD.findall(_NOT_A_KIND.sub("", plain))
    return frozenset(_BY_WORD[word] for word in words if word in _BY_WORD)


def codes_from_words(*texts: str, marc21: bool = False) -> str:
    """The first four codes, in order and unpadded, for 105$a/0-3 or for 008/18-21."""
    codes = MARC21_CODES if marc21 else UNIMARC_CODES
    found = {codes[name] for text in texts for name in kinds_in_words(text)}
    return "".join(sorted(found)[:MOST_CODES])


def kinds(record: Record) -> set[str]:
    """Every kind that a record of any flavour states, in codes or in words."""
    if record.flavour in UNIMARC_FAMILY:
        names, tag, subfields = UNIMARC_NAMES, "215", "ac"
        codes = record.first("105", "a")[:MOST_CODES]
    else:
        names, tag, subfields = MARC21_NAMES, "300", "ab"
        is_book = record.leader[6:7] in ("a", "t") and record.leader[7:8] not in ("b", "i", "s")
        codes = record.control("008")[18:22] if is_book else ""
        codes += "".join(f.text[1:5] for f in record.select(("006",)) if f.text[:1] in ("a", "t"))
    found = {names[code] for code in codes if code in names}
    for field in record.select((tag,)):
        for text in field.values(subfields):
            found |= kinds_in_words(text)
    return found
