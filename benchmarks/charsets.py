"""How often the character set is told rightly: `python -m benchmarks.charsets`.

For each set it makes files of 20 short records in one of the set's languages, and reads each file
whole and some of its records alone. Half of the files are MARC 21 and half UNIMARC. Their labels
name the flavour's usual set or UTF-8, which is false for most sets, and in a third of the files no
record names its language or country.
"""

import argparse
import pickle
import random
import subprocess
import sys
import tomllib
import unicodedata
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from benchmarks.charset_reader import Outcome
from crosswalks import charsets

_WESTERN = "fre ger spa por ita dan ice"
_CENTRAL = "cze slo pol hun hrv rum"
DETECTED = {
    **dict.fromkeys(["marc8", "iso5426", "iso6937"], f"{_WESTERN} {_CENTRAL} lit tur"),
    **dict.fromkeys(["iso8859-1", "cp1252", "cp850"], _WESTERN),
    "cp1251": "rus ukr",
    "cp866": "rus",
    "koi8-r": "rus",
    "koi8-u": "ukr",
    "iso8859-5": "rus",
    **dict.fromkeys(["cp1256", "isiri3342"], "per"),
    **dict.fromkeys(["cp1250", "iso8859-2", "cp852"], _CENTRAL),
    **dict.fromkeys(["cp1257", "iso8859-13", "iso8859-4", "cp775"], "lit lav est"),
    **dict.fromkeys(["cp1253", "iso8859-7", "cp737", "cp869", "iso5428"], "gre"),
    **dict.fromkeys(["cp1254", "iso8859-9", "cp857"], "tur"),
    **dict.fromkeys(["cp1255", "iso8859-8", "cp862"], "heb"),
    "gb18030": "chi",
    "big5": "chi-traditional",
    "euc_kr": "kor",
    **dict.fromkeys(["shift_jis", "euc_jp"], "jpn"),
}
"""Each set's languages."""
NOT_DETECTED = {
    "cp874": "tha",
    "cp1258": "vie",
    "mac-roman": _WESTERN,
    "mac-latin2": "cze pol hun",
    "mac-cyrillic": "rus",
    "mac-greek": "gre",
    "hp-roman8": _WESTERN,
    "johab": "kor",
}
"""These should end in a message. Detection has never heard of the last two."""
FILE_RECORDS = 20
_ALONE = 4
"""How many of each file's records are also read alone."""
_HERE = Path(__file__).parent

Texts = dict[str, dict[str, str]]


class Made(NamedTuple):
    data: bytes
    texts: list[str]


def load_texts(path: Path = _HERE / "charset_texts.toml") -> Texts:
    return tomllib.loads(path.read_text("utf-8"))


def _encode(text: str, charset: str) -> bytes:
    if charset == "cp1258":  # It has the vowels, but writes their tones apart.
        letters = unicodedata.normalize("NFD", text)
        for mark in "\u0302\u0306":
            letters = letters.replace("\u0323" + mark, mark + "\u0323")
        for vowel in "ăâêôơưĂÂÊÔƠƯ":
            letters = letters.replace(unicodedata.normalize("NFD", vowel), vowel)
        return letters.encode(charset)
    return charsets.encode(text, charset)


def _iso2709(leader: str, fields: list[tuple[str, str]], charset: str) -> bytes:
    directory = body = b""
    for tag, text in fields:
        data = _encode(text.replace("$", "\x1f"), charset) + b"\x1e"
        directory += b"%b%04d%05d" % (tag.encode(), len(data), len(body))
        body += data
    base = len(leader) + len(directory) + 1
    head = f"{base + len(body) + 1:05}{leader[5:12]}{base:05}{leader[17:]}"
    return head.encode() + directory + b"\x1e" + body + b"\x1d"


