"""One conversion from start to finish."""

import contextlib
import os
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from typing import Any, BinaryIO

from crosswalks import render
from crosswalks.errors import RecordError
from crosswalks.formats import collection
from crosswalks.formats.stream import NotMarc, Readable, Results, read_records
from crosswalks.options import Options, Output
from crosswalks.record import ENTRY, MARC21, Note, Record
from gateway.conversion import files
from gateway.conversion.ledger import Ledger, say

ALL_WRITTEN, SOME_FAILED, UNUSABLE = 0, 1, 2

_BATCH_SIZE = 64 * 1024
"""Of the records taken together: some forty ordinary ones."""


@dataclass(frozen=True)
class Job:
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


def run(job: Job) -> int:
    """Do the job, tell standard error how it went, and give the exit status."""
    try:
        files.check_streams(job.source, job.destination)
        with files.open_source(job.source) as source:
            _refuse_overwriting(job, source)
            with _progress(source, job) as watched:
                ledger = _convert(job, watched)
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
    if not job.quiet:
        for line in ledger.summary():
            say(line)
    return SOME_FAILED if ledger.failed else ALL_WRITTEN


def _refuse_overwriting(job: Job, source: BinaryIO) -> None:
    written = {"the output": files.named(job.destination)}
    if job.report is not None:
        written["the report"] = files.named(job.report)
        if files.is_same(*written.values()):
            raise _Refusal("the output and the report are the same file; name another")
    read: list[str | BinaryIO] = [source, *job.also_read]
    for role, file in written.items():
        if any(files.is_same(file, each) for each in read):
            raise _Refusal(f"{role} would overwrite the input; name another file")


@contextlib.contextmanager
def _progress(source: BinaryIO, job: Job) -> Iterator[Readable]:
    """The source, with a bar that follows it if someone is watching and records are not shown."""
    shares_terminal = job.destination == files.STANDARD and sys.stdout.isatty()
    if job.quiet or shares_terminal or not sys.stderr.isatty():
        yield source
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        size = files.size_of(source)
        task = bar.add_task("Converting", total=size)
        yield bar.wrap_file(source, task_id=task) if size else source


def _convert(job: Job, source: Readable) -> Ledger:
    results = read_records(source, job.flavour, job.charset)
    first = list(islice(results, 1))
    if first and isinstance(first[0], NotMarc):
        raise _Refusal(f"{'standard input' if job.source == '-' else job.source}: {first[0]}")
    with contextlib.ExitStack() as stack:
        report = None if job.report is None else stack.enter_context(files.replacing(job.report))
        ledger = Ledger(report)
        with contextlib.suppress(_NothingGained), files.replacing(job.destination) as out:
            out.writelines(_document(job, chain(first, results), ledger))
            if 0 < ledger.read == ledger.failed and files.holds_data(job.destination):
                say(f"No record was written, so {job.destination} is as it was.")
                raise _NothingGained
    return ledger


def _document(job: Job, results: Results, ledger: Ledger) -> Iterator[bytes]:
    output, options = job.output, job.options
    if output.format != "ead":
        records = _each(results, ledger, render.stages(output, options))
        return collection.join(records, output.format)
    from crosswalks.schemas import ead

    def describe(record: Record) -> tuple[Record, str, tuple[Note, ...]]:
        prepared = render.prepare_for_text(record, output, options)
        ead.check(prepared)
        return prepared, MARC21, prepared.notes

    pieces = map(str.encode, ead.nest(_each(results, ledger, [describe])))
    return chain([collection.DECLARATION], pieces, [b"\n"])


def _each(results: Results, ledger: Ledger, stages: Sequence[render.Stage]) -> Iterator[Any]:
    """What the stages make of each record. A record that fails costs only itself.

    The last stage gives its product, the flavour and the notes. A few records go through each
    stage together, which keeps its code in the processor's caches and saves a tenth of the time.
    """
    for batch in _batches(results):
        outcomes: list[Any] = batch
        for stage in stages:
            outcomes = [_attempt(stage, each) for each in outcomes]
        for record, outcome in zip(batch, outcomes, strict=True):
            if isinstance(record, RecordError):
                ledger.refused(None, str(record))
            elif isinstance(outcome, RecordError):
                ledger.refused(record, str(outcome))
            else:
                product, flavour, notes = outcome
                ledger.written(record, flavour, notes)
                yield product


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


def _attempt(stage: render.Stage, given: object) -> object:
    if isinstance(given, RecordError):
        return given
    try:
        return stage(given)
    except RecordError as error:
        return error
    except Exception as error:
        return RecordError(f"a fault in Tarjoman itself: {error!r}")
