"""A database's ZeeRex record, made from its configuration."""

from typing import NamedTuple

from adapters.opac import publishing as opac
from adapters.service import Database
from adapters.sru.protocol import ZEEREX, Version
from crosswalks.codes import illustrations
from crosswalks.formats.safe_xml import attribute, escape
from crosswalks.limits import Limits
from crosswalks.query.cql.names import CONTEXT_SETS
from crosswalks.query.cql.sorting import SORTABLE
from crosswalks.query.indexes import INDEXES, Index

DEFAULT_RECORDS = 10
DEFAULT_TERMS = 20

_DEFAULT_INDEX = "anywhere"
"""It is also listed as `dc.anywhere`, since sru-queryer looks for it in the default context set."""
_SUPPORTED = {
    "relation": ("=", "==", "<", "<=", ">", ">=", "<>", "adj", "all", "any", "within"),
    "relationModifier": ("masked", "unmasked", "string", "bib.role"),
    "maskingCharacter": ("*", "?"),
    "anchoring": ("^",),
    "proximity": ("",),
    "scan": ("",),
    "sort": ("",),
    "sortModifier": ("ascending", "descending"),
}
_ROLE = (
    '<index id="role" search="false" scan="false" sort="true">'
    '<title lang="en">Role of a name, as in bib.name =/bib.role=trl "Smith"</title>'
    '<map primary="true"><name set="bib">role</name></map></index>'
)

_RELEVANCE = (
    '<index id="relevance" search="false" scan="false" sort="true">'
    '<title lang="en">Relevance, the best first</title>'
    '<map primary="true"><name set="cql">relevance</name></map></index>'
)


class Address(NamedTuple):
    """Where the client reached us."""

    scheme: str
    host: str
    port: int


def zeerex(database: Database, address: Address, version: Version, limits: Limits) -> str:
    return (
        f'<explain xmlns="{ZEEREX}" authoritative="true">'
        f'<serverInfo protocol="SRU" version="{version.number}" transport="{address.scheme}">'
        f"<host>{escape(address.host)}</host><port>{address.port}</port>"
        f"<database>{escape(database.name)}</database></serverInfo>"
        f'<databaseInfo><title primary="true">{escape(database.title or database.name)}</title>'
        '<implementation identifier="tarjoman"><title>Tarjoman</title></implementation>'
        f"</databaseInfo><indexInfo>{_indexes(database)}</indexInfo>"
        f"<schemaInfo>{_schemas(database)}</schemaInfo>"
        f"<configInfo>{_configuration(database, limits)}</configInfo></explain>"
    )


def _indexes(database: Database) -> str:
    sets = [f'<set name="{name}" identifier="{uri}"/>' for name, uri in CONTEXT_SETS.items()]
    indexes = [_index(INDEXES[name]) for name in database.indexes if name in INDEXES]
    return "".join(sets + indexes) + (_ROLE if "name" in database.indexes else "") + _RELEVANCE


def _index(index: Index) -> str:
    maps: list[str] = []
    for name in (*index.cql, f"dc.{_DEFAULT_INDEX}") if index.name == _DEFAULT_INDEX else index.cql:
        prefix, _, base = name.partition(".")
        primary = "" if maps else ' primary="true"'
        maps.append(f'<map{primary}><name set="{prefix}">{base}</name></map>')
    own = ""
    if index.name == "name":
        # sru-queryer cannot read an index that has just one <supports>.
        own = "".join(
            _supports("relationModifier", name) for name in _SUPPORTED["relationModifier"]
        )
    elif index.name == "illustration":
        own = "".join(_supports("value", name) for name in illustrations.NAMES)
    sort = "true" if index.name in SORTABLE else "false"
    scan = "false" if index.name == "illustration" else "true"
    return (
        f'<index id="{index.name}" search="true" scan="{scan}" sort="{sort}">'
        f'<title lang="en">{escape(index.title)}</title>{"".join(maps)}'
        f"{f'<configInfo>{own}</configInfo>' if own else ''}</index>"
    )


def _schemas(database: Database) -> str:
    return "".join(
        f'<schema name="{schema.name}" identifier="{attribute(schema.uri)}" retrieve="true">'
        f'<title lang="en">{escape(schema.title)}</title></schema>'
        for schema in (*database.schemas.values(), opac.SCHEMA)
    )


def _configuration(database: Database, limits: Limits) -> str:
    defaults = {
        "numberOfRecords": str(DEFAULT_RECORDS),
        "numberOfTerms": str(DEFAULT_TERMS),
        "retrieveSchema": database.record_schema,
        "contextSet": "dc",
        "index": _DEFAULT_INDEX if _DEFAULT_INDEX in database.indexes else "",
        "relation": "=",
    }
    return "".join(
        [
            *(
                f'<default type="{kind}">{escape(text)}</default>'
                for kind, text in defaults.items()
                if text
            ),
            f'<setting type="maximumRecords">{limits.page}</setting>',
            *(_supports(kind, value) for kind, values in _SUPPORTED.items() for value in values),
        ]
    )


def _supports(kind: str, value: str) -> str:
    return f'<supports type="{kind}">{escape(value)}</supports>'
