"""What a publication is made of: its carrier, extent, playing time, scale and kind of score.

Each is read from coded data where there is some, and from the words that AACR2, RDA and the German,
French and Italian rules prescribe. The patterns here match folded text.
"""

import re
from typing import NamedTuple

from crosswalks.search.merging.numbering import RATIO
from crosswalks.search.summary import Summary, Where
from crosswalks.text.folding import ascii_digits, fold, words

FEWEST_PAGES = 5
"""A smaller count says little, and may be only of the preliminary leaves."""

EXTENT = Where("300 af", "215 a")
STATEMENT = Where("250 a", "205 a")
_DESCRIPTION = Where("300 abc", "215 acd")
_ACCOMPANYING = Where("300 e", "215 e")
_SIZE = Where("300 c", "215 d")
_MEDIUM = Where("245 h", "200 b")
_CARRIER_TYPE = Where("338 ab", "183 a")
_SYSTEM = Where("344 347 538 abc", "337 a")
_REPRODUCTION = Where("533 a", "300 325 a")
_OTHER_VERSION = Where("776 in", "-")
_KEY_TITLE = Where("222 b", "530 b")
_NOTES = Where("245 500 ab", "200 300 ae")
_CODED_CARRIER = Where("007 -", "115 126 a")
_FORM_OF_ITEM = Where("-", "106 a")
_PLAYING_TIME = Where("306 a", "127 a")
_SCALE = Where("255 a", "206 ab")
_CODED_SCALE = Where("034 b", "123 b")
_MUSIC_STATEMENT = Where("250 254 348 a", "205 208 a")
_ARRANGEMENT = Where("240 245 bcops", "200 500 efgi")


def _patterns(**named: str) -> dict[str, re.Pattern[str]]:
    return {name.replace("_", " "): re.compile(rf"\b(?:{each})") for name, each in named.items()}


_FORMS = _patterns(
    microform="mi[ck]ro(?:f|op)|микро",
    electronic=r"ele[ck]t+roni|online|en ligne|e ?book|computer|электрон|الکترونیک",
    large_print="large (?:print|type)|gros caracteres|grossdruck|grandi caratteri",
    braille="braille|blindenschrift",
)
_FORM_CODES = (
    {"microform": "abc", "electronic": "oqs", "large print": "d", "braille": "f"},
    {"microform": "gt", "electronic": "s", "large print": "d", "braille": "f"},
)
_ONLINE = r"online|en ligne|streaming|cr\b"
_FILES = _patterns(online=_ONLINE, disc=r"cd\b|dvd|(?:computer ?|optical )dis[ck]|disque optique")
_SOUND = _patterns(
    online=_ONLINE,
    cd=r"cds?\b|sacd|compact|disques? compact|dischi compact|12 cm|4 3 4 in",
    vinyl=r"lps?\b|vinyl|schallpl|microsillon|(?:33|45|78) (?:1 3 )?(?:t|rpm|u|g)|(?:17|25|30) cm",
    cassette=r"\w*[ck]ass|mc\b",
    mp3="mp3",
    dvd="dvd",
)
_VIDEO = _patterns(
    online=_ONLINE,
    dvd=r"\w*dvd",
    blu_ray=r"blue? ?ray|bd\b|brd\b",
    ultra_hd="4k|uhd|ultra hd",
    stereoscopic="3d",
    cassette=r"\w*[ck]ass|s?vhs",
    reel=r"film reel|bobine|filmrolle|(?:8|16|35) mm",
)
_REFINEMENTS = frozenset({"mp3", "blu ray", "ultra hd", "stereoscopic"})
"""These count wherever they are named: some rules call any video disc a DVD."""
# The start of MARC 21 007, and of UNIMARC 126 or 115.
_CODED = {
    "recording": (
        _patterns(cd="sd.f", vinyl="sd.[bcd]", cassette="ss", online="cr"),
        _patterns(cd="ag", vinyl="a[bcd]", cassette="c"),
    ),
    "film": (
        _patterns(dvd="vd..v", blu_ray="vd..s", cassette="vf", reel="mr", online="cr"),
        _patterns(cassette="c.{14}c"),
    ),
}
_COPIES = _patterns(
    online="electronic reproduction|reproduction electronique|online ausg",
    microform="mi[ck]rof(?:ilm|iche|orm)",
)
_PRINTED = re.compile("print version|druck ?ausg|(?:version|ed|edition) imprimee")
_FURTHER_ITEMS = re.compile("[+,(]")

