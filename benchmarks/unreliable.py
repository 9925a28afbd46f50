"""A relay to a loopback port that fails in a different way every few seconds."""

import asyncio
import contextlib
import random
from collections.abc import AsyncIterator

MOODS = ("well",) * 12 + ("slow", "silent", "closes", "cuts", "babbles")


class _Relay:
    def __init__(self, upstream: int) -> None:
        self.upstream = upstream
        self.mood = "well"

    async def serve(self, reader: asyncio.StreamReader, client: asyncio.StreamWriter) -> None:
        with contextlib.closing(client), contextlib.suppress(OSError, asyncio.CancelledError):
            answers, target = await asyncio.open_connection("127.0.0.1", self.upstream)
            with contextlib.closing(target):
                answering = asyncio.create_task(self._answer(answers, client))
                try:
                    while (data := await reader.read(65536)) and self.mood != "closes":
                        target.write(data)
                finally:
                    answering.cancel()

    async def _answer(self, answers: asyncio.StreamReader, client: asyncio.StreamWriter) -> None:
        with contextlib.closing(client), contextlib.suppress(OSError):
            while data := await answers.read(65536):
                if self.mood == "slow":
                    await asyncio.sleep(0.1)
                elif self.mood == "silent":
                    await asyncio.Event().wait()
                elif self.mood != "well":
                    client.write(data[: len(data) // 2] if self.mood == "cuts" else b"out of order")
                    return
                client.write(data)

    async def change(self, chance: random.Random) -> None:
        while True:
            await asyncio.sleep(chance.uniform(1, 5))
            self.mood = chance.choice(MOODS)


@contextlib.asynccontextmanager
async def unreliable(upstream: int, seed: int) -> AsyncIterator[int]:
    """Yield the relay's port."""
    relay = _Relay(upstream)
    server = await asyncio.start_server(relay.serve, "127.0.0.1", 0)
    changing = asyncio.create_task(relay.change(random.Random(seed)))
    try:
        yield server.sockets[0].getsockname()[1]
    finally:
        changing.cancel()
        server.close()
