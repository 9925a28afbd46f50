"""The numbers in an edition statement or a volume designation, however they are written."""

import re

from crosswalks.text.folding import words

Numbering = tuple[int | str, ...]

_ORDINALS = (
    "first one premiere premier erste erster prima primo primera первое первыи اول یکم نخست",
    "second two deuxieme seconde zweite zweiter seconda secondo segunda второе второи دوم",
    "third three troisieme dritte dritter terza terzo tercera третье третии سوم",
    "fourth four quatrieme vierte vierter quarta cuarta четвертое چهارم",
    "fifth five cinquieme funfte funfter quinta пятое پنجم",
    "sixth six sixieme sechste sesta sexta шестое ششم",
    "seventh seven septieme siebte settima седьмое هفتم",
    "eighth eight huitieme achte ottava восьмое هشتم",
    "ninth nine neuvieme neunte nona девятое نهم",
    "tenth ten dixieme zehnte decima десятое دهم",
)
_ROMAN = [
    tens + units
    for tens in ("", "x", "xx", "xxx")
    for units in ("", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix")
]
_VALUES = {word: value for value, line in enumerate(_ORDINALS, 1) for word in words(line)} | {
    numeral: value for value, numeral in enumerate(_ROMAN) if numeral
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
