"""The public corpus, schemas and tables, which lie beside the checkout or not at all."""

import functools
import importlib.util
import os
import shutil
from pathlib import Path

import pytest
from lxml import etree

SHARED = Path(os.environ.get("TARJOMAN_SHARED") or Path(__file__).resolve().parents[3] / "shared")


def shared(relative):
    """The path of a shared file. Skips the test without it, or fails where all must run."""
    path = SHARED / relative
    if not path.exists():
        reason = f"../shared/{relative} is absent: see CONTRIBUTING.md"
        if os.environ.get("TARJOMAN_REQUIRE_SHARED"):
            pytest.fail(reason)
        pytest.skip(reason)
    return path


def need(program, package):
    """The path of a Debian program. Skips the test without it, or fails where all must run."""
    if found := shutil.which(program, path=os.environ["PATH"] + os.pathsep + "/usr/sbin"):
        return found
    reason = f"{program} is missing: apt-get install {package}"
    if os.environ.get("TARJOMAN_REQUIRE_TOOLS"):
        pytest.fail(reason)
    pytest.skip(reason)


@functools.cache
def tool(name):
    """Import a script of ../shared/tools."""
    spec = importlib.util.spec_from_file_location(name, shared(f"tools/{name}.py"))
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


class _Offline(etree.Resolver):
    """Finds a schema's imports through the shared XML catalogue."""

    def resolve(self, url, public_id, context):
        catalog = shared("schemas/catalog.xml")
        for entry in etree.parse(str(catalog)).iter("{*}system", "{*}uri"):
            if url in (entry.get("systemId"), entry.get("name")):
                return self.resolve_filename(str(catalog.parent / entry.get("uri")), context)
        for entry in etree.parse(str(catalog)).iter("{*}rewriteSystem"):
            if (rest := url.removeprefix(entry.get("systemIdStartString"))) != url:
                path = catalog.parent / entry.get("rewritePrefix") / rest
                return self.resolve_filename(str(path), context)
        return None


@functools.cache
def xml_schema(relative):
    """Compile a schema of ../shared/schemas."""
    parser = etree.XMLParser(no_network=True)
    parser.resolvers.add(_Offline())
    return etree.XMLSchema(etree.parse(str(shared(f"schemas/{relative}")), parser))


def validate_if_possible(relative, element):
    """For a test that checks more than validity, and so should also run without the schemas."""
    if (SHARED / "schemas").exists() or os.environ.get("TARJOMAN_REQUIRE_SHARED"):
        xml_schema(relative).assertValid(element)
