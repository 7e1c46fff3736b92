"""This module defines a rating's results. Each can be stored as JSON and read back unchanged."""

from math import floor
from typing import Literal, NamedTuple

from catalogue.model import Model
from catalogue.rating.inputs import Load, Point
from catalogue.rating.requirements import Requirement
from schemas.units import figure
from schemas.values import Value

Verdict = Literal["pass", "fail", "refer"]
Part = Literal["raceway", "bolts", "gear"]


class Step(NamedTuple):
    label: str
    value: float
    unit: str = ""
    """The unit is `kN`, `kN·m`, `mm`, `mm²`, `MPa`, `°`, `HV`, or empty for a plain number."""


class Working(Value):
    inputs: tuple[Step, ...] = ()
    assumptions: tuple[str, ...] = ()
    formula: str = ""
    source: str = ""
    steps: tuple[Step, ...] = ()


class Check(Value):
    name: str
    title: str
    part: Part
    applies: bool = False
    why_not: str = ""
    """This says why the check does not apply. It is empty when the check does."""
    counts: bool = False
    """This is true when the verdict rests on the check."""
    passes: bool | None = None
    factor: float | None = None
    """The factor is capacity over load. It is None where the check does not apply, or there is no load."""
    required: float | None = None
    margin: float | None = None
    """The margin is factor/required − 1, so it is negative when the check fails."""
    axial_capacity_kn: float | None = None
    moment_capacity_knm: float | None = None
    force_capacity_kn: float | None = None
    working: Working = Working()


class Case(Value):
    load: Load
    verdict: Verdict
    checks: tuple[Check, ...]
    governing: Check | None
    """Of the checks that count, this one has the least margin."""
    reasons: tuple[str, ...]
    is_bound: bool = False
    """The load is the worst that a figure left empty could give, so a failed check only refers it."""


class Diagram(Value):
    line: tuple[Point, ...]
    """The line is the raceway's limit divided by the required factor. It is empty if no capacity is known."""
    bolt_moment_knm: float | None
    points: tuple[Point, ...]
    """Each case has one point, whose axial load is raised by as much as its radial load lowers the limit."""


class Rating(Value):
    model: Model
    verdict: Verdict
    rated: bool
    """This is true when the raceway's capacity is known."""
    governs: Part | None
    governing_case: int
    reasons: tuple[str, ...]
    notes: tuple[str, ...]
    requirement: Requirement
    max_moment_knm: float | None
    """This is the largest moment that passes with the governing case's other loads.

    It is None when it cannot be worked out, or when no moment would pass.
    """
    cases: tuple[Case, ...]
    diagram: Diagram

    @property
    def unchecked(self) -> tuple[Part, ...]:
        """Return the parts, bolts or gear, that could not be checked. Show them beside the verdict."""
        checks = [each for case in self.cases for each in case.checks if each.part != "raceway"]
        return tuple(dict.fromkeys(each.part for each in checks if not each.applies))

    @property
    def not_covered(self) -> tuple[Part, ...]:
        """Return the unchecked parts, and a gear for which no tooth force was given."""
        has_force = any(each.part == "gear" for case in self.cases for each in case.checks)
        return self.unchecked if has_force or self.model.gear == "none" else (*self.unchecked, "gear")


def factor_text(factor: float) -> str:
    """Format a factor rounded down, so that a near miss never reads as the figure required.

    >>> factor_text(1.44996)
    '1.449'
    """
    return figure(floor(factor * 1000 + 1e-9) / 1000, 3)


def factor_of(used: float) -> float | None:
    """Turn the share of a capacity that is used into a safety factor, or None when there is no load."""
    return 1 / used if used > 1e-12 else None


def meets(factor: float | None, required: float) -> bool:
    # A point on the line passes, whatever rounding did to it.
    return factor is None or factor >= required * (1 - 1e-12)


def judged(check: Check, used: float, required: float) -> Check:
    factor = factor_of(used)
    margin = None if factor is None else factor / required - 1
    outcome = {"passes": meets(factor, required), "factor": factor, "required": required, "margin": margin}
    return check.model_copy(update={"applies": True, **outcome})
