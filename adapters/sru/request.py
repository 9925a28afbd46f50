"""An SRU request, whichever of GET, form POST and SOAP brought it."""

import asyncio
from dataclasses import dataclass, field
from http import HTTPStatus
from itertools import chain, islice

from aiohttp import HttpVersion11, web
from aiohttp.http import HttpProcessingError

from adapters.sru.forms import MOST_PARAMETERS, read_form
from adapters.sru.protocol import (
    FORM,
    SOAP_1_1,
    SOAP_1_2,
    V1_2,
    V2_0,
    VERSIONS,
    Version,
    local_name,
)
from crosswalks.diagnostics import Sru
from crosswalks.errors import RecordError, RequestError, Unsupported
from crosswalks.formats import safe_xml
from crosswalks.limits import Limits

_NAMES = (
    *("version", "operation", "query", "queryType", "x-pquery", "startRecord", "maximumRecords"),
    *("recordSchema", "recordPacking", "recordXMLEscaping", "recordXPath", "sortKeys"),
    *("facetLimit", "facetStart", "facetSort"),
    *("scanClause", "x-pScanClause", "responsePosition", "maximumTerms"),
    *("stylesheet", "httpAccept", "x-username", "x-password"),
)
_PARAMETERS = {name.lower().encode(): name for name in _NAMES}
_SOAP_PARAMETERS = {name: name for name in _NAMES} | {
    "pQuery": "x-pquery",
    "pScanClause": "x-pScanClause",
}
_OPERATIONS = {"searchretrieve": "search", "scan": "scan", "explain": "explain"}
_MOST_DIGITS = 15
_SHOWN = 60


class HttpError(RequestError):
    """The HTTP request cannot be read, so its connection cannot be used again."""

    def __init__(
        self, message: str, status: int, sru: int = Sru.UNSUPPORTED_PARAMETER_VALUE
    ) -> None:
        super().__init__(message, sru=sru)
        self.status = status


@dataclass(slots=True)
class Request:
    """Filled in as it is read, so that a refusal can be worded in the client's own version."""

    parameters: dict[str, str] = field(default_factory=dict)
    envelope: str | None = None
    """The SOAP namespace, if it came by SOAP."""

    @property
    def version(self) -> Version:
        """No version means 2.0, which has dropped the parameter."""
        asked = self.parameters.get("version", V2_0.number)
        return VERSIONS.get(asked) or (V2_0 if asked.startswith("2") else V1_2)

    @property
    def operation(self) -> str:
        """`search`, `scan`, `explain` or `other`."""
        given = self.parameters
        if "operation" in given:
            return _OPERATIONS.get(given["operation"].lower(), "other")
        if "scanClause" in given or "x-pScanClause" in given:
            return "scan"
        searches = ("query", "x-pquery", "startRecord", "maximumRecords", "recordSchema")
        return "search" if any(name in given for name in searches) else "explain"

    def check(self) -> None:
        """Raise `Unsupported` for a version or an operation that is not served."""
        asked = self.parameters.get("version", V2_0.number)
        if asked.partition(".")[0] not in ("1", "2"):
            message = f"SRU version {asked[:_SHOWN]} is not supported: use 1.1, 1.2 or 2.0"
            raise Unsupported(message, V2_0.number, sru=Sru.UNSUPPORTED_VERSION)
        if self.operation == "other":
            name = self.parameters["operation"][:_SHOWN]
            raise Unsupported(
                f"the operation {name} is not supported", name, sru=Sru.UNSUPPORTED_OPERATION
            )

    def number(self, name: str, default: int, least: int) -> int:
        """Return a parameter as a whole number of at least `least`, or raise `RequestError`."""
        written = self.parameters.get(name)
        if written is None:
            return default
        digits = written.strip()
        if digits.isdecimal():
            value = int(digits) if len(digits) <= _MOST_DIGITS else 10**_MOST_DIGITS
            if value >= least:
                return value
        raise RequestError(f"{name} must be a whole number, {least} or more", name)

    def wants_strings(self) -> bool:
        """Whether records are to be escaped. Clients mix up the versions' two parameters."""
        given = self.parameters
        packing = given.get("recordXMLEscaping") or given.get("recordPacking", "xml")
        if packing.lower() not in ("xml", "string", "packed", "unpacked"):
            raise Unsupported(
                "records are packed as xml or as string",
                packing[:_SHOWN],
                sru=Sru.UNSUPPORTED_RECORD_PACKING,
            )
        return packing.lower() == "string"


