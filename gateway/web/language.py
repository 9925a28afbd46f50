"""The page's languages: which one a visitor gets, and its messages, numbers and direction.

Messages are gettext's, with `{name}` for a value. Each `locales/*.po` is compiled in memory when
its language is first asked for, so there is nothing to build.
"""

import functools
import gettext
import io
import re
from collections.abc import Mapping
from importlib.resources import files

from babel import Locale
from babel.core import get_global
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po
from babel.numbers import format_decimal

from crosswalks.errors import RequestError

LANGUAGES = {"en": "English", "fa": "فارسی", "fr": "Français"}
SOURCE_LANGUAGE = "en"

_DIGITS = {"fa": str.maketrans("0123456789,", "۰۱۲۳۴۵۶۷۸۹٬")}
_ACCEPTED = re.compile(r"\s*([a-z]+)[\w-]*\s*(?:;\s*q\s*=\s*([01](?:\.[0-9]*)?)\s*)?")
_ISOLATED = "\u2068{}\u2069"  # Unicode's <bdi>, which also works in an attribute or a title


def N_(message: str) -> str:
    """Mark a message that is translated later, when the visitor's language is known."""
    return message


class FormError(RequestError):
    """A mistake in what a visitor asked for, which the page can explain in any language."""

    def __init__(self, message: str, **values: object) -> None:
        super().__init__(message.format(**values))
        self.message, self.values = message, values


def negotiate(*chosen: str | None, accepted: str) -> str:
    """Return the first choice that the page has, or else the best of `Accept-Language`."""
    found = filter(None, map(_ACCEPTED.fullmatch, accepted[:1000].lower().split(",")))
    ranked = sorted(((float(each[2] or 1), each[1]) for each in found), key=lambda each: -each[0])
    codes = [*chosen, *(code for weight, code in ranked if weight)]
    return next((code for code in codes if code and code in LANGUAGES), SOURCE_LANGUAGE)


class Language:
    def __init__(self, code: str) -> None:
        self.code = code
        self._locale = Locale(code)
        self._messages = _translations(code)
        self._language_names: Mapping[str, str] = self._locale.languages
        self._language_codes: Mapping[str, str] = get_global("language_aliases")
        self.direction = self._locale.text_direction

    def gettext(self, message: str, /, **values: object) -> str:
        """Return plain text, which the template then escapes."""
        return self._filled(self._messages.gettext(message), values)

    def ngettext(self, singular: str, plural: str, count: int, /, **values: object) -> str:
        """The count is the message's `{count}`."""
        message = self._messages.ngettext(singular, plural, count)
        return self._filled(message, {"count": count, **values})

    def number(self, value: int) -> str:
        return self.digits(format_decimal(value, locale=self._locale))

    def digits(self, text: str) -> str:
        return text.translate(_DIGITS.get(self.code, {}))

    def name_of(self, code: str) -> str:
        """Return the name of the language that has this MARC code, or else the code."""
        names = self._language_names
        name = names.get(code) or names.get(self._language_codes.get(code, "").partition("_")[0])
        return name[0].upper() + name[1:] if name else code

    def _filled(self, message: str, values: Mapping[str, object]) -> str:
        if not values:
            return message
        return message.format_map({name: self._shown(value) for name, value in values.items()})

    def _shown(self, value: object) -> str:
        if isinstance(value, int):
            return self.number(value)
        text = str(value)
        return text if self.direction == "ltr" and text.isascii() else _ISOLATED.format(text)


@functools.cache
def language(code: str) -> Language:
    """It reads files the first time, so call it from a thread."""
    return Language(code)


def _translations(code: str) -> gettext.NullTranslations:
    if code == SOURCE_LANGUAGE:
        return gettext.NullTranslations()
    compiled = io.BytesIO()
    with files(__package__).joinpath("locales", f"{code}.po").open("rb") as source:
        write_mo(compiled, read_po(source, abort_invalid=True))
    compiled.seek(0)
    return gettext.GNUTranslations(compiled)
