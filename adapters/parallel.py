"""Runs a function over batches on several cores, and gives the results in the batches' order.

Each worker is a new interpreter that runs this file. It is not a fork, which is unsafe in a program
with threads, and it does not import the main script again, as `multiprocessing` does. It gets the
function once, and then one batch at a time, as pickles on its standard input. It ends when that
closes, so it does not outlive its parent however the parent ends.

Only a few batches are read ahead, so memory does not grow with the input.
"""

import contextlib
import gc
import math
import os
import pickle
import sys
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from itertools import chain, islice
from typing import IO, TYPE_CHECKING, Any, TypeVar

if TYPE_CHECKING:
    from concurrent.futures import Future

_Batch = TypeVar("_Batch")
_Result = TypeVar("_Result")

FEWEST_BATCHES = 16
"""Fewer are done before workers would have paid for their start."""
_BATCHES_AHEAD = 4
"""For each worker."""
_PIPE_BYTES = 512 * 1024
_LENGTH_BYTES = 8
_OBJECTS_BETWEEN_COLLECTIONS = 50_000
"""With Python's 700, collecting garbage takes 4% of a worker's time."""
_CPU_QUOTA = "/sys/fs/cgroup/cpu.max"


class WorkerDied(Exception):
    """A worker ended without answering, as when the system kills it for want of memory."""


def usable_cores() -> int:
    """The cores that this process may run on, within a container's quota."""
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
    with contextlib.suppress(OSError, ValueError), open(_CPU_QUOTA) as file:
        quota, period = map(int, file.read().split())
        return min(cores, math.ceil(quota / period))
    return cores


def map_in_order(
    function: Callable[[_Batch], _Result],
    batches: Iterable[_Batch],
    jobs: int,
    may_be_slow: bool = False,
) -> Generator[_Result, None, None]:
    """`map(function, batches)`, with up to `jobs` workers. Closing the generator ends them.

    This process does the work if the batches are few, or if no worker can be started. Where they
    `may_be_slow` to come, it does the first ones without waiting to learn how many there are.
    Raises `WorkerDied`, or whatever `map` would.
    """
    failure: list[Exception] = []
    rest = _until_failure(batches, failure)
    if jobs > 1:
        if may_be_slow:
            yield from map(function, islice(rest, FEWEST_BATCHES - 1))
        wanted = 1 if may_be_slow else FEWEST_BATCHES
        first = list(islice(rest, wanted))
        rest = chain(first, rest)
        with contextlib.ExitStack() as stack:
            if len(first) == wanted and (workers := _start(function, jobs, stack)):
                yield from _share_out(rest, workers)
    yield from map(function, rest)
    if failure:
        raise failure[0]


def _until_failure(batches: Iterable[_Batch], failure: list[Exception]) -> Iterator[_Batch]:
    """An error is kept for later, so that the batches before it still give their results."""
    try:
        yield from batches
    except Exception as error:
        failure.append(error)


class _Worker:
    def __init__(self) -> None:
        import subprocess

        self._process = subprocess.Popen(
            [sys.executable, "-P", __file__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            process_group=0,  # Ctrl-C is for the parent
        )
        assert self._process.stdin and self._process.stdout
        self._input, self._output = self._process.stdin, self._process.stdout
        if sys.platform == "linux":
            import fcntl

            for pipe in (self._input, self._output):  # A batch then passes in one write.
                with contextlib.suppress(OSError):
                    fcntl.fcntl(pipe, fcntl.F_SETPIPE_SZ, _PIPE_BYTES)

    def send(self, message: bytes) -> None:
        """If the worker has died, `receive` says so."""
        with contextlib.suppress(OSError):
            _write(self._input, message)

    def receive(self) -> bytes:
        """Raises `WorkerDied`."""
        try:
            return _read(self._output)
        except EOFError:
            status = self._process.wait()
            how = f"was killed by signal {-status}" if status < 0 else f"ended with status {status}"
            raise WorkerDied(f"a worker process {how}") from None

    def kill(self) -> None:
        self._process.kill()

    def close(self) -> None:
        self.kill()
        with contextlib.suppress(OSError), self._process:
            pass  # leaving the block closes the pipes and waits


def _start(function: object, count: int, stack: contextlib.ExitStack) -> list[_Worker]:
    """The workers that could be started, once each has loaded the function."""
    started, ready = [], []
    with contextlib.suppress(OSError):
        for _ in range(count if sys.executable else 0):
            started.append(worker := _Worker())
            stack.callback(worker.close)
    for worker in started:
        worker.send(pickle.dumps(sys.path))
        worker.send(pickle.dumps(function))
    for worker in started:
        with contextlib.suppress(WorkerDied):
            worker.receive()
            ready.append(worker)
    return ready


def _share_out(batches: Iterator[Any], workers: list[_Worker]) -> Iterator[Any]:
    """A thread waits on each worker, so whichever is free takes the next batch."""
    from concurrent.futures import ThreadPoolExecutor

    idle = deque(workers)

    def ask(message: bytes) -> bytes:
        worker = idle.pop()
        try:
            worker.send(message)
            return worker.receive()
        finally:
            idle.append(worker)

    pending: deque[Future[bytes]] = deque()
    threads = ThreadPoolExecutor(len(workers), "batches")
    try:
        for batch in batches:
            pending.append(threads.submit(ask, pickle.dumps(batch)))
            while pending and (pending[0].done() or len(pending) >= _BATCHES_AHEAD * len(workers)):
                yield _result(pending.popleft())
        yield from map(_result, pending)
    finally:
        for worker in workers:
            worker.kill()
        threads.shutdown(cancel_futures=True)


def _result(answer: "Future[bytes]") -> Any:
    result, error = pickle.loads(answer.result())
    if error is not None:
        raise error
    return result


def _write(pipe: IO[bytes], message: bytes) -> None:
    pipe.write(len(message).to_bytes(_LENGTH_BYTES) + message)
    pipe.flush()


def _read(pipe: IO[bytes]) -> bytes:
    """Raises EOFError."""
    length = int.from_bytes(pipe.read(_LENGTH_BYTES))
    message = pipe.read(length)
    if not message or len(message) < length:
        raise EOFError
    return message


def _end_with_parent() -> None:
    """Even in the middle of a long batch."""
    import select

    watch = select.poll()
    watch.register(sys.stdin, select.POLLHUP)
    watch.poll()
    os._exit(0)


def _work() -> None:
    """The life of a worker. It ends with the error that a closed pipe raises."""
    requests, answers = sys.stdin.buffer, sys.stdout.buffer
    sys.stdout = sys.stderr
    if sys.platform != "win32":
        threading.Thread(target=_end_with_parent, daemon=True).start()
    sys.path[:] = pickle.loads(_read(requests))
    function = pickle.loads(_read(requests))
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    _write(answers, b"ready")
    while True:
        batch = pickle.loads(_read(requests))
        try:
            answer = pickle.dumps((function(batch), None))
        except Exception as error:
            answer = pickle.dumps((None, error))
        _write(answers, answer)


if __name__ == "__main__":
    _work()
