"""The trend plot: a bearing's wear against its limit, with the straight trend line and the forecast."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from statistics import linear_regression
from typing import Literal, NamedTuple

from reports.axes import as_day, with_fixed_axes
from reports.plots import FAINT, WASH, WEAR, Figure, layout, level_line
from reports.trend_marks import Placed, shapes
from reports.wear_scale import WearScale
from schemas.forecast import Range
from schemas.units import day_text
from schemas.wear import MarkKind, WearMark, WearPoint

Axis = Literal["hours", "date"]
_LEAST_SPAN: dict[Axis, float] = {"hours": 100, "date": 30}
_MOST_AHEAD = 0.9
"""How far the axis may run on, as a share of the measurements' span, so that they keep half its width."""
_SLACK = 0.03


class _Spot(NamedTuple):
    """A place on the plot. `x` is running hours or a day number."""

    x: float
    y: float


def _x(point: WearPoint | WearMark, axis: Axis) -> float | None:
    return point.running_h if axis == "hours" else point.day.toordinal()


def _on_axis(x: float, axis: Axis) -> float | str:
    return x if axis == "hours" else as_day(x)


def _line(name: str, spots: Sequence[_Spot], axis: Axis, **style: object) -> Figure:
    xs, ys = [_on_axis(it.x, axis) for it in spots], [round(it.y, 9) for it in spots]
    return {"type": "scatter", "mode": "lines", "name": name, "x": xs, "y": ys, **style}


def _extent(xs: Sequence[float], wanted: Sequence[float], axis: Axis) -> tuple[float, float]:
    """Return the axis's ends. It runs on toward what is wanted, as far as the measurements allow."""
    first, last = min(xs), max(xs)
    span = last - first
    ahead = max([span / 8 if span else _LEAST_SPAN[axis], *((x - last) * (1 + _SLACK) for x in wanted)])
    ahead = min(ahead, span * _MOST_AHEAD) if span else ahead
    return first, last + (ahead if axis == "hours" else int(ahead))


def _measured(scale: WearScale, spots: Sequence[_Spot], axis: Axis) -> list[Figure]:
    points, hover = scale.points, "%{text}<extra></extra>"
    rows = [
        (spot.x, scale.heights(it), scale.position_texts(it)) for spot, it in zip(spots, points, strict=True)
    ]
    names = list(dict.fromkeys(name for _, heights, _ in rows for name in heights))
    faint = [
        _line(
            "Each position",
            [_Spot(x, heights[name]) for x, heights, _ in rows if name in heights],
            axis,
            text=[texts[name] for _, heights, texts in rows if name in heights],
            hovertemplate=hover,
            showlegend=name == names[0],
            line={"color": FAINT, "width": 1},
            opacity=0.6,
            legendrank=2,
        )
        for name in (names if len(names) > 1 else ())
    ]
    worst = _line(
        "Worst position",
        spots,
        axis,
        mode="lines+markers",
        text=[
            f"{scale.increase_text(it)}, {scale.used_text(it).lower()}, {day_text(it.day)}" for it in points
        ],
        hovertemplate=hover,
        line={"color": WEAR, "width": 3},
        marker={"size": 9},
        cliponaxis=False,
        legendrank=1,
    )
    return [*faint, worst]


def _straight_trend(spots: Sequence[_Spot], end: float, limit: float | None, axis: Axis) -> list[Figure]:
    """Draw the least-squares line that a spreadsheet would, from zero up to the limit at most."""
    xs, ys = [it.x for it in spots], [it.y for it in spots]
    if min(xs) == max(xs):
        return []
    slope, at_zero = linear_regression(xs, ys)
    ends = [min(xs), end]
    top = max(limit, *ys) if limit else max(0, *(at_zero + slope * x for x in ends))
    if slope:
        enters, leaves = sorted((y - at_zero) / slope for y in (0, top))
        ends = [min(max(x, enters), leaves) for x in ends]
    line = [_Spot(x, max(0, at_zero + slope * x)) for x in ends]
    style = {"color": FAINT, "width": 2, "dash": "dot"}
    return [_line("Straight trend", line, axis, line=style, hoverinfo="name")]


def _forecast(start: _Spot, limit_at: Range, limit: float, end: float, axis: Axis) -> list[Figure]:
    """Join the last measurement to each time at which the limit may be reached, as far as the axis runs."""

    def toward(x: float) -> _Spot:
        if x <= end:
            return _Spot(max(x, start.x), limit)
        return _Spot(end, start.y + (limit - start.y) * (end - start.x) / (x - start.x))

    def line(name: str, *spots: _Spot, **style: object) -> Figure:
        return _line(name, [start, *spots], axis, hoverinfo="skip", **style)

    low, median, high = limit_at
    if high is None:
        drawn = [line("As early as", toward(low), line={"color": WEAR, "width": 1.5, "dash": "dot"})]
    else:
        corner = [_Spot(end, limit)] if low < end < high else []
        edge = toward(low), *corner, toward(high), start
        drawn = [line("80 % range", *edge, fill="toself", fillcolor=WASH, line={"width": 0})]
    if median is not None:
        drawn.append(line("Most likely", toward(median), line={"color": WEAR, "width": 2, "dash": "dash"}))
    return drawn


def _placed(marks: Sequence[WearMark], axis: Axis) -> Iterator[Placed]:
    for it in marks:
        x = _x(it, axis)
        until = it.until.toordinal() if it.until and axis == "date" else it.until_h
        if x is not None and (until is not None or not it.until):
            yield Placed(x, until, "Grease: " * (it.kind is MarkKind.GREASE) + it.label, it.kind)


def trend(
    scale: WearScale, axis: Axis, events: Sequence[WearMark] = (), limit_at: Range | None = None
) -> Figure:
    """Plot the wear. `limit_at` is the forecast, in running hours or day numbers as the axis is."""
    spots = [_Spot(_x(it, axis) or 0, scale.height(it)) for it in scale.points]
    moves = [now for was, now in pairwise(scale.points) if was.installation_id != now.installation_id]
    marks = [*(Placed(_x(it, axis) or 0, None, "Refitted") for it in moves), *_placed(events, axis)]
    wanted = [it.x for it in marks] + ([x for x in limit_at if x is not None] if limit_at else [])
    first, end = _extent([it.x for it in spots], wanted, axis)
    ends = [_on_axis(first, axis), _on_axis(max(end, first + 1) if axis == "date" else end, axis)]
    levels = scale.levels
    limit = levels[-1].height if levels else None
    data: list[Figure] = [
        *(_forecast(spots[-1], limit_at, limit, end, axis) if limit_at and limit else ()),
        *_straight_trend(spots, end, limit, axis),
        *(level_line(it.name, ends, it.height, it.colour, it.dash) | {"legendrank": 3} for it in levels),
        *_measured(scale, spots, axis),
    ]
    frame = layout("Running hours" if axis == "hours" else "Date", scale.title)
    frame["xaxis"] |= {"range": ends, "type": "linear" if axis == "hours" else "date"}
    frame["yaxis"]["range"] = [0, 1.08 * max(y for it in data for y in it["y"]) or 1 / scale.unit.mm]
    frame["shapes"] = list(shapes(marks, first, end, lambda x: _on_axis(x, axis)))
    return with_fixed_axes({"data": data, "layout": frame})
