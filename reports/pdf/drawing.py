"""Plotly figures as SVG: for paper, and for a page until Plotly has loaded.

It draws what those figures use: lines, markers, fills, upright marks and spells, on number or date axes.
Places are shares of the plotting area, so that a page can stretch it while text keeps its size.
"""

from collections.abc import Iterable, Iterator
from html import escape, unescape
from typing import NamedTuple

from reports.axes import as_number, with_fixed_axes
from reports.plots import Figure

MARGIN = {"l": 64, "r": 28, "t": 10, "b": 46}
"""The room round the plotting area for its labels, in pixels."""
_WIDTH, _HEIGHT = 548, 210
"""The plotting area on paper."""
_KEY_HEIGHT = 16
_DASHES = {"dash": "9 9", "dot": "3 3"}
_INK, _GRID = "#39434e", "#dde2e8"

_Place = tuple[float, float]
"""Across from the left and down from the top, each from 0 to 1."""


class Drawing(NamedTuple):
    """A figure for a page. Its labels overhang `area` by `margin`."""

    area: str
    keys: list[tuple[str, str]]
    """The legend: each trace's sample as SVG, and its name as plain text."""
    margin: dict[str, int] = MARGIN


def _share(axis: Figure, value: float | str) -> float:
    low, high = map(as_number, axis["range"])
    return (as_number(value) - low) / (high - low)


def _at(place: _Place, content: str) -> str:
    return f'<svg x="{place[0]:.2%}" y="{place[1]:.2%}" overflow="visible">{content}</svg>'


def _text(label: str, x: float, y: float, anchor: str = "middle", *, turned: bool = False) -> str:
    """Write a label as plain text. Plotly's entities in it, such as `&lt;`, stand for their characters."""
    turn = ' transform="rotate(-90)"' if turned else ""
    return f'<text x="{x:g}" y="{y:g}" text-anchor="{anchor}"{turn}>{escape(unescape(label))}</text>'


def _line(
    points: Iterable[tuple[float, float]], style: Figure, fill: str = "none", opacity: float = 1
) -> str:
    return (
        f'<polyline points="{" ".join(f"{x:.1f},{y:.1f}" for x, y in points)}" fill="{fill}" '
        f'opacity="{opacity}" stroke="{style.get("color", "none")}" stroke-width="{style.get("width", 2):g}" '
        f'stroke-dasharray="{_DASHES.get(style.get("dash", ""), "none")}" stroke-linejoin="round"/>'
    )


def _stroke(trace: Figure, points: Iterable[tuple[float, float]]) -> str:
    if "lines" not in trace["mode"]:
        return ""
    return _line(points, trace["line"], trace.get("fillcolor", "none"), trace.get("opacity", 1))


def _marker(trace: Figure) -> str:
    if "markers" not in trace["mode"]:
        return ""
    marker = trace.get("marker", {})
    colour, radius = marker.get("color") or trace["line"]["color"], marker.get("size", 6) / 2
    if marker.get("symbol") == "diamond":
        return f'<path d="M0 -6l6 6l-6 6l-6 -6z" fill="{colour}"/>'
    if marker.get("symbol") == "circle-open":
        return f'<circle r="{radius:g}" fill="none" stroke="{colour}" stroke-width="1.5"/>'
    return f'<circle r="{radius:g}" fill="{colour}"/>'


def _keys(traces: list[Figure]) -> list[tuple[str, str]]:
    def sample(trace: Figure) -> str:
        points = [(0, 1), (26, 1), (26, 11), (0, 11)] if "fillcolor" in trace else [(0, 6), (26, 6)]
        return f'<svg width="26" height="12">{_stroke(trace, points)}{_at((0.5, 0.5), _marker(trace))}</svg>'

    ranked = sorted(traces, key=lambda each: each.get("legendrank", 1000))
    return [(sample(it), unescape(it["name"])) for it in ranked if it.get("showlegend", True)]


