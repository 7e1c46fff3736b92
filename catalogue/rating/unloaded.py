"""This module works out the unloaded cases, in which a counterweight tilts the bearing backward."""

from math import copysign
from typing import NamedTuple

from catalogue.rating.inputs import MachineLoad

KN_PER_KG = 9.8 / 1000
_ROUNDING_M = 0.01


class Luffing(NamedTuple):
    """This mass comes nearer to the axis when the boom is drawn in."""

    mass_kg: float
    out_m: float
    in_m: float | None
    figure: str
    """This names `in_m`, to ask for it."""
    nearest_m: float = 0
    """It can come no nearer than this, whatever `in_m` may be."""

    @property
    def is_known(self) -> bool:
        """A mass that is said to move out as the boom comes in is a slip, and settles nothing."""
        return self.in_m is not None and self.in_m <= self.out_m + _ROUNDING_M

    @property
    def innermost_m(self) -> float:
        return min(self.out_m, (self.in_m or 0) if self.is_known else self.nearest_m)

    @property
    def request(self) -> str:
        return self.figure if self.in_m is None else f"{self.figure} (now further out than when loaded)"


def weigh(*masses_at_arms: tuple[float, float]) -> tuple[float, float]:
    """Return the axial load (kN) and the moment (kN·m) of masses given as pairs of kg and arm in m."""
    axial = sum(mass for mass, _ in masses_at_arms) * KN_PER_KG
    return axial, sum(mass * arm for mass, arm in masses_at_arms) * KN_PER_KG


def unloaded_cases(
    luffing: list[Luffing], fixed: list[tuple[float, float]], sideways_knm: float, radial_kn: float
) -> tuple[MachineLoad, ...]:
    """Return the unloaded case, with no load factor, and with wind and inertia from the worse side.

    The boom stands at whichever end of its travel tilts the bearing more. Where it is not known how far in
    a mass comes, a second case puts it as far in as it could be: a bound that it may never reach.

    Source: none. The makers' examples leave this case out, so it is Slewtrack's own.

    Example, worked by hand: 6 t at 10 m against 50 t at 4.5 m behind the axis.

    >>> for load in unloaded_cases([Luffing(6000, 10, None, "the jib's arm")], [(50_000, -4.5)], 0, 0):
    ...     print(load.name, round(load.moment_knm))
    Unloaded, boom out -1617
    Unloaded, boom in -2205
    """

    def case(name: str, arms: list[tuple[float, float]], bounds: str = "") -> MachineLoad:
        axial, moment = weigh(*arms, *fixed)
        moment += copysign(sideways_knm, moment)
        return MachineLoad(name=name, axial_kn=axial, moment_knm=moment, radial_kn=radial_kn, bounds=bounds)

    out = [(each.mass_kg, each.out_m) for each in luffing]
    known = [(each.mass_kg, each.innermost_m if each.is_known else each.out_m) for each in luffing]
    worse = max(known, out, key=lambda arms: abs(weigh(*arms, *fixed)[1]))
    unknown = [it.request for it in luffing if it.mass_kg and not it.is_known and it.innermost_m < it.out_m]
    if not unknown:
        return (case("Unloaded", worse),)
    boom_in = [(each.mass_kg, each.innermost_m) for each in luffing]
    return case("Unloaded, boom out", worse), case("Unloaded, boom in", boom_in, " and ".join(unknown))
