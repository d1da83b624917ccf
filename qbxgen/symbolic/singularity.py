"""The analysis that every kernel passes before it is integrated over a curve."""

from qbxgen.symbolic.declaration import Bound
from qbxgen.symbolic.jumps import check_stated_jumps
from qbxgen.symbolic.transmission import Singularity, singularity_of

__all__ = ["Singularity", "analyse"]


def analyse(bound: Bound) -> Singularity:
    """The kernel's singularity. Raises QbxError if QBX means nothing for it, or if `jumps=` is wrong."""
    bound.require_values()
    singularity = singularity_of(bound)
    check_stated_jumps(bound.declaration)
    return singularity