def _labels(frame: Figure) -> Iterator[str]:
    across, up = frame["xaxis"], frame["yaxis"]
    for tick, label in zip(across["tickvals"], across["ticktext"], strict=True):
        yield _at((_share(across, tick), 1), _text(label, 0, 18))
    for tick, label in zip(up["tickvals"], up["ticktext"], strict=True):
        yield _at((0, 1 - _share(up, tick)), _text(label, -6, 4.5, "end"))
    yield _at((0.5, 1), _text(across["title"]["text"], 0, MARGIN["b"] - 5))
    yield _at((0, 0.5), _text(up["title"]["text"], 0, 13 - MARGIN["l"], turned=True))


def _mark(shape: Figure, across: Figure) -> str:
    """Draw an upright line or a shaded spell, under its name, by which a page switches it."""
    left, right = (_share(across, shape[it]) for it in ("x0", "x1"))
    if shape["type"] == "rect":
        drawn = f'<rect x="{left:.2%}" width="{right - left:.2%}" height="100%" fill="{shape["fillcolor"]}"/>'
    else:
        line, label = shape["line"], shape["label"]
        place = label["textposition"]
        down, along = (1, 3) if place == "start" else (0, -3)
        beside = 15 if label["yanchor"] == "top" else -6
        drawn = (
            f'<line x1="{left:.2%}" x2="{left:.2%}" y2="100%" stroke="{line["color"]}" '
            f'stroke-width="{line["width"]:g}" stroke-dasharray="{_DASHES[line["dash"]]}"/>'
        ) + _at((left, down), _text(label["text"], along, beside, place, turned=True))
    return f'<g class="mark-{shape.get("name", "fixed")}">{drawn}</g>'


def _area(plot: Figure) -> Iterator[str]:
    frame = plot["layout"]
    across, up = frame["xaxis"], frame["yaxis"]

    def upright(x: float | str) -> list[tuple[float, float]]:
        return [(_WIDTH * _share(across, x), y) for y in (0, _HEIGHT)]

    def level(y: float) -> list[tuple[float, float]]:
        return [(x, _HEIGHT * (1 - _share(up, y))) for x in (0, _WIDTH)]

    grid = [*map(upright, across["tickvals"]), *map(level, up["tickvals"])]
    lines = ['<g class="grid">', *(_line(it, {"color": _GRID, "width": 1}) for it in grid), "</g>"]
    on_top = []
    for trace in plot["data"]:
        places = [(_share(across, x), 1 - _share(up, y)) for x, y in zip(trace["x"], trace["y"], strict=True)]
        lines.append(_stroke(trace, ((_WIDTH * x, _HEIGHT * y) for x, y in places)))
        if marker := _marker(trace):
            on_top += [_at(place, marker) for place in places]
    on_top += [_mark(it, across) for it in frame["shapes"] if it["type"] == "line"]
    yield from (_mark(it, across) for it in frame["shapes"] if it["type"] == "rect")
    yield f'<svg viewBox="0 0 {_WIDTH} {_HEIGHT}" preserveAspectRatio="none" overflow="visible">'
    yield from (*lines, "</svg>", *on_top, *_labels(frame))


def for_a_page(plot: Figure) -> Drawing:
    area = "".join(_area(with_fixed_axes(plot)))
    return Drawing(f'<svg width="100%" height="100%" overflow="visible">{area}</svg>', _keys(plot["data"]))


def as_svg(plot: Figure) -> str:
    """Draw a figure for paper, with its legend above it."""
    drawn, width = for_a_page(plot), MARGIN["l"] + _WIDTH + MARGIN["r"]
    legend, x, y = [], 0.0, 0
    for sample, name in drawn.keys:
        needed = 42 + 5.4 * len(name)
        if x + needed > width:
            x, y = 0, y + _KEY_HEIGHT
        legend.append(
            f'<g transform="translate({x:g} {y})">{sample}{_text(escape(name), 30, 10, "start")}</g>'
        )
        x += needed
    top = y + _KEY_HEIGHT + MARGIN["t"]
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {top + _HEIGHT + MARGIN["b"]}" '
        f'font-family="Libertinus Serif" font-size="11.5" fill="{_INK}">{"".join(legend)}'
        f'<svg x="{MARGIN["l"]}" y="{top}" width="{_WIDTH}" height="{_HEIGHT}" overflow="visible">'
        f"{drawn.area}</svg></svg>"
    )
