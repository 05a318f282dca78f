"""The commands of run.py that install or package esg-xl, for a Python that has no click yet."""

import argparse
import json
import sys
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from esg_xl.core.errors import EsgError
from esg_xl.installer.install import install, uninstall
from esg_xl.installer.wheels import gather_wheels, make_bundle


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("run.py")
    tasks = parser.add_subparsers(dest="task", required=True)
    installing = tasks.add_parser("install", description="Install, upgrade or repair esg-xl.")
    installing.add_argument("--wheels", metavar="DIR", help="install from here, with no network")
    removing = tasks.add_parser("uninstall", description="Remove esg-xl, and keep your rates.")
    for task in (installing, removing):
        task.add_argument("--json", action="store_true", help="print the result as JSON")
    wheels = tasks.add_parser("wheels", description="Make a folder that installs with no network.")
    wheels.add_argument("folder", type=Path)
    wheels.add_argument("--windows", metavar="3.12", help="for Windows with this version of Python")
    bundle = tasks.add_parser(
        "bundle", description="Make a folder that installs on Windows with no Python or network."
    )
    bundle.add_argument("folder", type=Path)
    return parser


def main(arguments: Sequence[str], wheels: str | None = None) -> int:
    """Run one command and return its exit code.

    `wheels` is the folder that run.py is in, if that is a folder of wheels.
    """
    options = _parser().parse_args(arguments)
    say = partial(print, file=sys.stderr, flush=True)
    try:
        if options.task == "wheels":
            say("Downloading the libraries. This takes a minute or two.")
            print(gather_wheels(options.folder.expanduser(), options.windows))
            return 0
        if options.task == "bundle":
            say("Downloading the libraries and copying Python. This takes a minute or two.")
            print(make_bundle(options.folder.expanduser()))
            return 0
        if options.task == "install":
            installation = install(options.wheels or wheels, say)
        else:
            installation = uninstall()
    except EsgError as error:
        say(f"Error: {error}")
        return 2
    except KeyboardInterrupt:
        say("Stopped.")
        return 130
    if options.json:
        print(json.dumps(installation.to_json(), indent=2))
    else:
        print("\n".join(installation.notes))
    return 0
