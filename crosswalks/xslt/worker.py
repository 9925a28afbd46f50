"""The process in which one stylesheet runs. It is started as a script, and needs only lxml.

Messages on standard input and output are values written by `marshal`. The first one in gives the
stylesheet and the limits, and each later one is a document to transform. Every answer is a pair:
`(True, the result)` or `(False, the cause)`. The process ends when its input does, and ends itself
when its time is up, so an endless stylesheet cannot outlive a gateway that was killed.
"""

import contextlib
import faulthandler
import marshal
import os
import re
import signal
import sys
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urljoin, urlsplit

LARGEST_RESULT = 8 * 2**20
OUT_OF_MEMORY = 3
"""An exit status."""

_XSL = "{http://www.w3.org/1999/XSL/Transform}"
_LONGEST_CAUSE = 400
_ONLY_XSLT_1 = "; only XSLT 1.0 with EXSLT is supported"
_ELEMENTS = """
    apply-imports apply-templates attribute attribute-set call-template choose comment copy copy-of
    decimal-format document element fallback for-each if import include key message namespace-alias
    number otherwise output param preserve-space processing-instruction sort strip-space stylesheet
    template text transform value-of variable when with-param
"""
_BLANKS_BEFORE_DECLARATION = re.compile(rb"^(?:\xef\xbb\xbf)?\s+(?=<\?xml\s)")


class Failure(Exception):
    """The message is the cause, for the user."""


class Files:
    """Everything that the stylesheet reads comes through here.

    Its modules, which are the files read while it is compiled, may be any local files. A record's
    text can steer `document()`, so that reads only in and below the folders of the modules.
    """

    def __init__(self, modules: dict[str, bytes]) -> None:
        self.modules = modules
        self.is_compiled = False

    def read(self, url: str) -> tuple[Path, bytes]:
        path = _local_path(url)
        if str(path) in self.modules:
            return path, self.modules[str(path)]
        if self.is_compiled and not any(Path(each).parent in path.parents for each in self.modules):
            raise Failure(f"it may not read {path.name}, which is outside its own folder")
        if not path.is_file():
            raise Failure(f"there is no file {path.name if self.is_compiled else path}")
        try:
            data = _BLANKS_BEFORE_DECLARATION.sub(b"", path.read_bytes())
        except OSError as error:
            raise Failure(f"cannot read {path.name}: {error.strerror}") from None
        if not self.is_compiled:
            self.modules[str(path)] = data
        return path, data


def _local_path(url: str) -> Path:
    parts = urlsplit(url)
    if parts.scheme != "file" or parts.netloc not in ("", "localhost"):
        raise Failure(f"it may not use the network, but asks for {url}; keep a copy beside it")
    path = unquote(parts.path)
    return Path(os.path.abspath(path.lstrip("/") if sys.platform == "win32" else path))


class Transformer:
    def __init__(self, path: str, modules: dict[str, bytes]) -> None:
        from lxml import etree

        self._etree: Any = etree
        self._files = files = Files(modules)
        self._url = own_url = Path(path).as_uri()

        class Resolver(etree.Resolver):
            def resolve(self, url: str, _: str, context: Any) -> Any:  # type: ignore[override]
                found, data = files.read(urljoin(own_url, url))
                return self.resolve_string(data, context, base_url=found.as_uri())

        self._plain = etree.XMLParser(resolve_entities=False, no_network=True)
        self._parser = self._etree.XMLParser(resolve_entities="internal", no_network=True)
        self._parser.resolvers.add(Resolver())
        self._xslt: Any = None
        self._is_text = False

    def compile(self) -> tuple[dict[str, bytes], bool]:
        """Return the stylesheet's modules, and whether it writes text and not XML."""
        etree = self._etree
        access = etree.XSLTAccessControl(
            read_network=False, write_network=False, write_file=False, create_dir=False
        )
        root = self._module(self._url)
        if root.tag.startswith(_XSL):  # or text would have &#1588; for what its encoding lacks
            etree.SubElement(root, f"{_XSL}output", encoding="UTF-8")
        try:
            self._xslt = etree.XSLT(root, access_control=access)
        except etree.XSLTError as error:
            is_newer = root.tag.startswith(_XSL) and root.get("version", "1")[:1] in ("2", "3")
            raise Failure(_cause(error, error.error_log) + _ONLY_XSLT_1 * is_newer) from None
        self._files.is_compiled = True
        modules = [self._module(Path(path).as_uri()) for path in self._files.modules]
        _check_instructions(modules)
        outputs = [each for module in modules for each in module.iterfind(f"{_XSL}output[@method]")]
        self._is_text = bool(outputs) and outputs[0].get("method") == "text"
        return self._files.modules, self._is_text

    def transform(self, document: bytes) -> bytes:
        """Return text, or one XML element with no declaration, in UTF-8."""
        etree = self._etree
        source = self._parse(document, "the record")
        try:
            result = self._xslt(source)
        except etree.XSLTError as error:
            raise Failure(_cause(error, self._xslt.error_log)) from None
        if self._is_text:
            return _within_size(str(result).encode())
        root = result.getroot()
        if root is None:
            raise Failure("it made no XML element of this record")
        if root.xpath("following-sibling::*"):
            raise Failure("it made several elements of this record, with no root around them")
        data = _within_size(etree.tostring(root, encoding="utf-8", with_tail=False))
        self._parse(data, "its result")  # disable-output-escaping can write anything
        return data

    def _module(self, url: str) -> Any:
        return self._etree.fromstring(self._files.read(url)[1], self._parser, base_url=url)

    def _parse(self, data: bytes, what: str) -> Any:
        try:
            return self._etree.fromstring(data, self._plain).getroottree()
        except self._etree.XMLSyntaxError as error:
            raise Failure(f"{what} is not well-formed XML: {error.msg}") from None


