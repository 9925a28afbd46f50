"""The events of federation and caching, for whoever keeps the metrics."""

from typing import Literal

BreakerState = Literal["closed", "open", "half-open"]
CacheOutcome = Literal["hit", "miss", "joined"]


class Observer:
    """Ignores every event. Each argument comes from the configuration or from a fixed few."""

    def target_request(self, target: str, operation: str, outcome: str, seconds: float) -> None:
        """A `search`, `fetch`, `scan`, `check` or `known_item` has ended.

        `outcome` is a report's status, or `throttled` where the request was shed or the target
        asked for a pause. `seconds` leaves out the time spent waiting for a turn, and is 0 for a
        request that was not sent.
        """

    def mirror_request(self, target: str, mirror: int, outcome: str) -> None:
        """The same request, of a target that has mirrors. Its `url` is mirror 0."""

    def target_delivery(self, target: str, has_records: bool) -> None:
        """A target was asked for records that it had counted."""

    def target_health(self, target: str, up: bool, breaker: BreakerState) -> None:
        """A target has been set up, or its health has changed."""

    def cache_request(self, outcome: CacheOutcome) -> None:
        """A search was answered from the cache, by the targets, or by one already under way."""

    def duplicates_merged(self, database: str, count: int) -> None:
        """Records were folded into another record of the same edition."""

    def redis_health(self, up: bool) -> None:
        """Redis has answered after failing, or failed after answering."""
