"""The forecast's band, wear round the ring, and a bearing among its siblings."""

from collections.abc import Sequence
from html import escape
from typing import Any

from reports.plots import FAINT, LIMIT, WARNING, WEAR, Axis, Figure, layout, level_line
from schemas.forecast import Dates, History, Range
from schemas.positions import position_angle, position_label
from schemas.units import LengthUnit
from schemas.wear import Series

Band = Sequence[tuple[float, Range, Dates | None]]
"""Levels of wear, and when each is reached."""
_BAND = "rgba(47, 127, 193, 0.18)"


def with_band(trend: Figure, series: Series, band: Band, unit: LengthUnit, axis: Axis) -> Figure:
    """Carry the trend on to the limit. Where the forecast has no late end, draw only its early edge."""
    last = series.points[-1]
    if not (series.outlook and (series.outlook.by_hours or axis == "date")):
        return trend
    start = last.running_h if axis == "hours" else last.day.isoformat()

    def edge(index: int) -> list[tuple[Any, float]]:
        points: list[tuple[Any, float]] = [(start, last.increase_mm / unit.mm)]
        for mm, times, dates in band:
            day = dates[index] if dates else None
            x = times[index] if axis == "hours" else day and day.isoformat()
            if x is None:
                return []
            points += [(x, mm / unit.mm)] if mm >= last.increase_mm or mm == band[-1][0] else []
        return points if band else []

    def trace(name: str, points: list[tuple[Any, float]], **style: Any) -> Figure:
        xs, ys = map(list, zip(*points, strict=True))
        return {
            "type": "scatter",
            "mode": "lines",
            "name": name,
            "x": xs,
            "y": ys,
            "hoverinfo": "skip",
            **style,
        }

    low, median, high = map(edge, range(3))
    if not low:
        return trend
    if high:
        added = [trace("80 % range", low + high[::-1], fill="toself", fillcolor=_BAND, line={"width": 0})]
    else:
        added = [trace("As early as", low, line={"color": WEAR, "width": 1.5, "dash": "dot"})]
    if median:
        added.append(trace("Most likely", median, line={"color": WEAR, "width": 2, "dash": "dash"}))
    end = (high or median or low)[-1][0]
    data = [
        each | {"x": [each["x"][0], max(each["x"][1], end)]} if each.get("meta") == "level" else each
        for each in trend["data"]
    ]
    return trend | {"data": [*added, *data]}


def polar(series: Series, unit: LengthUnit) -> Figure | None:
    """Plot the latest increase at each position, seen from above, with the earlier ones faint."""
    last = series.points[-1]
    angles = {name: angle for name in last.by_position_mm if (angle := position_angle(name)) is not None}
    if len(angles) < 3 or len(series.points) < 2:
        return None
    names = sorted(angles, key=angles.__getitem__)

    def ring(name: str, theta: list[int], mm: list[float], **style: Any) -> Figure:
        r = [each / unit.mm for each in mm]
        return {"type": "scatterpolar", "mode": "lines", "name": name, "theta": theta, "r": r, **style}

    def shape(name: str, by_position: dict[str, float], **style: Any) -> Figure:
        here = [each for each in names if each in by_position]
        here += here[:1]
        return ring(name, [angles[it] for it in here], [by_position[it] for it in here], **style)

    earlier = [point for point in series.points[1:-1] if point.installation_id == last.installation_id][-4:]
    faint = {"line": {"color": FAINT, "width": 1}, "hoverinfo": "skip", "legendgroup": "earlier"}
    data = [shape("Earlier", it.by_position_mm, showlegend=it is earlier[0], **faint) for it in earlier]
    latest = {
        "mode": "lines+markers",
        "fill": "toself",
        "fillcolor": _BAND,
        "line": {"color": WEAR, "width": 3},
    }
    data.append(
        shape("Latest", last.by_position_mm, hovertemplate=f"%{{r:.3~f}} {unit}<extra></extra>", **latest)
    )
    circle = list(range(0, 361, 5))
    for name, mm, colour, dash in (
        ("Warning", last.warning_mm, WARNING, "dash"),
        ("Limit", last.limit_mm, LIMIT, "solid"),
    ):
        if mm and mm > 0:
            style = {"color": colour, "dash": dash, "width": 2}
            data.append(ring(name, circle, [mm] * len(circle), line=style, hoverinfo="name"))
    ticks = {"tickvals": [angles[it] for it in names], "ticktext": [position_label(it) for it in names]}
    frame = {
        "polar": {
            "angularaxis": {"rotation": 90, "direction": "clockwise", **ticks},
            "radialaxis": {
                "rangemode": "tozero",
                "angle": 45,
                "tickangle": 45,
                "nticks": 4,
                "ticksuffix": f" {unit}",
            },
        },
        "legend": layout("", "")["legend"] | {"y": 1.1},
        "margin": {"l": 64, "r": 64, "t": 8, "b": 32},
        "dragmode": False,
    }
    return {"data": data, "layout": frame}


def among_siblings(named: Sequence[tuple[str, History]]) -> Figure:
    """Plot the first bearing in `named` against the others, which are its siblings."""

    def trace(serial: str, history: History, /, **style: Any) -> Figure:
        return {
            "type": "scatter",
            "x": history.times,
            "y": [100 * mm / (history.limit or 1) for mm in history.wear],
            # Plotly reads a little HTML in its labels, and placeholders in its templates.
            "text": [escape(serial)] * len(history.times),
            "hovertemplate": "%{text}: %{y:.0f} % at %{x:,.0f} h<extra></extra>",
            **style,
        }

    own, *others = named
    faint = {
        "mode": "lines",
        "name": "Same model",
        "legendgroup": "others",
        "line": {"color": FAINT, "width": 1.2},
    }
    data = [trace(*each, showlegend=each is others[0], **faint) for each in others]
    data.append(
        trace(*own, mode="lines+markers", name="This bearing", line={"color": WEAR, "width": 3}, legendrank=1)
    )
    data.append(level_line("Limit", [0, max(it.times[-1] for _, it in named)], 100, LIMIT, "solid"))
    frame = layout("Running hours", "Share of its limit (%)")
    frame["xaxis"] |= {"tickformat": ",~f"}
    return {"data": data, "layout": frame}
