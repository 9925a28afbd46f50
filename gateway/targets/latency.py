"""How long a target usually takes, in a way that one client's costly queries cannot skew.

Each recent client has a running mean and deviation of its own, as TCP keeps for round trips
(RFC 6298). The target's are those of the median client, widened by how much the clients differ.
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
        self._usual: Estimate | None = Estimate()

    def record(self, client: str, seconds: float) -> None:
        self._usual = None
        mean, deviation = self._clients.pop(client, Estimate(seconds))
        self._clients[client] = Estimate(
            mean + (seconds - mean) * _NEWEST_WEIGHT,
            deviation + (abs(seconds - mean) - deviation) * _NEWEST_WEIGHT,
        )
        if len(self._clients) > _MOST_CLIENTS:
            del self._clients[next(iter(self._clients))]

    def usual(self) -> Estimate:
        """Zero until the first answer."""
        if self._usual is None:
            ranked = sorted(self._clients.values())
            last = len(ranked) - 1
            median, upper_quartile = ranked[last // 2], ranked[last * 3 // 4]
            spread = upper_quartile.mean - median.mean
            self._usual = Estimate(median.mean, max(median.deviation, spread))
        return self._usual
