"""Sets of record numbers as the bits of an `int`: 0b1010 holds records 1 and 3.

`&`, `|` and `bit_count` then take a fraction of a millisecond for a million records, however many
of them the sets hold.
"""

import zlib
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

_BLOCK_BYTES = 512


def of(numbers: Iterable[int], highest: int) -> int:
    data = bytearray(highest // 8 + 1)
    for number in numbers:
        data[number >> 3] |= 1 << (number & 7)
    return int.from_bytes(data, "little")


def members(bitmap: int, skip: int = 0) -> Iterator[int]:
    """The numbers in rising order, without the first `skip`."""
    data = _as_bytes(bitmap)
    for start in range(0, len(data), _BLOCK_BYTES):
        block = int.from_bytes(data[start : start + _BLOCK_BYTES], "little")
        if skip >= (count := block.bit_count()):
            skip -= count
            continue
        digits, at = f"{block:b}"[::-1], -1
        for position in range(count):
            at = digits.index("1", at + 1)
            if position >= skip:
                yield 8 * start + at
        skip = 0


def packed(bitmap: int) -> bytes:
    return zlib.compress(_as_bytes(bitmap), 1)


def unpacked(data: bytes) -> int:
    return int.from_bytes(zlib.decompress(data), "little")


def _as_bytes(bitmap: int) -> bytes:
    return bitmap.to_bytes((bitmap.bit_length() + 7) // 8, "little")


class Scored:
    """A set of records with a score each, in order of falling score and then of rising number.

    The scores are bit-sliced: `slices[0]` holds the records whose score has the binary digit 1,
    `slices[1]` those with the digit 2, then 4, and so on. So points are added to any number of
    records at once, and a page is found without sorting the rest.
    """

    def __init__(self, records: int, slices: Sequence[int] = ()) -> None:
        self._records = records
        self._slices = list(slices)
        self.count = records.bit_count()

    @property
    def size(self) -> int:
        """The bytes that it takes."""
        return sum(each.bit_length() for each in (self._records, *self._slices)) // 8

    def add(self, records: int, points: int) -> None:
        """Binary addition, with a bitmap for each digit and for the carry."""
        digit = carry = 0
        while carry or (records and points >> digit):
            if digit == len(self._slices):
                self._slices.append(0)
            held, added = self._slices[digit], records if points >> digit & 1 else 0
            self._slices[digit] = held ^ added ^ carry
            carry = held & added | carry & (held | added)
            digit += 1

    def page(self, start: int, size: int) -> list[int]:
        return list(islice(self._ordered(self._records, len(self._slices), start), size))

    def _ordered(self, records: int, digits: int, skip: int) -> Iterator[int]:
        """The records, whose scores differ only in this many of the lowest digits."""
        if not (digits and records):
            yield from members(records, skip)
            return
        higher = records & self._slices[digits - 1]
        count = higher.bit_count()
        if skip < count:
            yield from self._ordered(higher, digits - 1, skip)
        yield from self._ordered(records ^ higher, digits - 1, max(0, skip - count))


def sliced(scores: bytes) -> list[int]:
    """The slices for `Scored`, given a byte for each record number."""
    backwards = scores[::-1]
    return [
        int(backwards.translate(bytes(b"01"[score >> digit & 1] for score in range(256))), 2)
        for digit in range(max(scores).bit_length())
    ]
