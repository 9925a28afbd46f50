"""One run of `tarjoman lookup`: ask for what the journal lacks, then write the files from it."""

import contextlib
import hashlib
import os
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import chain, islice
from pathlib import Path

from crosswalks.errors import TarjomanError
from crosswalks.options import Output
from crosswalks.record import Record
from gateway.commands import output_file
from gateway.commands.common import fail
from gateway.commands.conversion import files
from gateway.commands.conversion.report import say
from gateway.commands.looking_up.asking import ask_for_all
from gateway.commands.looking_up.report import LookupReport
from gateway.databases.standalone import Standalone
from gateway.lookup import lists
from gateway.lookup.finding import Outcome
from gateway.lookup.journal import Journal, key_of
from gateway.lookup.lists import Entry
from gateway.lookup.numbers import Kind
from gateway.runtime import event_loop

_INTERRUPTED = 130
_SECONDS_BETWEEN_LINES = 5
_NOT_SHAPING = {"timeout", "connections", "rate", "proxy", "breaker_failures", "breaker_seconds"}
"""Settings that someone may change to get a stalled lookup through. They change no answer."""


def read_list(name: str, kind: Kind | None, column: str | None) -> list[Entry]:
    """Exits if the list cannot be read, or has no entry."""
    try:
        with files.open_source(name) as file:
            entries = lists.entries_of_file(file.read(lists.MOST_BYTES + 1), kind, column)
    except OSError as error:
        fail(f"cannot read {name}: {error.strerror}")
    except lists.ListError as error:
        fail(f"{name}: {error}")
    if not entries:
        fail(f"{name} has no ISBN, ISSN, LCCN or OCLC number in it")
    return entries


def run(
    source: Standalone, entries: list[Entry], output: Output, destination: str, report: str | None
) -> int:
    """Return the exit status."""
    # A batch has time, and one target's failure must not hide another's record.
    database = source.database.model_copy(update={"patience": None, "partial": "allow"})
    source = replace(source, database=database)
    is_file = destination != files.STANDARD and (
        os.path.isfile(destination) or not os.path.exists(destination)
    )
    path = Journal.path_for(Path(destination)) if is_file else None
    try:
        with (
            files.exiting_on_signals(),
            files.replacing(report) if report else contextlib.nullcontext() as report_file,
            path.open("a+b") if path else tempfile.TemporaryFile() as file,
        ):
            journal = Journal(file, _scope(source))
            _ask(source, entries, journal)
            accounts = LookupReport(report_file)
            is_written = _write(
                _records(source, entries, journal, output, accounts), output, destination
            )
    except KeyboardInterrupt:
        say("Interrupted." + " The same command goes on from here." * bool(path))
        return _INTERRUPTED
    except OSError as error:
        name = destination if path and error.filename == str(path) else error.filename
        fail(f"cannot write {name or destination}: {error.strerror}")
    except TarjomanError as error:
        fail(f"error: {error}", 1)
    for line in accounts.problems():
        say(line)
    say(accounts.summary())
    if not is_written:
        say(f"{destination} is as it was, because there is no record to write.")
    if path and accounts.counts["unknown"]:
        say("Run the same command again to ask only for those that are unknown.")
    elif path:
        path.unlink(missing_ok=True)
    return 1 if accounts.missing else 0


def _scope(source: Standalone) -> str:
    targets = [source.settings.targets[name] for name in source.database.targets]
    texts = [target.model_dump_json(exclude=_NOT_SHAPING) for target in targets]
    texts.append(source.database.model_dump_json(exclude={"deadline"}))
    return hashlib.sha256("".join(texts).encode()).hexdigest()


def _ask(source: Standalone, entries: list[Entry], journal: Journal) -> None:
    distinct = list({key_of(entry): entry for entry in entries}.values())
    waiting = [entry for entry in distinct if not journal.is_settled(entry)]
    say(f"The list has {len(entries):,} entries, from line {entries[0].line}.")
    if known := len(distinct) - len(waiting):
        say(f"Going on from an earlier run, which has the answers to {known:,}.")
    with _progress(len(distinct), known) as advance:

        def done(entry: Entry, outcome: Outcome) -> None:
            journal.add(entry, outcome)
            advance()

        event_loop.run(ask_for_all(source, waiting, done))


@contextlib.contextmanager
def _progress(total: int, done: int) -> Iterator[Callable[[], None]]:
    """A bar on a terminal, and elsewhere a line every few seconds."""
    if sys.stderr.isatty():
        from rich.console import Console
        from rich.progress import MofNCompleteColumn, Progress

        columns = *Progress.get_default_columns(), MofNCompleteColumn()
        with Progress(*columns, console=Console(stderr=True), transient=True) as bar:
            task = bar.add_task("Looking up", total=total, completed=done)
            yield lambda: bar.advance(task)
        return
    last = time.monotonic()

    def advance() -> None:
        nonlocal done, last
        done += 1
        if time.monotonic() - last >= _SECONDS_BETWEEN_LINES:
            last = time.monotonic()
            say(f"Looked up {done:,} of {total:,}.")

    yield advance


def _records(
    source: Standalone, entries: list[Entry], journal: Journal, output: Output, report: LookupReport
) -> Iterator[output_file.Made]:
    """Each record that was found and can be written. Every entry goes to the report."""
    for entry in entries:
        outcome, options, made = journal.outcome(entry), None, None
        if outcome.hit is not None and isinstance(record := outcome.hit.content, Record):
            options = source.options(outcome.hit)
            try:
                made = output_file.made(record, output, options)
            except TarjomanError as error:
                outcome = outcome._replace(status="not written", note=str(error))
        report.add(entry, outcome, options)
        if made is not None:
            yield made


def _write(records: Iterator[output_file.Made], output: Output, destination: str) -> bool:
    """An empty file does not replace one that has records."""
    first = list(islice(records, 1))
    if not first and files.holds_data(destination):
        return False
    with output_file.writing(destination) as file:
        file.writelines(output_file.document(chain(first, records), output))
    return True
