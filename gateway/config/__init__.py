"""From a configuration file to `Settings`, or to a list of what is wrong with it."""

from gateway.config.loader import build, load, parse
from gateway.config.problems import ConfigError

__all__ = ["ConfigError", "build", "load", "parse"]
