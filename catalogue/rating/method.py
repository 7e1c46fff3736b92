"""This module holds what all raceway methods share: each sets weighted loads against a load curve."""

from dataclasses import dataclass
from typing import NamedTuple

from catalogue.rating import curves
from catalogue.rating.inputs import Load, Point
from catalogue.rating.results import Check, Step, Working, factor_of, judged, meets


class Weights(NamedTuple):
    """These multipliers turn a load into the point (moment·M, axial·Fa + radial·Fr) on a load diagram."""

    axial: float = 1
    radial: float = 0
    moment: float = 1

    def point(self, load: Load, times: float = 1) -> Point:
        axial = self.axial * load.axial_kn + self.radial * abs(load.radial_kn)
        return Point(self.moment * abs(load.moment_knm) * times, axial * times)


def radial_excess(load: Load) -> float:
    """Return by how many kN the radial load exceeds a tenth of the axial load.

        |Fr| − Fa/10

    Source: ASME SRB-1-2018 §5.1.1(b)(6) needs this below zero. Jieheng catalogue §4.4 ignores the radial
    load on a double-row bearing up to zero. Neither has a worked example.

    Example, worked from the equation:

    >>> radial_excess(Load(axial_kn=500, moment_knm=0, radial_kn=-60))
    10.0
    """
    return round(abs(load.radial_kn) - load.axial_kn / 10, 9)


@dataclass(frozen=True)
class Method:
    name: str
    title: str
    formula: str = ""
    source: str = ""
    why_not: str = ""
    """This says why the method cannot rate the bearing under any load. It is empty when the method can."""
    curve: curves.Curve = ()
    weights: tuple[Weights, ...] = (Weights(),)
    """A load passes if the point from any one of these sets of weights passes."""
    required: float = 1
    counts: bool = False
    inputs: tuple[Step, ...] = ()
    assumptions: tuple[str, ...] = ()
    steps: tuple[Step, ...] = ()

    def out_of_range(self, load: Load) -> str:
        return ""

    def load_steps(self, load: Load) -> tuple[Step, ...]:
        return ()

    def used(self, load: Load) -> float:
        return min(curves.used(self.curve, each.point(load)) for each in self.weights)

    def carries(self, load: Load) -> bool:
        return meets(factor_of(self.used(load)), self.required)

    def most_moment(self, load: Load) -> float | None:
        """Return the largest moment that passes with this load's axial and radial forces, or None."""
        limits = (
            limit / (each.moment * self.required)
            for each in self.weights
            if (limit := curves.moment_at(self.curve, each.point(load, self.required).axial_kn)) is not None
        )
        return max(limits, default=None)

    def most_axial(self, load: Load) -> float | None:
        """Return the largest axial load, possibly negative, that passes with this moment and radial load."""
        limits = (
            (limit / self.required - each.radial * abs(load.radial_kn)) / each.axial
            for each in self.weights
            if (limit := curves.axial_at(self.curve, each.point(load, self.required).moment_knm)) is not None
        )
        return max(limits, default=None)

    def check(self, load: Load) -> Check:
        loads = (
            Step("Axial load Fa", load.axial_kn, "kN"),
            Step("Radial load Fr", abs(load.radial_kn), "kN"),
            Step("Moment M", abs(load.moment_knm), "kN·m"),
        )
        check = Check(
            name=self.name,
            title=self.title,
            part="raceway",
            why_not=self.why_not or self.out_of_range(load),
            counts=self.counts,
            axial_capacity_kn=self.curve[0].axial_kn if self.curve else None,
            moment_capacity_knm=self.curve[-1].moment_knm if self.curve else None,
            working=Working(
                inputs=(*self.inputs, *loads) if self.formula else (),
                assumptions=self.assumptions,
                formula=self.formula,
                source=self.source,
                steps=(*self.steps, *self.load_steps(load)),
            ),
        )
        if not check.why_not:
            return judged(check, self.used(load), self.required)
        # Leaving a method's range must not rescue a load that fails inside it.
        if self.counts and not self.carries(load):
            why_not = f"{check.why_not} The other loads are too much for it even so."
            return check.model_copy(update={"passes": False, "why_not": why_not})
        return check.model_copy(update={"counts": False})
