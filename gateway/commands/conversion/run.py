"""One conversion from start to finish."""

import contextlib
import os
import sys
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from typing import BinaryIO, TypeVar

from crosswalks import render
from crosswalks.errors import RecordError
from crosswalks.formats import collection
from crosswalks.formats.stream import NotMarc, Readable, Results, read_records
from crosswalks.options import Options, Output
from crosswalks.record import ENTRY, MARC21, Note, Record
from gateway.commands.conversion import files
from gateway.commands.conversion.report import ConversionReport, say

ALL_WRITTEN, SOME_FAILED, UNUSABLE = 0, 1, 2

_Result = TypeVar("_Result")
_Made = tuple[_Result, str, tuple[Note, ...]]
"""What is made of a record, its flavour, and the notes."""
_Make = Callable[[list[Record]], Sequence[_Made[_Result]]]

_BATCH_SIZE = 128 * 1024
"""Of the records taken together: some eighty ordinary ones."""


@dataclass(frozen=True)
class ConvertArguments:
    source: str
    destination: str
    report: str | None
    flavour: str
    charset: str
    output: Output
    options: Options
    quiet: bool = False
    also_read: tuple[str, ...] = ()
    """Other files that must not be overwritten."""


class _Refusal(Exception):
    """The job cannot be done, and nothing has been written."""


class _NothingGained(Exception):
    """Every record failed. An empty result is not worth an earlier one."""


def run(arguments: ConvertArguments) -> int:
    """Do the job, tell standard error how it went, and give the exit status."""
    try:
        files.check_streams(arguments.source, arguments.destination)
        with files.open_source(arguments.source) as source:
            _refuse_overwriting(arguments, source)
            with _progress(source, arguments) as watched:
                ledger = _convert(arguments, watched)
    except BrokenPipeError:
        # The reader has all it wants. Without this, Python complains as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return SOME_FAILED
    except OSError as error:
        say(f"{error.filename or 'cannot go on'}: {error.strerror or error}")
        return UNUSABLE
    except _Refusal as refusal:
        say(str(refusal))
        return UNUSABLE
    if not arguments.quiet:
        for line in ledger.summary():
            say(line)
    return SOME_FAILED if ledger.failed else ALL_WRITTEN


def _refuse_overwriting(arguments: ConvertArguments, source: BinaryIO) -> None:
    written = {"the output": files.named(arguments.destination)}
    if arguments.report is not None:
        written["the report"] = files.named(arguments.report)
        if files.is_same(*written.values()):
            raise _Refusal("the output and the report are the same file; name another")
    read: list[str | BinaryIO] = [source, *arguments.also_read]
    for role, file in written.items():
        if any(files.is_same(file, each) for each in read):
            raise _Refusal(f"{role} would overwrite the input; name another file")


@contextlib.contextmanager
def _progress(source: BinaryIO, arguments: ConvertArguments) -> Iterator[Readable]:
    """The source, with a bar that follows it if someone is watching and records are not shown."""
    shares_terminal = arguments.destination == files.STANDARD and sys.stdout.isatty()
    if arguments.quiet or shares_terminal or not sys.stderr.isatty():
        yield source
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        size = files.size_of(source)
        task = bar.add_task("Converting", total=size)
        yield bar.wrap_file(source, task_id=task) if size else source


def _convert(arguments: ConvertArguments, source: Readable) -> ConversionReport:
    results = read_records(source, arguments.flavour, arguments.charset)
    first = list(islice(results, 1))
    if first and isinstance(first[0], NotMarc):
        raise _Refusal(
            f"{'standard input' if arguments.source == '-' else arguments.source}: {first[0]}"
        )
    with contextlib.ExitStack() as stack:
        report = (
            None
            if arguments.report is None
            else stack.enter_context(files.replacing(arguments.report))
        )
        ledger = ConversionReport(report)
        with contextlib.suppress(_NothingGained), files.replacing(arguments.destination) as out:
            out.writelines(_document(arguments, chain(first, results), ledger))
            if 0 < ledger.read == ledger.failed and files.holds_data(arguments.destination):
                say(f"No record was written, so {arguments.destination} is as it was.")
                raise _NothingGained
    return ledger


def _document(
    arguments: ConvertArguments, results: Results, ledger: ConversionReport
) -> Iterator[bytes]:
    output, options = arguments.output, arguments.options
    if output.format != "ead":
        records = _each(results, ledger, lambda some: render.render_all(some, output, options))
        return collection.join(records, output.format)
    from crosswalks.schemas import ead

    def describe(record: Record) -> _Made[Record]:
        prepared = render.prepare_for_text(record, output, options)
        ead.check(prepared)
        return prepared, MARC21, prepared.notes

    pieces = map(
        str.encode, ead.nest(_each(results, ledger, lambda some: list(map(describe, some))))
    )
    return chain([collection.DECLARATION], pieces, [b"\n"])


def _each(results: Results, ledger: ConversionReport, make: _Make[_Result]) -> Iterator[_Result]:
    """What `make` gives for each record. A record that fails costs only itself."""
    for batch in _batches(results):
        outcomes = iter(_attempt([each for each in batch if isinstance(each, Record)], make))
        for record in batch:
            if isinstance(record, RecordError):
                ledger.refused(None, str(record))
            elif isinstance(outcome := next(outcomes), str):
                ledger.refused(record, outcome)
            else:
                result, flavour, notes = outcome
                ledger.written(record, flavour, notes)
                yield result


def _attempt(records: list[Record], make: _Make[_Result]) -> Sequence[_Made[_Result] | str]:
    """What is made of each record, or the reason why nothing is."""
    try:
        return make(records)
    except RecordError as error:
        cause = str(error)
    except Exception as error:
        cause = f"a fault in Tarjoman itself: {error!r}"
    if len(records) == 1:
        return [cause]
    return [_attempt([record], make)[0] for record in records]


def _batches(results: Results) -> Iterator[list[Record | RecordError]]:
    batch, size = [], 0
    for each in results:
        batch.append(each)
        size += _size(each)
        if size >= _BATCH_SIZE:
            yield batch
            batch, size = [], 0
    yield batch


def _size(result: Record | RecordError) -> int:
    if isinstance(result, RecordError):
        return _BATCH_SIZE  # so that it is reported at once
    if result.raw is not None:
        return len(result.raw)
    return sum([ENTRY + len(field[1]) for field in result.fields])
