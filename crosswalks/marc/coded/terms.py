"""UNIMARC codes that MARC 21 says in words: techniques, materials, genres, a copy's binding.

    _terms("116a/10", 3, "340d", "bh etching; cb engraving")

reads up to three codes from 116$a/10 onwards, and writes each one's term in 340 $d. The terms are
English, like those of 336-338. A note is prose, so it is made only in a record in English.
"""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from crosswalks.marc.coded.draft import Draft
from crosswalks.marc.coded.positions import Source
from crosswalks.record import Field, Subfield


class Terms(NamedTuple):
    subfield: str
    start: int
    room: int
    destination: str
    """A MARC 21 tag and code: `340d`."""
    words: dict[str, str]
    """By code. A code with no words says nothing that needs a place."""


def _terms(where: str, room: int, destination: str, table: str, pattern: str = "{}") -> Terms:
    subfield, start = where.split("/")
    rows = [row.strip().partition(" ") for row in table.split(";")]
    words = {code: term and pattern.format(term) for code, _, term in rows}
    return Terms(subfield, int(start), room, destination, words)


_PICTURED = (
    "g frontispiece; h portraits; i views; j maps; k charts; l plans; m music; n coats of arms; "
    "o genealogical tables"
)
_SUPPORT = "a paper; b handmade paper; c rice paper; d wood-pulp paper; e parchment"
_STATE = "a in excellent condition; b in good condition; c worn; d damaged; g restored"

# fmt: off
TABLES = (
    _terms("115a/19", 1, "346b", "a 405 lines; b 525 lines; c PAL; d SECAM; g 1125 lines"),
    _terms("116a/4", 3, "340c",
           "aa pencil; ab graphite; ac coloured pencil; ad India ink; ae India ink wash; "
           "af charcoal; ag chalk; ah black chalk; ai sanguine; aj watercolour; ak tempera; "
           "al gouache; am pastel; an oil paint; ba felt-tip pen; bb stain; bc crayon; bd sepia; "
           "be ink; bf casein; bg gilding; bh encaustic; bi acrylic paint; bj collage; "
           "bk silverpoint; bl airbrush; vv mixed materials"),
    _terms("116a/10", 3, "340d",
           "ba woodcut; bb chiaroscuro woodcut; bc white-line woodcut; bd camaieu; "
           "be heliogravure; bf chromolithography; bg linocut; bh etching; bi lithography; "
           "bj photolithography; bk zincography; bl algraphy; bm aquatint; bn sugar aquatint; "
           "ca soft-ground etching; cb engraving; cc crayon-manner engraving; cd burin engraving; "
           "ce drypoint; cf mezzotint; cg monotype; ch screen printing; ci steel engraving; "
           "cj computer graphics; ck photocopying; vv mixed techniques"),
    _terms("116a/16", 1, "655a",
           "aa Architectural drawings; ab Covers; ac Stickers; af Greeting cards; "
           "ah Playing cards; aj Ephemera; an Calendars; as Place cards; au Holy cards"),
    _terms("117a/0", 1, "655a",
           "ab Construction kits; ac Specimens; ad Animal specimens; ae Plant specimens; "
           "af Minerals; ai Tools; aj Weapons; ak Containers; al Furniture; am Vehicles; "
           "an Textiles; ao Clothing; az Seals; bd Design objects; be Industrial products; "
           "bf Machines; bg Coins; bh Medals; bi Jewellery; bj Artefacts"),
    _terms("117a/2", 3, "340a",
           "aa terracotta; ab wax; ac clay; ad majolica; ae porcelain; af ceramic; ag plaster; "
           "ah glass; ba wood; ca ivory; da stone; db precious stones; dc marble; dd basalt; "
           "df porphyry; ea paper; eb cardboard; fa precious metal; fb metal; fc bronze; "
           "fd copper; ga synthetic; ha textile; ia plastic; vv mixed materials"),
    _terms("117a/8", 1, "340g",
           "a monochrome; b black and white; c polychrome; d hand coloured; v mixed colour"),
    _terms("120a/9", 2, "500a",
           "aa; ab Amsterdam; ac Athens; ad Jakarta; ae Bern; af Bogotá; ag Bombay; ah Brussels; "
           "ai Cádiz; aj Cape Town; ak Caracas; al Copenhagen; am Córdoba; an Ferro; ao Helsinki; "
           "ap Istanbul; aq Julianehaab; ar Lisbon; as London; at Madras; ba Madrid; bc Moscow; "
           "bd Munich; be Naples; bf Oslo; bg Paris; bh Beijing; bi Philadelphia; bj Pulkovo; "
           "bk Rio de Janeiro; bl Rome; bm Santiago; bn Stockholm; bo Sydney; bp Tirana; "
           "bq Tokyo; br Washington", "Prime meridian: {}"),
    _terms("140a/20", 2, "340a", _SUPPORT),
    _terms("140a/22", 1, "340a", "1 watermarked paper"),
    _terms("140a/8", 1, "340d",
           "a woodcut; b lithography; c etching; d aquatint; e engraving; v mixed techniques"),
    _terms("140a/0", 4, "500a",
           f"a; b illuminations; c ornamental letters; d miniatures; e rubrics; f vignettes; "
           f"{_PICTURED}"),
    _terms("140a/4", 4, "500a", f"a illustrations; {_PICTURED}", "{} (full page)"),
    _terms("140a/23", 1, "500a", "1 printer's device"),
    _terms("140a/24", 1, "500a", "1 publisher's device"),
    _terms("140a/25", 1, "500a", "1 ornamental device"),
    _terms("140a/9", 4, "655a",
           "aa Religious works; ab Catechisms; ac Devotional literature; ad Sermons; "
           "ae Service books; ba Scientific works; bb Academic dissertations; "
           "ca Works on social customs; da Legal works; db Political works; ea Ephemera; "
           "fa Reference works; fb Library catalogues; fc Bibliographies; fd Calendars; "
           "fe Indexes; ff Dictionaries; fg Encyclopedias; ga Historical works; "
           "ha Polemical works; ia Discursive works; ja Commemorative works; "
           "ka Instructional works; kb Handbooks; kc Textbooks; la Records; ma Recreations; "
           "na Adaptations"),
    _terms("140a/17", 1, "655a",
           "ab Romances; da Librettos; ec Novellas; ed Fables; ef Fairy tales; eg Allegories; "
           "eh Legends; ei Parables; ia Miscellanea; ja Maxims; ka Juvenile literature; la; "
           "lb Chronicles; lc Memoirs; ld Diaries; le Biographies; lf Hagiographies; "
           "lg Travel writing; lh Erotica; li Mystical literature"),
    _terms("141a/0", 3, "563a",
           "a parchment; b leather; c wood; d cloth; e synthetic material; f cardboard; g paper; "
           "h unbound"),
    _terms("141a/3", 1, "563a",
           "a original binding; b rebound; c modern binding; d restored in facsimile; "
           "e restored in imitation; f bound with another work; h in sheets; j facsimile binding; "
           "k original binding, restored; l later binding, restored"),
    _terms("141a/4", 1, "563a", "1 bound with other works"),
    _terms("141a/5", 1, "563a", f"{_STATE}; e broken at the back; f missing", "binding {}"),
    _terms("141a/6", 2, "563a", f"{_STATE}; e lacks leaves", "text block {}"),
)
# fmt: on

