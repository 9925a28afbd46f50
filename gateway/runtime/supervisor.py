"""The supervisor of `serve --workers N`: it forks the workers, replaces them, and stops them.

It runs no event loop and no thread, so forking is safe. It keeps the listening sockets, so the
connections that come while a worker is being replaced wait instead of being refused.

It waits on two pipes: one carries the numbers of the signals that it receives, the other a byte
from each worker that has started or reloaded. Nothing is written to a third pipe, whose closing
tells the workers that the supervisor has died. A worker whose heartbeat stops is killed and
replaced.
"""

import contextlib
import mmap
import os
import select
import shutil
import signal
import sys
import time
import traceback
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from prometheus_client import multiprocess

from gateway import config
from gateway.access.client_rate_limit import RateTable
from gateway.config import ConfigError
from gateway.network import sockets
from gateway.observability import logs
from gateway.runtime import event_loop, signals, systemd
from gateway.runtime.greeting import greet
from gateway.runtime.server import Server
from gateway.settings import Settings

_SIGNALS = (*signals.STOP_SIGNALS, signal.SIGHUP, signal.SIGCHLD)
_READY, _RELOADED, _RELOAD_FAILED = b"+", b"=", b"!"
_STABLE_AFTER_SECONDS = 5
_LONGEST_BACKOFF_SECONDS = 10
_EXTRA_DRAIN_SECONDS = 5


@dataclass
class _WorkerSlot:
    """One worker's sockets and state. The slot outlives the worker, and passes to the next."""

    bound: sockets.Sockets
    pid: int | None = None
    started: float = 0
    backoff: float = 0
    """Seconds to wait before a restart. It doubles while workers die soon after starting."""
    restart_at: float = 0
    heartbeat: mmap.mmap = field(default_factory=lambda: mmap.mmap(-1, 1))
    """A shared byte that the worker's event loop sets, and the supervisor clears."""
    silent_seconds: float = 0

    def beat(self) -> None:
        self.heartbeat[0] = 1


