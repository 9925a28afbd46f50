"""The Prometheus metrics, which docs/monitoring.md lists.

Every label's value comes from the configuration or from a fixed list, so no client can add to the
number of series. With `--workers`, prometheus-client keeps each worker's values in a file, and
whichever worker is scraped adds them up.
"""

import asyncio
import functools
import os
import time
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Literal, TypeVar, get_args

import prometheus_client as prometheus
from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, Metric, multiprocess

from adapters.service import Exchange
from crosswalks.record import Note
from gateway.targets.observer import BreakerState, CacheOutcome, Observer

if TYPE_CHECKING:
    from gateway.targets.backend import TargetHealth

CONTENT_TYPE = "text/plain; version=0.0.4; charset=utf-8"

_SECONDS = (0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30)
_BREAKER_STATES = {"closed": 0, "half-open": 1, "open": 2}
_CPU = "process_cpu_seconds"
"""A counter of our own: the sum over the running workers would fall when one of them dies."""
_PROTOCOLS = ("z3950", "http", "undecided")
_TAGS = frozenset({"LDR", "charset", *(f"{number:03}" for number in range(1000))})

M = TypeVar("M", Counter, Histogram)
MultiprocessMode = Literal["livesum", "livemax", "livemin", "mostrecent"]


def _cached_labels(metric: M) -> Callable[..., M]:
    """Return `metric.labels`, memoized, for the metrics that every request updates.

    This saves 4% of the CPU of a repeated query.
    """
    return functools.cache(metric.labels)


