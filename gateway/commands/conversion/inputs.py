"""The files that a conversion reads: those named, those in the folders named, or standard input."""

import contextlib
import os
import sys
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import BinaryIO, cast

from crosswalks.formats import folders
from crosswalks.formats.pieces import Pieces
from crosswalks.formats.stream import NotMarc, Readable, read_folder
from crosswalks.formats.stream_types import joined
from gateway.commands.conversion import files

Reader = Callable[[Readable], Pieces]


class Inputs:
    """Folders are listed at once, so that what the run itself writes there is not read."""

    def __init__(self, names: Sequence[str]) -> None:
        """Raises OSError if one is not there."""
        self._names = names
        self._folders = {
            name: folders.files_in(Path(name))
            for name in names
            if name != files.STANDARD and os.path.isdir(name)
        }
        for name in names:
            if name != files.STANDARD:
                os.stat(name)

    def __iter__(self) -> Iterator[str | BinaryIO]:
        """Each file, as `files.is_same` takes it."""
        for name in self._names:
            if name in self._folders:
                yield from map(str, self._folders[name])
            else:
                yield sys.stdin.buffer if name == files.STANDARD else name

    def may_be_slow(self) -> bool:
        """Whether one is a pipe or a device, which can keep its reader waiting."""
        return None in map(files.size_of, self)

    def read(self, reader: Reader) -> Pieces:
        """The results of them all. One that is not MARC is named. Raises OSError."""
        each = [(_shown(name), self._read_one(name, reader)) for name in self._names]
        if len(each) > 1:
            return joined(each)
        return (
            NotMarc(f"{name}: {result}") if isinstance(result, NotMarc) else result
            for name, results in each
            for result in results
        )

    def _read_one(self, name: str, reader: Reader) -> Pieces:
        if name not in self._folders:
            with files.open_source(name) as file:
                yield from reader(file)
        elif self._folders[name]:
            yield from read_folder(Path(name), self._folders[name], reader)
        else:
            yield NotMarc("the folder holds no files")

    @contextlib.contextmanager
    def progress(self, reader: Reader) -> Iterator[Reader]:
        """The reader, with a bar on standard error that shows how much has been read."""
        from rich.console import Console
        from rich.progress import Progress

        sizes = [files.size_of(each) for each in self]
        total = None if None in sizes else sum(filter(None, sizes))
        with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
            advance = partial(bar.advance, bar.add_task("Converting", total=total))
            yield lambda file: reader(_Counted(cast(BinaryIO, file), advance))


class _Counted:
    """A file that tells how many bytes each read gave."""

    def __init__(self, file: BinaryIO, count: Callable[[int], None]) -> None:
        self._file, self._count = file, count
        self.seek, self.seekable, self.tell = file.seek, file.seekable, file.tell

    def read(self, size: int = -1, /) -> bytes:
        data = self._file.read(size)
        self._count(len(data))
        return data


def _shown(name: str) -> str:
    return "standard input" if name == files.STANDARD else name
