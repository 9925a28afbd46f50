"""The context-specific tags of Z39.50's ASN.1, by the type that they belong to.

A class here stands for one type of the module Z39-50-APDU-1995, or of an external that Z39.50
registers, and its constants for the members that we read or write. `SearchRequest.QUERY = 21`
is the standard's `query [21] Query`. The tags of whole messages are `apdu.Tag`.
"""

# Types that have the same tag wherever they stand.
ADDITIONAL_SEARCH_INFO = 203
ATTRIBUTE_LIST = 44
ATTRIBUTES_PLUS_TERM = 102
DATABASE_NAME = 105
DELETE_SET_STATUS = 33
ELEMENT_SET_NAME = 103
OPERATOR = 46
OTHER_INFORMATION = 201
PREFERRED_RECORD_SYNTAX = 104
REFERENCE_ID = 2
RESULT_SET_ID = 31


class External:
    SINGLE_ASN1_TYPE = 0
    OCTET_ALIGNED = 1


class OtherInformation:
    EXTERNALLY_DEFINED = 4


class DiagnosticFormat:
    DIAGNOSTIC = 1
    DEFAULT_DIAG_REC = 1
    MESSAGE = 2


class Init:
    """InitializeRequest and InitializeResponse."""

    PROTOCOL_VERSION = 3
    OPTIONS = 4
    PREFERRED_MESSAGE_SIZE = 5
    EXCEPTIONAL_RECORD_SIZE = 6
    ID_AUTHENTICATION = 7
    USER_INFORMATION = 11
    RESULT = 12
    IMPLEMENTATION_NAME = 111


class IdPass:
    GROUP_ID = 0
    USER_ID = 1
    PASSWORD = 2


class Negotiation:
    """The record that negotiates a character set."""

    PROPOSAL = 1
    RESPONSE = 2
    CHARSETS = 1
    RECORDS_IN_SELECTED_CHARSETS = 3


class Charset:
    """One character set of a `Negotiation`."""

    ISO10646 = 2
    PRIVATE = 3
    NONE = 4
    ENCODING_LEVEL = 2
    EXTERNALLY_SPECIFIED = 2


class OclcUserInformation:
    TEXT = 2


class SearchRequest:
    SMALL_SET_UPPER_BOUND = 13
    LARGE_SET_LOWER_BOUND = 14
    MEDIUM_SET_PRESENT_NUMBER = 15
    REPLACE_INDICATOR = 16
    RESULT_SET_NAME = 17
    DATABASE_NAMES = 18
    QUERY = 21
    SMALL_SET_ELEMENT_SET_NAMES = 100
    MEDIUM_SET_ELEMENT_SET_NAMES = 101


class Query:
    TYPE_1 = 1
    TYPE_2 = 2
    TYPE_101 = 101
    TYPE_104 = 104


class RpnStructure:
    OPERAND = 0
    OPERATION = 1


class Operator:
    PROXIMITY = 3


class Proximity:
    EXCLUSION = 1
    DISTANCE = 2
    ORDERED = 3
    RELATION_TYPE = 4
    UNIT_CODE = 5
    KNOWN_UNIT = 1


class Attribute:
    SET = 1
    TYPE = 120
    NUMERIC = 121
    COMPLEX = 224
    COMPLEX_LIST = 1


class StringOrNumeric:
    STRING = 1


class Term:
    GENERAL = 45
    NUMERIC = 215
    CHARACTER_STRING = 216


class Response:
    """SearchResponse and PresentResponse."""

    SEARCH_STATUS = 22
    RESULT_COUNT = 23
    NUMBER_OF_RECORDS = 24
    NEXT_POSITION = 25
    RESULT_SET_STATUS = 26
    PRESENT_STATUS = 27


class SearchInfoReport:
    SUBQUERY_ID = 1
    FULL_QUERY = 2
    SUBQUERY_EXPRESSION = 3
    SUBQUERY_COUNT = 6
    RESULTS_BY_DB = 8


class QueryExpression:
    TERM = 1
    QUERY_TERM = 1


class ResultsByDb:
    DATABASES = 1
    DATABASE_LIST = 2
    COUNT = 2


class PresentRequest:
    SIMPLE_COMPOSITION = 19
    NUMBER_OF_RECORDS = 29
    START_POINT = 30
    COMPLEX_COMPOSITION = 209
    ADDITIONAL_RANGES = 212


class ElementSetNames:
    GENERIC = 0


class CompSpec:
    GENERIC = 2
    DB_SPECIFIC = 3
    DB_SPEC = 2
    RECORD_SYNTAX = 4


class Specification:
    SCHEMA_OID = 1
    SCHEMA_URI = 300
    ELEMENT_SPEC = 2
    ELEMENT_SET_NAME = 1
    EXTERNAL_ESPEC = 2


class Records:
    RESPONSE_RECORDS = 28
    NON_SURROGATE_DIAGNOSTIC = 130
    MULTIPLE_DIAGNOSTICS = 205


class NamePlusRecord:
    NAME = 0
    RECORD = 1
    RETRIEVAL_RECORD = 1
    SURROGATE_DIAGNOSTIC = 2


class OpacRecord:
    BIBLIOGRAPHIC_RECORD = 1
    HOLDINGS_DATA = 2
    MARC_HOLDINGS_RECORD = 1
    HOLDINGS_AND_CIRC = 2


class FacetField:
    ATTRIBUTES = 1
    TERMS = 2


class ScanRequest:
    DATABASE_NAMES = 3
    STEP_SIZE = 5
    NUMBER_OF_TERMS = 6
    PREFERRED_POSITION = 7


class ScanResponse:
    STEP_SIZE = 3
    STATUS = 4
    NUMBER_OF_ENTRIES = 5
    POSITION_OF_TERM = 6
    ENTRIES = 7


class ListEntries:
    ENTRIES = 1
    DIAGNOSTICS = 2


class Entry:
    TERM_INFO = 1


class TermInfo:
    DISPLAY_TERM = 0
    GLOBAL_OCCURRENCES = 2


class SortRequest:
    INPUT_NAMES = 3
    SORTED_NAME = 4
    SEQUENCE = 5


class SortKeySpec:
    GENERIC_ELEMENT = 1
    RELATION = 1


class SortKey:
    FIELD = 0
    ATTRIBUTES = 2


class SortResponse:
    STATUS = 3
    RESULT_SET_STATUS = 4
    DIAGNOSTICS = 5
    RESULT_COUNT = 6


class DeleteRequest:
    FUNCTION = 32


class DeleteResponse:
    OPERATION_STATUS = 0
    LIST_STATUSES = 1


class ExtendedServicesResponse:
    OPERATION_STATUS = 3
    DIAGNOSTICS = 4


class Close:
    DIAGNOSTIC_INFORMATION = 3
    REASON = 211
