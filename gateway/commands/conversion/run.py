"""One run of `tarjoman convert`, from opening the files to the exit status.

Records stream from the reader to the output in batches, so memory stays constant. A record that
fails is reported and left out, and the rest are written in their order.
"""

import contextlib
import os
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from functools import partial
from itertools import chain, islice
from typing import BinaryIO, TypeVar

from crosswalks import render
from crosswalks.errors import RecordError
from crosswalks.formats.stream import CutShort, NotMarc, PassedOver, Results, read_records
from crosswalks.formats.stream_types import Transform
from crosswalks.options import Options, Output
from crosswalks.record import ENTRY, MARC21, Note, Record
from gateway.commands import output_file
from gateway.commands.conversion import files
from gateway.commands.conversion.inputs import Inputs, Reader
from gateway.commands.conversion.report import ConversionReport, say

ALL_WRITTEN, SOME_FAILED, UNUSABLE = 0, 1, 2

_Result = TypeVar("_Result")
_Made = tuple[_Result, str, tuple[Note, ...]]
"""What is made of a record, its flavour, and the notes."""
_Make = Callable[[list[Record]], Sequence[_Made[_Result]]]

_BATCH_BYTES = 128 * 1024
"""The size of the records converted together: about eighty ordinary ones."""


@dataclass(frozen=True)
class ConvertArguments:
    """The command's arguments, checked and combined with the configuration."""

    sources: tuple[str, ...]
    destination: str
    report: str | None
    flavour: str
    charset: str
    output: Output
    options: Options
    transform: Transform | None = None
    quiet: bool = False
    also_read: tuple[str, ...] = ()
    """Other files that must not be overwritten."""


class _Refusal(Exception):
    """The conversion cannot be done, and nothing has been written."""


class _KeepEarlierOutput(Exception):
    """Leaves an existing output file as it was."""


class _Reading:
    """The results of reading, and whether the last one so far says that the input is cut short."""

    def __init__(self, results: Results) -> None:
        self._results = results
        self.is_cut = False

    def __iter__(self) -> Results:
        for result in self._results:
            if isinstance(result, PassedOver):
                say(f"passed over {result}")
                continue
            self.is_cut = isinstance(result, CutShort)
            yield result


def run(arguments: ConvertArguments) -> int:
    """Convert, print the failures and a summary on standard error, and return the exit status."""
    try:
        files.check_streams(arguments.sources, arguments.destination)
        inputs = Inputs(arguments.sources)
        _refuse_overwriting(arguments, inputs)
        with files.exiting_on_signals(), _reader(arguments, inputs) as reader:
            report, kept_because = _convert(arguments, inputs.read(reader))
    except BrokenPipeError:
        # The pipe was closed, as by `head`. Without this, Python complains as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return SOME_FAILED
    except OSError as error:
        say(f"{error.filename or 'cannot go on'}: {error.strerror or error}")
        return UNUSABLE
    except _Refusal as refusal:
        say(str(refusal))
        return UNUSABLE
    if kept_because:
        say(f"{arguments.destination} is as it was, because {kept_because}.")
        return SOME_FAILED
    if not arguments.quiet:
        for line in report.summary():
            say(line)
    for line in report.warnings():
        say(line)
    return SOME_FAILED if report.failed else ALL_WRITTEN


def _refuse_overwriting(arguments: ConvertArguments, inputs: Inputs) -> None:
    """Raise _Refusal if a file to be written is also read, or is written twice."""
    written = {"the output": files.named(arguments.destination)}
    if arguments.report is not None:
        written["the report"] = files.named(arguments.report)
        if files.is_same(*written.values()):
            raise _Refusal("the output and the report are the same file; name another")
    read: list[str | BinaryIO] = [*inputs, *arguments.also_read]
    for role, file in written.items():
        if any(files.is_same(file, each) for each in read):
            raise _Refusal(f"{role} would overwrite the input; name another file")


def _reader(arguments: ConvertArguments, inputs: Inputs) -> AbstractContextManager[Reader]:
    """With a progress bar, if standard error is a terminal that shows no records."""
    reader = partial(
        read_records,
        flavour=arguments.flavour,
        charset=arguments.charset,
        transform=arguments.transform,
    )
    shares_terminal = arguments.destination == files.STANDARD and sys.stdout.isatty()
    if arguments.quiet or shares_terminal or not sys.stderr.isatty():
        return contextlib.nullcontext(reader)
    return inputs.progress(reader)


