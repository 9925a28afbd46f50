"""008/18-34 and 006, for each kind of material, against UNIMARC's 1XX block."""

from crosswalks.marc.coded.positions import Codes, Layout, Row, row

FIRST, END = 18, 35
"""The part of 008 that depends on the material. A 006 holds the same, from its position 1."""


def _layout(label: str, template: str, *rows: Row) -> Layout:
    """The template covers 008/18-34. Every material shares 008/38."""
    modified = row("Modified record", "100a/21 38", "0=# 1=x 1<d 1<o 1<r 1<s")
    return Layout(label, "|" * FIRST + template + "|||#", *rows, modified)


def _form(at: int, *first: Row, printed: bool = True) -> tuple[Row, ...]:
    """Form of item, where `medium.carrier` knows no better. `first` rows come before print."""
    plain = "r=# r<r e># h># i># j># g>c" if printed else "r># h># i>#"
    return (
        row("Form of item", f"106a/0 {at}", "[dfs] s<o s<q t>| t<a t<b t<c"),
        *first,
        row("Form of item", f"106a/0 {at}", plain),
        row("Form of item", f"135a/1 {at}", "r=o a>q b>q c>q f>q h>q j>q m>q o>q u>s z>s"),
        row("Form of item", f"130a/0 {at}", "b>a c>a d>a h>a e=b f>b g=c u<a"),
    )


_AUDIENCE = row("Audience", "100a/17 22", "a=j b=a c=b d=c e=d k>e k<f m=g m<e u=# x>#", (3, 1))
GOVERNMENT = Codes("a=f b=s d=l c>l e=c e<m f=i h=o y=# [uz] g>z b<a")
_GOVERNMENT = row("Government", "100a/20 28", GOVERNMENT)
_CONTENTS = "a=b b=c c=i d=a e=d f=e g=r i=s j=p r=n t=6 # z>#"
_SERIAL_CONTENTS = Codes(f"{_CONTENTS} h=y k=o l m=w n=g o=v p=h a<k a<q")

BOOKS = _layout(
    "Books",
    "||||##||||||||#||",
    row("Illustrations", "105a/0 18", "[abcdefghijklm] o=p n>a a<o y=#", (4, 4)),
    row(
        "Illustrations", "140a/0 18", "a>a g>a b>p d>p h>c i>a j>b k>b l>e m>g n>i o>j y>#", (4, 4)
    ),
    _AUDIENCE,
    *_form(23),
    row("Contents", "105a/4 24", f"{_CONTENTS} k=j l=u m v>m n=l o>s p=t s=z a<k a<q", (4, 4)),
    row("Contents", "140a/9 24", "bb>m fb>c fc>b fd>5 fe>i ff>d fg>e kb>f", (4, 4)),
    _GOVERNMENT,
    row("Conference", "105a/8 29", "[01]"),
    row("Festschrift", "105a/9 30", "[01]"),
    row("Index", "105a/10 31", "[01]"),
    row("Literary form", "105a/11 33", "a=1 a<f b=d c=e d=h e=i f=j g=p h=s i>d y=0 z=m"),
    row("Literary form", "140a/17 33", "aa>p ca>d ea>1 eb>f ej>j fa>e ga>h ha>i ma>s yy>0"),
    row("Biography", "105a/12 34", "[abcd] y=#"),
    row("Biography", "140a/19 34", "a>a b>b c>c d>d y>#"),
)

SERIALS = _layout(
    "Continuing resources",
    "||#|##||||||###||",
    row("Frequency", "110a/1 18", "a=d b=c c=w d=e e=s f=m g=b h=q i=t j=f k=a l=g m=h n=i o=j "
        "p=k y=# [uz]"),
    row("Regularity", "110a/2 19", "a=r b=n y=x u"),
    row("Type", "110a/0 21", "a=p b=m c=n e=l f=d g=w z=# j>p m>p n>p a<g a<j a<s g<h f<r z<t"),
    *_form(23, row("Form of original", "106a/0 22", "e")),
    row("Nature of work", "110a/3 24", _SERIAL_CONTENTS),
    row("Contents", "110a/4 25", _SERIAL_CONTENTS, (3, 3)),
    _GOVERNMENT,
    row("Conference", "110a/7 29", "[01]"),
    row("Conference", "105a/8 29", "0>0 1>1"),
    row("Script of title", "100a/34 33", "ba=b ba<a ca=c da=d db>d dc>d ea=e fa=f ga=g ha=h ia=i "
        "ja=j ka=k la=l ma>z mb>z zz=z"),
)  # fmt: skip

COMPUTER_FILES = _layout(
    "Computer files",
    "########u#|######",
    _AUDIENCE,
    row("Form of item", "135a/1 23", "r=o a>q b>q c>q f>q h>q j>q m>q o>q u<q u<s"),
    row("Form of item", "106a/0 23", "s>#"),
    row("Type of file", "135a/0 26", "[abcdefghijuz] v=m"),
    _GOVERNMENT,
)

