"""The supervisor of `serve --workers N`: it forks the workers, replaces them, and stops them.

It runs no event loop and no thread, so forking is safe. It keeps the listening sockets, so the
connections that come while a worker is being replaced wait instead of being refused.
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
from gateway.runtime.server import Server
from gateway.settings import Settings

_SIGNALS = (*signals.STOP_SIGNALS, signal.SIGHUP, signal.SIGCHLD)
_READY, _RELOADED = b"+", b"="
_SHORT_LIFE_SECONDS = 5
_LONGEST_PAUSE_SECONDS = 10
_EXTRA_DRAIN_SECONDS = 5


@dataclass
class _WorkerSlot:
    """Where one worker works."""

    bound: sockets.Sockets
    pid: int | None = None
    started: float = 0
    pause: float = 0
    """Before the next start. It doubles while workers die young."""
    due: float = 0
    heartbeat: mmap.mmap = field(default_factory=lambda: mmap.mmap(-1, 1))
    """A shared byte that the worker's event loop sets, and the supervisor clears."""
    silent: float = 0

    def beat(self) -> None:
        self.heartbeat[0] = 1


class Supervisor:
    def __init__(self, path: Path, settings: Settings, count: int, metrics_folder: str) -> None:
        self._path = path
        self._settings = settings
        self._proposed: Settings | None = None
        """What a reload read. New workers start with it once an old one has made it work."""
        self._reload_taken = True
        self._metrics_folder = metrics_folder
        self._places = [_WorkerSlot(each) for each in sockets.bind(settings.server, count)]
        self._rates = RateTable()
        self._log = logs.Log(threaded=False)
        self._lifeline = os.pipe()
        self._signals = os.pipe()
        self._news = os.pipe()
        self._stopping = False

    def run(self) -> int:
        """Supervise until told to stop, and give the exit status."""
        os.set_blocking(self._signals[1], False)
        signal.set_wakeup_fd(self._signals[1])
        for number in _SIGNALS:
            signal.signal(number, lambda *_: None)
        signal.pthread_sigmask(signal.SIG_SETMASK, [])
        try:
            return self._supervise()
        finally:
            self._stop_workers()

    def _supervise(self) -> int:
        # The first worker starts alone. It builds each `index_file` for the rest, and
        # if it cannot start, nor could they.
        first, *others = self._places
        self._fork(first)
        if not self._await_ready([first]):
            return 0 if self._stopping else 2
        for place in others:
            self._fork(place)
        self._await_ready(others)
        self._log.event("started", workers=len(self._places), **first.bound.describe())
        systemd.systemd("READY=1")
        while not self._stopping:
            began = time.monotonic()
            vacancy = any(place.pid is None for place in self._places)
            self._wait(0.1 if vacancy else signals.PULSE_SECONDS)
            # A longer wait means that the whole machine stood still, which is no worker's fault.
            self._end_hung(min(time.monotonic() - began, signals.PULSE_SECONDS))
            systemd.alive()
            for place in self._places:
                if place.pid is None and time.monotonic() >= place.due and not self._stopping:
                    self._fork(place)
        return 0

    def _end_hung(self, seconds: float) -> None:
        """The system goes on giving a hung worker its share of the new connections."""
        for place in self._places:
            place.silent = 0 if place.heartbeat[0] or not place.pid else place.silent + seconds
            place.heartbeat[0] = 0
            if place.pid and place.silent > self._settings.server.hung_seconds:
                self._log.event("worker_hung", "error", worker=place.pid)
                os.kill(place.pid, signal.SIGKILL)
                place.silent = 0

    def _await_ready(self, places: list[_WorkerSlot]) -> bool:
        waiting = len(places)
        while waiting > 0 and not self._stopping and all(place.pid for place in places):
            waiting -= self._wait(None)
        return waiting <= 0

    def _wait(self, seconds: float | None) -> int:
        """Deal with the signals that come, and say how many workers became ready."""
        readable = select.select([self._signals[0], self._news[0]], [], [], seconds)[0]
        numbers = os.read(self._signals[0], 256) if self._signals[0] in readable else b""
        self._stopping |= any(number in numbers for number in signals.STOP_SIGNALS)
        self._reap()
        news = os.read(self._news[0], 256) if self._news[0] in readable else b""
        if _RELOADED in news and self._proposed is not None:
            self._settings, self._proposed = self._proposed, None
            self._reload_taken = True
        if signal.SIGHUP in numbers and not self._stopping:
            self._reload()
        return news.count(_READY)

    def _reload(self) -> None:
        """The workers read the file too, and report any fault in it."""
        self._proposed, self._reload_taken = None, False
        with contextlib.suppress(Exception):
            self._proposed = config.load(self._path)
        self._signal_workers(signal.SIGHUP)

    def _reap(self) -> None:
        for place in self._places:
            pid, status = os.waitpid(place.pid, os.WNOHANG) if place.pid else (0, 0)
            if not pid:
                continue
            multiprocess.mark_process_dead(pid)  # type: ignore[no-untyped-call]
            now = time.monotonic()
            place.pid = None
            if now - place.started > _SHORT_LIFE_SECONDS + place.pause:
                place.pause = 0
            place.due = now + place.pause
            place.pause = min(max(2 * place.pause, 0.1), _LONGEST_PAUSE_SECONDS)
            if not self._stopping:
                code = os.waitstatus_to_exitcode(status)
                self._log.event("worker_died", "error", worker=pid, status=code)

    def _signal_workers(self, number: int) -> None:
        for place in self._places:
            if place.pid:
                os.kill(place.pid, number)

    def _stop_workers(self) -> None:
        self._stopping = True
        systemd.systemd("STOPPING=1")
        for place in self._places:
            place.bound.close()
        self._signal_workers(signal.SIGTERM)
        deadline = time.monotonic() + self._settings.server.drain_seconds + _EXTRA_DRAIN_SECONDS
        while any(place.pid for place in self._places):
            if time.monotonic() > deadline:
                self._signal_workers(signal.SIGKILL)
            self._wait(0.1)
        self._log.event("stopped")

    def _fork(self, place: _WorkerSlot) -> None:
        """Signals are held back until the worker has handlers of its own."""
        signal.pthread_sigmask(signal.SIG_BLOCK, _SIGNALS)
        place.started = time.monotonic()
        try:
            place.pid = os.fork()
        except OSError as error:
            place.due = place.started + 1
            self._log.event("fork_failed", "error", message=error.strerror)
        if place.pid == 0:
            status = 1
            try:
                status = self._work(place)
            finally:
                os._exit(status)
        if place.pid and self._proposed is not None:
            os.kill(place.pid, signal.SIGHUP)
        signal.pthread_sigmask(signal.SIG_UNBLOCK, _SIGNALS)

    def _work(self, place: _WorkerSlot) -> int:
        """The life of a worker."""
        supervisor = os.getppid()
        self._leave_supervisor(place)
        log = logs.Log()
        logs.capture(log)
        try:
            server = Server(
                self._settings,
                bound=place.bound,
                log=log,
                rates=self._rates,
                workers=len(self._places),
            )
            server.gateway.metrics.reloaded(self._reload_taken)
            ready, reloaded = partial(self._tell, _READY), partial(self._tell, _RELOADED)
            lifeline = self._lifeline[0]
            event_loop.run(signals.serve(server, self._path, ready, reloaded, lifeline, place.beat))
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

    def _leave_supervisor(self, place: _WorkerSlot) -> None:
        signal.set_wakeup_fd(-1)
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
        for descriptor in (*self._signals, self._news[0], self._lifeline[1]):
            os.close(descriptor)
        for other in self._places:
            if other is not place:
                other.bound.close()

    def _tell(self, news: bytes) -> None:
        with contextlib.suppress(OSError):
            os.write(self._news[1], news)