def _convert(arguments: ConvertArguments, results: Results) -> tuple[ConversionReport, str]:
    """Return the report, and the reason if an earlier output was left in place."""
    first = list(islice(results, 1))
    if first and isinstance(first[0], NotMarc):
        raise _Refusal(str(first[0]))
    with contextlib.ExitStack() as stack:
        report_file = None
        if arguments.report is not None:
            report_file = stack.enter_context(files.replacing(arguments.report))
        report = ConversionReport(report_file)
        reading = _Reading(chain(first, results))
        with (
            contextlib.suppress(_KeepEarlierOutput),
            output_file.writing(arguments.destination) as out,
        ):
            out.writelines(_document(arguments, iter(reading), report))
            if report_file is not None:
                files.finish(report_file)
            if kept_because := _reason_to_keep(arguments.destination, report, reading.is_cut):
                raise _KeepEarlierOutput
    return report, kept_because


def _reason_to_keep(destination: str, report: ConversionReport, is_cut: bool) -> str:
    """Why an earlier output must not be replaced; empty if it may be, or there is none."""
    if not files.holds_data(destination):
        return ""
    if not report.read:
        return "the input holds no record"
    if report.read == report.failed:
        return "no record could be written"
    return "the input is cut short; name a new file to get the records that came" if is_cut else ""


def _document(
    arguments: ConvertArguments, results: Results, report: ConversionReport
) -> Iterator[bytes]:
    """The output file, in pieces. EAD nests all the records in one finding aid."""
    output, options = arguments.output, arguments.options
    if output.format != "ead":
        # A stylesheet is too slow to run twice, as it would be on a batch with one bad record.
        size = 0 if output.stylesheet else _BATCH_BYTES
        records = _make_all(
            results, report, lambda batch: render.render_all(batch, output, options), size
        )
        return output_file.document(records, output)
    from crosswalks.schemas import ead

    def describe(record: Record) -> _Made[Record]:
        prepared = render.prepare_for_text(record, output, options)
        ead.check(prepared)
        return prepared, MARC21, prepared.notes

    described = _make_all(results, report, lambda batch: list(map(describe, batch)))
    return output_file.document(described, output)


def _make_all(
    results: Results, report: ConversionReport, make: _Make[_Result], size: int = _BATCH_BYTES
) -> Iterator[_Result]:
    """What `make` gives for each record that succeeds. Every outcome goes to the report."""
    for batch in _batches(results, size):
        outcomes = iter(_make_batch([each for each in batch if isinstance(each, Record)], make))
        for record in batch:
            if isinstance(record, RecordError):
                report.refused(None, str(record))
            elif isinstance(outcome := next(outcomes), str):
                report.refused(record, outcome)
            else:
                result, flavour, notes = outcome
                report.written(record, flavour, notes)
                yield result


def _make_batch(records: list[Record], make: _Make[_Result]) -> Sequence[_Made[_Result] | str]:
    """What is made of each record, or the reason why nothing is.

    A batch that fails is done again one record at a time. Unless a bad record explains the
    failure, it is a fault of the batch path, and standard error is told.
    """
    if len(records) == 1:
        return [_make_one(records[0], make)]
    try:
        return make(records)
    except Exception as error:
        outcomes = [_make_one(record, make) for record in records]
        if not (isinstance(error, RecordError) and str(error) in outcomes):
            say(
                f"warning: a batch of {len(records)} records failed, and was converted one record"
                f" at a time: {error!r}"
            )
        return outcomes


def _make_one(record: Record, make: _Make[_Result]) -> _Made[_Result] | str:
    try:
        return make([record])[0]
    except RecordError as error:
        return str(error)
    except Exception as error:
        return f"a fault in Tarjoman itself: {error!r}"


def _batches(results: Results, most_bytes: int) -> Iterator[list[Record | RecordError]]:
    batch, size = [], 0
    for each in results:
        batch.append(each)
        size += _size(each)
        if size >= most_bytes:
            yield batch
            batch, size = [], 0
    yield batch


def _size(result: Record | RecordError) -> int:
    if isinstance(result, RecordError):
        return _BATCH_BYTES  # so that it is reported at once
    if result.raw is not None:
        return len(result.raw)
    return sum(ENTRY + len(field.text) for field in result.fields)
