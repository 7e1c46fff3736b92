"""The pages' Plotly figures as SVG, so that paper and screen show the same values.

It draws what those figures use: lines, markers, filled shapes and upright marks, on number or date axes.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from html import escape
from math import ceil, floor, log10
from typing import Any

from reports.plots import Figure
from schemas.units import day_text, figure

WIDTH, HEIGHT = 640, 290
_LEFT, _RIGHT, _TOP, _BOTTOM = 74, 616, 42, 250
_DASHES = {"dash": "7 4", "dot": "2 3"}
_INK = "#39434e"


@dataclass(frozen=True)
class _Scale:
    low: float
    high: float
    start: float
    end: float
    ticks: dict[float, str]

    def __call__(self, value: Any) -> float:
        share = (_number(value) - self.low) / (self.high - self.low)
        return round(self.start + share * (self.end - self.start), 1)


def _number(value: Any) -> float:
    return date.fromisoformat(value).toordinal() if isinstance(value, str) else float(value)


def _round_step(span: float) -> float:
    power = 10.0 ** floor(log10(span / 6))
    return next(power * each for each in (1, 2, 5, 10) if power * each >= span / 6)


def _date_ticks(low: float, high: float) -> dict[float, str]:
    first, last = date.fromordinal(int(low)), date.fromordinal(int(high))
    span = (high - low) / 30.4
    step = next((each for each in (1, 2, 3, 6, 12) if span / each <= 8), 0) or 12 * ceil(span / 96)
    months = range(first.year * 12 + first.month, last.year * 12 + last.month)
    days = [date(month // 12, month % 12 + 1, 1) for month in months if month % step == 0]
    if len(days) < 2:
        return {day.toordinal(): day_text(day) for day in (first, last)}
    return {day.toordinal(): str(day.year) if step >= 12 else day_text(day)[2:] for day in days}


def _scale(axis: Figure, values: list[Any], start: float, end: float) -> _Scale:
    numbers = [*map(_number, values), *([0] if axis.get("rangemode") == "tozero" else [])]
    low, high = min(numbers), max(numbers)
    high = high if high > low else low + 1
    if axis.get("type") == "date":
        return _Scale(low, high, start, end, _date_ticks(low, high))
    step = _round_step(high - low)
    ticks = [step * each for each in range(floor(low / step), floor(high / step) + 2)]
    return _Scale(ticks[0], ticks[-1], start, end, {tick: figure(tick, 6) for tick in ticks})


def _text(x: float, y: float, words: str, anchor: str = "middle", turned: bool = False) -> str:
    turn = f' transform="rotate(-90 {x} {y})"' if turned else ""
    return f'<text x="{x}" y="{y}" text-anchor="{anchor}" fill="{_INK}"{turn}>{escape(words)}</text>'


def _line(points: list[tuple[float, float]], style: Figure, fill: str = "none", opacity: float = 1) -> str:
    return (
        f'<polyline points="{" ".join(f"{x},{y}" for x, y in points)}" fill="{fill}" opacity="{opacity}" '
        f'stroke="{style.get("color", "none")}" stroke-width="{style.get("width", 2) * 0.7:g}" '
        f'stroke-dasharray="{_DASHES.get(style.get("dash", ""), "none")}" stroke-linejoin="round"/>'
    )


def _markers(trace: Figure, points: list[tuple[float, float]]) -> Iterator[str]:
    marker = trace.get("marker", {})
    colour, radius = marker.get("color") or trace["line"]["color"], marker.get("size", 8) / 3
    for x, y in points:
        if marker.get("symbol") == "diamond":
            yield f'<path d="M{x} {y - 6}l6 6l-6 6l-6 -6z" fill="{colour}"/>'
        else:
            fill = "none" if marker.get("symbol") == "circle-open" else colour
            yield f'<circle cx="{x}" cy="{y}" r="{radius:g}" fill="{fill}" stroke="{colour}"/>'


def _trace(trace: Figure, points: list[tuple[float, float]]) -> Iterator[str]:
    if "lines" in trace["mode"]:
        yield _line(points, trace["line"], trace.get("fillcolor", "none"), trace.get("opacity", 1))
    if "markers" in trace["mode"]:
        yield from _markers(trace, points)


def _legend(traces: list[Figure]) -> Iterator[str]:
    x = 4.0
    for trace in sorted(traces, key=lambda each: each.get("legendrank", 1000)):
        if trace.get("showlegend", True):
            swatch = [(x, 4.0), (x + 20, 4), (x + 20, 14), (x, 14)]
            stroke = swatch if "fillcolor" in trace else [(x, 9.0), (x + 20, 9.0)]
            yield from _trace(trace | {"mode": trace["mode"].replace("markers", "")}, stroke)
            if "markers" in trace["mode"]:
                yield from _markers(trace, [(x + 10, 9)])
            yield _text(x + 24, 13, trace["name"], "start")
            x += 33 + 5.4 * len(trace["name"])


def _axes(frame: Figure, across: _Scale, up: _Scale) -> Iterator[str]:
    grid = {"color": "#dde2e8", "width": 1}
    for tick, label in across.ticks.items():
        yield _line([(across(tick), _TOP), (across(tick), _BOTTOM)], grid)
        yield _text(across(tick), _BOTTOM + 15, label)
    for tick, label in up.ticks.items():
        yield _line([(_LEFT, up(tick)), (_RIGHT, up(tick))], grid)
        yield _text(_LEFT - 6, up(tick) + 4, label, "end")
    yield _line([(_LEFT, _TOP), (_LEFT, _BOTTOM), (_RIGHT, _BOTTOM)], {"color": _INK, "width": 1})
    yield _text((_LEFT + _RIGHT) / 2, HEIGHT - 6, frame["xaxis"]["title"]["text"])
    yield _text(12, (_TOP + _BOTTOM) / 2, frame["yaxis"]["title"]["text"], turned=True)


def as_svg(plot: Figure) -> str:
    traces, frame = plot["data"], plot["layout"]
    xs = [x for trace in traces for x in trace["x"]] + [mark["x0"] for mark in frame["shapes"]]
    across = _scale(frame["xaxis"], xs, _LEFT, _RIGHT)
    up = _scale(frame["yaxis"], [y for trace in traces for y in trace["y"]], _BOTTOM, _TOP)
    parts = [*_axes(frame, across, up), *_legend(traces)]
    for mark in frame["shapes"]:
        x = across(mark["x0"])
        parts += _line([(x, _TOP), (x, _BOTTOM)], mark["line"]), _text(x, _TOP - 5, mark["label"]["text"])
    for trace in traces:
        parts += _trace(trace, [(across(x), up(y)) for x, y in zip(trace["x"], trace["y"], strict=True)])
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {HEIGHT}" '
        f'font-family="Libertinus Serif" font-size="11.5">{"".join(parts)}</svg>'
    )
