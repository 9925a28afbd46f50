"""The running service: configuration, federation, access, metrics and the command line."""

from pathlib import Path

DEFAULT_CONFIG = Path("tarjoman.toml")
