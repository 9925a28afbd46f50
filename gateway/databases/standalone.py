"""One database searched with no server running, as the commands and `gateway.api` do."""

import contextlib
import os
import re
from collections.abc import AsyncIterator
from dataclasses import dataclass, replace
from pathlib import Path

from pydantic import SecretStr

from adapters.catalog import Hit, ResultSet
from adapters.proxy import Proxy
from crosswalks.errors import QueryError, UnsupportedRelation
from crosswalks.limits import Limits
from crosswalks.options import Options
from crosswalks.query import cql, pqf
from crosswalks.query.tree import Match, Query, Term
from gateway import DEFAULT_CONFIG, config
from gateway.config.problems import hint, quoted
from gateway.databases.build import Catalogs
from gateway.record_options import options_for
from gateway.settings import CacheSettings, DatabaseSettings, Settings
from gateway.targets.observer import Observer

NAME = "only"
"""Of the one database in the catalogues that `Standalone.opened` gives."""

_YAZ_ADDRESS = re.compile(r"(tcp:)?[\w.-]+:\d+/")
_MEANT_AS_CQL = re.compile(
    r'[=<>]|\bsortby\b|\b(?:and|or|not)\s*$|^(?=.*[()"]).*\b(?:and|or|not)\b', re.IGNORECASE
)
"""A relation, a sort, or an operator at the end or beside brackets. Its error is then shown."""


@dataclass(frozen=True)
class Standalone:
    settings: Settings
    database: DatabaseSettings
    flavour: str | None
    """The database's. For a URL or a file it is `None`, and records stay as they are."""

    @classmethod
    def named(cls, name: str, path: Path | None = None, proxy: str | None = None) -> "Standalone":
        """A configured database, a catalogue's URL or a MARC file. Raises `ConfigError`.

        `tarjoman.toml` is read by default, but a URL needs no configuration.
        """
        is_address = ":" in name or os.path.isfile(name)
        if path is None and not is_address and DEFAULT_CONFIG.is_file():
            path = DEFAULT_CONFIG
        settings = with_proxy(config.load(path), proxy) if path else Settings()
        for known, database in settings.databases.items():
            if known.casefold() == name.casefold():
                return cls(settings, database, database.flavour)
        if is_address or os.path.isdir(name):
            alone = with_proxy(settings_for_url(name), proxy)
            return cls(alone, alone.databases["target"], None)
        if path:
            advice = hint(name, settings.databases)
            raise config.ConfigError(f"{path} has no database {quoted(name)}{advice}")
        raise config.ConfigError(
            f"{quoted(name)} is neither a URL nor a file; a database needs --config, or a"
            f" {DEFAULT_CONFIG} in this folder, which `tarjoman init` writes"
        )

    @property
    def limits(self) -> Limits:
        return Limits(**self.settings.limits.model_dump())

    def options(self, hit: Hit) -> Options:
        """How a hit's record is treated on its way out."""
        target = self.settings.targets[hit.sources[0].target]
        return replace(options_for(target, self.settings.rules), unmapped=self.database.unmapped)

    def parse(self, text: str) -> Query:
        """CQL, PQF, or plain words such as a pasted title. Raises `RequestError`."""
        if text.lstrip().startswith("@"):
            return pqf.parse(text, self.limits)
        try:
            return cql.parse(text, self.limits)
        except (QueryError, UnsupportedRelation):
            if _MEANT_AS_CQL.search(text) or not re.search(r"\w", text):
                raise
        return Query(
            Term("anywhere", " ".join(re.sub(r'[()"/]', " ", text).split()), match=Match.ALL)
        )

    @contextlib.asynccontextmanager
    async def opened(self) -> AsyncIterator[Catalogs]:
        """With no cache in front of the database, and no other target opened."""
        targets = {
            name: self.settings.targets[name].model_copy(update={"known_item": None})
            for name in self.database.targets
        }
        cache = CacheSettings(ttl=0)
        overrides = {"targets": targets, "databases": {NAME: self.database}, "cache": cache}
        catalogs = Catalogs(self.settings.model_copy(update=overrides), Observer())
        try:
            await catalogs.open()
            yield catalogs
        finally:
            await catalogs.close()


async def hits_between(result: ResultSet, start: int, end: int, page: int) -> AsyncIterator[Hit]:
    """Every hit between two positions, however short the pages that come."""
    while start < min(end, result.count):
        hits = await result.fetch(start, min(page, end - start))
        start += len(hits)
        for hit in hits:
            yield hit


def settings_for_url(url: str) -> Settings:
    """Return settings whose one database, `target`, is this URL or file. Raises `ConfigError`."""
    if os.path.exists(url):
        url = f"file:{url}"
    elif _YAZ_ADDRESS.match(url):
        url = f"z3950://{url.removeprefix('tcp:')}"
    tables = {"targets": {"target": {"url": url}}, "databases": {"target": {"targets": ["target"]}}}
    try:
        return config.build(tables, Path.cwd())
    except config.ConfigError as error:
        raise config.ConfigError(str(error).replace("targets.target.url:", "the URL:")) from None


def with_proxy(settings: Settings, proxy: str | None) -> Settings:
    """Return settings whose targets all use the proxy of `--proxy`. Raises `ConfigError`."""
    if proxy is None:
        return settings
    try:
        Proxy.parse(proxy)
    except ValueError as error:
        raise config.ConfigError(f"--proxy {error}") from None
    targets = {
        name: target.model_copy(update={"proxy": SecretStr(proxy)})
        for name, target in settings.targets.items()
    }
    return settings.model_copy(update={"targets": targets})
