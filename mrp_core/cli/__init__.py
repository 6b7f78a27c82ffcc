"""The `mrp` command. Each subcommand is a module here with `add_arguments(parser)` and `run(args) -> int`."""

from __future__ import annotations

import argparse
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import Any, NoReturn

from mrp_core.cli.terminal import printable, say, warn
from mrp_core.domain.errors import InputError, MrpError, NoPlanError

COMMANDS = {
    "solve": "Recover a case: re-chain its lines of flight and place every check.",
    "audit": "List every rule that a plan, or the published plan, breaks.",
    "validate": "Read a case and list its problems, without solving.",
    "generate": "Write a synthetic airline of any size.",
    "dashboard": "Start the dashboard on this computer.",
    "sweep": "Solve a case over a range of one or two settings.",
    "frontier": "Trade checks against changes to the published plan.",
    "stress": "Recover many seeded bad days.",
    "forecast": "Forecast man-hours per station over weeks, on a rolling horizon.",
    "compare": "Run the solution methods side by side.",
}
BAD_INPUT, NO_PLAN, FAULT, INTERRUPTED = 2, 3, 4, 130


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status."""
    try:
        return _run(list(sys.argv[1:] if argv is None else argv))
    except SystemExit as leaving:  # how argparse ends after help or a usage error
        return leaving.code if isinstance(leaving.code, int) else BAD_INPUT * bool(leaving.code)
    except KeyboardInterrupt:
        warn("Interrupted.")
        return INTERRUPTED
    except MrpError as error:
        warn(str(error))
        if isinstance(error, InputError):
            return BAD_INPUT
        return NO_PLAN if isinstance(error, NoPlanError) else FAULT
    except MemoryError:
        warn("Out of memory. Plan fewer days with --days, or close other programs.")
        return FAULT
    except Exception as error:
        if os.environ.get("MRP_DEBUG"):
            raise
        warn(f"A fault in mrp itself ended the command: {error!r}. Set MRP_DEBUG=1 to see where.")
        return FAULT


def _run(argv: list[str]) -> int:
    parser = _Parser(prog="mrp", description="Aircraft maintenance recovery.", allow_abbrev=False)
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    subparsers = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for name, summary in COMMANDS.items():
        subparser = subparsers.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        if argv[:1] == [name]:  # the other commands' imports would only slow the start
            import_module(f"{__name__}.{name}").add_arguments(subparser)
    if not argv:
        warn(parser.format_help())
        return BAD_INPUT
    args = parser.parse_args(argv)
    return int(import_module(f"{__name__}.{argv[0]}").run(args))


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(BAD_INPUT, f"{self.prog}: {printable(message)}\nSee '{self.prog} --help'.\n")


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: Any, **__: Any) -> None:
        from importlib.metadata import version

        say(f"mrp {version('mrp-recovery')}")
        parser.exit()
