"""This module works out the load diagram: the limit line, and a point for each load case."""

from collections.abc import Sequence

from catalogue.rating import curves
from catalogue.rating.inputs import Load, Point
from catalogue.rating.method import Method
from catalogue.rating.results import Diagram


def diagram(counted: Sequence[Method], loads: Sequence[Load], bolt_moment_knm: float | None) -> Diagram:
    lines = [curves.scaled(each.curve, 1 / each.required) for each in counted]
    return Diagram(
        line=curves.lowest(lines) if lines else (),
        bolt_moment_knm=bolt_moment_knm,
        points=tuple(_point(counted, load) for load in loads),
    )


def _point(counted: Sequence[Method], load: Load) -> Point:
    # Methods weigh the radial load differently, so the point rises by as much as the limit falls.
    plain = _most_axial(counted, load.model_copy(update={"radial_kn": 0}))
    actual = _most_axial(counted, load)
    if plain is not None and actual is not None:
        return Point(abs(load.moment_knm), load.axial_kn + plain - actual)
    return counted[0].weights[-1].point(load) if counted else Point(abs(load.moment_knm), load.axial_kn)


def _most_axial(counted: Sequence[Method], load: Load) -> float | None:
    limits = [limit for each in counted if (limit := each.most_axial(load)) is not None]
    return min(limits) if limits and len(limits) == len(counted) else None
