"""What a user may say about a plan."""

from collections.abc import Callable
from dataclasses import dataclass, fields
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from qbxgen.errors import QbxError
from qbxgen.support.arguments import as_choice, as_count, as_points, as_positive, as_tolerance, suggestion
from qbxgen.support.limits import MAX_ORDER

SIDES = {"exterior": 1, "interior": -1}


@dataclass(frozen=True)
class Options:
    """`Operator.on` documents them."""

    tol: float = 1e-10
    side: str | None = None
    method: str = "auto"
    order: int | None = None
    oversampling: int | None = None
    center_distance: float | Callable[[np.ndarray], ArrayLike] | None = None
    center: ArrayLike | None = None
    principal_value: str = "average"
    device: object = None

    @classmethod
    def of(cls, **given: object) -> "Options":
        known = [field.name for field in fields(cls)]
        for name in given.keys() - known:
            raise QbxError(f"there is no option {name!r}; the options are {', '.join(known)}{suggestion(name, known)}")
        return cls(**given)  # type: ignore[arg-type]  # __post_init__ checks the values

    def __post_init__(self) -> None:
        keep = partial(object.__setattr__, self)  # the checked numbers are Python's, whatever was given
        keep("tol", as_tolerance(self.tol))
        as_choice(self.method, "method", ("auto", "global", "local", "fmm"))
        as_choice(self.principal_value, "principal_value", ("average", "jump"))
        if self.side is not None:
            as_choice(self.side, "side", SIDES)
        if self.order is not None:
            keep("order", as_count(self.order, "order", 0, MAX_ORDER))
        if self.oversampling is not None:
            keep("oversampling", as_count(self.oversampling, "oversampling", 1, 64))
        if not (self.center_distance is None or callable(self.center_distance)):
            keep("center_distance", as_positive(self.center_distance, "center_distance"))
        if self.center is not None and len(as_points(self.center, "center")) != 1:
            raise QbxError("center must be one point")
        if self.places_centres and self.method in ("local", "fmm"):
            raise QbxError(
                f"method={self.method!r} places its own centres; center and center_distance need method='global'"
            )

    @property
    def places_centres(self) -> bool:
        return self.center is not None or self.center_distance is not None

    @property
    def sign(self) -> int:
        """+1 for the exterior limit, −1 for the interior, 0 for their mean."""
        return SIDES[self.side] if self.side else 0
