"""The log: one JSON object a line, on standard error, written by a thread of its own.

A reader that stalls must not stall the gateway, so lines wait in a bounded queue and are
dropped, and counted, when it is full. A request's line is put together by hand, which takes
a third of the time that `json.dumps` does.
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
from json.encoder import encode_basestring

from adapters.catalog import TargetReport
from adapters.service import Exchange
from crosswalks.query import cql
from crosswalks.query.tree import Query, Term

MOST_WAITING_LINES = 8192
LONGEST_TEXT = 400

_BATCH_SECONDS = 0.05
_WHOLE_WRITE = getattr(select, "PIPE_BUF", 512)
"""A pipe keeps a write of this size in one piece, so workers' lines do not mix."""
_MISLEADING = re.compile("[\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
"""What JSON lets through, though it can end a line, drive a terminal or reorder the rest."""


def _escape(line: str) -> str:
    if line.isprintable():
        return line
    return _MISLEADING.sub(lambda match: f"\\u{ord(match[0]):04x}", line)


def _text(text: str) -> str:
    return encode_basestring(text if len(text) <= LONGEST_TEXT else text[:LONGEST_TEXT] + "…")


def _query_text(query: object) -> str:
    return cql.write(query) if isinstance(query, Query | Term) else str(query)


def _target(report: TargetReport) -> str:
    text = f'{{"name":{encode_basestring(report.name)},"status":"{report.status}"'
    if report.hits is not None:
        text += f',"hits":{report.hits}'
    if report.ms is not None:
        text += f',"ms":{report.ms}'
    return f'{text},"message":{_text(report.message)}}}' if report.message else text + "}"


class Log:
    def __init__(self, descriptor: int = 2, threaded: bool = True) -> None:
        """A process that forks can have no thread: it writes when there is room, or not at all."""
        self.dropped = 0
        self._threaded = threaded
        self._descriptor = descriptor
        self._lines: deque[str] = deque()
        self._waiting = threading.Event()
        self._closed = threading.Event()
        self._starting = threading.Lock()
        self._thread: threading.Thread | None = None
        self._id_prefix = os.urandom(4).hex()
        self._ids = itertools.count(1)
        self._second = (0, "")

    def event(self, event: str, level: str = "info", **fields: object) -> None:
        """Log something other than a request. Any thread may."""
        entry = {"time": self._now(), "level": level, "event": event, "pid": os.getpid(), **fields}
        self._put(json.dumps(entry, ensure_ascii=False, separators=(",", ":"), default=str))

    def request(self, exchange: Exchange, outcome: str, seconds: float) -> None:
        caller = exchange.caller
        line = (
            f'{{"time":"{self._now()}","level":"info","event":"request",'
            f'"id":"{self._id_prefix}-{next(self._ids)}","protocol":"{exchange.protocol}",'
            f'"operation":"{exchange.operation}","address":{_text(caller.address)},'
            f'"outcome":"{outcome}","ms":{seconds * 1000:.1f},"records":{exchange.records}'
        )
        if caller.client:
            line += f',"client":{_text(caller.client)}'
        if exchange.database:
            line += f',"database":{_text(exchange.database)}'
        if exchange.query is not None:
            line += f',"query":{_text(_query_text(exchange.query))}'
        if exchange.hits is not None:
            line += f',"hits":{exchange.hits}'
        if exchange.reports:
            line += f',"targets":[{",".join(map(_target, exchange.reports))}]'
        if exchange.error is not None:
            line += f',"error":{_text(str(exchange.error))}'
        self._put(line + "}")

    def close(self, seconds: float = 2) -> None:
        """Write what is waiting, unless the reader holds it up."""
        self._closed.set()
        self._waiting.set()
        if self._thread is not None:
            self._thread.join(seconds)

    def _now(self) -> str:
        now = time.time()
        second, text = self._second
        if int(now) != second:
            text = time.strftime("%Y-%m-%dT%H:%M:%S", time.gmtime(now))
            self._second = (int(now), text)
        return f"{text}.{int(now % 1 * 1000):03}Z"

    def _put(self, line: str) -> None:
        if len(self._lines) >= MOST_WAITING_LINES:
            self.dropped += 1
            return
        self._lines.append(line)
        if not self._threaded:
            if select.select([], [self._descriptor], [], 0)[1]:
                self._flush()
            return
        if not self._waiting.is_set():
            self._waiting.set()
        if self._thread is None and self._starting.acquire(blocking=False):
            self._thread = threading.Thread(target=self._run, name="log", daemon=True)
            self._thread.start()

    def _run(self) -> None:
        while self._lines or not self._closed.is_set():
            if not self._closed.is_set():
                self._waiting.wait()
            self._closed.wait(_BATCH_SECONDS)
            if not self._lines:  # while lines keep coming, it need not be woken for each batch
                self._waiting.clear()
            self._flush()

    def _flush(self) -> None:
        batch = b""
        while self._lines:
            line = _escape(self._lines.popleft()).encode() + b"\n"
            if len(batch) + len(line) > _WHOLE_WRITE:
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
