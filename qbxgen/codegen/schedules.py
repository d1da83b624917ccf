"""The ways to lay one loop kernel onto a device."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Schedule:
    """A tile of `lanes` × `items` targets is one work-group; `staged` passes sources through local memory."""

    name: str
    lanes: int = 1
    items: int = 1
    staged: bool = False

    @property
    def tile(self) -> int:
        return self.lanes * self.items


SCHEDULES = {
    schedule.name: schedule
    for schedule in (
        Schedule("lanes", lanes=8),
        Schedule("items", items=8),
        Schedule("tiles", items=32, staged=True),
        Schedule("wide_tiles", items=64, staged=True),
    )
}
