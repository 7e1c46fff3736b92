"""The plot of the life that rings have achieved."""

from collections.abc import Sequence
from typing import NamedTuple

from reports.plots import FAINT, WARNING, WEAR, Figure, as_label, layout

MOST_ROWS = 8


class LifeRow(NamedTuple):
    maker: str
    model: str
    median_h: float | None
    full_lives_h: Sequence[float]
    at_least_h: Sequence[float]


def _short(name: str) -> str:
    return as_label(name if len(name) <= 18 else f"{name[:17]}…")


def lives_plot(rows: Sequence[LifeRow]) -> Figure | None:
    """Plot each ring's hours on its maker's and model's line. Those with most worn-out rings are shown."""
    known = [it for it in rows if it.full_lives_h or it.at_least_h]
    shown = sorted(known, key=lambda it: (-len(it.full_lives_h), -len(it.at_least_h)))[:MOST_ROWS]
    if not shown:
        return None
    marks = (
        ("At least", [it.at_least_h for it in shown], {"color": FAINT, "symbol": "triangle-right-open"}),
        ("Worn out", [it.full_lives_h for it in shown], {"color": WEAR}),
        (
            "Median",
            [[it.median_h] if it.median_h else [] for it in shown],
            {"color": WARNING, "symbol": "line-ns-open", "size": 26, "line": {"width": 3}},
        ),
    )
    data = []
    for name, hours, look in marks:
        # Thousands of rings would only hide each other, so those within 50 h share a mark.
        points = [(h, at) for at, each in enumerate(hours) for h in {it // 50: it for it in each}.values()]
        xs, ys = [h for h, _ in points], [at for _, at in points]
        trace: Figure = {"type": "scatter", "mode": "markers", "name": name, "x": xs, "y": ys}
        data.append(trace | {"marker": {"size": 11, **look}, "hovertemplate": "%{x:,.0f} h"})
    frame = layout("Hours run", "")
    frame["xaxis"] |= {"rangemode": "tozero"}
    frame["yaxis"] |= {
        "tickvals": list(range(len(shown))),
        "ticktext": [f"{_short(it.model)}<br>{_short(it.maker)}" for it in shown],
        "range": [len(shown) - 0.5, -0.5],
        "zeroline": False,
    }
    return {"data": data, "layout": frame}
