"""Starting servers, and reading what they cost from /proc."""

import contextlib
import os
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from http.client import HTTPConnection
from pathlib import Path
from typing import NamedTuple

TARJOMAN = (sys.executable, "-m", "gateway")
_TICKS = os.sysconf("SC_CLK_TCK")


class Server(NamedTuple):
    pid: int
    port: int

    def cpu(self) -> float:
        """Seconds used by the process and its descendants, living or waited for."""
        return sum(sum(map(int, _stat(pid)[11:15])) for pid in _family(self.pid)) / _TICKS

    def megabytes(self, key: str = "VmRSS") -> float:
        lines = Path(f"/proc/{self.pid}/status").read_text().splitlines()
        return next(int(line.split()[1]) for line in lines if line.startswith(key)) / 1024

    def descriptors(self) -> int:
        return len(os.listdir(f"/proc/{self.pid}/fd"))


class Cost(NamedTuple):
    cpu: float
    seconds: float
    megabytes: float


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as taken:
        return int(taken.getsockname()[1])


@contextlib.contextmanager
def serving(command: Sequence[str], port: int, folder: Path) -> Iterator[Server]:
    """Run a server until the block ends. Its output goes to a file, as a real log would."""
    log = folder / f"{port}.log"
    with log.open("wb") as output:
        process = subprocess.Popen(
            command, cwd=folder, stdout=output, stderr=output, start_new_session=True
        )
    try:
        deadline = time.monotonic() + 300
        while not _listens(port):
            if process.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError(f"{command[0]} did not start: {log.read_text()[-2000:]}")
            time.sleep(0.01)
        yield Server(process.pid, port)
    finally:
        if (status := process.poll()) is not None:
            print(f"{command[0]} ended with {status}: {log.read_text()[-2000:]}", file=sys.stderr)
        with contextlib.suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()


@contextlib.contextmanager
def tarjoman(settings: str, folder: Path) -> Iterator[Server]:
    """Its port opens before its files are indexed, so wait for an answer too."""
    port = free_port()
    config = folder / f"{port}.toml"
    config.write_text(f'[server]\nlisten = "127.0.0.1:{port}"\n{settings}')
    with serving([*TARJOMAN, "serve", "--config", str(config)], port, folder) as server:
        with contextlib.closing(HTTPConnection("127.0.0.1", port, timeout=600)) as connection:
            connection.request("GET", "/readyz")
            connection.getresponse().read()
        yield server


def cost(command: Sequence[str]) -> Cost:
    """Run a command to its end, and discard what it writes."""
    started = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    peak = 0.0
    # The kernel's own figure for the peak includes this process's size before the exec.
    while not (ended := os.wait4(process.pid, os.WNOHANG))[0]:
        with contextlib.suppress(OSError, StopIteration):
            peak = Server(process.pid, 0).megabytes("VmHWM")
        time.sleep(0.005)
    _, status, usage = ended
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise RuntimeError(f"{' '.join(command)} exited with {process.returncode}")
    return Cost(usage.ru_utime + usage.ru_stime, time.perf_counter() - started, peak)


def _listens(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def _stat(pid: int) -> list[str]:
    """The fields after the command's name; zeros for a process that has just gone."""
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    except OSError:
        return ["0"] * 15


def _family(root: int) -> list[int]:
    """`serving` gives each server a process group of its own."""
    everyone = [int(name) for name in os.listdir("/proc") if name.isdigit()]
    return [pid for pid in everyone if int(_stat(pid)[2]) == root]
