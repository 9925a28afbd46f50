"""007, for each kind of carrier, against UNIMARC's 1XX block."""

from collections.abc import Mapping

from crosswalks.marc.coded.positions import Codes, Layout, Source, row

_SOUND = row("Sound", "115a/5 5", "[abu] y=#")
_SOUND_MEDIUM = row("Medium for sound", "115a/6 6", "[abcdefghiuz] x=#")
_FILM_COLOUR = row("Colour", "115a/4 3", "a=b b=c c=m [uz] z<a z<h z<n")
_CHANNELS = row("Playback channels", "115b/5 8", "a=m b=s c=q v=k [z] u>u x>n")
_SUPPORT = "[abcdefghuz] i=o j=p k=q l=r m=s n=t v=m e<i e<l f<n f<v f<w"
_MAP_COLOUR = row("Colour", "120a/0 3", "a b=c")
_MEDIA = "aa=a ab=b ac=c ad=d ae=e af=f ag=g aj>a ak>a ap=p au=u az=z ae<i ae<l af<n af<v af<w"
# UNIMARC says how a reproduction was made, and MARC 21's "facsimile" does not.
_MAP_REPRODUCTION = row("Reproduction", "121a/6 5", "y=n b>f a>z c>z d>z")

ELECTRONIC = Layout(
    "Electronic resource",
    "cu#|||||||||||",
    row("Carrier", "135a/1 1", "[abcfhjmoruz] z<d z<e z<k z<s"),
    row("Colour", "135a/2 3", "[abcgmnuz]"),
    row("Dimensions", "135a/3 4", "[aegijnouvz]"),
    row("Sound", "135a/4 5", "[#au]"),
    row("Image bit depth", "135a/5 6", Codes("mmm nnn ###>--- ---<---", numbers=True)),
    row("File formats", "135a/8 9", "[amu]"),
    row("Quality targets", "135a/9 10", "[anpu]"),
    row("Source", "135a/10 11", "[abcdmnu]"),
    row("Compression", "135a/11 12", "[abdmu]"),
    row("Reformatting quality", "135a/12 13", "[anpru]"),
)

MICROFORM = Layout(
    "Microform",
    "hu#|||---||||",
    row("Carrier", "130a/0 1", "[abcdefghuz] d<j"),
    row("Polarity", "130a/1 3", "[abu] d=m"),
    row("Dimensions", "130a/2 4", "[adfghlmopuz]"),
    row("Reduction range", "130a/3 5", "[abcdeuv]"),
    row("Reduction ratio", "130a/4 6", Codes("###=---", numbers=True)),
    row("Colour", "130a/7 9", "a=b b=c v=m [uz]"),
    row("Emulsion", "130a/8 10", "[abcuz] v=m x=n"),
    row("Generation", "130a/9 11", "[abcu] v=m"),
    row("Base of film", "130a/10 12", "[acdu] b=i e=p f=r g=t x=n"),
)

SOUND = Layout(
    "Sound recording",
    "su#|||||||||||",
    row("Carrier", "126a/0 1", "a=d b=t c=s d=g e=w f=e g=q h=i z z<b z<r"),
    row("Speed", "126a/1 3", "[abcdehimuz] g=f k=l l=k n=o o=p p=r x=n q>z"),
    row("Playback channels", "126a/2 4", "a=m b=s c=q [uz]"),
    row("Groove", "126a/3 5", "a=s b=m x=n [uz]"),
    row("Dimensions", "126a/4 6", "[abcdefjosuz] h=g x=n g>z"),
    row("Tape width", "126a/5 7", "a=m b=o c=p d=l x=n [uz] e>z f>z"),
    row("Tape configuration", "126a/6 8", "[abcdefuz] x=n g>z h>z"),
    row("Kind of disc or tape", "126b/0 9", "a=i b=m c=a d=b e=d f=r g=s h=t x=n [uz]"),
    row("Material", "126b/1 10", "a b=l c=s d=p e=m g=w h>p i=r j=c k>p l>p x=n [uz] a<g a<i"),
    row("Cutting", "126b/2 11", "a=l b=h x=n u"),
    row("Playback", "126a/14 12", "[abghuz] c=d d=e e=f f=c x=n"),
    row("Capture", "126a/13 13", "a b=e b<b c=d [uz]"),
)

VIDEO = Layout(
    "Videorecording",
    "vu#||||||",
    row("Category", "115a/0 0", "c=v"),
    row("Carrier", "115a/15 1", "a=c b=d c=f d=r z e>z"),
    _FILM_COLOUR,
    row("Format", "115a/16 4", "[abcdefghuz] j=p k=v i>z"),
    _SOUND,
    _SOUND_MEDIUM,
    row("Dimensions", "115a/7 7", "[aopqz] m=r n=m"),
    _CHANNELS,
)

