"""What `search` and `lookup` share: the database that they name, and the form of its records."""

from pathlib import Path

from crosswalks import render
from crosswalks.errors import UnknownSchema
from crosswalks.options import Output
from crosswalks.record import FLAVOURS
from gateway import DEFAULT_CONFIG
from gateway.commands.common import fail
from gateway.commands.conversion import files
from gateway.config.site_schemas import schemas_for
from gateway.databases.standalone import Standalone


def flavour_for(source: Standalone, to: str | None) -> str | None:
    """Exits if `--to` is wrong."""
    if to is not None and to.lower() not in FLAVOURS:
        fail(f"--to: unknown flavour {to!r}: use {', '.join(FLAVOURS)}")
    return to.lower() if to else source.flavour


def output_for(source: Standalone, form: str, to: str | None) -> Output:
    """Exits if the format or the flavour is unknown, or if they conflict."""
    flavour, database = flavour_for(source, to), source.database
    if form.lower() == "iso2709":
        return Output("iso2709", flavour, database.charset, False, database.normalization)
    try:
        output = render.output_for(form, flavour, schemas_for(source.settings))
    except UnknownSchema as error:
        fail(f"error: {error}")
    if to and output.flavour not in (None, flavour):
        fail(f"the format {form} is {output.flavour}, but --to asks for {flavour}")
    return output._replace(
        flavour=flavour if to else output.flavour, normalization=database.normalization
    )


def refuse_overwriting(
    written: list[str], source: Standalone, config: Path | None, *also_read: str
) -> None:
    """Exits if a file to be written is read too, or is written twice."""
    from adapters.embedded.catalog import file_path

    urls = [target.url for target in source.settings.targets.values()]
    exports = [str(file_path(url)) for url in urls if url.startswith("file:")]
    read = [str(config or DEFAULT_CONFIG), *exports, *also_read]
    for at, name in enumerate(written):
        if any(files.is_same(files.named(name), each) for each in read):
            fail(f"{name} is one of this command's inputs; name another file")
        if any(files.is_same(files.named(name), files.named(each)) for each in written[:at]):
            fail(f"{name} is named as both the output and the report; name another file")
