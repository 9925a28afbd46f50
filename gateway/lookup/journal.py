"""The answers that a lookup has had so far, on disk, so that an interrupted one can go on.

It is a file of JSON lines beside the output. The first says what was being asked, and each other
holds one answer with its record. A line that was cut short is ignored. Only the lines' offsets
stay in memory, so a long list costs little.
"""

import base64
import json
import os
import time
from pathlib import Path
from typing import BinaryIO

from gateway.cache.redis_codec import decode_hit, encode_hit
from gateway.lookup.finding import Outcome
from gateway.lookup.lists import Entry
from gateway.lookup.numbers import Number

KEPT_SECONDS = 7 * 24 * 3600
_VERSION = 1


def key_of(entry: Entry) -> str:
    """Entries that are the same number, however written, are looked up once."""
    return " ".join([f"{kind}:{value}" for kind, value in entry.numbers] + [entry.problem])


class Journal:
    """`scope` stands for the settings. A journal that was made under others is started afresh."""

    def __init__(self, file: BinaryIO, scope: str) -> None:
        self._file = file
        self._offsets: dict[str, int] = {}
        self._unsettled: set[str] = set()
        if not self._resume(scope):
            file.seek(0)
            file.truncate()
            self._append([_VERSION, scope, time.time()])

    @staticmethod
    def path_for(output: Path) -> Path:
        return output.with_name(f".{output.name}.lookup")

    def is_settled(self, entry: Entry) -> bool:
        """Whether it has an answer that asking again would not improve."""
        return (key := key_of(entry)) in self._offsets and key not in self._unsettled

    def add(self, entry: Entry, outcome: Outcome) -> None:
        hit = encode_hit(outcome.hit) if outcome.hit else None
        record = base64.b64encode(hit).decode() if hit else None
        facts = [outcome.status, outcome.number, outcome.candidates, outcome.note, record]
        self._note(key_of(entry), outcome.status, self._append([key_of(entry), *facts]))

    def outcome(self, entry: Entry) -> Outcome:
        self._file.seek(self._offsets[key_of(entry)])
        _, status, number, candidates, note, record = json.loads(self._file.readline())
        hit = decode_hit(base64.b64decode(record)) if record else None
        return Outcome(status, Number(*number) if number else None, hit, candidates, note)

    def _resume(self, scope: str) -> bool:
        self._file.seek(0)
        try:
            version, its_scope, began = json.loads(first := self._file.readline())
            if (version, its_scope) != (_VERSION, scope) or time.time() - began > KEPT_SECONDS:
                return False
        except (ValueError, TypeError):
            return False
        offset = len(first)
        for line in self._file:
            try:
                key, status, _, _, _, record = json.loads(line)
                if not line.endswith(b"\n") or (
                    record and not decode_hit(base64.b64decode(record))
                ):
                    break
            except (ValueError, TypeError):
                break
            self._note(key, status, offset)
            offset += len(line)
        self._file.truncate(offset)
        return first.endswith(b"\n")

    def _note(self, key: str, status: str, offset: int) -> None:
        self._offsets[key] = offset
        if status == "unknown":
            self._unsettled.add(key)
        else:
            self._unsettled.discard(key)

    def _append(self, values: list[object]) -> int:
        offset = self._file.seek(0, os.SEEK_END)
        self._file.write(json.dumps(values).encode() + b"\n")
        self._file.flush()
        return offset
