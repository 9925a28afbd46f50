"""The bounds on what a client or a target can make the gateway hold or do."""

from dataclasses import dataclass

KIB = 1024
MIB = 1024 * KIB


@dataclass(frozen=True, slots=True)
class Limits:
    """The keys of `[limits]`. The diagnostic for exceeding one names it, as `limits.page`."""

    request_bytes: int = MIB
    query_bytes: int = 32 * KIB
    query_terms: int = 256
    query_depth: int = 256
    page: int = 1000
    reply_bytes: int = 32 * MIB
    result_sets: int = 32
    connections: int = 2000
    idle_seconds: float = 900
    request_seconds: float = 30


DEFAULT_LIMITS = Limits()
