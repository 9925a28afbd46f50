"""Runs a server program on a loopback port that nothing else can take.

Asking the kernel for a free port and then closing the socket is a race: before the server binds
it, the port may go to another test's listener or outgoing connection. So the socket stays bound,
without listening, for as long as the server is needed. Linux then hands the port to nobody else,
refuses connections to it, and still lets a server that sets SO_REUSEADDR listen there. This also
keeps the port safe between `stop` and `start`.
"""

import contextlib
import os
import signal
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

Command = Sequence[str | Path]

ATTEMPTS = 3
_START_SECONDS = 120
_LOG_TAIL = 2000


class Server:
    """A program that listens on `port`, in a process group of its own, with its output in a log."""

    def __init__(self, command: Command, port: int, folder: Path) -> None:
        self.command, self.port, self.folder = command, port, folder
        self._log = folder / f"{port}.log"
        self._process: subprocess.Popen[bytes] | None = None

    @property
    def pid(self) -> int:
        if self._process is None:
            raise RuntimeError(f"{self.command[0]} is stopped")
        return self._process.pid

    def log(self) -> str:
        return self._log.read_text(errors="replace")

    def start(self) -> None:
        """Return once it listens. Raises `RuntimeError`, with its log, if it never does."""
        if self._process is not None:
            raise RuntimeError(f"{self.command[0]} is already started")
        for _ in range(ATTEMPTS):
            with self._log.open("ab") as log:
                process = self._process = subprocess.Popen(
                    self.command, cwd=self.folder, stdout=log, stderr=log, start_new_session=True
                )
            deadline = time.monotonic() + _START_SECONDS
            while process.poll() is None and time.monotonic() < deadline:
                if is_listening(self.port):
                    return
                time.sleep(0.01)
            status = process.poll()
            self._kill()
            if status is None:
                raise RuntimeError(self._report(f"did not listen within {_START_SECONDS} s"))
        raise RuntimeError(self._report(f"exited with {status} in each of {ATTEMPTS} attempts"))

    def stop(self) -> None:
        """Kill it and its children, which breaks their connections. The port stays reserved."""
        if self._process is not None and (status := self._process.poll()) is not None:
            print(self._report(f"had exited with {status}"), file=sys.stderr)
        self._kill()

    def restart(self) -> None:
        self.stop()
        self.start()

    def _kill(self) -> None:
        if self._process is not None:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(self._process.pid, signal.SIGKILL)
            self._process.wait()
            self._process = None

    def _report(self, event: str) -> str:
        command = " ".join(map(str, self.command))
        return f"`{command}` {event}. Its log ends:\n{self.log()[-_LOG_TAIL:]}"


def is_listening(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@contextlib.contextmanager
def reserved_port() -> Iterator[int]:
    with socket.socket() as holder:
        holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        holder.bind(("127.0.0.1", 0))
        port = holder.getsockname()[1]
        if sys.platform != "linux":  # elsewhere the holder would keep the server out too
            holder.close()
        yield port


@contextlib.contextmanager
def serving(command_for: Callable[[int], Command], folder: Path | None = None) -> Iterator[Server]:
    """Run the command that `command_for(port)` gives, in `folder`, until the block ends."""
    with tempfile.TemporaryDirectory() as scratch, reserved_port() as port:
        server = Server(command_for(port), port, folder or Path(scratch))
        try:
            server.start()
            yield server
        finally:
            server.stop()
