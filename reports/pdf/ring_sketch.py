"""A section through a slewing ring with its main dimensions. It is a scheme, and never to scale."""

from collections.abc import Iterator, Mapping
from html import escape

from schemas.bearings import BearingKind, Gear

_INK, _STEEL, _TEETH = "#39434e", "#dde2e8", "#9aa6b3"
_AXIS, _TOP, _BOTTOM, _STEP = 300, 62, 112, 7
# Distances from the axis, in the drawing's own units.
_BORE, _INNER_BOLTS, _RACEWAY, _OUTER_BOLTS, _OUTSIDE, _TOOTH = 130, 152, 190, 228, 250, 10
_MIDDLE = (_TOP + _BOTTOM) / 2
_CENTRE_LINE = 'stroke-dasharray="8 2 1.5 2"'


def _box(near: float, far: float, top: float, bottom: float, fill: str) -> str:
    return f'<rect x="{near}" y="{top}" width="{far - near}" height="{bottom - top}" fill="{fill}"/>'


def _half(kind: BearingKind, gear: Gear | None) -> Iterator[str]:
    """Draw the cut on one side of the axis, with no rolling element or teeth that are not known."""
    rings = (
        (_BORE, _RACEWAY - 2, _INNER_BOLTS, _TOP, _BOTTOM - _STEP),
        (_RACEWAY + 2, _OUTSIDE, _OUTER_BOLTS, _TOP + _STEP, _BOTTOM),
    )
    for near, far, bolts, top, bottom in rings:
        yield _box(near, far, top, bottom, _STEEL) + _box(bolts - 6, bolts + 6, top, bottom, "white")
        yield f'<path d="M{bolts} {top - 4}V{bottom + 4}" stroke-width="0.4" {_CENTRE_LINE}/>'
    if gear is Gear.EXTERNAL:
        yield _box(_OUTSIDE, _OUTSIDE + _TOOTH, _TOP + _STEP, _BOTTOM - _STEP, _TEETH)
    if gear is Gear.INTERNAL:
        yield _box(_BORE - _TOOTH, _BORE, _TOP + _STEP, _BOTTOM - _STEP, _TEETH)
    if kind.family is BearingKind.BALL:
        balls = [(-9, 8), (9, 7)] if kind is BearingKind.DOUBLE_ROW_BALL else [(0, 12)]
        yield from (f'<circle cx="{_RACEWAY}" cy="{_MIDDLE + y}" r="{r}" fill="white"/>' for y, r in balls)
    elif kind is BearingKind.THREE_ROW_ROLLER:
        yield from (_box(_RACEWAY - 6, _RACEWAY + 6, y, y + 8, "white") for y in (72, 83, 94))
    elif kind.family is BearingKind.ROLLER:
        yield f'<path d="M{_RACEWAY} {_MIDDLE - 13}l13 13l-13 13l-13 -13z" fill="white"/>'


def _dimension(length: float, label: str, place: str) -> str:
    """Draw an arrowed line about the origin, with its label above it, and move it into place."""
    end = length / 2
    return (
        f'<g transform="{place}"><path d="M{-end} 0H{end}"/>'
        f'<path d="M{-end} 0l7 -2v4zM{end} 0l-7 -2v4z" fill="{_INK}"/>'
        f'<text y="-3.5" text-anchor="middle" stroke="none" fill="{_INK}">{escape(label)}</text></g>'
    )


def _dimensions(labels: Mapping[str, str]) -> Iterator[str]:
    diameters = {
        "raceway": (_RACEWAY, _MIDDLE, 14),
        "inner_bolts": (_INNER_BOLTS, _TOP - 4, 32),
        "bore": (_BORE, _TOP, 50),
        "outer_bolts": (_OUTER_BOLTS, _BOTTOM + 4, 132),
        "outside": (_OUTSIDE, _BOTTOM, 150),
    }
    for name, (radius, start, y) in diameters.items():
        yield f'<path d="M{_AXIS - radius} {start}V{y}M{_AXIS + radius} {start}V{y}"/>'
        yield _dimension(2 * radius, labels[name], f"translate({_AXIS} {y})")
    x = _AXIS + _OUTSIDE + 40
    yield f'<path d="M{_AXIS + _RACEWAY} {_TOP}H{x}M{_AXIS + _OUTSIDE} {_BOTTOM}H{x}"/>'
    yield _dimension(_BOTTOM - _TOP, labels["height"], f"translate({x} {_MIDDLE}) rotate(-90)")


def ring_sketch(kind: BearingKind, gear: Gear | None, labels: Mapping[str, str]) -> str:
    """Draw the SVG. `labels` has raceway, outside, bore, outer_bolts, inner_bolts and height."""
    half = "".join(_half(kind, gear))
    return (
        '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 620 156" font-family="Libertinus Serif" '
        f'font-size="11.5" fill="none" stroke="{_INK}" stroke-width="0.9">'
        + "".join(f'<g transform="translate({_AXIS}) scale({side} 1)">{half}</g>' for side in (1, -1))
        + f'<g stroke-width="0.4"><path d="M{_AXIS} {_TOP - 6}V{_BOTTOM + 4}" {_CENTRE_LINE}/>'
        + f"{''.join(_dimensions(labels))}</g></svg>"
    )