_SCORE = re.compile(r"\b(?:score|\w*partit|spartit|\w*auszug)")
_PARTS = re.compile(r"\b(?:parts?|parties?|parti|parte|\w*stimmen?|stimmensatz|st)\b")
_PARTS_STATEMENT = re.compile(r"(?:^|\b(?:und|and|et|e|of) )(?:parts|parties|parti|stimmen)\b")
_REDUCTIONS = _patterns(
    vocal=r"vocal score|piano (?:score|reduction)|klavier ?ausz|kl a\b|reduction|riduzione|spartito"
    "|chant (?:et )?piano|canto e piano",
    study="(?:study|miniature|pocket) score|(?:studien|taschen)part|partition de poche|partiturina",
    chorus="chor(?:us |al )?(?:score|part)|partition de choeur",
)

_VOLUMES = frozenset(
    words("v vol vols volume volumes volumi bd bde band bande t tome tomes tomi pt pts т ج جلد")
) | frozenset(words("teile tle hefte fasc"))
_PAGES = frozenset(
    words("p pp page pages pagine pag s seiten l leaves leaf bl blatt blatter f ff c с б ص str")
) | frozenset(words("unnumbered numbered ungezahlte ungez non nn"))
_NOT_COUNTED = frozenset(words("min mn minutes minuten minuti sec sek h std cm mm"))
_MOST_UNITS = 20
_MORE_PAGES = re.compile(r"\b([0-9]{2,4}) ?(?:p|col)\b")
_COUNT = re.compile(r"(?<![0-9])([0-9]{1,5})(?![0-9]) ?([^\W\d]*)")
_MINUTES = re.compile(
    r"(?<![0-9:])(?:([0-9]{1,2}) ?(?:h|hrs?|hours?|std|or[ae])\b[., ]*(?:([0-9]{1,2})\b)?"
    r"|([0-9]{1,4}) ?(?:min|mn|['’′])|(?:([0-9]):)?([0-9]{1,3}):[0-9]{2}\b)",
    re.IGNORECASE,
)
_CENTIMETRES = re.compile(r"([0-9]{1,3})(?:[., ][0-9/]{1,3})? ?(?:[x×] ?[0-9.,/ ]{1,9})?(?:cm|см)")


class Extent(NamedTuple):
    pages: tuple[int, ...]
    """The numbers of its sequences of pages or leaves, the largest first."""
    units: frozenset[int]
    """The numbers of volumes, discs or sheets: `3 v. in 2` gives both."""


def extent(summary: Summary) -> Extent:
    pages, units = [], set()
    written = next(iter(summary.texts(EXTENT)), "").partition(" : ")[0]
    text = fold(written.partition("+")[0] if summary.type in _CODED else written)
    if text.partition(" ")[0] in _VOLUMES - {"v"} or written.lstrip().startswith("v."):
        text = ""  # `Bd. 1-3` names the volumes that have appeared so far
    for digits, word in _COUNT.findall(text):
        number = int(digits)
        if word in _NOT_COUNTED:
            continue
        if summary.type in _CODED:
            if word and word not in _PAGES:
                units.add(number)
        elif word in _VOLUMES or word == "in" or text.endswith(f" in {digits}"):
            units.add(number)
        elif word in _PAGES or not word or number > _MOST_UNITS:
            pages.append(number)
        elif text.startswith(digits):
            units.add(number)
    if pages and max(pages) < FEWEST_PAGES:  # the count may run on into the next subfield
        pages += map(int, _MORE_PAGES.findall(_folded(summary, _DESCRIPTION)))
    return Extent(tuple(sorted(pages, reverse=True)), frozenset(units))


def carriers(summary: Summary) -> frozenset[str]:
    """What it is issued on. Empty only for a recording or film whose record does not say."""
    # A further carrier type, and the rest of the extent, is often a disc that comes with a book.
    said = " ".join([_folded(summary, _MEDIUM), *map(fold, summary.texts(_CARRIER_TYPE)[:1])])
    if summary.unimarc:
        code = "".join(summary.values(_FORM_OF_ITEM))[:1]
    else:
        code = summary.general_data[29 if summary.material in "efgkor" else 23 :][:1]
    if summary.type in _CODED:
        return frozenset({"online"} if code == "o" else _sound_or_video(summary, said))
    said += " " + fold(_FURTHER_ITEMS.split(" ".join(summary.texts(EXTENT)), 1)[0])
    codes = _FORM_CODES[summary.unimarc]
    found = {name for name in codes if code and code in codes[name]}
    found |= _matching(_FORMS, f"{said} {_folded(summary, STATEMENT, _KEY_TITLE)}")
    for note in map(fold, summary.texts(_REPRODUCTION)):
        found |= {name for name, pattern in _COPIES.items() if pattern.match(note)}
    files = _matching(_FILES, said)
    if files or found & {"electronic", "online"} or summary.material == "m":
        return frozenset(files or {"online"})
    if not found and _PRINTED.search(_folded(summary, _OTHER_VERSION)):
        return frozenset({"online"})
    if not found and any(each.text.startswith("cr") for each in summary.fields(_CODED_CARRIER)):
        # Some libraries add this code to the record of the printed book.
        return frozenset({"online", "print"} if summary.values(_SIZE) else {"online"})
    return frozenset(found or {"print"})


