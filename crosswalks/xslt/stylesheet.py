"""A site's XSLT 1.0 stylesheet, run where it can do no harm.

A thread that is inside libxslt can be neither stopped nor limited in memory. So a stylesheet runs
in a few processes of its own (`worker.py`), which are started when first needed and then kept. One
that passes a limit ends, which fails the record that it had in hand and no other.

A stylesheet and its includes are read once. A process that is started later gets the same text, so
an edit takes effect when a new `Stylesheet` is made, and not by chance.
"""

import contextlib
import hashlib
import marshal
import os
import signal
import subprocess
import sys
import threading
import time
import weakref
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any

from crosswalks.errors import RecordError
from crosswalks.xslt import worker

SECONDS = 5.0
"""For one record."""
MEGABYTES = 128
"""For each process, on Linux. One that passes this is stopped before it holds twice as much."""
PROCESSES = 4
"""For each stylesheet."""

_SECONDS_TO_COMPILE = 30
_SECONDS_REMEMBERED = 60
_MOST_REMEMBERED = 256
_TIME_UP = 1 if sys.platform == "win32" else -signal.SIGALRM
"""The exit status of a worker whose time ran out."""


class StylesheetError(RecordError):
    """A stylesheet cannot be compiled, or fails on one record. The message names it and why."""


class _Ended(Exception):
    """The worker ended without answering."""

    def __init__(self, status: int) -> None:
        self.status = status


class _Process:
    def __init__(self) -> None:
        self._popen = subprocess.Popen(
            [sys.executable, "-I", worker.__file__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            start_new_session=True,  # Ctrl-C is for the gateway, which may still be draining
        )
        self.end = weakref.finalize(self, _end, self._popen)

    @property
    def is_alive(self) -> bool:
        return self._popen.poll() is None

    def ask(self, message: Any) -> tuple[bool, Any]:
        """Send a message and wait for the answer. Raises `_Ended`."""
        assert self._popen.stdin and self._popen.stdout
        try:
            self._popen.stdin.write(marshal.dumps(message))
            self._popen.stdin.flush()
            succeeded, value = marshal.load(self._popen.stdout)
        except (OSError, EOFError, ValueError, TypeError):
            with contextlib.suppress(subprocess.TimeoutExpired):
                self._popen.wait(1)
            self.end()
            raise _Ended(self._popen.returncode) from None
        return succeeded, value


def _end(popen: "subprocess.Popen[bytes]") -> None:
    """In a forked copy of its parent, `kill` finds that it has no such child and does nothing."""
    popen.kill()
    with contextlib.suppress(OSError, ValueError), popen:
        pass  # leaving the block closes the pipes and waits


class Stylesheet:
    """Safe to share among threads, and to use after a fork. Making one costs nothing."""

    def __init__(
        self, path: str | os.PathLike[str], seconds: float = SECONDS, megabytes: int = MEGABYTES
    ) -> None:
        self.path = os.path.abspath(path)
        self.is_text = False
        """Whether it has `<xsl:output method="text"/>`. Known once it is loaded."""
        self._seconds, self._megabytes = seconds, megabytes
        self._modules: dict[str, bytes] = {}
        self._stopped: dict[bytes, tuple[float, str]] = {}
        """By a record's digest: until when it is refused without another try, and why."""
        self._reset()

    def _reset(self) -> None:
        self._pid = os.getpid()
        self._lock = threading.Lock()
        self._idle: list[_Process] = []
        self._threads: ThreadPoolExecutor | None = None

    def load(self) -> None:
        """Read and compile it now, and leave no process running. Raises StylesheetError."""
        self._start().end()

    def transform(self, document: bytes) -> bytes:
        """Return one XML element with no declaration, or text, in UTF-8. This blocks.

        Raises StylesheetError.
        """
        digest = hashlib.sha256(document).digest()
        until, cause = self._stopped.get(digest, (0, ""))
        if time.monotonic() < until:
            raise self._error(cause)
        process = self._take()
        try:
            succeeded, value = process.ask(document)
        except _Ended as ended:
            cause = self._why_ended(ended.status, self._seconds)
            if len(self._stopped) >= _MOST_REMEMBERED:
                self._stopped.clear()
            self._stopped[digest] = time.monotonic() + _SECONDS_REMEMBERED, cause
            raise self._error(cause) from None
        with self._lock:
            self._idle.append(process)
        if not succeeded:
            raise self._error(value)
        return bytes(value)

    def submit(self, document: bytes) -> "Future[bytes]":
        """`transform` without blocking: `await asyncio.wrap_future(stylesheet.submit(xml))`.

        Callers are served in turn, so each should wait for one record before it submits the next.
        """
        self._after_fork()
        with self._lock:
            self._threads = self._threads or ThreadPoolExecutor(PROCESSES, "xslt")
            return self._threads.submit(self.transform, document)

    def close(self) -> None:
        """End the processes that are idle. The others end with this object, or with the program."""
        self._after_fork()
        with self._lock:
            idle, self._idle = self._idle, []
            threads, self._threads = self._threads, None
        if threads:
            threads.shutdown(wait=False)
        for process in idle:
            process.end()

    def __getstate__(self) -> dict[str, Any]:
        own = ("_idle", "_lock", "_threads", "_pid")
        return {name: value for name, value in vars(self).items() if name not in own}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._reset()

    def _after_fork(self) -> None:
        if self._pid != os.getpid():
            self._reset()

    def _take(self) -> _Process:
        self._after_fork()
        with self._lock:
            while self._idle:
                if (process := self._idle.pop()).is_alive:
                    return process
        return self._start()

    def _start(self) -> _Process:
        limits = _SECONDS_TO_COMPILE, self._seconds, self._megabytes
        try:
            process = _Process()
            succeeded, value = process.ask(
                ([*map(str, sys.path)], self.path, self._modules, *limits)
            )
        except OSError as error:
            raise self._error(f"no process could be started for it: {error.strerror}") from None
        except _Ended as ended:
            raise self._error(self._why_ended(ended.status, _SECONDS_TO_COMPILE)) from None
        if not succeeded:
            process.end()
            raise self._error(value)
        self._modules, self.is_text = value
        return process

    def _why_ended(self, status: int, seconds: float) -> str:
        if status == _TIME_UP:
            return f"it was stopped after {seconds:g} s"
        if status == worker.OUT_OF_MEMORY:
            return f"it needs more than {self._megabytes} MB of memory"
        return f"its process crashed (status {status}), perhaps for want of memory"

    def _error(self, cause: str) -> StylesheetError:
        return StylesheetError(f"stylesheet {os.path.basename(self.path)}: {cause}")
