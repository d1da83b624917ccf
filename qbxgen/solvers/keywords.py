"""From `dirichlet=`, `neumann=`, `robin=`, `floating=` and `obstacle=` to one condition on each edge."""

from collections.abc import Mapping
from numbers import Integral
from typing import NamedTuple

import numpy as np

from qbxgen.errors import QbxError
from qbxgen.geometry.discretizations import AnyBoundary
from qbxgen.solvers.conditions import Condition, Conditions, Impedance, Kind
from qbxgen.solvers.data import Datum, as_datum
from qbxgen.solvers.domain import Domain
from qbxgen.support.arguments import suggestion

_THE_REST, _BY_CURVE, _BY_NAME = range(3)  # a later one wins


class _Claim(NamedTuple):
    keyword: str
    label: str  # as the user wrote it
    value: object
    rank: np.ndarray  # (edges,) how the claim names each; −1 if it does not


def boundary_conditions(given: Mapping[str, object], domain: Domain, fixed: AnyBoundary | None) -> Conditions:
    """`given` has the keywords that were passed. `fixed` is the boundary to which nodal values refer."""
    cols = domain.components

    def datum(value: object, label: str, cols: int = cols) -> Datum:
        return as_datum(value, label, cols, domain, fixed)

    def condition(claim: _Claim) -> Condition:
        return parsed(claim)._replace(varies=_holds_a_function(claim.value))

    def parsed(claim: _Claim) -> Condition:
        if claim.keyword == "obstacle":
            if isinstance(claim.value, Impedance):
                return Condition(Kind.FLUX, impedance=datum(claim.value.value, "the impedance", 1))
            if not isinstance(claim.value, str) or claim.value not in ("soft", "hard"):
                raise QbxError(
                    f"{claim.label} must be 'soft', 'hard' or qbx.impedance(...), not {claim.value!r:.60}; "
                    "for penetrable bodies give one Helmholtz kernel as obstacle=, or use materials="
                )
            return Condition(Kind.VALUE if claim.value == "soft" else Kind.FLUX)
        if claim.keyword == "robin":
            if not isinstance(claim.value, list | tuple) or len(claim.value) != 2:
                raise QbxError(f"{claim.label} must be a pair (a, g), for flux + a·u = g, not {claim.value!r:.60}")
            a, g = claim.value
            return Condition(Kind.FLUX, (datum(g, f"{claim.label}'s g"), None), datum(a, f"{claim.label}'s a", 1))
        if claim.keyword == "floating":
            if _holds_a_function(claim.value):
                raise QbxError(f"{claim.label} is a conductor's total flux, so it must be a constant, not a function")
            return Condition(Kind.FLOATING, (None, datum(claim.value, claim.label)))
        kind = Kind.VALUE if claim.keyword == "dirichlet" else Kind.FLUX
        return Condition(kind, (datum(claim.value, claim.label), None))

    if domain.medium.order == 4:
        if set(given) != {"dirichlet", "neumann"}:
            raise QbxError(
                f"kernel {domain.medium.G.name!r} is of fourth order, so it takes dirichlet= and neumann= together, "
                "and nothing else: the deflection and the slope of a clamped plate"
            )
        values, slopes = (_claims({keyword: given[keyword]}, domain) for keyword in ("dirichlet", "neumann"))
        chosen = np.stack([_winners(values, domain, "dirichlet="), _winners(slopes, domain, "neumann=")])
        pairs, of_edge = np.unique(chosen, axis=1, return_inverse=True)
        data = ((condition(values[i]).data[0], condition(slopes[j]).data[0]) for i, j in pairs.T)
        return Conditions(domain, tuple(Condition(Kind.CLAMPED, pair, varies=True) for pair in data), of_edge.ravel())
    claims = _claims(given, domain)
    winners = _winners(claims, domain, "condition")
    return Conditions(domain, (Condition(Kind.INTERFACE), *map(condition, claims)), winners + 1)


