"""A far field in the plane that is far smaller than the field on the body is solved for more tightly.

A body much smaller than a wavelength, or much like its surroundings, radiates what little is left when its layers have
cancelled. Errors that are small beside the incident wave may then be large beside that.
"""

from collections.abc import Callable, Sequence

import numpy as np

from qbxgen.solvers.adaptive import Conclusion
from qbxgen.solvers.attempt import Outcome
from qbxgen.solvers.domain import Domain
from qbxgen.solvers.far_field import far_fields
from qbxgen.solvers.options import ROUNDING
from qbxgen.support.double_double import to_pairs

# A weak scatterer radiates in its few lowest modes, which these directions show. A strong one shows in some of them.
_DIRECTIONS = to_pairs(np.exp(2j * np.pi * np.arange(16) / 16))
_MOST_TRIED = 8  # of a sweep's solutions, which share one boundary and one equation
_PLAN_SHARE = 0.1  # of `tol`. The misfit between the nodes changes sign, so only the plans' errors reach a far field


def _far_fields(domain: Domain, outcomes: Sequence[Outcome]) -> np.ndarray:
    return far_fields([x.fields[0] for x in outcomes], domain.medium.wavenumber or 0, _DIRECTIONS)


def with_far_fields(domain: Domain, solve: Callable[[float], Conclusion], tol: float) -> Conclusion:
    """The result of `solve`, at `tol` or at what the far fields need. Their own errors go into `far_error`."""
    first, k = solve(tol), domain.medium.wavenumber
    if not k or domain.side < 0 or domain.is_uniform or max(x.error_estimate for x in first.outcomes) > tol:
        return first
    tried = slice(None, None, 1 + len(first.outcomes) // _MOST_TRIED)
    far = _far_fields(domain, first.outcomes[tried])
    # u∞ is 1/√(8πk) times the flux. A value u on a small body drives a flux of about 2πu/log(1/kR), or 2πkRu at most.
    usual = np.array([x.largest for x in first.outcomes[tried]]) / np.sqrt(abs(k))
    sizes = np.abs(far).max(axis=1)
    sensitivity = _PLAN_SHARE * float(np.max(usual / np.where(sizes > 0, sizes, np.inf)))
    if sensitivity <= 1:
        return first
    tighter = max(tol / sensitivity / 10, 10 * ROUNDING)  # a tenth, since the first far field may be mostly error
    if tighter >= tol:
        return first._replace(outcomes=[x._replace(far_error=sensitivity * tol) for x in first.outcomes])
    second = solve(tighter)
    reached = max(x.error_estimate for x in second.outcomes)
    if reached > tol:
        return first._replace(outcomes=[x._replace(far_error=sensitivity * tol) for x in first.outcomes])
    # The change is the error of the first solution, and so bounds that of the second.
    closer = _far_fields(domain, second.outcomes[tried])
    change = np.max(np.abs(closer - far).max(axis=1) / (np.abs(closer).max(axis=1) + 1e-300))
    bound = _PLAN_SHARE * max(tighter, reached) * np.max(usual / (np.abs(closer).max(axis=1) + 1e-300))
    error = float(min(change, bound))
    return second._replace(outcomes=[x._replace(far_error=error) for x in second.outcomes])
