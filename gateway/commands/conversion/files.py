"""Opening a conversion's files, so that a mistake or an interruption destroys no data.

Output goes to a temporary file beside the destination, which is renamed once it is complete. The
name `-` stands for standard input or output.
"""

import contextlib
import os
import signal
import stat
import sys
import threading
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import BinaryIO

STANDARD = "-"
_DESCRIPTORS = ("/dev/std", "/dev/fd/")


def check_streams(sources: Sequence[str], destination: str) -> None:
    """Raise OSError if a standard stream that is needed is closed.

    A closed standard error is sent to the null device, or print() would write among the records.
    """
    if sys.stderr is None:
        sys.stderr = open(os.devnull, "w")  # noqa: SIM115
    needs = ((sources, sys.stdin, "input"), ([destination], sys.stdout, "output"))
    for names, stream, role in needs:
        if STANDARD in names and stream is None:
            raise OSError(None, "it is closed", f"standard {role}")


def open_source(name: str) -> contextlib.AbstractContextManager[BinaryIO]:
    return contextlib.nullcontext(sys.stdin.buffer) if name == STANDARD else open(name, "rb")


def _status(file: str | BinaryIO) -> os.stat_result | None:
    """The status of a regular file; `None` for a pipe, a device, or what does not exist."""
    try:
        status = os.stat(file if isinstance(file, str) else file.fileno())
    except (OSError, ValueError):
        return None
    return status if stat.S_ISREG(status.st_mode) else None


def size_of(file: str | BinaryIO) -> int | None:
    """The size of a regular file; `None` for anything else."""
    status = _status(file)
    return status.st_size if status else None


def holds_data(name: str) -> bool:
    """Whether this names a regular file that is not empty."""
    status = None if name == STANDARD or name.startswith(_DESCRIPTORS) else _status(name)
    return bool(status and status.st_size)


def is_same(one: str | BinaryIO, other: str | BinaryIO) -> bool:
    """Whether both are one regular file, by any link or redirection, or would become one."""
    first, second = _status(one), _status(other)
    if first and second:
        return os.path.samestat(first, second)
    if isinstance(one, str) and isinstance(other, str) and not os.path.exists(one):
        return os.path.realpath(one) == os.path.realpath(other)
    return one is other


def named(destination: str) -> str | BinaryIO:
    """The destination as `is_same` takes it: its path, or standard output."""
    return sys.stdout.buffer if destination == STANDARD else destination


@contextlib.contextmanager
def replacing(name: str) -> Iterator[BinaryIO]:
    """A file that takes this name only once it is complete. Raises OSError.

    Pipes and devices are written directly.
    """
    if name == STANDARD:
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
        return
    if name.startswith(_DESCRIPTORS) or (os.path.exists(name) and not _status(name)):
        with open(name, "ab") as file:
            yield file
        return
    path = Path(os.path.realpath(name))
    if path.exists() and not os.access(path, os.W_OK):
        raise PermissionError(None, "Permission denied", name)
    partial = path.with_name(f".{path.name[:100]}.{os.getpid()}.part")
    try:
        with open(partial, "xb", opener=_open_private if path.exists() else None) as file:
            yield file
        if earlier := _status(str(path)):
            _copy_owner_and_mode(earlier, partial)
        partial.replace(path)
    except OSError as error:
        if error.filename == str(partial):
            error.filename = name
        raise
    finally:
        with contextlib.suppress(OSError):
            partial.unlink()


def _open_private(name: str, flags: int) -> int:
    return os.open(name, flags, 0o600)


def _copy_owner_and_mode(earlier: os.stat_result, path: Path) -> None:
    """Only root may set the owner, and others only a group of their own, so each is tried alone."""
    if sys.platform != "win32":
        for owner, group in ((-1, earlier.st_gid), (earlier.st_uid, -1)):
            with contextlib.suppress(OSError):
                os.chown(path, owner, group)
    path.chmod(stat.S_IMODE(earlier.st_mode))


def finish(file: BinaryIO) -> None:
    """Write out all that is buffered, so that a full disk shows before any file is replaced."""
    file.flush()
    if _status(file):
        os.close(os.dup(file.fileno()))  # a network file system reports its errors at a close


@contextlib.contextmanager
def exiting_on_signals() -> Iterator[None]:
    """Make SIGTERM and SIGHUP unwind the stack as SIGINT does, which removes unfinished files."""

    def leave(number: int, _: object) -> None:
        raise SystemExit(128 + number)

    names = ("SIGTERM", "SIGHUP") if threading.current_thread() is threading.main_thread() else ()
    numbers = [getattr(signal, name) for name in names if hasattr(signal, name)]
    # One that is ignored, as under nohup, stays ignored.
    numbers = [each for each in numbers if signal.getsignal(each) == signal.SIG_DFL]
    for number in numbers:
        signal.signal(number, leave)
    try:
        yield
    finally:
        for number in numbers:
            signal.signal(number, signal.SIG_DFL)
