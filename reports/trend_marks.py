"""The upright lines and shaded spells on the trend plot. Each shape is named after its kind of mark."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from reports.plots import FAINT, Figure, as_label
from schemas.wear import MarkKind

COLOURS = {
    MarkKind.EVENT: "#a45fd0",
    MarkKind.DUTY: FAINT,
    MarkKind.GREASE: "#1f9d7a",
    MarkKind.OVERDUE: "rgba(199, 119, 0, 0.25)",
}
_LANES: dict[MarkKind | None, Figure] = {
    MarkKind.EVENT: {"textposition": "end", "xanchor": "right"},
    MarkKind.GREASE: {"yanchor": "bottom"},
}
"""Labels stand at the foot, right of the line. These go to the top and the left, clear of the others."""
_LABEL_WIDTH, _THINNEST = 0.05, 0.003
"""As shares of the axis."""


class Placed(NamedTuple):
    """A mark in running hours or day numbers. One of no kind cannot be switched off."""

    x: float
    until: float | None
    label: str
    kind: MarkKind | None = None


def _labels(marks: Sequence[Placed], room: float) -> list[str]:
    """Give marks that stand too close together one label, on the last of them."""
    waiting: list[str] = []
    labels, first = [], 0.0
    for index, mark in enumerate(marks, 1):
        first = first if waiting else mark.x
        waiting.append(mark.label)
        is_last = index == len(marks) or marks[index].x - first >= room
        labels.append(", ".join(dict.fromkeys(waiting)) if is_last else "")
        waiting = [] if is_last else waiting
    return [it if len(it) <= 30 else f"{it[:29]}…" for it in labels]


def shapes(
    marks: Sequence[Placed], first: float, end: float, on_axis: Callable[[float], float | str]
) -> Iterator[Figure]:
    """Draw what lies between the axis's ends."""

    def shape(mark: Placed, kind: str, x0: float, x1: float) -> Figure:
        place = {"type": kind, "x0": on_axis(x0), "x1": on_axis(x1), "yref": "paper", "y0": 0, "y1": 1}
        return place | ({"name": mark.kind.value} if mark.kind else {})

    for it in marks:
        if it.until is not None and it.x <= end and it.until >= first:
            x0 = max(it.x, first)
            band = shape(it, "rect", x0, min(max(it.until, x0 + _THINNEST * (end - first)), end))
            yield band | {"fillcolor": COLOURS[MarkKind.OVERDUE], "line": {"width": 0}, "layer": "below"}
    for kind in None, *MarkKind:
        lines = [it for it in marks if it.kind is kind and it.until is None and first <= it.x <= end]
        lines.sort(key=lambda it: it.x)
        style = {"color": COLOURS[kind] if kind else FAINT, "dash": "dot", "width": 1.5}
        lane = {"textposition": "start", "xanchor": "left", "yanchor": "top"} | _LANES.get(kind, {})
        for it, text in zip(lines, _labels(lines, _LABEL_WIDTH * (end - first)), strict=True):
            label = lane | {"text": as_label(text), "font": {"size": 13}}
            yield shape(it, "line", it.x, it.x) | {"line": style, "label": label}
