"""From a configuration file to `Settings`, or to a list of what is wrong with it."""

from gateway.config.problems import ConfigError
from gateway.config.reading import build, load, parse

__all__ = ["ConfigError", "build", "load", "parse"]
