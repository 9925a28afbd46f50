"""The configuration's keys, types and defaults."""

from functools import cached_property
from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field, SecretStr

from crosswalks.limits import DEFAULT_LIMITS

if TYPE_CHECKING:
    from crosswalks.xslt.stylesheet import Stylesheet

Flavour = Literal["marc21", "unimarc", "iranmarc"]
Seconds = Annotated[float, Field(gt=0, allow_inf_nan=False)]
Rate = Annotated[float, Field(gt=0, allow_inf_nan=False)]
"""Requests a second."""
Count = Annotated[int, Field(ge=1)]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, strict=True, hide_input_in_errors=True)


class ServerSettings(Section):
    listen: str = "127.0.0.1:2210"
    admin_listen: str | None = None
    """Where metrics and status are served instead of `listen`."""
    allow: list[str] = []
    """Addresses and networks that may connect; empty allows all."""
    proxies: list[str] = []
    """Load balancers, which must open each connection with a PROXY protocol header."""
    reverse_proxies: list[str] = []
    """HTTP proxies whose X-Forwarded-For and X-Forwarded-Proto are believed."""
    rate: Rate | None = None
    """For each address that has not logged in."""
    tls_certificate: str | None = None
    tls_key: str | None = None
    drain_seconds: Seconds = 15
    hung_seconds: Annotated[float, Field(ge=1, allow_inf_nan=False)] = 20
    access_log: bool = True
    web: bool = True


class RuleSettings(Section):
    source: Flavour
    tag: str
    to: str
    indicators: str | None = None
    subfields: dict[str, str] | None = None


class TargetSettings(Section):
    url: str
    preset: str | None = None
    title: str = ""
    """Shown to people in place of the target's key."""
    mirrors: list[str] = []
    """The same catalogue at other addresses."""
    proxy: SecretStr | None = None
    """An HTTP proxy: for SRU, and by CONNECT for Z39.50. Empty means none."""
    flavour: Flavour | Literal["auto"] = "auto"
    charset: str = "auto"
    query_charset: str = "utf-8"
    timeout: Seconds = 8
    connections: Count = 8
    rate: Rate | None = None
    user: str | None = None
    group: str | None = None
    password: SecretStr | None = None
    ca_file: str | None = None
    xslt: str | None = None
    """A stylesheet that makes MARCXML of each of its XML records."""
    page_size: Count = 50
    indexes: dict[str, str | int | bool] = {}
    only_listed_indexes: bool = False
    lacks: list[str] = []
    """Query features that it lacks, as `any`, or for one index, as `isbn:exact`."""

    attributes: str = ""
    syntax: str | None = None
    element_set: str = "F"
    piggyback: bool = True
    negotiate_charset: bool = False

    sru_version: Literal["1.1", "1.2", "2.0"] = "1.2"
    sru_method: Literal["get", "post", "soap"] = "get"
    record_schema: str = "marcxml"
    """Empty sends none."""
    relation: str = "="

    index_file: str | None = None

    isbn_forms: bool = True
    """Search every form of an ISBN."""
    spelling_variants: bool = True
    """Search the other spellings of a Persian or Arabic term."""
    breaker_failures: Count = 3
    breaker_seconds: Seconds = 5
    known_item: str | None = None
    """A CQL query that always finds a record, run when there is no traffic."""
    known_item_seconds: Seconds = 60

    archival: bool = False
    keep_local: bool = False
    keep_staff: bool = False
    drop_fields: list[str] = []
    rules: list[RuleSettings] = []
    agency: str = ""
    form_title_language: str = "m"

    @cached_property
    def stylesheet(self) -> "Stylesheet | None":
        """The checks load it, so these settings keep the text that passed them."""
        if self.xslt is None:
            return None
        from crosswalks.xslt.stylesheet import Stylesheet

        return Stylesheet(self.xslt)


class DatabaseSettings(Section):
    targets: Annotated[list[str], Field(min_length=1)]
    title: str = ""
    flavour: Flavour = "marc21"
    charset: str = "utf-8"
    normalization: Literal["NFC", "NFD"] = "NFC"
    record_schema: str = "marcxml"
    """What an SRU request gets when it names no schema."""
    dedup: bool = False
    dedup_window: Count = 50
    prefer: Literal["target", "fullest"] = "target"
    """Which record stands for a merged group."""
    order: Literal["interleaved", "relevance"] = "interleaved"
    works: bool = False
    holders_850: bool = False
    sort_window: Count = 200
    filter_candidates: Count = 500
    deadline: Seconds = 10
    patience: Seconds | None = None
    """How long to wait for the other targets once one has hits."""
    ask: Literal["all", "in-order"] = "all"
    unmapped: Literal["keep", "drop"] = "keep"
    """Whether what has no home in the other flavour is kept in 886."""
    partial: Literal["allow", "diagnose", "fail"] = "allow"
    public: bool = True
    allow: list[str] = []


class SchemaSettings(Section):
    xslt: str
    title: str = ""
    identifier: str = ""
    """The schema's URI."""

    @cached_property
    def stylesheet(self) -> "Stylesheet":
        """The checks load it, so these settings keep the text that passed them."""
        from crosswalks.xslt.stylesheet import Stylesheet

        return Stylesheet(self.xslt)


class ClientSettings(Section):
    password: SecretStr | None = None
    password_hash: SecretStr | None = None
    databases: list[str] = []
    allow: list[str] = []
    rate: Rate | None = None


class CacheSettings(Section):
    ttl: Annotated[float, Field(ge=0, allow_inf_nan=False)] = 300
    partial_ttl: Annotated[float, Field(ge=0, allow_inf_nan=False)] = 5
    megabytes: Count = 48
    redis: SecretStr | None = None


class LimitSettings(Section):
    request_bytes: Count = DEFAULT_LIMITS.request_bytes
    query_bytes: Count = DEFAULT_LIMITS.query_bytes
    query_terms: Count = DEFAULT_LIMITS.query_terms
    query_depth: Annotated[int, Field(ge=1, le=1024)] = DEFAULT_LIMITS.query_depth
    page: Count = DEFAULT_LIMITS.page
    reply_bytes: Count = DEFAULT_LIMITS.reply_bytes
    result_sets: Count = DEFAULT_LIMITS.result_sets
    connections: Count = DEFAULT_LIMITS.connections
    idle_seconds: Seconds = DEFAULT_LIMITS.idle_seconds
    request_seconds: Seconds = DEFAULT_LIMITS.request_seconds


class Settings(Section):
    server: ServerSettings = ServerSettings()
    targets: dict[str, TargetSettings] = {}
    databases: dict[str, DatabaseSettings] = {}
    schemas: dict[str, SchemaSettings] = {}
    clients: dict[str, ClientSettings] = {}
    cache: CacheSettings = CacheSettings()
    limits: LimitSettings = LimitSettings()
    rules: list[RuleSettings] = []
    """Site rules for every target. A target's own come first."""
