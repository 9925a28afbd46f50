"""The numbers in an edition statement or a volume designation, however they are written."""

import re

from crosswalks.text.folding import words

Numbering = tuple[int | str, ...]

RATIO = re.compile(r"\b1 ?: ?([0-9]{1,3}(?:[ ,.'’\xa0\u202f]?[0-9]{3}){1,3})")
"""A map's scale, with its denominator as the group."""

_ORDINALS = (
    "first one premiere premier erste erster erstes prima primo primera первое первыи اول یکم نخست",
    "second two deuxieme seconde zweite zweiter zweites seconda secondo segunda второе второи دوم",
    "third three troisieme dritte dritter drittes terza terzo tercera третье третии سوم",
    "fourth four quatrieme vierte vierter viertes quarta quarto cuarta четвертое چهارم",
    "fifth five cinquieme funfte funfter quinta quinto пятое پنجم",
    "sixth six sixieme sechste sechster sesta sesto sexta шестое ششم",
    "seventh seven septieme siebte siebter siebente settima седьмое هفتم",
    "eighth eight huitieme achte achter ottava восьмое هشتم",
    "ninth nine neuvieme neunte neunter nona девятое نهم",
    "tenth ten dixieme zehnte zehnter decima десятое دهم",
)
_ROMAN = [
    tens + units
    for tens in ("", "x", "xx", "xxx")
    for units in ("", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix")
]
_VALUES = {word: n for n, line in enumerate(_ORDINALS, 1) for word in words(line)} | {
    numeral: n for n, numeral in enumerate(_ROMAN) if numeral
}
_DIGITS = re.compile("[0-9]{1,9}")


def numbers(text: str) -> Numbering:
    """`2nd ed.`, `Vol. II` and `جلد دوم` all give `(2,)`. Text with no number gives its words."""
    found = words(text)
    if len(found) > 1 and found[0] == "v":  # volume, not five
        del found[0]
    values: list[int | str] = []
    for word in found:
        values += [_VALUES[word]] if word in _VALUES else map(int, _DIGITS.findall(word))
    if values and len(found[-1]) == 1 and found[-1] in "abcd":  # part 2, B
        values.append(found[-1])
    return tuple(values or found)


def value(word: str) -> int | None:
    """The number that one folded word stands for: `2nd`, `ii` and `second` all give 2."""
    found = _DIGITS.search(word)
    return int(found[0]) if found else _VALUES.get(word)


def figures(text: str) -> frozenset[int]:
    """The numbers in the text, in no order."""
    return frozenset(each for each in numbers(text) if isinstance(each, int))
