"""What a process costs in CPU, memory and open files, read from /proc."""

import contextlib
import os
import subprocess
import time
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

_TICKS = os.sysconf("SC_CLK_TCK")


class Cost(NamedTuple):
    cpu: float
    seconds: float
    megabytes: float


def cpu_seconds(pid: int) -> float:
    """Used by a server and its descendants, living or waited for."""
    return sum(sum(map(int, _stat(member)[11:15])) for member in process_group(pid)) / _TICKS


def megabytes(pid: int, key: str = "VmRSS") -> float:
    lines = Path(f"/proc/{pid}/status").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith(key)) / 1024


def open_files(pid: int) -> int:
    return len(os.listdir(f"/proc/{pid}/fd"))


def cost(command: Sequence[str]) -> Cost:
    """Run a command to its end, and discard what it writes."""
    started = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    peak = 0.0
    # The kernel's own figure for the peak includes this process's size before the exec.
    while not (ended := os.wait4(process.pid, os.WNOHANG))[0]:
        with contextlib.suppress(OSError, StopIteration):
            peak = megabytes(process.pid, "VmHWM")
        time.sleep(0.005)
    _, status, usage = ended
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise RuntimeError(f"{' '.join(command)} exited with {process.returncode}")
    return Cost(usage.ru_utime + usage.ru_stime, time.perf_counter() - started, peak)


def _stat(pid: int) -> list[str]:
    """The fields after the command's name; zeros for a process that has just gone."""
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    except OSError:
        return ["0"] * 15


def process_group(leader: int) -> list[int]:
    """The rig gives each server a process group of its own."""
    everyone = [int(name) for name in os.listdir("/proc") if name.isdigit()]
    return [pid for pid in everyone if int(_stat(pid)[2]) == leader]
