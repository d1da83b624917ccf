"""What Jupyter shows for an object: a sketch beside a short table."""

from collections.abc import Mapping, Sequence
from html import escape

import numpy as np

_SIDE = 150  # in pixels
_MOST_POINTS = 20_000
_VIEW = np.array([[0.819, 0.242], [0.574, -0.346], [0.0, 0.906]])  # from above, and to one side


def sketch(lines: Sequence[np.ndarray], dots: np.ndarray | None = None) -> str:
    """An SVG of lines through (n, dim) points. Of very many, only some points are drawn."""
    step = 1 + sum(map(len, lines)) // _MOST_POINTS
    if not (flat := [x[np.unique([*range(0, len(x), step), len(x) - 1])] for x in lines[:_MOST_POINTS] if len(x)]):
        return ""
    flat = [x @ _VIEW if x.shape[1] == 3 else x for x in flat]
    low, high = np.vstack(flat).min(axis=0), np.vstack(flat).max(axis=0)
    scale = (_SIDE - 8) / (high - low).max()

    def placed(points: np.ndarray) -> list[str]:
        return [f"{x:.1f} {y:.1f}" for x, y in _SIDE / 2 + (points - (low + high) / 2) * [scale, -scale]]

    path = "".join("M" + "L".join(placed(x)) for x in flat)
    marks = "".join(f"M{x}h0" for x in placed(dots[:: 1 + len(dots) // 1000])) if dots is not None else ""
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{_SIDE}" height="{_SIDE}" fill="none" stroke-linecap="round">'
        f'<path d="{path}" stroke="currentColor" stroke-width="{1 if lines[0].shape[1] == 2 else 0.4}"/>'
        f'<path d="{marks}" stroke="#d62728" stroke-width="3"/></svg>'
    )


def card(title: str, facts: Mapping[str, object], picture: str) -> str:
    """Facts that are empty are left out."""
    rows = "".join(
        f'<tr><th>{escape(name)}</th><td style="text-align:left">{escape(str(value)[:200])}</td></tr>'
        for name, value in facts.items()
        if str(value)
    )
    table = f'<table><caption style="text-align:left"><b>{escape(title)}</b></caption>{rows}</table>'
    return f'<div style="display:flex;gap:1.5em;align-items:center">{picture}{table}</div>'
