"""`make bench`: print every figure of the manual's performance page."""

import argparse
import contextlib
import os
import platform
import shutil
import tempfile
from pathlib import Path

from benchmarks import bulk, commands, known_item, ranked, requests, scale
from benchmarks.bench import Bench, target
from rig import records

PARTS = {
    "requests": requests.report,
    "ranked": ranked.report,
    "commands": commands.report,
    "bulk": bulk.report,
    "scale": scale.report,
    "known-item": known_item.report,
}
_INVENTED = 3000


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("--marc21", type=_file, help="UTF-8 ISO 2709; by default, made-up records")
    parser.add_argument("--unimarc", type=_file, help="the same in UNIMARC")
    parser.add_argument("--stylesheet", type=_file, help="UNIMARC to MARC 21 XSLT for Metaproxy")
    parser.add_argument(
        "--baseline", type=_file, help="another checkout's `tarjoman`, to measure beside this one"
    )
    parser.add_argument("--requests", type=int, default=1000, help="in each round")
    parser.add_argument("--rounds", type=int, default=3, help="turns that each program takes")
    parser.add_argument("--only", choices=PARTS, action="append", help="run just this part")
    arguments = parser.parse_args()
    if not (shutil.which("zebrasrv") and shutil.which("yaz-marcdump")):
        parser.error("Zebra and YAZ are needed: apt-get install idzebra-2.0 yaz")

    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}")
    with contextlib.ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="tarjoman-bench-")))
        files = {
            flavour: getattr(arguments, flavour)
            or records.write(records.invented(flavour, _INVENTED), folder / f"{flavour}.mrc")
            for flavour in ("marc21", "unimarc")
        }
        bench = Bench(
            folder,
            files,
            {name: stack.enter_context(target(name, path)) for name, path in files.items()},
            {name: records.title_words(path, name) for name, path in files.items()},
            arguments.requests,
            arguments.rounds,
            arguments.stylesheet,
            arguments.baseline and ("env", "-u", "PYTHONPATH", str(arguments.baseline)),
        )
        for name in arguments.only or PARTS:
            PARTS[name](bench)


def _file(name: str) -> Path:
    if not Path(name).is_file():
        raise argparse.ArgumentTypeError(f"{name} is not a file")
    return Path(name).resolve()


if __name__ == "__main__":
    main()
