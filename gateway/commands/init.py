"""`tarjoman init`."""

import os
import re
from dataclasses import replace
from pathlib import Path
from typing import Annotated, NamedTuple

import typer

from gateway import DEFAULT_CONFIG
from gateway.commands.common import (
    PROXY_OPTION,
    escape_controls,
    fail,
    reporting_configuration,
)

_DATABASE = "union"
_WITHOUT_ARGUMENTS = "loc"
_HEAD = """\
# Tarjoman's configuration. `tarjoman check` tests it, and the manual lists every key.

[server]
listen = "127.0.0.1:2210"  # only this computer; "0.0.0.0:2210" lets others connect
"""
_TAIL = """\
[databases.{name}]
{targets}  # in order of preference
{flavour}  # of the records that it gives: marc21, unimarc or iranmarc
order = "relevance"  # the likeliest record first
dedup = true  # one hit for each edition
prefer = "fullest"  # and of its records, the one that leaves least to add
works = true  # editions and translations are shown together
unmapped = "drop"  # no field 886 for what the other flavour has no place for
"""


class _Block(NamedTuple):
    name: str
    toml: str
    summary: str


def _preset_names(incomplete: str) -> list[str]:
    from gateway import presets

    return [name for name in presets.names() if name.startswith(incomplete)]


def init(
    catalogues: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[URL-or-FILE-or-PRESET]...",
            help="A catalogue's address, a MARC file, a preset's name, or PRESET=URL.",
            autocompletion=_preset_names,
            show_default=False,
        ),
    ] = None,
    config: Annotated[
        Path, typer.Option("--config", "-c", metavar="FILE", help="The file to write.")
    ] = DEFAULT_CONFIG,
    flavour: Annotated[
        str, typer.Option("--to", metavar="FLAVOUR", help="marc21, unimarc or iranmarc.")
    ] = "marc21",
    timeout: Annotated[float, typer.Option(min=0.01, help="Seconds to wait for each answer.")] = 8,
    proxy: Annotated[str | None, PROXY_OPTION] = None,
) -> None:
    """Try some catalogues, and write a configuration that searches them as one."""
    from crosswalks.record import FLAVOURS
    from gateway import config as configuration
    from gateway.probe.toml_output import line

    if os.path.lexists(config):
        fail(f"{config} exists, and is left as it is: name another file with --config")
    if flavour not in FLAVOURS:
        fail(f"--to: unknown flavour {flavour!r}: use {', '.join(FLAVOURS)}")
    blocks: list[_Block] = []
    for given in dict.fromkeys(catalogues or [_WITHOUT_ARGUMENTS]):
        blocks.append(_block(given, {block.name for block in blocks}, config, timeout, proxy))
        typer.echo(escape_controls(f"{blocks[-1].name}: {blocks[-1].summary}"))
    targets = line("targets", [block.name for block in blocks])
    tail = _TAIL.format(name=_DATABASE, targets=targets, flavour=line("flavour", flavour))
    text = "\n".join([_HEAD, *(f"{block.toml}\n" for block in blocks), tail])
    variables = re.findall(r"(?<!\$)\$\{(\w+)\}", text)
    with reporting_configuration():
        configuration.parse(re.sub(r"(?<!\$)\$\{\w+\}", "", text), config.resolve().parent)
    try:
        with config.open("x", encoding="utf-8") as file:
            file.write(text)
    except OSError as error:
        fail(f"cannot write {config}: {error.strerror}")
    _say_what_next(config, variables)


def _block(given: str, taken: set[str], config: Path, timeout: float, proxy: str | None) -> _Block:
    from gateway import presets
    from gateway.commands.probe import probed
    from gateway.config.problems import hint
    from gateway.probe import toml_output

    preset, _, url = given.partition("=")
    if given.startswith("file:") or os.path.isfile(given):
        return _file_block(Path(given.removeprefix("file:")), taken, config)
    if preset in presets.names():
        return _preset_block(preset, url, taken, proxy)
    if os.path.isdir(given):
        return _file_block(Path(given), taken, config)
    if ":" not in given:
        advice = hint(given, presets.names())
        fail(f"{given!r} is not an address, a file or a preset{advice}\nNothing was written.")
    found = probed(given, None, None, timeout, proxy)
    if isinstance(found, str):
        fail(f"{found}\nNothing was written: mend that address, or leave it out.", 1)
    found.target = replace(found.target, name=_distinct(found.target.name, taken))
    summary = f"{found.target.url} answers, in {found.target.flavour}"
    return _Block(found.target.name, toml_output.as_toml(found), summary.removesuffix(", in auto"))


def _preset_block(preset: str, url: str, taken: set[str], proxy: str | None) -> _Block:
    """A preset is not probed: its settings say more than a probe could find."""
    from gateway import presets
    from gateway.probe.toml_output import line, proxy_lines

    if not url and "url" not in presets.load(preset):
        fail(f"the preset {preset} needs your catalogue's address: give it as {preset}=URL")
    name, title = _distinct(preset.partition("-")[0], taken), presets.description(preset)
    lines = [f"[targets.{name}]", line("preset", preset)]
    if url:
        lines.append(line("url", url if "://" in url else f"z3950://{url}"))
    else:
        lines.append(line("title", title.partition(",")[0]))
    lines += proxy_lines(name, proxy)
    return _Block(name, "\n".join(lines), f"the preset for {title}, which was not contacted")


def _file_block(path: Path, taken: set[str], config: Path) -> _Block:
    from gateway.probe.export import file_problem
    from gateway.probe.toml_output import line
    from gateway.settings import TargetSettings

    if problem := file_problem(TargetSettings(url=f"file:{path}")):
        fail(f"{problem}\nNothing was written.")
    stem = re.sub(r"[^a-z0-9_]+", "_", path.resolve().name.partition(".")[0].lower()).strip("_")
    name, folder = _distinct(stem or "export", taken), config.resolve().parent
    whole = Path(os.path.abspath(path))
    shown = whole.relative_to(folder) if whole.is_relative_to(folder) else whole
    lines = [f"[targets.{name}]", line("url", f"file:{shown}".replace("${", "$${"))]
    if not os.path.lexists(folder / f"{name}.index") and not folder.is_relative_to(whole):
        lines.append(line("index_file", f"{name}.index") + "  # so that it is indexed only once")
    return _Block(name, "\n".join(lines), f"{path} holds MARC records")


def _distinct(name: str, taken: set[str]) -> str:
    names = (f"{name}_{number}" if number > 1 else name for number in range(1, len(taken) + 2))
    return next(each for each in names if each not in taken)


def _say_what_next(config: Path, variables: list[str]) -> None:
    from shlex import quote

    option = "" if config == DEFAULT_CONFIG else f" --config {quote(str(config))}"
    typer.echo(f"Wrote {config}, with the database {_DATABASE}.")
    for name in variables:
        typer.echo(f"It holds no password: set the environment variable {name} before you use it.")
    typer.echo(
        f"\n  tarjoman search {_DATABASE} 'some words'{option}"
        f"\n  tarjoman lookup {_DATABASE} isbns.txt -o records.mrc{option}"
        f"\n  tarjoman serve{option}"
    )
