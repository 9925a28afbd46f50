"""Runs a test on a clock that jumps to the next timer, so minutes pass at once and exactly.

It suits tests of the gateway's catalogues over scripted targets, with no socket and no thread.
"""

import asyncio
import functools
import selectors
import sys
import time

import pytest

from gateway.targets.circuit_breaker import CircuitBreaker


class _Selector(selectors.SelectSelector):
    now = 1000.0

    def select(self, timeout=None):
        assert timeout is not None, "every task waits, and no timer is set"
        self.now += timeout + 1e-7
        return []


def in_virtual_time(test):
    """Decorates an async test."""

    @functools.wraps(test)
    def run(*args, **keys):
        selector = _Selector()
        loop = asyncio.SelectorEventLoop(selector)
        loop.time = lambda: selector.now
        with pytest.MonkeyPatch.context() as patch:
            for name, module in list(sys.modules.items()):
                if name.startswith("gateway.") and vars(module).get("monotonic") is time.monotonic:
                    patch.setattr(module, "monotonic", loop.time)
            patch.setattr(CircuitBreaker.__init__, "__defaults__", (0, loop.time))
            with asyncio.Runner(loop_factory=lambda: loop) as runner:
                runner.run(test(*args, **keys))

    return run


def now():
    return asyncio.get_running_loop().time()
