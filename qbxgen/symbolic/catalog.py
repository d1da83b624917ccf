"""Finds declarations: the shipped ones by name, a user's by the path of its file."""

import os
from functools import cache
from pathlib import Path
from traceback import extract_tb

from qbxgen.errors import QbxError
from qbxgen.support.arguments import suggestion
from qbxgen.support.files import shipped
from qbxgen.symbolic.kernel import Kernel


def shipped_names() -> list[str]:
    return sorted(path.stem for path in shipped("kernels").glob("*.py"))


def kernel(name: str | os.PathLike[str], /, **parameters: complex) -> Kernel:
    """Load a shipped kernel by name, or run a `.py` file and take the kernel it declares; bind `parameters`.

    Examples:
        >>> qbx.kernel("helmholtz3d", k=2).formula
        exp(2*I*r)/(4*pi*r)
    """
    if not isinstance(name, str | os.PathLike):
        raise QbxError(f"name must be a shipped kernel's name or the path of a .py file, not {name!r}")
    if name in shipped_names():
        return _shipped(name)(**parameters)
    if Path(name).suffix.lower() != ".py":
        raise QbxError(
            f"no kernel is called {os.fspath(name)!r}; give the path of a .py file or one of "
            f"{', '.join(shipped_names())}{suggestion(name, shipped_names())}"
        )
    return _declared_in(Path(name))(**parameters)


@cache
def _shipped(name: str) -> Kernel:
    return _declared_in(shipped("kernels") / f"{name}.py")


def _declared_in(path: Path) -> Kernel:
    """Runs the file afresh, past Python's module and bytecode caches, so that an edit always counts."""
    try:
        text = path.read_bytes()
    except OSError as error:
        raise QbxError(f"cannot read the kernel file {path}: {error.strerror}") from None
    scope: dict[str, object] = {"__name__": path.stem, "__file__": str(path)}
    try:
        exec(compile(text, str(path), "exec"), scope)
    except Exception as error:
        lines = [frame.lineno for frame in extract_tb(error.__traceback__) if frame.filename == str(path)]
        where = f"{path}, line {lines[-1]}" if lines else path
        cause = error if isinstance(error, QbxError) else f"{type(error).__name__}: {error}"
        raise QbxError(f"{where}: {cause}") from error
    return only_kernel(path, scope)


def only_kernel(path: Path, scope: dict[str, object]) -> Kernel:
    """Among the names that a file defines, its one kernel, or the one named like the file."""
    found = {key: value for key, value in scope.items() if isinstance(value, Kernel)}
    chosen = [G for key, G in found.items() if path.stem in (key, G.name)] or list(found.values())
    if len({id(G) for G in chosen}) != 1:
        holds = f"several kernels ({', '.join(found)})" if found else "no kernel"
        raise QbxError(f"{path} declares {holds}; assign the one you mean as {path.stem} = Kernel(...)")
    return chosen[0]