FILM = Layout(
    "Motion picture",
    "mu#||||||||||||||------",
    row("Category", "115a/0 0", "a=m"),
    row("Carrier", "115a/8 1", "a=r b=c c=f d=o [uz]"),
    _FILM_COLOUR,
    row("Presentation format", "115a/10 4", "[abcduz] e=f f=e"),
    _SOUND,
    _SOUND_MEDIUM,
    row("Dimensions", "115a/7 7", "[abcdefgz]"),
    _CHANNELS,
    row("Production elements", "115b/1 9", "[abcdez] g=f h=g x=n"),
    row("Polarity", "115b/3 10", "[abuz] x=n"),
    row("Generation", "115b/0 11", "a=o b=e c=d d=r [uz]"),
    row("Base of film", "115b/4 12", "a=t b=i c=d d=p v=m [uz]"),
    row("Refined colour", "115b/2 13", "[abcdefghijklmuz] n=p o=q p=r q=s r=t s=v x=n"),
    row("Colour stock", "115b/6 14", "[abcduz] x=n"),
    row("Deterioration", "115b/7 15", "[bcdefghklm] y=a"),
    row("Completeness", "115b/8 16", "a=i b=c x=n u"),
    row("Inspection date", "115b/9 17", Codes("######=------", numbers=True)),
)

SLIDES = Layout(
    "Projected graphic",
    "gu#||||||",
    row("Category", "115a/0 0", "b=g"),
    row("Carrier", "115a/8 1", "g=c h=d i=f j=o k=s l=t [uz]"),
    _FILM_COLOUR,
    row("Base of emulsion", "115a/17 4", "a=j b=k c=e v=m [uz]"),
    _SOUND,
    _SOUND_MEDIUM,
    row("Dimensions", "115a/7 7", "[abcdefgkstwxz] l=j r=v u=y"),
    row("Secondary support", "115a/18 8", "a=c b=d c=e d=h e=j f=k y=# [uz]"),
)

GRAPHIC = Layout(
    "Nonprojected graphic",
    "ku#|||",
    row("Carrier", "116a/16 1", "ad=k ae=p ag=n ai=o"),
    row("Carrier", "116a/0 1", "a=c b=d c=e d=f e=g f=h h=i i=j k=l z f<v"),
    row("Colour", "116a/3 3", "[abcuz] d=h v=m"),
    row("Primary support", "116a/1 4", _SUPPORT),
    row("Secondary support", "116a/2 5", f"{_SUPPORT} y=#"),
)

MAP = Layout(
    "Map",
    "au#|||||",
    row("Carrier", "124b/0 1", "a=d b=g d=j e=q f=k g=r h=s i=y j>j z"),
    row("Carrier", "121a/0 1", "a>j b>q"),
    _MAP_COLOUR,
    row("Physical medium", "121a/3 4", f"{_MEDIA} ba=q bb=r bc=s bd=t bz=y"),
    _MAP_REPRODUCTION,
    row("Production", "121a/5 6", "c=b c<a d b>z"),
)

GLOBE = Layout(
    "Globe",
    "du#|||",
    row("Category", "124b/0 0", "c=d"),
    _MAP_COLOUR,
    row("Physical medium", "121a/3 4", _MEDIA),
    _MAP_REPRODUCTION,
)

REMOTE_SENSING = Layout(
    "Remote-sensing image",
    "ru#||||||||",
    row("Category", "124b/0 0", "g<r"),
    row("Altitude of sensor", "121b/0 3", "[abc]"),
    row("Attitude of sensor", "121b/1 4", "[abc]"),
)

TEXT = Layout("Text", "tu", row("Carrier", "106a/0 1", "r<a d<b f<c"))
TACTILE = Layout("Tactile material", "fu#|||||||", row("Carrier", "106a/0 1", "f<a f<b"))

BY_CATEGORY = {
    layout.template[0]: layout
    for layout in (
        *(MAP, ELECTRONIC, GLOBE, TACTILE, SLIDES, MICROFORM, GRAPHIC, FILM),
        *(REMOTE_SENSING, SOUND, TEXT, VIDEO),
    )
}
"""By 007/00."""

_BY_TAG = {"116": GRAPHIC, "126": SOUND, "130": MICROFORM, "135": ELECTRONIC}
_TAGS = {"c": "135", "h": "130", "s": "126", "v": "115", "m": "115", "g": "115"}
_BY_115 = {"a": FILM, "b": SLIDES, "c": VIDEO}


def tag_of(carrier: str) -> str:
    """The UNIMARC field that describes a carrier, as `medium.carrier` gives it; or nothing."""
    return _TAGS.get(carrier[:1], "")


def bare_007(carrier: str) -> str:
    """An 007 that says only what the carrier is."""
    return carrier + BY_CATEGORY[carrier[0]].template[len(carrier) :]


def for_field(tag: str, subfields: Mapping[str, Source]) -> Layout | None:
    """The 007 that one UNIMARC field describes by itself, if it describes one."""
    if tag == "115" and "115a" in subfields:
        return _BY_115.get(subfields["115a"].text[:1])
    return _BY_TAG.get(tag)


def for_map(subfields: Mapping[str, Source]) -> list[Layout]:
    """The 007s that 120, 121 and 124 describe between them."""
    if not subfields.keys() & {"120a", "121a", "124b"}:
        return []
    is_globe = "124b" in subfields and subfields["124b"].text == "c"
    return [GLOBE if is_globe else MAP] + [REMOTE_SENSING] * ("121b" in subfields)