class Metrics(Observer):
    def __init__(self) -> None:
        self.targets: frozenset[str] = frozenset()
        """The targets now configured. The series of targets that a reload removed are hidden."""
        self._addresses: dict[str, int] = {}
        """How many each target has, if it has mirrors. The series of any others are hidden too."""
        self._folder = os.environ.get("PROMETHEUS_MULTIPROC_DIR")
        self._registry = CollectorRegistry()
        self._last_up: dict[str, bool] = {}
        self._pending_notes: defaultdict[tuple[str, str, str, str], int] = defaultdict(int)
        self._lines_dropped = 0
        self._cpu_counted = 0.0
        prometheus.disable_created_metrics()  # type: ignore[no-untyped-call]
        self._define_requests()
        self._define_targets()
        self._define_records()
        self._define_process()

    def _define_requests(self) -> None:
        self._requests = _cached_labels(
            self._counter(
                "requests", "Requests answered.", "protocol", "operation", "database", "outcome"
            )
        )
        self._request_seconds = _cached_labels(
            self._histogram(
                "request_duration_seconds", "Time to answer.", "protocol", "operation", "database"
            )
        )
        self._connections = self._gauge(
            "connections", "Clients' open connections.", "livesum", "protocol"
        )
        self._refused = self._counter(
            "connections_refused", "Connections turned away or cut off.", "reason"
        )
        self._cache = _cached_labels(
            self._counter("cache_requests", "Searches put to the cache.", "outcome")
        )
        for outcome in get_args(CacheOutcome):
            self._cache(outcome)
        self._redis = self._gauge("redis_failing", "Whether Redis is away.", "livemax")

    def _define_targets(self) -> None:
        self._target_requests = _cached_labels(
            self._counter(
                "target_requests", "Requests to targets.", "target", "operation", "outcome"
            )
        )
        self._target_seconds = _cached_labels(
            self._histogram(
                "target_duration_seconds", "Time that a target took.", "target", "operation"
            )
        )
        self._up = self._gauge("target_up", "Whether a target answers.", "mostrecent", "target")
        self._breaker = self._gauge(
            "target_breaker_state", "0 closed, 1 half-open, 2 open.", "livemax", "target"
        )
        self._pool = self._gauge(
            "target_connections", "Connections to a target.", "livesum", "target", "state"
        )
        self._pool_limit = self._gauge(
            "target_connections_limit", "The most connections to a target.", "livesum", "target"
        )
        self._waiting = self._gauge(
            "target_waiting_requests", "Requests in a target's queue.", "livesum", "target"
        )
        self._deliveries = _cached_labels(
            self._counter("target_deliveries", "Requests for counted records.", "target", "outcome")
        )
        self._mirror_requests = _cached_labels(
            self._counter(
                "mirror_requests", "Requests to each address.", "target", "mirror", "outcome"
            )
        )
        self._mirror_up = self._gauge(
            "mirror_up", "Whether an address answers.", "livemin", "target", "mirror"
        )

    def _define_records(self) -> None:
        self._converted = _cached_labels(
            self._counter(
                "records_converted",
                "Records put into another form.",
                "source",
                "destination",
            )
        )
        self._unmapped = self._counter(
            "unmapped_fields", "Fields parked in 886 or dropped.", "source", "tag"
        )
        self._notes = self._counter("record_notes", "Things done to records.", "target", "kind")
        self._record_errors = self._counter(
            "record_errors", "Records that a diagnostic stood in for.", "target"
        )
        self._encodings = self._counter(
            "encodings_repaired", "Records whose character set was repaired or guessed.", "target"
        )
        self._merged = self._counter(
            "duplicates_merged", "Records merged into another's.", "database"
        )

    def _define_process(self) -> None:
        self._lag = self._histogram("event_loop_lag_seconds", "How late a timer ran.")
        self._dropped = self._counter("log_lines_dropped", "Log lines that found no reader.")
        self._connections_limit = self._gauge(
            "connections_limit", "The most connections from clients.", "livesum"
        )
        self._reloaded = self._gauge(
            "config_reload_successful", "Whether the last reload was taken.", "livemin"
        )
        self._reloaded.set(1)
        self._cpu = Counter(_CPU, "CPU time, of past workers too.", registry=self._registry)
        self._gauge("workers", "Processes that serve.", "livesum").set(1)

    def configure(self, pool_limits: Mapping[str, int], connections: int) -> None:
        """Publish the limits of a new configuration, and start the series of its targets."""
        self.targets = frozenset(pool_limits)
        self._connections_limit.set(connections)
        for target, limit in pool_limits.items():
            self._pool_limit.labels(target).set(limit)
            self._encodings.labels(target)
            self._deliveries(target, "none")
            self._target_requests(target, "search", "throttled")

    def request(self, exchange: Exchange, outcome: str, seconds: float) -> None:
        protocol, operation, database = exchange.protocol, exchange.operation, exchange.database
        self._requests(protocol, operation, database, outcome).inc()
        self._request_seconds(protocol, operation, database).observe(seconds)

    def refused(self, reason: str) -> None:
        self._refused.labels(reason).inc()

    def converted(self, source: str, destination: str) -> None:
        self._converted(source, destination).inc()

    def noted(self, target: str, flavour: str, notes: Iterable[Note]) -> None:
        """Tally a record's notes, which `_flush_notes` later adds to the counters.

        Counting each of a converted page's hundred notes at once would add 0.3 ms, 4% of its CPU.
        """
        tally, recoded = self._pending_notes, False
        for kind, tag, _ in notes:
            tally[target, flavour, kind, tag if tag in _TAGS else "other"] += 1
            if tag == "charset" and kind in ("repaired", "guessed"):
                recoded = True
        if recoded:
            self._encodings.labels(target).inc()

    def _flush_notes(self) -> None:
        for (target, flavour, kind, tag), count in self._pending_notes.items():
            self._notes.labels(target, kind).inc(count)
            if kind in ("parked", "dropped") and tag != "charset":
                self._unmapped.labels(flavour, tag).inc(count)
        self._pending_notes.clear()

    def record_error(self, target: str) -> None:
        self._record_errors.labels(target).inc()

    def target_request(self, target: str, operation: str, outcome: str, seconds: float) -> None:
        self._target_requests(target, operation, outcome).inc()
        if seconds:
            self._target_seconds(target, operation).observe(seconds)
            if self._folder:
                self._up.labels(target).set(self._last_up.get(target, True))

    def mirror_request(self, target: str, mirror: int, outcome: str) -> None:
        self._mirror_requests(target, mirror, outcome).inc()

    def target_delivery(self, target: str, has_records: bool) -> None:
        self._deliveries(target, "records" if has_records else "none").inc()

    def target_health(self, target: str, up: bool, breaker: BreakerState) -> None:
        """Record a target's state.

        `target_up` shows the value that any worker wrote last. It is therefore written here only
        when it changes, so that an idle worker does not overwrite what another has just learned.
        """
        if up != self._last_up.get(target, True):
            self._last_up[target] = up
            self._up.labels(target).set(up)
        self._breaker.labels(target).set(_BREAKER_STATES[breaker])

    def cache_request(self, outcome: CacheOutcome) -> None:
        self._cache(outcome).inc()

    def duplicates_merged(self, database: str, count: int) -> None:
        self._merged.labels(database).inc(count)

    def redis_health(self, up: bool) -> None:
        self._redis.set(not up)

    def reloaded(self, succeeded: bool) -> None:
        self._reloaded.set(succeeded)

    def loop_lag(self, seconds: float) -> None:
        self._lag.observe(seconds)

    def sample(
        self, connections: Mapping[str, int], targets: Iterable["TargetHealth"], dropped: int
    ) -> None:
        """Update the metrics that are polled, not counted as they change."""
        for protocol in _PROTOCOLS:
            self._connections.labels(protocol).set(connections.get(protocol, 0))
        for target in targets:
            self._breaker.labels(target.name).set(_BREAKER_STATES[target.breaker])
            self._pool.labels(target.name, "busy").set(target.busy)
            self._pool.labels(target.name, "idle").set(max(0, target.open - target.busy))
            self._waiting.labels(target.name).set(target.waiting)
            self._addresses[target.name] = len(target.mirrors)
            for mirror in target.mirrors:
                self._mirror_up.labels(target.name, mirror.name).set(mirror.up)
        self._dropped.inc(dropped - self._lines_dropped)
        self._lines_dropped = dropped
        cpu = time.process_time()
        self._cpu.inc(cpu - self._cpu_counted)
        self._cpu_counted = cpu
        self._flush_notes()

    async def expose(self) -> bytes:
        """Return the body of `/metrics`."""
        self._flush_notes()
        return await asyncio.to_thread(prometheus.generate_latest, self)

    def collect(self) -> Iterator[Metric]:
        """Yield every metric. This makes the object a collector for prometheus-client."""
        for family in self._all_workers() if self._folder else self._registry.collect():
            family.samples = [each for each in family.samples if self._is_current(each.labels)]
            if family.name == "tarjoman_target_up":
                sampled = {sample.labels["target"] for sample in family.samples}
                for target in sorted(self.targets - sampled):
                    family.add_sample(family.name, {"target": target}, 1)
            yield family
        yield from self._processes()

    def _is_current(self, labels: Mapping[str, str]) -> bool:
        if "mirror" in labels and int(labels["mirror"]) >= self._addresses.get(labels["target"], 0):
            return False
        return "target" not in labels or labels["target"] in self.targets

    def _all_workers(self) -> Iterable[Metric]:
        """Return the metrics combined from the workers' files."""
        collector = multiprocess.MultiProcessCollector(None, self._folder)  # type: ignore[no-untyped-call]
        found = {family.name: family for family in collector.collect()}  # type: ignore[no-untyped-call]
        return [found.get(family.name, family) for family in self._registry.collect()]

    def _processes(self) -> Iterable[Metric]:
        """Return the standard `process_` metrics except CPU, summed over the running workers."""
        pids = ["self"]
        if self._folder:
            pids = [path.stem.split("_")[-1] for path in Path(self._folder).glob("*_livesum_*.db")]
        totals: dict[str, Metric] = {}
        for pid in pids:
            for family in prometheus.ProcessCollector(pid=pid.__str__, registry=None).collect():
                total = totals.setdefault(family.name, family)
                if total is not family:
                    combine = min if family.name == "process_start_time_seconds" else sum
                    value = combine([total.samples[0].value, family.samples[0].value])
                    total.samples = [total.samples[0]._replace(value=value)]
        return [family for family in totals.values() if family.name != _CPU]

    def _counter(self, name: str, text: str, *labels: str) -> Counter:
        return Counter(name, text, labels, "tarjoman", registry=self._registry)

    def _histogram(self, name: str, text: str, *labels: str) -> Histogram:
        return Histogram(name, text, labels, "tarjoman", registry=self._registry, buckets=_SECONDS)

    def _gauge(self, name: str, text: str, mode: MultiprocessMode, *labels: str) -> Gauge:
        return Gauge(
            name, text, labels, "tarjoman", registry=self._registry, multiprocess_mode=mode
        )
