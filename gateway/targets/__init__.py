"""One target: its circuit breaker, rate limit, deadline and query expansion."""