def _holds_a_function(value: object) -> bool:
    if isinstance(value, Impedance):
        return callable(value.value)
    return any(map(_holds_a_function, value)) if isinstance(value, list | tuple) else callable(value)


def _claims(given: Mapping[str, object], domain: Domain) -> list[_Claim]:
    plain = [keyword for keyword, value in given.items() if not isinstance(value, Mapping)]
    if len(plain) > 1:
        part = domain.atlas.nouns[0]
        raise QbxError(
            f"{plain[0]}= and {plain[1]}= both cover every {part}; give exactly one of them so, and name the {part}s "
            f"of the other in a dict, as in {plain[0]}={{'left': 0}}"
        )
    claims, rest = [], np.where(domain.is_wall, _THE_REST, -1)
    for keyword, value in given.items():
        if isinstance(value, Mapping):
            claims += [
                _Claim(keyword, f"{keyword}[{key!r}]", x, _named(key, keyword, domain)) for key, x in value.items()
            ]
        elif keyword == "floating":  # each curve is a conductor of its own
            ranks = (np.where(domain.atlas.edges.curve == i, rest, -1) for i in range(domain.bodies))
            claims += [_Claim(keyword, keyword, value, rank) for rank in ranks]
        else:
            claims.append(_Claim(keyword, keyword, value, rest))
    return claims


def _named(key: object, keyword: str, domain: Domain) -> np.ndarray:
    """The rank of a dict's key on each edge."""
    names = domain.atlas.names
    part, whole = domain.atlas.nouns
    if isinstance(key, tuple) and key:
        return np.max([_named(each, keyword, domain) for each in key], axis=0)
    if isinstance(key, Integral) and not isinstance(key, bool):
        if not 0 <= int(key) < domain.bodies:
            raise QbxError(f"{keyword}= has the key {key}, but the {whole}s are numbered 0 to {domain.bodies - 1}")
        return np.where(domain.is_wall & (domain.atlas.edges.curve == key), _BY_CURVE, -1)
    if not isinstance(key, str) or not key:
        raise QbxError(
            f"a key of {keyword}= must be the {part}'s name, the {whole}'s number or a tuple of those, not {key!r}"
        )
    if not (own := domain.is_wall & (names == key)).any():
        if any(key in curve.names for curve in domain.atlas.curves):
            raise QbxError(
                f"{keyword}= names the {part} {key!r}, which takes no condition: it belongs to a material, lies on an "
                f"earlier {whole}, or borders no field"
            )
        raise unknown_name(key, sorted(set(names[domain.is_wall].tolist()) - {""}), domain.atlas.nouns)
    return np.where(own, _BY_NAME, -1)


def unknown_name(name: object, known: list[str], nouns: tuple[str, str]) -> QbxError:
    listed = ", ".join(map(repr, known[:20])) + ", ..." * (len(known) > 20)
    mend = f"the names are {listed}{suggestion(name, known)}" if known else f"name one with {nouns[1]}.named(...)"
    return QbxError(f"no {nouns[0]} is named {name!r}; {mend}")


def _winners(claims: list[_Claim], domain: Domain, what: str) -> np.ndarray:
    """(edges,) the claim that holds; −1 on an interface."""
    winners, best = np.full((2, len(domain.is_wall)), -1)
    for i, claim in enumerate(claims):
        if len(twice := np.flatnonzero((claim.rank == best) & (best >= 0))):
            raise QbxError(
                f"{domain.describe(twice[0])} has two conditions, {claims[winners[twice[0]]].label} and "
                f"{claim.label}; keep one"
            )
        winners, best = np.where(claim.rank > best, i, winners), np.maximum(best, claim.rank)
    if len(bare := np.flatnonzero(domain.is_wall & (winners < 0))):
        more = f", nor have {len(bare) - 1} more" * (len(bare) > 1)
        raise QbxError(
            f"{domain.describe(bare[0])} has no {what}{more}; name it in a dict, or cover the rest with a keyword "
            "that is no dict, such as neumann=0"
        )
    return winners