MAPS = _layout(
    "Maps",
    "||||||#|##|##|###",
    row("Relief", "120a/3 18", "[abcdefgijkz#] h>z x># z<m", (4, 4)),
    row("Projection", "120a/7 22", "aa ab ac ad ae af ag>az au az ba bb bc bd be bf bg bh bi bj "
        "bk=bl bl>bz bm=bo bu bz ca cb cc cd=ce ce>de cf>cz cg>cp ch>cz cp cu cz da db dc dd de "
        "df dg dh di>zz zz uu=## xx>## az<ag af<am af<ap az<an bz<br bz<bs cz<bk cc<dl"),
    row("Type", "124b/0 25", "a=e c=d"),
    row("Type", "121a/8 25", "a b b<c c=e d=f e=g z"),
    _GOVERNMENT,
    *_form(29, printed=False),
    row("Index", "120a/1 31", "y=0 c=1 a>1 b>1"),
    row("Manuscript", "121a/5 33", "a=e"),
)  # fmt: skip

SCORES = _layout(
    "Printed and manuscript music",
    "||||##||||||n##|#",
    row("Format of music", "125a/0 20", "[abdegmuz] c=k c<c j=i x=n a<l d<h e<j z<p k>l n>l o>e "
        "f>z h>z i>z l>z p>z"),
    row("Parts", "125a/1 21", "a=d b=e c=f u x=n y># u<#"),
    _AUDIENCE,
    *_form(23),
)  # fmt: skip

RECORDINGS = _layout(
    "Sound recordings",
    "||nn##||||||###n#",
    _AUDIENCE,
    *_form(23, printed=False),
    row("Accompanying matter", "126a/7 24", "[abcdefghikrsz#] j>i l>e", (6, 6)),
    row("Literary text", "125b/0 30", "a=p b=d c=f d=h e=l f=i g=s h=a i=b j=e k=g l=m m=r n=t "
        "o>z p=j q=c r=k s=o t>z z", (2, 2)),
)  # fmt: skip

PROJECTED = _layout(
    "Films, videos and slides",
    "---#######|####||",
    row("Running time", "115a/1 18", Codes("###=--- ###<nnn", numbers=True)),
    _AUDIENCE,
    _GOVERNMENT,
    *_form(29, printed=False),
    row("Type", "115a/0 33", "a=m c=v b<f b<s b<t"),
    row("Type", "115a/8 33", "i=f g>f h>f j>f k=s l=t"),
    row("Technique", "115a/9 34", "[acuz] b=l x=n"),
)

GRAPHICS = _layout(
    "Graphics",
    "nnn#######|####kn",
    _AUDIENCE,
    _GOVERNMENT,
    *_form(29, printed=False),
    row("Type", "116a/16 33", "ag=n ai=o"),
    row("Type", "116a/0 33", "a>a b>a c>a d=c e>i f>i h=i i>k k=l z=k z<a"),
)

OBJECTS = _layout(
    "Three-dimensional objects",
    "nnn#######|####rn",
    _AUDIENCE,
    _GOVERNMENT,
    *_form(29, printed=False),
    row("Type", "117a/0 33", "aa=b ag=p ap=g ah>g aq=w ar>w as=q at>q ba=d bb=c bc>a bj<a zz=r"),
)

KITS = _layout("Kits", "nnn#######|####bn", _AUDIENCE, _GOVERNMENT, *_form(29, printed=False))
MIXED = _layout("Mixed materials", "#" * (END - FIRST), *_form(23, printed=False))

BY_TYPE = {
    **dict.fromkeys("at", BOOKS),
    **dict.fromkeys("cd", SCORES),
    **dict.fromkeys("ef", MAPS),
    **dict.fromkeys("ij", RECORDINGS),
    "g": PROJECTED,
    "k": GRAPHICS,
    "m": COMPUTER_FILES,
    "o": KITS,
    "p": MIXED,
    "r": OBJECTS,
    "s": SERIALS,
    "b": MIXED,
}
"""By MARC 21 Leader/06 or 006/00."""

FURTHER_TYPES = {"135a": "m", "110a": "s", "120a": "e", "115a": "g", "116a": "k", "117a": "r"}
"""A UNIMARC subfield that shows a second kind of material, and the 006 that it becomes."""

UNIMARC_TEMPLATES = {
    "100a": " " * 17 + "u  u0" + " " * 14,
    "105a": "|" * 13,
    "106a": "|",
    "110a": "|" * 11,
    "115a": "|   " + "|" * 16,
    "115b": "|" * 15,
    "116a": "|" * 18,
    "117a": "|" * 9,
    "120a": "|" * 13,
    "121a": "|" * 9,
    "121b": "|" * 8,
    "124b": "|",
    "125a": "||",
    "125b": "  ",
    "126a": "|" * 15,
    "126b": "|||",
    "130a": "|" * 11,
    "135a": "|" * 13,
}
"""The text of each subfield when nothing is known."""


def form_position(layout: Layout) -> int:
    """Where 008 has the form of item."""
    return next(row.marc21 for row in layout.rows if row.label == "Form of item")


def for_kind(kind: str) -> Layout:
    """The layout of 008, by MARC 21 Leader/06-07."""
    if kind[0] == "a" and kind[1] in "bis":
        return SERIALS
    return BY_TYPE.get(kind[0], BOOKS)
