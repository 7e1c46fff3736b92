"""This module does the geometry of load curves, which fall from the axial axis to the moment axis."""

from collections.abc import Iterable, Sequence
from itertools import pairwise

from catalogue.rating.inputs import Point

Curve = tuple[Point, ...]


def line(axial_kn: float, moment_knm: float) -> Curve:
    return Point(0, axial_kn), Point(moment_knm, 0)


def closed(points: Iterable[tuple[float, float]]) -> Curve:
    """Extend a curve at right angles to each axis that it stops short of, so that nothing is extrapolated."""
    curve = [Point(*point) for point in points]
    return tuple(dict.fromkeys([Point(0, curve[0].axial_kn), *curve, Point(curve[-1].moment_knm, 0)]))


def used(curve: Curve, point: Point) -> float:
    """Return the share of a curve's capacity that a load point uses: 1 is on the curve, and more is outside.

    The share is the point's distance from the origin, over the curve's distance along the same ray. For
    the straight line from an axial capacity C0 to a moment capacity M1, that is

        Fa/C0 + M/M1

    Units: Fa and C0 in kN; M and M1 in kN·m. Neither load may be negative.

    Source: ASME SRB-1-2018 §5.1.3 and Jieheng catalogue §4.4 judge a point by eye on a graph. Measuring
    along the ray is Slewtrack's way to put a figure on that, so the example is worked from the equation.

    >>> used(line(axial_kn=4000, moment_knm=1000), Point(moment_knm=500, axial_kn=1000))
    0.75
    """
    start, end = next(((a, b) for a, b in pairwise(curve) if _cross(point, b) <= 0), curve[-2:])
    along = Point(end.moment_knm - start.moment_knm, end.axial_kn - start.axial_kn)
    return _cross(point, along) / _cross(start, along)


def axial_at(curve: Curve, moment_knm: float) -> float | None:
    """Return the largest axial load that a curve allows at a moment, or None beyond the curve's end."""
    for start, end in pairwise(curve):
        if moment_knm <= end.moment_knm and start.moment_knm < end.moment_knm:
            share = (moment_knm - start.moment_knm) / (end.moment_knm - start.moment_knm)
            return start.axial_kn + share * (end.axial_kn - start.axial_kn)
    return None


def moment_at(curve: Curve, axial_kn: float) -> float | None:
    return axial_at(tuple(Point(axial, moment) for moment, axial in reversed(curve)), axial_kn)


def scaled(curve: Curve, times: float) -> Curve:
    return tuple(Point(moment * times, axial * times) for moment, axial in curve)


def lowest(curves: Sequence[Curve]) -> Curve:
    """Return the curve that bounds the area lying under all the given curves."""
    first, *others = curves
    if not others:
        return first
    second = lowest(others)
    # Between two neighbouring rays both curves are straight, so they cross at most once.
    shares = {moment / (moment + axial) for moment, axial in (*first, *second)}
    gaps = [(at, used(first, Point(at, 1 - at)) - used(second, Point(at, 1 - at))) for at in sorted(shares)]
    shares |= {a + (b - a) * gap / (gap - then) for (a, gap), (b, then) in pairwise(gaps) if gap * then < 0}
    rays = [Point(share, 1 - share) for share in sorted(shares)]
    return tuple(scaled((ray,), 1 / max(used(first, ray), used(second, ray)))[0] for ray in rays)


def _cross(a: Point, b: Point) -> float:
    return a.moment_knm * b.axial_kn - a.axial_kn * b.moment_knm
