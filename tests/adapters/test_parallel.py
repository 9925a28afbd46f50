import contextlib
import itertools
import operator
import os
import signal
import subprocess
import sys
import time
from functools import partial
from pathlib import Path

import pytest

from adapters.parallel import FEWEST_BATCHES, WorkerDied, map_in_order

MANY = 3 * FEWEST_BATCHES


def processes(count, **options):
    """The process that does each of this many batches."""
    return map_in_order(operator.call, [os.getpid] * count, 2, **options)


def is_running(pid):
    with contextlib.suppress(OSError):
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    return False


def test_results_keep_their_order_when_the_first_is_the_slowest():
    calls = [partial(time.sleep, 0.1), *[partial(abs, number) for number in range(MANY)]]
    assert list(map_in_order(operator.call, calls, 3)) == [None, *range(MANY)]


def test_only_many_batches_start_workers_and_those_end_with_the_work():
    assert set(processes(FEWEST_BATCHES - 1)) == {os.getpid()}
    workers = set(processes(FEWEST_BATCHES))
    assert os.getpid() not in workers
    assert not any(map(is_running, workers))


def test_a_slow_source_is_not_waited_for():
    found = list(processes(MANY, may_be_slow=True))
    assert (len(found), found.count(os.getpid())) == (MANY, FEWEST_BATCHES - 1)


def test_it_reads_only_a_little_ahead():
    source = itertools.count()
    with contextlib.closing(map_in_order(abs, source, 2)) as results:
        assert list(itertools.islice(results, 100)) == list(range(100))
    assert next(source) <= 110


@pytest.mark.parametrize("count", [3, MANY])
def test_an_error_of_the_source_comes_after_the_results_before_it(count):
    found = []
    with pytest.raises(ValueError, match="'x'"):
        found.extend(map_in_order(abs, map(int, [*range(count), "x"]), 2))
    assert found == list(range(count))


def test_an_error_of_the_function_is_raised_in_its_place():
    found = []
    with pytest.raises(ValueError, match="'x'"):
        found.extend(map_in_order(int, [*range(MANY), "x", 1], 2))
    assert found == list(range(MANY))


def test_a_dead_worker_is_an_error():
    calls = [os.getpid] * MANY + [partial(signal.raise_signal, signal.SIGKILL)]
    with pytest.raises(WorkerDied, match="killed by signal 9"):
        list(map_in_order(operator.call, calls, 2))


@pytest.mark.parametrize("program", ["/no/such/python", "/bin/false", ""])
def test_the_work_is_done_where_no_worker_starts(monkeypatch, program):
    monkeypatch.setattr(sys, "executable", program)
    assert list(processes(MANY)) == [os.getpid()] * MANY


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
def test_a_busy_worker_ends_when_a_script_without_a_main_guard_is_killed(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import functools, operator, os, time\n"
        "from adapters.parallel import map_in_order\n"
        "calls = [os.getpid] + [functools.partial(time.sleep, 100)] * 50\n"
        "for pid in map_in_order(operator.call, calls, 2):\n"
        "    print(pid, flush=True)\n"
    )
    environment = os.environ | {"PYTHONPATH": str(Path(__file__).parents[2])}
    with subprocess.Popen([sys.executable, script], stdout=subprocess.PIPE, env=environment) as run:
        worker = int(run.stdout.readline())
        run.kill()
    deadline = time.monotonic() + 30
    while is_running(worker) and time.monotonic() < deadline:
        time.sleep(0.02)
    assert not is_running(worker)
