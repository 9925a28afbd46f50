"""Spacing the requests to one target."""

from time import monotonic


class Rate:
    """Gives out turns an equal time apart, with no bursts: a burst is what gets a client banned."""

    def __init__(self, per_second: float) -> None:
        self._interval = 1 / per_second
        self._next = 0.0

    async def reserve(self, patience: float) -> float | None:
        """Book the next turn and give the seconds until it, unless that is past `patience`."""
        now = monotonic()
        wait = max(self._next - now, 0)
        if wait > patience:
            return None
        self._next = now + wait + self._interval
        return wait
