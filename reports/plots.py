"""Plotly figures, as the plain dictionaries that plotly.js draws."""

from collections.abc import Sequence
from datetime import timedelta
from itertools import pairwise
from typing import Any, Literal

from schemas.positions import position_label
from schemas.units import LengthUnit, day_text
from schemas.wear import Series, WearMark, WearPoint

Figure = dict[str, Any]
Axis = Literal["hours", "date"]
X = float | str | None
"""A place along the axis: running hours, an ISO date, or None where the hours are unknown."""
# Each reads on both the light and the dark page.
WEAR, FAINT, WARNING, LIMIT = "#2f7fc1", "#8a97a6", "#c77700", "#d64545"


def layout(x_title: str, y_title: str) -> Figure:
    return {
        "xaxis": {"title": {"text": x_title}, "zeroline": False, "automargin": True, "fixedrange": True},
        "yaxis": {"title": {"text": y_title}, "rangemode": "tozero", "automargin": True, "fixedrange": True},
        "legend": {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom", "traceorder": "normal"},
        "margin": {"l": 8, "r": 8, "t": 8, "b": 8},
        "hovermode": "closest",
        "shapes": [],
    }


def level_line(name: str, xs: Sequence[X], y: float, colour: str, dash: str) -> Figure:
    line = {"color": colour, "dash": dash, "width": 2}
    return {
        "type": "scatter",
        "mode": "lines",
        "name": name,
        "x": xs,
        "y": [y, y],
        "line": line,
        "hoverinfo": "name",
        "meta": "level",
    }


def mark(x: X, label: str) -> Figure:
    """Draw an upright line for an event."""
    text = {"text": label, "textposition": "middle", "yanchor": "bottom", "font": {"size": 12}}
    place = {"type": "line", "x0": x, "x1": x, "yref": "paper", "y0": 0, "y1": 1}
    return place | {"line": {"color": FAINT, "dash": "dot", "width": 1.5}, "label": text}


def has_hours(series: Series) -> bool:
    return all(point.running_h is not None for point in series.points)


def _x(point: WearPoint | WearMark, axis: Axis) -> X:
    return point.running_h if axis == "hours" else point.day.isoformat()


def _extent(points: tuple[WearPoint, ...], axis: Axis) -> list[X]:
    if axis == "hours":
        first_h, last_h = points[0].running_h or 0, points[-1].running_h or 0
        return [first_h, last_h + max(100, (last_h - first_h) / 8)]
    first, last = points[0].day, points[-1].day
    return [first.isoformat(), (last + max(timedelta(days=30), (last - first) / 8)).isoformat()]


def _positions(points: tuple[WearPoint, ...], axis: Axis, unit: LengthUnit) -> list[Figure]:
    names = list(dict.fromkeys(name for point in points for name in point.by_position_mm))
    return [
        {
            "type": "scatter",
            "mode": "lines",
            "name": "Each position",
            "legendgroup": "positions",
            "showlegend": name == names[0],
            "x": [_x(point, axis) for point in points if name in point.by_position_mm],
            "y": [point.by_position_mm[name] / unit.mm for point in points if name in point.by_position_mm],
            "line": {"color": FAINT, "width": 1},
            "opacity": 0.6,
            "hovertemplate": f"{position_label(name)}: %{{y:.3~f}} {unit}<extra></extra>",
        }
        for name in (names if len(names) > 1 else ())
    ]


def trend(series: Series, unit: LengthUnit, axis: Axis, events: Sequence[WearMark] = ()) -> Figure:
    """Plot the increase in clearance against its warning and limit lines."""
    points = series.points
    worst = {
        "type": "scatter",
        "mode": "lines+markers",
        "name": "Worst position",
        "x": [_x(point, axis) for point in points],
        "y": [point.increase_mm / unit.mm for point in points],
        "text": [f"{unit.wear(point.increase_mm)}, {day_text(point.day)}" for point in points],
        "hovertemplate": "%{text}<extra></extra>",
        "line": {"color": WEAR, "width": 3},
        "marker": {"size": 9},
        "cliponaxis": False,
        "legendrank": 1,
    }
    data = [*_positions(points, axis, unit), worst]
    last = points[-1]
    for name, mm, colour, dash in (
        ("Warning", last.warning_mm, WARNING, "dash"),
        ("Limit", last.limit_mm, LIMIT, "solid"),
    ):
        if mm is not None and mm >= 0:
            data.append(
                level_line(f"{name} {unit.wear(mm)}", _extent(points, axis), mm / unit.mm, colour, dash)
            )
    frame = layout("Running hours" if axis == "hours" else "Date", f"Increase ({unit})")
    frame["xaxis"] |= {"tickformat": ",~f"} if axis == "hours" else {"type": "date"}
    moves = (now for before, now in pairwise(points) if before.installation_id != now.installation_id)
    frame["shapes"] += [mark(_x(point, axis), "Refitted") for point in moves]
    frame["shapes"] += [mark(x, each.label) for each in events if (x := _x(each, axis)) is not None]
    return {"data": data, "layout": frame}


def sparkline(trend_points: list[list[float]], used: float | None, width: int, height: int) -> str:
    """The points of an SVG line whose top edge is the limit, or the largest value where that is more."""
    (first, _), (last, now_mm) = trend_points[0], trend_points[-1]
    top_mm = max(*(mm for _, mm in trend_points), now_mm / used if used else 0) or 1
    return " ".join(
        f"{width * (day - first) / (last - first or 1):.1f},{height * (1 - mm / top_mm):.1f}"
        for day, mm in trend_points
    )