def make_file(texts: Texts, language: str, charset: str, chance: random.Random) -> list[Made]:
    """The records of one file, each with its title and the rest of its text."""
    is_marc21, says_utf8, is_coded = (chance.random() < share for share in (1 / 2, 1 / 4, 2 / 3))
    code = language[:3] if is_coded else "   "
    marc_country, iso_country = texts[language]["country"].split() if is_coded else ("xx", "XX")

    def pick(kind: str) -> str:
        items = texts[language][kind].split("|")
        while True:
            try:
                _encode(item := chance.choice(items), charset)
            except UnicodeError:
                continue
            return item

    made = []
    for number in range(FILE_RECORDS):
        title = pick("titles")
        shares = {"names": 0.8, "places": 0.8, "notes": 0.4}
        rest = [pick(kind) for kind, share in shares.items() if chance.random() < share]
        if is_marc21:
            leader = f"00000nam {'a' if says_utf8 else ' '}2200000 a 4500"
            fields = [("008", f"240101s2024    {marc_country:<3}{'':11}000 0 {code} d")]
            fields += [("245", f"10$a{title}"), *[("500", f"  $a{each}") for each in rest]]
        else:
            leader = "00000nam0 2200000   450 "
            general = f"20240101d2024    k  y0{code}y{'50' if says_utf8 else '0103':<8}ba"
            fields = [("100", f"  $a{general}"), ("101", f"0 $a{code}")]
            fields += [("102", f"  $a{iso_country}"), ("200", f"1 $a{title}")]
            fields += [("300", f"  $a{each}") for each in rest]
        made.append(
            Made(_iso2709(leader, [("001", str(number)), *fields], charset), [title, *rest])
        )
    return made


def _read(python: str, files: list[list[Made]]) -> list[list[Outcome]]:
    data = pickle.dumps([b"".join(each.data for each in file) for file in files])
    command = [python, "-P", str(_HERE / "charset_reader.py")]
    environment: dict[str, str] | None = None if python == sys.executable else {}
    done = subprocess.run(command, input=data, stdout=subprocess.PIPE, check=True, env=environment)
    outcomes: list[list[Outcome]] = pickle.loads(done.stdout)
    return outcomes


def verdicts(file: list[Made], outcomes: list[Outcome]) -> Iterator[str]:
    """For each record: right, doubted (though right), refused, warned (and wrong) or silent."""
    for made, (texts, was_told) in zip(file, outcomes, strict=True):
        if texts is None:
            yield "refused"
        elif [unicodedata.normalize("NFC", each) for each in texts] == made.texts:
            yield "doubted" if was_told else "right"
        else:
            yield "warned" if was_told else "silent"


def _figures(files: list[list[Made]], outcomes: list[list[Outcome]]) -> list[str]:
    """The shares of the files that are right, right but doubted, and wrong without a message."""
    counts: Counter[str] = Counter()
    for file, read in zip(files, outcomes, strict=True):
        found = set(verdicts(file, read))
        counts["right"] += found <= {"right", "doubted"}
        counts["doubted"] += "doubted" in found and found <= {"right", "doubted"}
        counts["silent"] += "silent" in found and found <= {"right", "silent"}
    return [f"{counts[key] / len(files):.1%}" for key in ("right", "doubted", "silent")]


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.charsets", description=__doc__)
    parser.add_argument("sets", nargs="*", help="by default, all")
    parser.add_argument("--files", type=int, default=100, help="for each set")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--texts", type=Path, help="other text, in the form of charset_texts.toml")
    parser.add_argument("--python", default=sys.executable, help="that of another installation")
    arguments = parser.parse_args()
    texts = load_texts(arguments.texts) if arguments.texts else load_texts()
    print("| Set | Files right | doubted | wrong, untold | Alone right | doubted | wrong, untold |")
    print("|---" * 7 + "|")
    for charset in arguments.sets or (DETECTED | NOT_DETECTED):
        chance = random.Random(f"{arguments.seed} {charset}")
        languages = (DETECTED | NOT_DETECTED)[charset].split()
        files = [
            make_file(texts, languages[number % len(languages)], charset, chance)
            for number in range(arguments.files)
        ]
        alone = [[each] for file in files for each in file[:_ALONE] if not each.data.isascii()]
        outcomes = _read(arguments.python, files + alone)
        figures = _figures(files, outcomes[: len(files)]) + _figures(alone, outcomes[len(files) :])
        print("|", " | ".join([charset, *figures]), "|", flush=True)


if __name__ == "__main__":
    main()
