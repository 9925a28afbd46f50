"""`tarjoman convert`: a file of records into another flavour, format or character set."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal, NamedTuple

import typer

from gateway.commands.common import fail, reporting_configuration

if TYPE_CHECKING:
    from collections.abc import Mapping

    from crosswalks.formats.stream_types import Transform
    from crosswalks.options import Options, Output
    from crosswalks.render import Schema

_FLAVOURS = "marc21, unimarc or iranmarc"
_MOST_JOBS = 256


def _option(*names: str, metavar: str | None = None, help: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=help, show_default=False)


def convert(
    sources: Annotated[
        list[str],
        typer.Argument(metavar="IN...", help="Files, archives or folders; - is standard input."),
    ],
    destination: Annotated[
        str, _option("--output", "-o", metavar="OUT", help="Default: standard output.")
    ] = "-",
    flavour: Annotated[
        str, _option("--from", metavar="FLAVOUR", help=f"{_FLAVOURS}. Default: auto.")
    ] = "auto",
    to: Annotated[
        str | None, _option("--to", metavar="FLAVOUR", help="Default: each record's own.")
    ] = None,
    form: Annotated[
        str | None,
        _option(
            "--format",
            metavar="FORMAT",
            help="iso2709, marcxml, marcxchange, json, mrk, dc, mods, mets, mads, ead, ris, bibtex,"
            " csv or isbd. Default: by the name of OUT, or else iso2709.",
        ),
    ] = None,
    in_charset: Annotated[
        str, _option("--in-charset", metavar="NAME", help="Such as marc8 or cp1251. Default: auto.")
    ] = "auto",
    out_charset: Annotated[
        str, _option("--out-charset", metavar="NAME", help="Of ISO 2709. Default: utf-8.")
    ] = "utf-8",
    normalization: Annotated[
        str, _option("--normalization", metavar="FORM", help="NFC (the default) or NFD.")
    ] = "NFC",
    archival: Annotated[
        bool, _option("--archival", help="Convert every record by the ISAD(G) table.")
    ] = False,
    brief: Annotated[bool, _option("--brief", help="Write minimal-level records.")] = False,
    keep_local: Annotated[
        bool, _option("--keep-local", help="Carry local fields into the other flavour.")
    ] = False,
    keep_staff: Annotated[
        bool, _option("--keep-staff", help="Keep Iran MARC 910 and 911, which name staff.")
    ] = False,
    unmapped: Annotated[
        str | None,
        _option(
            "--unmapped",
            metavar="keep|drop",
            help="Whether data with no home in the other flavour is kept in 886. Default: keep.",
        ),
    ] = None,
    drop: Annotated[
        list[str] | None,
        _option("--drop", metavar="FIELDS", help="Leave out 952, 9XX or 'XXX$9'. May repeat."),
    ] = None,
    agency: Annotated[
        str, _option("--agency", metavar="CODE", help="For records that name no agency.")
    ] = "",
    config: Annotated[
        Path | None, _option("--config", "-c", metavar="FILE", help="Apply this file's site rules.")
    ] = None,
    target: Annotated[
        str | None,
        _option("--target", metavar="NAME", help="Treat the records as this configured target's."),
    ] = None,
    report: Annotated[
        str | None, _option("--report", metavar="FILE", help="Write a JSON line for each record.")
    ] = None,
    jobs: Annotated[
        int | None,
        _option(
            "--jobs", "-j", metavar="N", help="Processes for a large file. Default: every core."
        ),
    ] = None,
    quiet: Annotated[bool, _option("--quiet", "-q", help="Print only the failures.")] = False,
) -> None:
    """Convert files of records to another flavour, format or character set.

    The exit status is 1 when some records failed, 2 when the call or the file is unusable, and
    otherwise 0.
    """
    from dataclasses import replace

    from adapters.parallel import usable_cores
    from gateway.commands.conversion.run import ConvertArguments, run
    from gateway.commands.output_file import format_of

    if jobs is not None and not 1 <= jobs <= _MOST_JOBS:
        fail(f"--jobs: {jobs} is not from 1 to {_MOST_JOBS}")
    options, schemas, usual_flavour, usual_charset, transform = _configured(config, target)
    options = replace(
        options,
        archival=archival or options.archival,
        keep_local=keep_local or options.keep_local,
        keep_staff=keep_staff or options.keep_staff,
        drop_fields=options.drop_fields + _drop_patterns(drop or []),
        agency=agency or options.agency,
        unmapped=options.unmapped if unmapped is None else _unmapped(unmapped),
    )
    form = format_of(destination, form)
    output = _output(form, _flavour("--to", to), out_charset, normalization, schemas)
    arguments = ConvertArguments(
        sources=tuple(sources),
        destination=destination,
        report=report,
        flavour=_flavour("--from", flavour) or usual_flavour,
        charset=(
            usual_charset if in_charset.lower() == "auto" else _charset("--in-charset", in_charset)
        ),
        output=output._replace(brief=brief),
        options=options,
        transform=transform,
        quiet=quiet,
        jobs=jobs or min(usable_cores(), _MOST_JOBS),
        also_read=(str(config),) if config else (),
    )
    raise typer.Exit(run(arguments))


def _flavour(option: str, name: str | None) -> str | None:
    """The flavour that an option names; `None` for `auto` or none. Exits if it is unknown."""
    from crosswalks.record import FLAVOURS

    if name is None or name.lower() == "auto":
        return None
    found = name.lower().replace("-", "").replace(" ", "")
    if found not in FLAVOURS:
        fail(f"{option}: unknown flavour {name!r}: use {_FLAVOURS}")
    return found


def _unmapped(choice: str) -> Literal["keep", "drop"]:
    if choice.lower() not in ("keep", "drop"):
        fail(f"--unmapped: unknown choice {choice!r}: use keep or drop")
    return "keep" if choice.lower() == "keep" else "drop"


def _charset(option: str, name: str) -> str:
    from crosswalks import charsets

    try:
        return charsets.canonical(name)
    except LookupError as error:
        fail(f"{option}: {error}")


def _output(
    form: str, to: str | None, charset: str, normalization: str, schemas: "Mapping[str, Schema]"
) -> "Output":
    """The output that the options ask for. Exits if one is unknown or two conflict."""
    from crosswalks import charsets, render
    from crosswalks.errors import UnknownSchema
    from crosswalks.options import Output

    charset = _charset("--out-charset", charset)
    if normalization.upper() not in ("NFC", "NFD"):
        fail(f"--normalization: unknown form {normalization!r}: use NFC or NFD")
    is_iso2709 = form.lower() == "iso2709"
    try:
        output = Output("iso2709", to) if is_iso2709 else render.output_for(form, to, schemas)
    except UnknownSchema:
        fail(f"--format: unknown format {form!r}: use iso2709, {', '.join(schemas)}")
    if is_iso2709 and not charsets.extends_ascii(charset):
        fail(f"--out-charset: ISO 2709 cannot be written in {charset}: its ASCII differs")
    if not is_iso2709 and charset != charsets.UTF8:
        fail(f"--out-charset is for ISO 2709 only; {form} is always UTF-8")
    if to and output.flavour not in (None, to):
        fail(f"--format {form} is {output.flavour}, but --to asks for {to}")
    return output._replace(
        flavour=to or output.flavour, charset=charset, normalization=normalization.upper()
    )


def _drop_patterns(given: list[str]) -> tuple[str, ...]:
    import re

    patterns = tuple(each.strip() for several in given for each in several.split(","))
    for pattern in patterns:
        if not re.fullmatch(r"[0-9A-Za-z]{3}(\$[0-9A-Za-z]+)*", pattern):
            fail(f"--drop: {pattern!r} is not like 952, 9XX or XXX$9")
    return patterns


class _Configured(NamedTuple):
    """What the configuration says of these records."""

    options: "Options"
    schemas: "Mapping[str, Schema]"
    flavour: str = "auto"
    charset: str = "auto"
    transform: "Transform | None" = None


def _configured(config: Path | None, target: str | None) -> _Configured:
    from crosswalks.options import DEFAULT_OPTIONS
    from crosswalks.render import SCHEMAS

    if config is None:
        return fail("--target needs --config") if target else _Configured(DEFAULT_OPTIONS, SCHEMAS)
    from gateway.config import load
    from gateway.config.site_schemas import schemas_for
    from gateway.record_options import options_for
    from gateway.settings import TargetSettings

    with reporting_configuration():
        settings = load(config, serving=False)
    if target is not None and target not in settings.targets:
        fail(f"--target: {config} has no target {target!r}, only {list(settings.targets)}")
    chosen = TargetSettings(url="") if target is None else settings.targets[target]
    return _Configured(
        options_for(chosen, settings.rules),
        schemas_for(settings),
        chosen.flavour,
        chosen.charset,
        chosen.stylesheet.transform if chosen.stylesheet else None,
    )