class Supervisor:
    def __init__(self, path: Path, settings: Settings, count: int, metrics_folder: str) -> None:
        self._path = path
        self._settings = settings
        self._pending_settings: Settings | None = None
        """What the last reload read. New workers get it once a running one has applied it."""
        self._reload_succeeded = True
        self._failed_reloads = 0
        """How many workers have refused the pending settings."""
        self._metrics_folder = metrics_folder
        self._slots = [_WorkerSlot(each) for each in sockets.bind(settings.server, count)]
        self._rates = RateTable()
        self._log = logs.Log(threaded=False)
        self._supervisor_pipe = os.pipe()
        self._signal_pipe = os.pipe()
        self._message_pipe = os.pipe()
        self._has_started = self._stopping = False

    def run(self) -> int:
        """Supervise until a signal says to stop, and return the exit status."""
        os.set_blocking(self._signal_pipe[1], False)
        signal.set_wakeup_fd(self._signal_pipe[1])
        for number in _SIGNALS:
            signal.signal(number, lambda *_: None)
        signal.pthread_sigmask(signal.SIG_SETMASK, [])
        try:
            return self._supervise()
        finally:
            self._stop_workers()

    def _supervise(self) -> int:
        # The first worker starts alone. It indexes the file catalogues for the rest, and
        # if it cannot start, the others are not tried.
        first, *others = self._slots
        self._fork(first)
        if not self._await_ready([first]):
            return 0 if self._stopping else 2
        self._has_started = True
        for slot in others:
            self._fork(slot)
        self._await_ready(others)
        self._log.event("started", workers=len(self._slots), **first.bound.describe())
        greet(self._settings, first.bound)
        systemd.notify("READY=1")
        while not self._stopping:
            began = time.monotonic()
            any_missing = any(slot.pid is None for slot in self._slots)
            self._wait(0.1 if any_missing else signals.HEARTBEAT_SECONDS)
            # A longer wait means that the machine was paused. That does not count as silence.
            self._kill_hung(min(time.monotonic() - began, signals.HEARTBEAT_SECONDS))
            systemd.ping_watchdog()
            for slot in self._slots:
                if slot.pid is None and time.monotonic() >= slot.restart_at and not self._stopping:
                    self._fork(slot)
        return 0

    def _kill_hung(self, seconds: float) -> None:
        """Kill each worker that has had no heartbeat for `server.hung_seconds`.

        The kernel would go on giving it new connections. `seconds` is the time since the last call.
        """
        for slot in self._slots:
            slot.silent_seconds = (
                0 if slot.heartbeat[0] or not slot.pid else slot.silent_seconds + seconds
            )
            slot.heartbeat[0] = 0
            if slot.pid and slot.silent_seconds > self._settings.server.hung_seconds:
                self._log.event("worker_hung", "error", worker=slot.pid)
                os.kill(slot.pid, signal.SIGKILL)
                slot.silent_seconds = 0

    def _await_ready(self, slots: list[_WorkerSlot]) -> bool:
        """Wait for these workers to start. Return false if one dies or a stop signal comes."""
        waiting = len(slots)
        while waiting > 0 and not self._stopping and all(slot.pid for slot in slots):
            waiting -= self._wait(None)
        return waiting <= 0

    def _wait(self, seconds: float | None) -> int:
        """Wait for signals and messages, handle them, and return how many workers became ready."""
        readable = select.select([self._signal_pipe[0], self._message_pipe[0]], [], [], seconds)[0]
        numbers = os.read(self._signal_pipe[0], 256) if self._signal_pipe[0] in readable else b""
        self._stopping |= any(number in numbers for number in signals.STOP_SIGNALS)
        self._reap()
        messages = os.read(self._message_pipe[0], 256) if self._message_pipe[0] in readable else b""
        if _RELOADED in messages and self._pending_settings is not None:
            self._settings, self._pending_settings = self._pending_settings, None
            self._reload_succeeded = True
        elif _RELOAD_FAILED in messages:
            self._failed_reloads += messages.count(_RELOAD_FAILED)
            if self._failed_reloads >= len(self._slots):
                self._pending_settings = None
        if signal.SIGHUP in numbers and not self._stopping:
            self._reload()
        return messages.count(_READY)

    def _reload(self) -> None:
        """Read the configuration and pass SIGHUP on. The workers read it too, and log any error."""
        self._pending_settings, self._reload_succeeded = None, False
        self._failed_reloads = 0
        with contextlib.suppress(Exception):
            self._pending_settings = config.load(self._path)
        self._signal_workers(signal.SIGHUP)

    def _reap(self) -> None:
        """Collect the workers that have exited, and schedule their restarts."""
        for slot in self._slots:
            pid, status = os.waitpid(slot.pid, os.WNOHANG) if slot.pid else (0, 0)
            if not pid:
                continue
            multiprocess.mark_process_dead(pid)  # type: ignore[no-untyped-call]
            now = time.monotonic()
            slot.pid = None
            if now - slot.started > _STABLE_AFTER_SECONDS + slot.backoff:
                slot.backoff = 0
            slot.restart_at = now + slot.backoff
            slot.backoff = min(max(2 * slot.backoff, 0.1), _LONGEST_BACKOFF_SECONDS)
            if not self._stopping:
                code = os.waitstatus_to_exitcode(status)
                self._log.event("worker_died", "error", worker=pid, status=code)

    def _signal_workers(self, number: int) -> None:
        for slot in self._slots:
            if slot.pid:
                os.kill(slot.pid, number)

    def _stop_workers(self) -> None:
        self._stopping = True
        systemd.notify("STOPPING=1")
        for slot in self._slots:
            slot.bound.close()
        self._signal_workers(signal.SIGTERM)
        deadline = time.monotonic() + self._settings.server.drain_seconds + _EXTRA_DRAIN_SECONDS
        while any(slot.pid for slot in self._slots):
            if time.monotonic() > deadline:
                self._signal_workers(signal.SIGKILL)
            self._wait(0.1)
        self._log.event("stopped")

    def _fork(self, slot: _WorkerSlot) -> None:
        """Start a worker. Signals are blocked until it has handlers of its own."""
        signal.pthread_sigmask(signal.SIG_BLOCK, _SIGNALS)
        slot.started = time.monotonic()
        try:
            slot.pid = os.fork()
        except OSError as error:
            slot.restart_at = slot.started + 1
            self._log.event("fork_failed", "error", message=error.strerror)
        if slot.pid == 0:
            status = 1
            try:
                status = self._run_worker(slot)
            finally:
                os._exit(status)
        if slot.pid and self._pending_settings is not None:
            os.kill(slot.pid, signal.SIGHUP)
        signal.pthread_sigmask(signal.SIG_UNBLOCK, _SIGNALS)

    def _run_worker(self, slot: _WorkerSlot) -> int:
        """Serve, in the forked process, and return its exit status."""
        supervisor = os.getppid()
        self._close_inherited(slot)
        log = logs.Log()
        logs.capture(log)
        try:
            server = Server(
                self._settings,
                bound=slot.bound,
                log=log,
                rates=self._rates,
                workers=len(self._slots),
                shared_folder=Path(self._metrics_folder),
                joins=self._has_started,
            )
            server.gateway.metrics.reloaded(self._reload_succeeded)
            ready = partial(self._send_message, _READY)

            def reloaded(is_applied: bool) -> None:
                self._send_message(_RELOADED if is_applied else _RELOAD_FAILED)

            pipe = self._supervisor_pipe[0]
            event_loop.run(signals.serve(server, self._path, ready, reloaded, pipe, slot.beat))
        except ConfigError as error:
            print(error, file=sys.stderr, flush=True)
            return 2
        except Exception:
            log.event("crashed", "error", traceback=traceback.format_exc())
            return 1
        finally:
            log.close()
            if os.getppid() != supervisor:
                shutil.rmtree(self._metrics_folder, ignore_errors=True)
        return 0

    def _close_inherited(self, slot: _WorkerSlot) -> None:
        """In a new worker, drop the supervisor's signal handling and other workers' sockets."""
        signal.set_wakeup_fd(-1)
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
        for descriptor in (*self._signal_pipe, self._message_pipe[0], self._supervisor_pipe[1]):
            os.close(descriptor)
        for other in self._slots:
            if other is not slot:
                other.bound.close()

    def _send_message(self, message: bytes) -> None:
        with contextlib.suppress(OSError):
            os.write(self._message_pipe[1], message)
