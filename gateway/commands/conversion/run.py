"""One run of `tarjoman convert`, from opening the files to the exit status.

Records stream from the reader to the output in batches, so memory stays constant. This process
reads and writes them in order, and for a large file others convert them. A record that fails is
reported and left out.
"""

import contextlib
import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager
from dataclasses import dataclass
from functools import partial
from itertools import chain, islice
from typing import BinaryIO

from adapters import parallel
from crosswalks.formats.pieces import Pieces, in_batches
from crosswalks.formats.stream import NotMarc, read_pieces
from crosswalks.formats.stream_types import Transform
from crosswalks.options import Options, Output
from gateway.commands import output_file
from gateway.commands.conversion import files
from gateway.commands.conversion.batch import Converted, Converter
from gateway.commands.conversion.inputs import Inputs, Reader
from gateway.commands.conversion.report import ConversionReport, say

ALL_WRITTEN, SOME_FAILED, UNUSABLE = 0, 1, 2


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
    jobs: int = 1
    also_read: tuple[str, ...] = ()
    """Other files that must not be overwritten."""


class _Refusal(Exception):
    """The conversion cannot be done, and nothing has been written."""


class _KeepEarlierOutput(Exception):
    """Leaves an existing output file as it was."""


def run(arguments: ConvertArguments) -> int:
    """Convert, print the failures and a summary on standard error, and return the exit status."""
    try:
        files.check_streams(arguments.sources, arguments.destination)
        inputs = Inputs(arguments.sources)
        _refuse_overwriting(arguments, inputs)
        with files.exiting_on_signals(), _reader(arguments, inputs) as reader:
            report, kept_because = _convert(arguments, inputs.read(reader), inputs.may_be_slow())
    except BrokenPipeError:
        # The pipe was closed, as by `head`. Without this, Python complains as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return SOME_FAILED
    except OSError as error:
        say(f"{error.filename or 'cannot go on'}: {error.strerror or error}")
        return UNUSABLE
    except parallel.WorkerDied as error:
        say(f"cannot go on: {error}")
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
        read_pieces,
        flavour=arguments.flavour,
        charset=arguments.charset,
        transform=arguments.transform,
    )
    shares_terminal = arguments.destination == files.STANDARD and sys.stdout.isatty()
    if arguments.quiet or shares_terminal or not sys.stderr.isatty():
        return contextlib.nullcontext(reader)
    return inputs.progress(reader)


def _convert(
    arguments: ConvertArguments, pieces: Pieces, may_be_slow: bool
) -> tuple[ConversionReport, str]:
    """Return the report, and the reason if an earlier output was left in place."""
    first = list(islice(pieces, 1))
    if first and isinstance(first[0], NotMarc):
        raise _Refusal(str(first[0]))
    with contextlib.ExitStack() as stack:
        report_file = None
        if arguments.report is not None:
            report_file = stack.enter_context(files.replacing(arguments.report))
        report = ConversionReport(report_file)
        converter = Converter(arguments.output, arguments.options, report_file is not None)
        batches = in_batches(chain(first, pieces))
        converted = parallel.map_in_order(converter.convert, batches, arguments.jobs, may_be_slow)
        with (
            contextlib.closing(converted),
            contextlib.suppress(_KeepEarlierOutput),
            output_file.writing(arguments.destination) as out,
        ):
            out.writelines(output_file.document(_reported(converted, report), arguments.output))
            if report_file is not None:
                files.finish(report_file)
            if kept_because := _reason_to_keep(arguments.destination, report):
                raise _KeepEarlierOutput
    return report, kept_because


def _reason_to_keep(destination: str, report: ConversionReport) -> str:
    """Why an earlier output must not be replaced; empty if it may be, or there is none."""
    if not files.holds_data(destination):
        return ""
    if not report.read:
        return "the input holds no record"
    if report.read == report.failed:
        return "no record could be written"
    if report.is_cut:
        return "the input is cut short; name a new file to get the records that came"
    return ""


def _reported(batches: Iterable[Converted], report: ConversionReport) -> Iterator[output_file.Made]:
    for made, outcomes in batches:
        report.add(outcomes)
        yield from made
