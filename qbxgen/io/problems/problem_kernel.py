"""The [kernel] table of a problem file, and the kernels of its materials."""

from dataclasses import replace

from qbxgen.io.problems.section import KEYS, Section
from qbxgen.solvers.medium import Medium
from qbxgen.symbolic.catalog import kernel, shipped_names
from qbxgen.symbolic.kernel import Kernel


def declared_kernel(section: Section, run_file: bool) -> Kernel:
    """As it is shipped or as its file has it, before the table's values are bound."""
    if "name" not in section and "file" not in section:
        # Short keys are likely parameters; a long one may be a misspelling of what is missing.
        replace(section, entries={k: v for k, v in section.entries.items() if len(k) > 3}).allow(KEYS["kernel"])
    if section.one_of("name", "file") == "name":
        if str(section.entries["name"]).lower().endswith(".py"):
            raise section.error("name", 'is for shipped kernels; for your own, write file = "mine.py"')
        return kernel(section.choice("name", shipped_names()))
    from qbxgen.io.kernels.kernel_file import read_kernel

    if (path := section.file("file")).suffix.lower() != ".py":
        raise section.wrong("file", "a .py file that declares a kernel")
    if not path.is_file():
        raise section.error("file", f"names no file: {path}; paths are relative to the problem file")
    with section.blame("file"):
        return kernel(path) if run_file else read_kernel(path)


def bound_kernel(section: Section, G: Kernel, swept: dict[str, float] | None = None) -> Kernel:
    """`G` with the values in the table. A `swept` value takes the place of the table's."""
    section.allow((*filter(section.__contains__, KEYS["kernel"]), *G.parameters))
    given: dict[str, complex] = {name: value for name, value in (swept or {}).items() if name in G.parameters}
    names = {name for name, value in G.parameters.items() if value is None or name in section} - given.keys()
    values = {name: section.number(name) for name in sorted(names)} | given
    with section.blame():
        return Medium.of(G(**values)).G
