"""Runs the soak: five targets, a gateway of two workers, searchers and harvesters.

One target is always sound, so every request must be answered. Three fail at random, and the last
is offered many times what it can serve.
"""

import argparse
import asyncio
import contextlib
import random
import tempfile
import time
from collections import Counter, defaultdict
from pathlib import Path

from adapters.target import Target
from benchmarks.bench import table, target, tarjoman
from benchmarks.costs import megabytes, open_files, process_group
from benchmarks.soak import clients
from benchmarks.soak.clients import TARGETS, Truth
from rig import records
from rig.processes import Server
from rig.relay import Mode, Relay

_RECORDS = 3000
_WORKERS = 2
_HARVESTERS = 6
_FAULTS: list[Mode] = ["slow", "hang", "die", "truncate", "garbage"]
_FAULT_SHARE = 0.3
_MOST_TOLD = 0.01


async def _soak(server: Server, truth: Truth, connections: int, seconds: int) -> bool:
    tally: Counter[str] = Counter()
    rows = []

    def files() -> int:
        return sum(map(open_files, process_group(server.pid)))

    def sample(moment: str) -> None:
        largest = max(map(megabytes, process_group(server.pid)))
        rows.append((moment, f"{tally.total():,}", f"{largest:.0f}", str(files())))

    await asyncio.sleep(2)  # for the second worker
    sample("Before")
    before, until = files(), time.monotonic() + seconds
    async with contextlib.AsyncExitStack() as stack:
        port, work = server.port, []
        for number in range(connections):
            ask = clients.z3950(port, stack) if number % 2 else clients.sru(port, number, stack)
            work.append(clients.search(ask, number, truth, until, tally))
        for number in range(connections, connections + _HARVESTERS):
            ask = clients.sru(port, number, stack, keep_alive=False)  # so pages change workers
            work.append(clients.harvest(ask, number, truth, until, tally, by_id=number % 3 == 0))
        running = asyncio.gather(*work)
        for part in range(1, 6):
            await asyncio.sleep(seconds / 5)
            sample(f"{seconds * part // 5} s")
        await running
    await asyncio.sleep(3)
    sample("Clients gone")
    table("The gateway", ("When", "Answers", "MB of the larger worker", "Open files"), rows)
    table("Answers", ("Verdict", "Count"), [(name, f"{n:,}") for name, n in tally.most_common()])
    pooled = _WORKERS * len(TARGETS) * Target("", "").connections
    told = sum(tally.pop(verdict, 0) for verdict in clients.TOLD_VERDICTS)
    is_sound = set(tally) <= clients.SOUND_VERDICTS and told <= _MOST_TOLD * tally.total()
    return is_sound and files() <= before + pooled


def _truth() -> Truth:
    found: Truth = defaultdict(lambda: defaultdict(set))
    for flavour, tag in records.TITLE_TAGS.items():
        for record in records.invented(flavour, _RECORDS):
            for word in record.first(tag, "a").split():
                found[word][flavour].add(record.identifier)
    return {word: found[word] for word in records.common_words()}


async def _fail_at_random(relay: Relay, seed: int) -> None:
    chance = random.Random(seed)
    while True:
        await asyncio.sleep(chance.uniform(1, 5))
        relay.mode = chance.choice(_FAULTS) if chance.random() < _FAULT_SHARE else "ok"


async def _run(folder: Path, connections: int, seconds: int) -> bool:
    async with contextlib.AsyncExitStack() as stack:
        text = f"[databases.books]\ntargets = {list(TARGETS)}\n"
        for seed, (name, (flavour, scheme)) in enumerate(TARGETS.items()):
            path = records.write(records.invented(flavour, _RECORDS), folder / f"{name}.mrc")
            port = stack.enter_context(target(flavour, path)).port
            text += f"[targets.{name}]\n"
            if name == "overloaded":
                port = stack.enter_context(Relay(port, "slow", delay=0.2)).port
                text += "timeout = 2\nconnections = 2\n"
            elif name != "steady":
                relay = stack.enter_context(Relay(port, delay=0.1))
                stack.callback(asyncio.create_task(_fail_at_random(relay, seed)).cancel)
                port = relay.port
                text += "timeout = 1\nbreaker_seconds = 0.5\n"
            text += f'url = "{scheme}://127.0.0.1:{port}/books"\n'
        server = stack.enter_context(tarjoman(text, folder, workers=_WORKERS))
        return await _soak(server, _truth(), connections, seconds)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.soak", description=__doc__)
    parser.add_argument("--seconds", type=int, default=300)
    parser.add_argument("--connections", type=int, default=500)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory(prefix="tarjoman-soak-") as folder:
        passed = asyncio.run(_run(Path(folder), arguments.connections, arguments.seconds))
    raise SystemExit(0 if passed else "The soak test failed.")


if __name__ == "__main__":
    main()
