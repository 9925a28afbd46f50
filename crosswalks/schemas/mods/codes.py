"""The words that MODS has for the codes of the leader, 007 and 008."""

from crosswalks.schemas.marc_view import MarcView

RESOURCE_TYPES = {
    "a": "text", "t": "text", "c": "notated music", "d": "notated music", "e": "cartographic",
    "f": "cartographic", "g": "moving image", "i": "sound recording-nonmusical",
    "j": "sound recording-musical", "k": "still image", "m": "software, multimedia",
    "o": "mixed material", "p": "mixed material", "r": "three dimensional object",
}  # fmt: skip
_FORMS = {
    "a": "microfilm", "b": "microfiche", "d": "large print", "f": "braille", "o": "electronic",
    "q": "electronic", "r": "print", "s": "electronic",
}  # fmt: skip
_CARRIERS = """
a map: d atlas, g diagram, j map, k profile, q model, r remote-sensing image, s section, y view
c electronic resource: a tape cartridge, b chip cartridge, c computer optical disc cartridge
c electronic resource: f tape cassette, h tape reel, j magnetic disk, m magneto-optical disc
c electronic resource: o optical disc, r remote
d globe: a celestial globe, b planetary or lunar globe, c terrestrial globe, e earth moon globe
f tactile material: a moon, b braille, c combination
g projected graphic: c filmstrip cartridge, d filmslip, o filmstrip roll, s slide, t transparency
h microform: a aperture card, b microfilm cartridge, c microfilm cassette, d microfilm reel
h microform: e microfiche, f microfiche cassette, g microopaque
k nonprojected graphic: c collage, d drawing, e painting, f photomechanical print, g photonegative
k nonprojected graphic: h photoprint, i picture, j print, l technical drawing, n chart, o flash card
m motion picture: c film cartridge, f film cassette, r film reel
o kit: u kit
q notated music: u notated music
r remote-sensing image: u remote-sensing image
s sound recording: d sound disc, e cylinder, g sound cartridge, i sound-track film, q roll
s sound recording: s sound cassette, t sound-tape reel, w wire recording
t text: a regular print, b large print, c braille, d text in looseleaf binder
v videorecording: c videocartridge, d videodisc, f videocassette, r videoreel
"""
"""007/00 and its category, then each 007/01 and its specific material designation."""
_ROWS = [line.split(": ") for line in _CARRIERS.strip().splitlines()]
_CATEGORIES = {head[0]: head[2:] for head, _ in _ROWS}
_DESIGNATIONS = {head[0] + each[0]: each[2:] for head, rest in _ROWS for each in rest.split(", ")}
_AUDIENCES = {
    "a": "preschool", "b": "juvenile", "c": "juvenile", "d": "adolescent", "e": "adult",
    "f": "specialized", "g": "general", "j": "juvenile",
}  # fmt: skip
_CONTENTS = {
    "a": "abstract or summary", "b": "bibliography", "c": "catalog", "d": "dictionary",
    "e": "encyclopedia", "f": "handbook", "g": "legal article", "i": "index", "j": "patent",
    "k": "discography", "l": "legislation", "m": "thesis", "n": "survey of literature",
    "o": "review", "p": "programmed text", "q": "filmography", "r": "directory",
    "s": "statistics", "t": "technical report", "v": "legal case and case notes",
    "w": "law report or digest", "y": "yearbook", "z": "treaty", "2": "offprint", "5": "calendar",
    "6": "comic or graphic novel",
}  # fmt: skip
_LITERARY_FORMS = {
    "1": "fiction", "d": "drama", "e": "essay", "f": "novel", "h": "humor, satire", "i": "letter",
    "j": "short story", "p": "poetry", "s": "speech",
}  # fmt: skip
_LIVES = {"a": "autobiography", "b": "biography", "c": "biography"}
_SERIALS = {
    "d": "database", "l": "loose-leaf", "m": "series", "n": "newspaper", "p": "periodical",
    "w": "web site",
}  # fmt: skip
_MAPS = {"a": "map", "b": "map", "c": "map", "d": "globe", "e": "atlas"}
_VISUALS = {
    "a": "art original", "b": "kit", "c": "art reproduction", "d": "diorama", "f": "filmstrip",
    "g": "game", "i": "picture", "k": "graphic", "l": "technical drawing", "m": "motion picture",
    "n": "chart", "o": "flash card", "p": "microscope slide", "q": "model", "r": "realia",
    "s": "slide", "t": "transparency", "v": "videorecording", "w": "toy",
}  # fmt: skip
_CONFERENCE = {"1": "conference publication"}

# For each kind of material: a position of 008, and what its codes mean.
_GENRES: dict[str, list[tuple[int, dict[str, str]]]] = {
    "book": [
        (33, _LITERARY_FORMS),
        (34, _LIVES),
        *[(position, _CONTENTS) for position in range(24, 28)],
        (29, _CONFERENCE),
        (30, {"1": "festschrift"}),
    ],
    "serial": [(21, _SERIALS), *[(at, _CONTENTS) for at in range(24, 28)], (29, _CONFERENCE)],
    "map": [(25, _MAPS)],
    "visual": [(33, _VISUALS)],
}


def _material(view: MarcView) -> str:
    kind, level = view.leader[6], view.leader[7]
    if kind in "at":
        return "serial" if kind == "a" and level in "bis" else "book"
    return "map" if kind in "ef" else "visual" if kind in "gkor" else "other"


def genres(view: MarcView) -> list[str]:
    found = [words.get(view.fixed[at], "") for at, words in _GENRES.get(_material(view), [])]
    if view.leader[6] == "a" and view.leader[7] in "ab":
        found.insert(0, "article")
    return found


def form(view: MarcView) -> str:
    code = view.fixed[29 if _material(view) in ("map", "visual") else 23]
    return "print" if code == " " and view.leader[6] in "ac" else _FORMS.get(code, "")


def carriers(view: MarcView) -> tuple[list[str], list[str]]:
    """The categories of material, and the specific designations, that the 007s give."""
    return (
        [_CATEGORIES.get(text[:1], "") for text in view.physical],
        [_DESIGNATIONS.get(text[:2], "") for text in view.physical],
    )


def audience(view: MarcView) -> str:
    if _material(view) in ("serial", "map") or view.leader[6] in "puvxy":
        return ""
    return _AUDIENCES.get(view.fixed[22], "")
