"""The command line. Each command imports what it needs, so that the others start at once."""

import argparse
import atexit
import gc
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path

from qbxgen.errors import OutOfMemory, QbxError
from qbxgen.support.startup import collection_paused
from qbxgen.support.version import __version__

_KERNEL = "a shipped kernel's name, or a .py file that declares one"


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="qbxgen", description="Boundary integral equations from one SymPy formula.")
    parser.add_argument("--version", action="version", version=f"qbxgen {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)

    def command(name: str, summary: str) -> argparse.ArgumentParser:
        return commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)

    solve = command("solve", "solve the problem in a TOML file")
    solve.add_argument("problem", type=Path, metavar="PROBLEM.toml")
    solve.add_argument("--out", type=Path, metavar="DIR", help="write values, the solution and plots here")
    solve.add_argument("--json", action="store_true", help="print the summary as JSON")
    solve.add_argument("--apart", action="store_true", help="under an MPI launcher, let each rank solve alone")

    show = command("show", "list and draw what is read from a geometry file or a problem file")
    show.add_argument("file", type=Path, metavar="FILE")
    show.add_argument("--out", type=Path, metavar="PICTURE", help="a .png, .pdf or .svg file (default: ./FILE.png)")
    show.add_argument("--layers", action="append", metavar="NAME", help="read only this layer or id; may be repeated")
    show.add_argument("--gap", type=float, help="the widest gap to close between loose ends")
    show.add_argument("--encoding", help="the code page of a file that is not Unicode or Windows-1252")
    show.add_argument("--polygon", action="store_true", help="join a list's points by straight lines")
    show.add_argument("--as-seen", action="store_true", help="take all that an SVG paints, with its strokes")
    show.add_argument("--no-merge", action="store_false", dest="merge", help="take each loop as it is drawn")
    show.add_argument("--hatches", action="store_true", help="take the borders of a DXF's hatches too")
    show.add_argument("--open-curves", action="store_true", help="keep what does not close, as strips")
    for one in (solve, show):
        one.add_argument("--run-kernel-file", action="store_true", help="trust the kernel's .py file, and run it")

    generate = command("generate", "write OpenCL for some kernels; with none, renew the shipped code")
    generate.add_argument("kernels", nargs="*", metavar="KERNEL", help=_KERNEL)
    generate.add_argument("--out", type=Path, metavar="DIR", help="where to write (default: generated/)")
    generate.add_argument("--check", action="store_true", help="write nothing, and fail if the files are stale")

    explain = command("explain", "show a kernel's derivatives, expansion, jumps and cost")
    explain.add_argument("--latex", action="store_true", help="print LaTeX")
    verify = command("verify", "check a declaration, its device code and its jumps")
    for one in (generate, explain, verify):
        one.add_argument("--set", action="append", default=[], metavar="NAME=VALUE", help="a parameter, such as k=2+1j")
    for one in (explain, verify):
        one.add_argument("kernel", metavar="KERNEL", help=_KERNEL)
    for one in (solve, verify):
        one.add_argument("--device", help="part of a device's name, or its address in `qbxgen devices`")

    devices = command("devices", "list the OpenCL devices, and why any is unusable")
    devices.add_argument("--benchmark", action="store_true", help="check and time a few tasks on each")
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """0 on success; 1 for an error or a failed check; 2 for a wrong command line; 130 after Ctrl-C."""
    arguments = _parser().parse_args(argv)
    if argv is None:  # the process is ours, and taking SymPy apart as it ends would take a third of a second
        atexit.register(gc.freeze)
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: print(f"qbxgen: warning: {message}", file=sys.stderr)
            with collection_paused():
                command = import_module(f"qbxgen.cli.{arguments.command}")
            return command.run(arguments)
    except (QbxError, OSError) as error:
        print(f"qbxgen: error: {error}", file=sys.stderr)
    except MemoryError:
        print(f"qbxgen: error: {OutOfMemory()}", file=sys.stderr)
    except KeyboardInterrupt:
        print("qbxgen: interrupted", file=sys.stderr)
        return 130
    return 1
