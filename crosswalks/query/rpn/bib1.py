"""Bib-1 attribute values, by type. Most use attributes are in `indexes`, and masks in `masks`."""


class Use:
    ANY = 1016


class Relation:
    EQUAL = 3
    RELEVANCE = 102


class Position:
    FIRST_IN_FIELD = 1
    ANY = 3
    LAST_IN_FIELD = 4
    """An extension: Bib-1 itself stops at 3."""


class Structure:
    PHRASE = 1
    WORD = 2
    KEY = 3
    YEAR = 4
    DATE_NORMALIZED = 5
    WORD_LIST = 6
    DATE_UNNORMALIZED = 100
    NAME_NORMALIZED = 101
    NAME_UNNORMALIZED = 102
    URX = 104
    FREE_FORM_TEXT = 105
    DOCUMENT_TEXT = 106
    LOCAL_NUMBER = 107
    STRING = 108
    NUMERIC_STRING = 109


class Truncation:
    RIGHT = 1
    LEFT = 2
    LEFT_AND_RIGHT = 3
    NONE = 100


class Completeness:
    INCOMPLETE_SUBFIELD = 1
    COMPLETE_SUBFIELD = 2
    COMPLETE_FIELD = 3


class Sort:
    ASCENDING = 1
    DESCENDING = 2
