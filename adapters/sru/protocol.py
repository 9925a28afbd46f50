"""The namespaces and parameter names of SRU's versions and bindings."""

from typing import NamedTuple

DIAGNOSTIC_URI = "info:srw/diagnostic/1/"
DIAGNOSTIC_SCHEMA = "info:srw/schema/1/diagnostics-v1.1"
PRECISION_URI = "info:srw/vocabulary/resultCountPrecision/1/"
EXTENSION = "urn:tarjoman:1"
FACETS = "http://docs.oasis-open.org/ns/search-ws/facetedResults"
ZEEREX = "http://explain.z3950.org/dtd/2.0/"
SOAP_1_1 = "http://schemas.xmlsoap.org/soap/envelope/"
SOAP_1_2 = "http://www.w3.org/2003/05/soap-envelope"
FORM = "application/x-www-form-urlencoded"

_SRW = "http://www.loc.gov/zing/srw/"
_OASIS = "http://docs.oasis-open.org/ns/search-ws/"


class Version(NamedTuple):
    number: str
    request: str = _SRW
    response: str = _SRW
    scan: str = _SRW
    diagnostic: str = _SRW + "diagnostic/"
    escaping: str = "recordPacking"
    """The parameter that chooses between XML and an escaped string."""


V1_1 = Version("1.1")
V1_2 = Version("1.2")
V2_0 = Version(
    "2.0",
    request=_OASIS + "sruRequest",
    response=_OASIS + "sruResponse",
    scan=_OASIS + "scan",
    diagnostic=_OASIS + "diagnostic",
    escaping="recordXMLEscaping",
)
VERSIONS = {version.number: version for version in (V1_1, V1_2, V2_0)}


def local_name(tag: object) -> str:
    """An element's name without its namespace. A comment has none."""
    return tag.rpartition("}")[2] if isinstance(tag, str) else ""
