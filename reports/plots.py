"""What all plots share. A figure is the plain dictionary that plotly.js draws."""

from collections.abc import Sequence
from html import escape
from typing import Any

Figure = dict[str, Any]
# Each reads on both the light and the dark page.
WEAR, FAINT, WARNING, LIMIT = "#2f7fc1", "#8a97a6", "#c77700", "#d64545"
WASH = "rgba(47, 127, 193, 0.18)"


def as_label(typed: str) -> str:
    """Keep a user's text from being read as markup. Plotly reads tags in labels, but not `&quot;`."""
    return escape(typed, quote=False)


def layout(x_title: str, y_title: str) -> Figure:
    return {
        "xaxis": {"title": {"text": x_title}, "zeroline": False, "automargin": True, "fixedrange": True},
        "yaxis": {"title": {"text": y_title}, "rangemode": "tozero", "automargin": True, "fixedrange": True},
        "legend": {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom", "traceorder": "normal"},
        "margin": {"l": 8, "r": 8, "t": 8, "b": 8},
        "hovermode": "closest",
        "shapes": [],
    }


def level_line(name: str, xs: Sequence[float | str], y: float, colour: str, dash: str) -> Figure:
    line = {"color": colour, "dash": dash, "width": 2}
    return {
        "type": "scatter",
        "mode": "lines",
        "name": name,
        "x": xs,
        "y": [y, y],
        "line": line,
        "hoverinfo": "name",
    }


def sparkline(trend_points: list[list[float]], used: float | None, width: int, height: int) -> str:
    """The points of an SVG line whose top edge is the limit, or the largest value where that is more.

    Each point is a day number with the share of the limit, or with the increase if `used` is None.
    """
    first, last = trend_points[0][0], trend_points[-1][0]
    top = max(*(value for _, value in trend_points), 0 if used is None else 1) or 1
    return " ".join(
        f"{width * (day - first) / (last - first or 1):.1f},{height * (1 - value / top):.1f}"
        for day, value in trend_points
    )
