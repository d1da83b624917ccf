"""Runs of consecutive indices, and their layout for a device sum."""

import numpy as np

from qbxgen.support.indexing import bounds_of, joined_ranges


def compact(starts: np.ndarray, stops: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The indices that some run covers, and the starts and stops of the runs among those alone."""
    if not len(starts):
        return starts, starts, stops
    order = starts.argsort()
    first, last = starts[order], np.maximum.accumulate(stops[order])
    gaps = np.flatnonzero(first[1:] > last[:-1])
    first, last = first[np.r_[0, gaps + 1]], last[np.r_[gaps, -1]]
    shift = (first - bounds_of(last - first)[:-1])[first.searchsorted(starts, "right") - 1]
    return joined_ranges(first, last), starts - shift, stops - shift


def by_group(
    count: int, groups: np.ndarray, starts: np.ndarray, stops: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Bounds, starts and stops of the runs of `count` groups, in order, with runs that touch made one."""
    order = np.flatnonzero(stops > starts)
    order = order[(groups[order] * (stops.max(initial=0) + 1) + starts[order]).argsort()]
    groups, starts, stops = groups[order], starts[order], stops[order]
    opens = np.ones(len(order), bool)
    opens[1:] = (groups[1:] != groups[:-1]) | (starts[1:] != stops[:-1])
    return bounds_of(np.bincount(groups[opens], minlength=count)), starts[opens], stops[np.roll(opens, -1)]
