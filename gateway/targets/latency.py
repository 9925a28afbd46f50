"""How long a target usually takes, in a way that one client's costly queries cannot skew.

Each recent client has a running mean and deviation of its own, as TCP keeps for round trips
(RFC 6298). The target's are those of the median client.
"""

from typing import NamedTuple

_NEWEST_WEIGHT = 0.2
_MOST_CLIENTS = 16


class Estimate(NamedTuple):
    mean: float = 0
    deviation: float = 0

    @property
    def ample(self) -> float:
        """Seconds that are enough for nearly every answer."""
        return 1.1 * self.mean + 2 * self.deviation


class Latency:
    def __init__(self) -> None:
        self._clients: dict[str, Estimate] = {}

    def record(self, client: str, seconds: float) -> None:
        mean, deviation = self._clients.pop(client, None) or (seconds, 0.0)
        self._clients[client] = Estimate(
            mean + (seconds - mean) * _NEWEST_WEIGHT,
            deviation + (abs(seconds - mean) - deviation) * _NEWEST_WEIGHT,
        )
        if len(self._clients) > _MOST_CLIENTS:
            del self._clients[next(iter(self._clients))]

    def usual(self) -> Estimate:
        """Zero until the first answer."""
        ranked = sorted(self._clients.values())
        return ranked[(len(ranked) - 1) // 2] if ranked else Estimate()
