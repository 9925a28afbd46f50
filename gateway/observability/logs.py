"""The log: one JSON object a line, on standard error, written by a thread of its own.

A reader that stalls must not stall the gateway, so entries wait in a bounded queue and are dropped,
and counted, when it is full. The thread encodes them, and writes them in batches that are small
enough for a pipe to keep whole, so the lines of several workers do not mix. Clients' text is cut
short and escaped: it cannot end a line or control a terminal.
"""

import itertools
import json
import logging
import os
import re
import select
import threading
import time
from collections import deque
from datetime import UTC, datetime

from adapters.catalog import TargetReport
from adapters.service import Exchange
from crosswalks.query import cql
from crosswalks.query.tree import Query, Term

Entry = dict[str, object]

MOST_WAITING_LINES = 8192
LONGEST_TEXT = 400

_BATCH_SECONDS = 0.05
_ENCODER = json.JSONEncoder(ensure_ascii=False, separators=(",", ":"), default=str)
_ATOMIC_WRITE_BYTES = getattr(select, "PIPE_BUF", 512)
"""A pipe keeps a write of up to this size in one piece."""
_UNSAFE_CHARACTERS = re.compile("[\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
"""JSON leaves these unescaped, but they can end a line, control a terminal or reorder text."""


def _json_line(created: float, entry: Entry) -> bytes:
    moment = datetime.fromtimestamp(created, UTC).isoformat(timespec="milliseconds")
    line = _ENCODER.encode({"time": moment.replace("+00:00", "Z"), **entry})
    line = _UNSAFE_CHARACTERS.sub(lambda match: f"\\u{ord(match[0]):04x}", line)
    return line.encode() + b"\n"


def _truncate(text: str) -> str:
    return text if len(text) <= LONGEST_TEXT else text[:LONGEST_TEXT] + "…"


def _query_text(query: object) -> str:
    return cql.write(query) if isinstance(query, Query | Term) else str(query)


def _target_entry(report: TargetReport) -> Entry:
    entry: Entry = {"name": report.name, "status": report.status}
    if report.hits is not None:
        entry["hits"] = report.hits
    if report.ms is not None:
        entry["ms"] = report.ms
    if report.message:
        entry["message"] = _truncate(report.message)
    return entry


class Log:
    def __init__(self, descriptor: int = 2, threaded: bool = True) -> None:
        """Log to a file descriptor.

        A process that forks must have no thread. With `threaded=False` lines are written by the
        caller, and only when the descriptor has room for them.
        """
        self.dropped = 0
        self._threaded = threaded
        self._descriptor = descriptor
        self._entries: deque[tuple[float, Entry]] = deque()
        self._has_entries = threading.Event()
        self._closed = threading.Event()
        self._starting = threading.Lock()
        self._thread: threading.Thread | None = None
        self._id_prefix = os.urandom(4).hex()
        self._ids = itertools.count(1)

    def event(self, event: str, level: str = "info", **fields: object) -> None:
        """Log something other than a request. Safe to call from any thread."""
        self._enqueue({"level": level, "event": event, "pid": os.getpid(), **fields})

    def request(self, exchange: Exchange, outcome: str, seconds: float) -> None:
        """Log a finished request. Keys that do not apply to it are left out."""
        caller = exchange.caller
        entry: Entry = {
            "level": "info",
            "event": "request",
            "id": f"{self._id_prefix}-{next(self._ids)}",
            "protocol": exchange.protocol,
            "operation": exchange.operation,
            "address": _truncate(caller.address),
            "outcome": outcome,
            "ms": round(seconds * 1000.0, 1),
            "records": exchange.records,
        }
        if exchange.surrogates:
            entry["surrogates"] = exchange.surrogates
        if caller.client:
            entry["client"] = _truncate(caller.client)
        if exchange.database:
            entry["database"] = _truncate(exchange.database)
        if exchange.query is not None:
            entry["query"] = _truncate(_query_text(exchange.query))
        if exchange.hits is not None:
            entry["hits"] = exchange.hits
        if exchange.reports:
            entry["targets"] = [_target_entry(report) for report in exchange.reports]
        if exchange.error is not None:
            entry["error"] = _truncate(str(exchange.error))
        self._enqueue(entry)

    def close(self, seconds: float = 2) -> None:
        """Write the queued lines, waiting at most `seconds` for a slow reader."""
        self._closed.set()
        self._has_entries.set()
        if self._thread is not None:
            self._thread.join(seconds)

    def _enqueue(self, entry: Entry) -> None:
        if len(self._entries) >= MOST_WAITING_LINES:
            self.dropped += 1
            return
        self._entries.append((time.time(), entry))
        if not self._threaded:
            if select.select([], [self._descriptor], [], 0)[1]:
                self._flush()
            return
        if not self._has_entries.is_set():
            self._has_entries.set()
        if self._thread is None and self._starting.acquire(blocking=False):
            self._thread = threading.Thread(target=self._run, name="log", daemon=True)
            self._thread.start()

    def _run(self) -> None:
        """The writing thread: wait for a line, let a batch gather, and write it."""
        while self._entries or not self._closed.is_set():
            if not self._closed.is_set():
                self._has_entries.wait()
            self._closed.wait(_BATCH_SECONDS)
            self._has_entries.clear()
            self._flush()

    def _flush(self) -> None:
        batch = b""
        while self._entries:
            line = _json_line(*self._entries.popleft())
            if len(batch) + len(line) > _ATOMIC_WRITE_BYTES:
                self._write(batch)
                batch = b""
            batch += line
        self._write(batch)

    def _write(self, data: bytes) -> None:
        while data:
            try:
                data = data[os.write(self._descriptor, data) :]
            except BlockingIOError:
                time.sleep(_BATCH_SECONDS)
            except OSError:
                self.dropped += data.count(b"\n")
                return


class _Handler(logging.Handler):
    """Turns each record of the `logging` module into a `message` event."""

    def __init__(self, log: Log) -> None:
        super().__init__()
        self._log = log

    def emit(self, record: logging.LogRecord) -> None:
        fields = {"logger": record.name, "message": record.getMessage()[:4000]}
        if record.exc_info:
            fields["traceback"] = logging.Formatter().formatException(record.exc_info)[-4000:]
        self._log.event("message", record.levelname.lower(), **fields)


def capture(log: Log) -> None:
    """Send whatever uses `logging` or `warnings` to this log."""
    logging.basicConfig(handlers=[_Handler(log)], level=logging.WARNING, force=True)
    for package in ("gateway", "adapters", "tarjoman"):
        logging.getLogger(package).setLevel(logging.INFO)
    logging.captureWarnings(True)
