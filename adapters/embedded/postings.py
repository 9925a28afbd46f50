"""Which records hold a word or a phrase, as a bitmap.

FTS5 takes time for each record that it finds. So the bitmaps of the common words are made once,
with the index, and a search for a word takes about as long whether few records have it or all.
"""

import json
import sqlite3
from collections.abc import Callable, Iterator, Sequence

from adapters.embedded import bitmaps
from adapters.embedded.store import FIELD_BOUNDARY, FOR_RANKING, TABLE_OF, TABLES

COMMON = 10_000
"""A word is common if this many records have it in one index."""

_CHARACTERS_AT_ONCE = 100_000


class Postings:
    """Words and phrases are given in FTS5's notation: `"garden"`, `"gard" *`, `"a garden"`."""

    def __init__(self, database: sqlite3.Connection) -> None:
        self._database = database
        self.highest: int = database.execute("SELECT max(id) FROM records").fetchone()[0] or 0
        """The last record's number."""

    def with_each(self, index: str, groups: Sequence[Sequence[str]]) -> int:
        """The records that have one word of every group."""
        if not groups or not all(groups):
            return 0
        found, searched = -1, []  # -1 has every bit set
        for group in groups:
            stored = self._stored(index, group)
            others = " OR ".join(word for word in group if word not in stored)
            if stored:
                either = self.matching(index, others)
                for data in stored.values():
                    either |= bitmaps.unpacked(data)
                found &= either
            else:
                searched.append(f"({others})")
        return found & self.matching(index, " AND ".join(searched)) if searched else found

    def matching(self, index: str, expression: str) -> int:
        if not expression:
            return 0
        table = TABLE_OF[index]
        # One row that holds all the numbers comes in a fraction of the time of a row for each.
        (listed,) = self._database.execute(
            f"SELECT group_concat(rowid) FROM {table} WHERE {table} MATCH ?",
            (f"{index} : ({expression})",),
        ).fetchone()
        return bitmaps.of(_numbers(listed), self.highest) if listed else 0

    def store_common(self, check: Callable[[], None]) -> None:
        """Keep a common word's bitmap for every index of its table, even where it is rare.

        FTS5 would read through the word's entries for all of them. `check` may raise to stop this.
        """
        execute = self._database.execute
        select = "SELECT name, folded FROM vocabulary WHERE hits >= ? AND folded != ?"
        rows = execute(select, (COMMON, FIELD_BOUNDARY)) if self.highest >= COMMON else ()
        for table, word in sorted({(TABLE_OF[name], word) for name, word in rows}):
            check()
            for index in TABLES[table]:
                listed = "SELECT 1 FROM vocabulary WHERE name = ? AND folded = ?"
                may_hold = index in FOR_RANKING or execute(listed, (index, word)).fetchone()
                found = self.matching(index, f'"{word}"') if may_hold else 0
                row = (index, f'"{word}"', bitmaps.packed(found))
                execute("INSERT INTO common_words VALUES (?, ?, ?)", row)

    def _stored(self, index: str, words: Sequence[str]) -> dict[str, bytes]:
        select = (
            "SELECT word, records FROM common_words"
            " WHERE name = ? AND word IN (SELECT value FROM json_each(?))"
        )
        return dict(self._database.execute(select, (index, json.dumps(words, ensure_ascii=False))))


def _numbers(listed: str) -> Iterator[int]:
    """Those of `1,2,3`, a part at a time: a list of a million takes 40 MB."""
    start = 0
    while start < len(listed):
        end = listed.find(",", start + _CHARACTERS_AT_ONCE)
        end = len(listed) if end < 0 else end
        yield from json.loads(f"[{listed[start:end]}]")
        start = end + 1