def _sound_or_video(summary: Summary, said: str) -> set[str]:
    """Words come before codes, which are often copied from the record of another carrier."""
    patterns = _VIDEO if summary.type == "film" else _SOUND
    texts = (
        _folded(summary, EXTENT),
        f"{said} {_folded(summary, _DESCRIPTION, STATEMENT)}",
        _folded(summary, _SYSTEM),
    )
    found: set[str] = set()
    for text in texts:
        named = _matching(patterns, text)
        found |= named & _REFINEMENTS if found else named
    found |= _matching(patterns, _folded(summary, _NOTES)) & {"blu ray"}
    if "cd" in found:  # a CD may be boxed `in Kassette`, or in a book of 25 cm
        found -= {"vinyl", "cassette"}
    if not found:
        coded = _CODED[summary.type][summary.unimarc]
        for field in summary.fields(_CODED_CARRIER):
            text = field.first("a") or field.text
            found |= {name for name, pattern in coded.items() if pattern.match(text)}
    return found


class Music(NamedTuple):
    pieces: frozenset[str]
    """`score`, `parts` or both; empty if the record does not say."""
    reductions: frozenset[str]
    """`vocal`, `study` or `chorus`; empty for a full score, or if the record does not say."""


def music(summary: Summary) -> Music:
    counted = _folded(summary, EXTENT)
    stated = [fold(text) for text in summary.texts(_MUSIC_STATEMENT)]
    phrases = [fold(each) for title in summary.titles for each in title.subtitle.written.split(":")]
    stated += [each for each in phrases if each.count(" ") < 3]  # `Sonate : op. 5 : Stimmen`
    said = " ".join([counted, *stated])
    pieces = {"score"} if _SCORE.search(said) else set()
    if _PARTS.search(counted) or any(map(_PARTS_STATEMENT.search, stated)):
        pieces.add("parts")
    elif _PARTS.search(_folded(summary, _ACCOMPANYING)):
        pieces |= {"score", "parts"}
    reductions = _matching(_REDUCTIONS, f"{said} {_folded(summary, _ARRANGEMENT)}")
    return Music(frozenset(pieces), frozenset(reductions))


def minutes(summary: Summary) -> frozenset[int]:
    """The playing time. Where each disc has its own, their sum is given too."""
    found = []
    for match in _MINUTES.findall(ascii_digits(" ".join(summary.texts(EXTENT)))):
        hours, past, alone, clock_hours, clock = (int(each or 0) for each in match)
        found.append(60 * (hours + clock_hours) + past + alone + clock)
    coded = [each for each in summary.values(_PLAYING_TIME) if re.fullmatch("[0-9]{6}", each)]
    found = found or [60 * int(each[:2]) + int(each[2:4]) for each in coded]
    return frozenset({*found[:1], sum(found)} - {0})


def scales(summary: Summary) -> frozenset[int]:
    """The denominators of a map's scales."""
    in_title = [text.written for title in summary.titles for text in title[:2]]
    written = RATIO.findall(ascii_digits(" ".join(summary.texts(_SCALE) or in_title)))
    found = [re.sub("[^0-9]", "", each)[:12] for each in written or summary.values(_CODED_SCALE)]
    return frozenset(map(int, filter(None, found)))


def height(summary: Summary) -> int:
    """In centimetres, or 0."""
    found = _CENTIMETRES.search(ascii_digits(" ".join(summary.texts(_SIZE))))
    return int(found[1]) if found else 0


def _folded(summary: Summary, *elements: Where) -> str:
    return fold(" ".join([text for each in elements for text in summary.texts(each)]))


def _matching(patterns: dict[str, re.Pattern[str]], text: str) -> set[str]:
    return {name for name, pattern in patterns.items() if pattern.search(text)} if text else set()
