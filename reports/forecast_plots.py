"""Wear round the ring, and a bearing among its siblings."""

from collections.abc import Iterator, Sequence
from typing import Any

from reports.plots import FAINT, LIMIT, WASH, WEAR, Figure, as_label, layout, level_line
from reports.wear_scale import WearScale
from reports.words import share
from schemas.orientation import Orientation
from schemas.positions import position_angle, position_label
from schemas.wear import WearPoint

_SOFT, _SECTOR = "#a45fd0", "rgba(138, 151, 166, 0.25)"


def _orientation(orientation: Orientation, edge: float) -> Iterator[Figure]:
    """Shade the main working sector, and put a spoke through each soft zone."""
    trace = {"type": "scatterpolar", "mode": "lines", "hoverinfo": "name"}
    if arc := [it % 360 for it in orientation.sector]:
        wedge = {"theta": [arc[0], *arc, arc[0]], "r": [0, *[edge] * len(arc), 0], "line": {"width": 0}}
        yield (
            trace
            | wedge
            | {"name": "Working sector", "fill": "toself", "fillcolor": _SECTOR, "legendrank": 1001}
        )
    for ring, angle in orientation.soft_zones.items():
        is_outer = ring == "outer"
        yield trace | {
            "name": f"Soft zone, {ring}",
            "mode": "lines+markers",
            "theta": [angle, angle],
            "r": [0, edge * (0.96 if is_outer else 0.8)],
            "line": {"color": _SOFT, "width": 1.5, "dash": "dot"},
            "marker": {"size": [0, 11], "opacity": 1, "symbol": "diamond" if is_outer else "square"},
            "legendrank": 1002,
        }


def polar(scale: WearScale, orientation: Orientation | None = None) -> Figure | None:
    """Plot the latest wear at each position, seen from above, with the earlier ones faint."""
    *before, last = scale.points
    angles = {name: angle for name in scale.heights(last) if (angle := position_angle(name)) is not None}
    if len(angles) < 3 or not before:
        return None
    names = sorted(angles, key=angles.__getitem__)

    def ring(name: str, theta: list[int], r: list[float], **style: Any) -> Figure:
        return {"type": "scatterpolar", "mode": "lines", "name": name, "theta": theta, "r": r, **style}

    def shape(name: str, point: WearPoint, **style: Any) -> Figure:
        heights, texts = scale.heights(point), scale.position_texts(point)
        here = [each for each in names if each in heights]
        here += here[:1]
        text = [texts[it] for it in here]
        return ring(name, [angles[it] for it in here], [heights[it] for it in here], text=text, **style)

    earlier = [point for point in before[1:] if point.installation_id == last.installation_id][-4:]
    faint = {"line": {"color": FAINT, "width": 1}, "hoverinfo": "skip", "legendgroup": "earlier"}
    data = [shape("Earlier", it, showlegend=it is earlier[0], **faint) for it in earlier]
    latest = {
        "mode": "lines+markers",
        "fill": "toself",
        "fillcolor": WASH,
        "line": {"color": WEAR, "width": 3},
    }
    data.append(shape("Latest", last, hovertemplate="%{text}<extra></extra>", **latest))
    circle = list(range(0, 361, 5))
    for it in scale.levels:
        style = {"color": it.colour, "dash": it.dash, "width": 2}
        data.append(ring(it.name.split()[0], circle, [it.height] * len(circle), line=style, hoverinfo="name"))
    edge = 1.08 * max(r for it in data for r in it["r"]) or 1 / scale.unit.mm
    data[:0] = _orientation(orientation, edge) if orientation else ()
    # Two names may share an angle, as "fore" and 0° do after a change of pattern.
    labels = {angles[it]: position_label(it) for it in names}
    frame = {
        "polar": {
            "angularaxis": {
                "rotation": 90,
                "direction": "clockwise",
                "tickvals": [*labels],
                "ticktext": [*labels.values()],
            },
            "radialaxis": {
                "range": [0, edge],
                "angle": 45,
                "tickangle": 45,
                "nticks": 4,
                "ticksuffix": f" {scale.symbol}",
            },
        },
        "legend": layout("", "")["legend"] | {"y": 1.1},
        "margin": {"l": 64, "r": 64, "t": 8, "b": 32},
        "dragmode": False,
    }
    return {"data": data, "layout": frame}


def among_siblings(curves: Sequence[tuple[str, Sequence[float], Sequence[float]]]) -> Figure:
    """Plot the first bearing against the others. Each has a serial, hours and shares of its limit."""

    def trace(serial: str, hours: Sequence[float], used: Sequence[float], /, **style: Any) -> Figure:
        return {
            "type": "scatter",
            "x": hours,
            "y": [round(100 * it, 4) for it in used],
            "text": [f"{as_label(serial)} ({share(it)})" for it in used],
            "hovertemplate": "%{text} at %{x:,.0f} h<extra></extra>",
            **style,
        }

    own, *others = curves
    faint = {"name": "Same model", "legendgroup": "others", "line": {"color": FAINT, "width": 1.2}}
    data = [
        trace(*each, mode="lines" if len(each[1]) > 1 else "markers", showlegend=each is others[0], **faint)
        for each in others
    ]
    data.append(
        trace(*own, mode="lines+markers", name="This bearing", line={"color": WEAR, "width": 3}, legendrank=1)
    )
    data.append(level_line("Limit", [0, max(hours[-1] for _, hours, _ in curves)], 100, LIMIT, "solid"))
    frame = layout("Running hours", "Share of its limit (%)")
    frame["xaxis"] |= {"tickformat": ",~f"}
    return {"data": data, "layout": frame}