_ORNAMENTS = "140"
"""Its note only adds detail to the illustration codes of 008, which is not worth an 886."""
TAGS = frozenset(table.subfield[:3] for table in TABLES)


def _read(sources: Mapping[str, Source]) -> Iterator[tuple[str, str]]:
    """Each term, after its destination."""
    for subfield, start, room, destination, words in TABLES:
        if source := sources.get(subfield):
            width = len(next(iter(words)))
            for at in range(start, start + room * width, width):
                if (term := words.get(source.text[at : at + width])) is not None:
                    source.mark_read(at, width)
                    if term:
                        yield destination, term


def to_marc21(
    draft: Draft, field: Field, sources: Mapping[str, Source], language: str
) -> Iterator[Field]:
    """The fields that say in words what one UNIMARC field, read as `sources`, says in codes.

    `language` is the language of cataloguing.
    """
    found: dict[str, list[Subfield]] = {}
    for destination, term in dict.fromkeys(_read(sources)):
        found.setdefault(destination[:3], []).append((destination[3], term))
    for tag, subfields in found.items():
        note = "; ".join(term for _, term in subfields)
        if tag == "655":
            yield from (Field.of(tag, " 4", [("a", term + ".")]) for _, term in subfields)
        elif not tag.startswith("5"):
            yield Field.of(tag, "  ", subfields)
        elif language == "eng":
            owner, _, shelfmark = field.first("5").partition(":")
            parts = ("3", shelfmark), ("a", f"{note[0].upper()}{note[1:]}."), ("5", owner)
            yield Field.of(tag, "  ", [(c, text.strip()) for c, text in parts if text.strip()])
        elif field.tag == _ORNAMENTS:
            draft.note("dropped", field.tag, f"MARC 21 has no code for: {note}")
        else:
            draft.park(field.tag)