async def read_request(http: web.BaseRequest, request: Request, limits: Limits) -> None:
    """Fill `request` from the URL and, for POST, the body. Raises a `RequestError`."""
    query_string = http.raw_path.partition("?")[2].encode(errors="surrogateescape")
    request.parameters = read_form(query_string, _PARAMETERS, limits)
    if http.method in ("GET", "HEAD"):
        return
    if http.method != "POST":
        raise HttpError(
            "SRU is served by GET and POST",
            HTTPStatus.METHOD_NOT_ALLOWED,
            sru=Sru.UNSUPPORTED_OPERATION,
        )
    body = await read_body(http, limits)
    if http.content_type.endswith("xml") or body.lstrip().startswith(b"<"):
        _read_soap(body, request)
    elif http.content_type in (FORM, "application/octet-stream", "text/plain"):
        request.parameters |= read_form(body, _PARAMETERS, limits, http.charset)
    else:
        raise HttpError(f"a POST must be {FORM} or SOAP", HTTPStatus.UNSUPPORTED_MEDIA_TYPE)


async def read_body(http: web.BaseRequest, limits: Limits) -> bytes:
    if http.headers.get("Content-Encoding", "identity").lower() != "identity":
        raise HttpError("a compressed request is not accepted", HTTPStatus.UNSUPPORTED_MEDIA_TYPE)
    _check_size(http.content_length or 0, limits)
    if http.headers.get("Expect", "").lower() == "100-continue" and http.version == HttpVersion11:
        await http.writer.write(b"HTTP/1.1 100 Continue\r\n\r\n")
    body = bytearray()
    try:
        async with asyncio.timeout(limits.request_seconds):
            while chunk := await http.content.readany():
                body += chunk
                _check_size(len(body), limits)
    except TimeoutError:
        message = f"the request took over limits.request_seconds ({limits.request_seconds:g})"
        raise HttpError(message, HTTPStatus.REQUEST_TIMEOUT) from None
    except (OSError, HttpProcessingError, web.RequestPayloadError):
        raise HttpError("the request's body broke off", HTTPStatus.BAD_REQUEST) from None
    return bytes(body)


def _check_size(size: int, limits: Limits) -> None:
    if size > limits.request_bytes:
        message = f"the request is larger than limits.request_bytes ({limits.request_bytes})"
        raise HttpError(message, HTTPStatus.REQUEST_ENTITY_TOO_LARGE, sru=Sru.QUERY_TOO_LONG)


def _read_soap(body: bytes, request: Request) -> None:
    request.envelope = SOAP_1_1
    request.parameters.setdefault("version", V1_2.number)
    try:
        envelope = safe_xml.parse(body)
    except RecordError as error:
        raise HttpError(
            f"the SOAP request cannot be read: {error}", HTTPStatus.BAD_REQUEST
        ) from None
    call = envelope.find("{*}Body/*")
    if call is None:
        raise HttpError(
            "the XML is not a SOAP envelope with a request in its body", HTTPStatus.BAD_REQUEST
        )
    if envelope.tag == f"{{{SOAP_1_2}}}Envelope":
        request.envelope = SOAP_1_2
    if call.tag.startswith((f"{{{V2_0.request}}}", f"{{{V2_0.scan}}}")):
        request.parameters["version"] = V2_0.number
    for child in islice(chain(call, call.iterfind("{*}extraRequestData/*")), MOST_PARAMETERS):
        name = _SOAP_PARAMETERS.get(local_name(child.tag))
        if name and child.text and (value := child.text.strip()):
            request.parameters[name] = value
    request.parameters["operation"] = local_name(call.tag).removesuffix("Request")
