"""The KERNEL and --set arguments that several commands take."""

from qbxgen.errors import QbxError
from qbxgen.symbolic.catalog import kernel
from qbxgen.symbolic.kernel import Kernel
from qbxgen.symbolic.layers import Layer, labelled_layer


def named_kernel(name: str, settings: list[str]) -> Kernel:
    values = {}
    for setting in settings:
        key, _, text = setting.partition("=")
        try:
            values[key.strip()] = complex(text.replace(" ", ""))
        except ValueError:
            raise QbxError(f"--set takes NAME=NUMBER, such as k=2 or k=2+1j, not {setting!r}") from None
    return kernel(name, **values)


def with_sample_values(G: Kernel, phase: complex = 1.0) -> Kernel:
    """`G` with an unremarkable value for each unbound parameter, times `phase` if it may be complex."""
    values = {}
    for _, bound in G.parts:
        for i, symbol in enumerate(bound.declaration.parameters):
            size = 2 if symbol.is_integer else 0.37 - 0.2 * i / (i + 1)
            unit = 1j if symbol.is_imaginary else -1 if symbol.is_nonpositive else 1 if symbol.is_real else phase
            if symbol not in bound.named:
                values[symbol.name] = size * unit
    return G(**values)


def layers_of(G: Kernel, label: str) -> list[tuple[complex, Layer]] | None:
    """The terms of an operator such as "D" or "S_xy"; None if this kernel does not have it."""
    try:
        return [(c, labelled_layer(bound, label)) for c, bound in G.parts]
    except QbxError:
        return None