def _check_instructions(modules: list[Any]) -> None:
    """Raise Failure for what libxslt would skip in silence, or find only on some record."""
    known = {_XSL + name for name in _ELEMENTS.split()}
    elements = [element for module in modules for element in module.iter(f"{_XSL}*")]
    templates = {each.get("name") for each in elements if each.tag == f"{_XSL}template"}
    for each in elements:
        name, problem = each.get("name", ""), ""
        if each.tag not in known and each.find(f"{_XSL}fallback") is None:
            problem = f"xsl:{each.tag.removeprefix(_XSL)} is unknown{_ONLY_XSLT_1}"
        elif each.tag == f"{_XSL}call-template" and ":" not in name and name not in templates:
            problem = f"there is no template named {name!r}"
        if problem:
            raise Failure(f"{_name(each.base)}, line {each.sourceline}: {problem}")


def _within_size(data: bytes) -> bytes:
    if len(data) > LARGEST_RESULT:
        raise Failure(f"its result is larger than {LARGEST_RESULT >> 20} MB")
    return data


def _cause(error: Exception, log: Any) -> str:
    """libxslt's first messages, and the place of the first that has one."""
    messages = [entry.message.strip() for entry in log]
    place = next(
        (f"{_name(each.filename)}, line {each.line}: " for each in log if each.line > 0), ""
    )
    if any("infinite template recursion" in text for text in messages):
        return f"{place}its templates call each other without end"
    if any("write rights" in text for text in messages):
        return f"{place}it may not write a file"
    if any("Network file read" in text for text in messages):
        return f"{place}it may not use the network; keep a copy of the document beside it"
    told = [
        text for text in messages if not text.startswith(("runtime error", "compilation error"))
    ]
    return place + ("; ".join(list(dict.fromkeys(told))[-3:]) or str(error))


def _name(url: str | None) -> str:
    return unquote(url or "").rpartition("/")[2]


def _limit(megabytes: int) -> None:
    """Bound the memory, and forbid writing to files, where the system can.

    When libxslt is refused memory it names another cause, or none. So the system refuses only at
    twice our limit, and `_answer` fails any run that has passed the limit itself.
    """
    if sys.platform == "win32":
        return
    import resource

    signal.signal(signal.SIGALRM, signal.SIG_DFL)
    signal.pthread_sigmask(signal.SIG_SETMASK, ())
    limits = {resource.RLIMIT_DATA: 2 * megabytes << 20, resource.RLIMIT_FSIZE: 0}
    for kind, most in {**limits, resource.RLIMIT_CORE: 0}.items():
        with contextlib.suppress(ValueError, OSError):  # it is lower already
            resource.setrlimit(kind, (most, most))


def _peak_megabytes() -> int:
    """The most memory that this process has held, or 0 where the system does not tell."""
    try:
        return int(Path("/proc/self/status").read_bytes().split(b"VmHWM:")[1].split()[0]) >> 10
    except (OSError, IndexError):
        return 0


@contextlib.contextmanager
def _ending_after(seconds: float) -> Iterator[None]:
    """End the process when the time is up. Nothing less stops libxslt."""
    if sys.platform == "win32":
        faulthandler.dump_traceback_later(seconds, exit=True)
        yield
        faulthandler.cancel_dump_traceback_later()
    else:
        signal.setitimer(signal.ITIMER_REAL, seconds)
        yield
        signal.setitimer(signal.ITIMER_REAL, 0)


def _answer(work: Callable[[], Any], seconds: float, megabytes: int) -> None:
    from lxml import etree

    answer: tuple[bool, Any]
    with _ending_after(seconds):
        etree.clear_error_log()
        try:
            answer = True, work()
        except MemoryError:
            os._exit(OUT_OF_MEMORY)
        except etree.XMLSyntaxError as error:
            answer = False, f"{_name(error.filename)} is not well-formed XML: {error.msg}"
        except (Failure, etree.LxmlError, ValueError) as error:
            answer = False, " ".join(str(error).split())[:_LONGEST_CAUSE]
    if _peak_megabytes() >= megabytes:
        os._exit(OUT_OF_MEMORY)
    marshal.dump(answer, sys.stdout.buffer)
    sys.stdout.buffer.flush()


def main() -> None:
    sys.path[:], path, modules, seconds_to_compile, seconds, megabytes = marshal.load(
        sys.stdin.buffer
    )
    transformer = Transformer(path, modules)
    _limit(megabytes)
    _answer(transformer.compile, seconds_to_compile, megabytes)
    with contextlib.suppress(EOFError):
        while True:
            document = marshal.load(sys.stdin.buffer)
            _answer(partial(transformer.transform, document), seconds, megabytes)


if __name__ == "__main__":
    main()
