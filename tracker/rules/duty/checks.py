"""Checking a duty: against the bearing's rating, and against the duties before it."""

from collections.abc import Iterator
from math import pi

from catalogue import Model
from catalogue.rating import Alternative, Conditions, Load, MakerData, Rating, alternatives, rate, with_data
from catalogue.rating.requirements import PLAIN_LOADS
from schemas.values import Value
from tracker.rules.duty.duty_sheet import Basis, Duty, Mounting, Rotation
from tracker.rules.duty.greatest_loads import GreatestLoad, greatest_loads

# ASME SRB-1 sends the owner to the maker for a lubricant beyond these.
USUAL_GREASE_C = (-40, 60)
USUAL_RACEWAY_M_PER_S = 2.54
# Figures that come back from a form in US units differ in their ninth digit.
_SAME = 1 + 1e-7


class Comparison(Value):
    """A duty set against an earlier one."""

    duty: Duty
    heavier_in: tuple[str, ...]
    """The ways in which the new duty is heavier than this one, if any."""


class DutyCheck(Value):
    """All that a check was given and all that it found. It is saved whole, and never worked out again."""

    duty: Duty
    maker_data: MakerData
    rating: Rating
    remarks: tuple[str, ...] = ()
    before: Comparison | None = None
    """The comparison with the duty in force."""
    before_rating: Rating | None = None
    accepted: Comparison | None = None
    """The comparison with the last accepted duty."""

    @property
    def is_heavier(self) -> bool:
        return self.duty.declared_heavier or bool(self.before and self.before.heavier_in)

    def greatest_loads(self) -> list[GreatestLoad]:
        """Answer in tonnes at a radius. A saved check whose verdict no longer holds has none."""
        duty, model, data = self.duty, self.rating.model, self.maker_data
        found = greatest_loads(duty, model, conditions_of(duty, model), data)
        return found if found and _rate(duty, model, data).verdict == self.rating.verdict else []


def _is_fast(duty: Duty, model: Model) -> bool:
    return pi * (model.raceway_mm or 0) / 1000 * (duty.speed_rpm or 0) / 60 > USUAL_RACEWAY_M_PER_S


def conditions_of(duty: Duty, model: Model) -> Conditions:
    stops = duty.rotation in (Rotation.SECTOR, Rotation.INTERMITTENT)
    return Conditions(
        suspended=duty.mounting is Mounting.SUSPENDED,
        axis_vertical=duty.mounting is not Mounting.TILTED,
        continuous_fast=duty.rotation is Rotation.FAST or (_is_fast(duty, model) and not stops),
        continuous=duty.rotation is Rotation.CONTINUOUS,
        bolt_class=duty.bolt_class,
        service_factor=duty.service_factor,
        tempered_gear=duty.tempered_gear,
    )


def _rate(duty: Duty, model: Model, data: MakerData) -> Rating:
    conditions = conditions_of(duty, with_data(model, data))
    requirement = duty.requirement
    if duty.basis is Basis.APPLICATION:  # A stored duty holds the words of its day.
        requirement = requirement.model_copy(update={"loads_taken_as": PLAIN_LOADS})
    return rate(model, duty.loads(), requirement, conditions, data)


def _remarks(duty: Duty, model: Model) -> Iterator[str]:
    most = duty.requirement.load_factor
    if duty.load_factor and duty.load_factor < most and not all(case.typed for case in duty.cases):
        yield f"The masses were given a load factor K of {duty.load_factor:.2f}, not the class's {most:.2f}."
    low, high = USUAL_GREASE_C
    if any(each is not None and not low <= each <= high for each in (duty.coldest_c, duty.hottest_c)):
        yield "Outside −40 to 60 °C (−40 to 140 °F), ask the maker which lubricant to use."
    if _is_fast(duty, model):
        yield "The raceway runs faster than 2.54 m/s (500 ft/min): ask the maker which lubricant to use."


def _sizes(load: Load, times: float) -> list[float]:
    forces = load.axial_kn, load.moment_knm, load.radial_kn
    return [abs(each) * times for each in forces]


def _exceeds(new: Duty, old: Duty, new_times: float = 1, old_times: float = 1) -> bool:
    """Tell whether some new load is not covered, in every component, by a single old load."""
    covers = [_sizes(load, old_times * _SAME) for load in old.loads()]
    return not all(
        any(
            all(now <= was for now, was in zip(_sizes(load, new_times), cover, strict=True))
            for cover in covers
        )
        for load in new.loads()
    )


def _mean_moment_knm(duty: Duty) -> float:
    """Average the working moment over time. Cases with no stated share split the remaining time equally."""
    shares = [case.share_percent for case in duty.cases]
    rest = max(0, 100 - sum(filter(None, shares))) / (shares.count(None) or 1)
    moments = (abs(working.moment_knm) for working, *_ in duty.loads_by_case())
    return sum((rest if it is None else it) / 100 * knm for it, knm in zip(shares, moments, strict=True))


def _grew(new: float | None, old: float | None) -> bool:
    return new is not None and old is not None and new > old * _SAME


def _most(duty: Duty, force: str) -> float | None:
    return max(filter(None, (getattr(load, force) for load in duty.loads())), default=None)


def heavier_in(new: Duty, old: Duty) -> tuple[str, ...]:
    """List the ways in which `new` asks more of the bearing. What only one of them states is skipped."""
    now, was = new.requirement.factor, old.requirement.factor
    larger = _exceeds(new, old)
    turning = [Rotation.CONTINUOUS, Rotation.FAST]
    steps = [turning.index(it) + 1 if it in turning else 0 for it in (new.rotation, old.rotation)]
    causes = {
        "larger loads": larger,
        "more time under heavy load": not larger and _grew(_mean_moment_knm(new), _mean_moment_knm(old)),
        "a harder kind of use": (now is None and was is not None)
        or bool(now and was and _grew(now, was) and _exceeds(new, old, now, was))
        or _grew(new.requirement.life_factor, old.requirement.life_factor),
        "a larger tooth force": any(
            _grew(_most(new, force), _most(old, force))
            for force in ("tooth_force_kn", "working_tooth_force_kn")
        ),
        "more hours a week": _grew(new.hours_per_week, old.hours_per_week),
        "faster or more constant turning": _grew(new.speed_rpm, old.speed_rpm) or steps[0] > steps[1],
        "another mounting": new.mounting not in (old.mounting, Mounting.SEATED),
        "the manager's own judgement": new.declared_heavier,
    }
    return tuple(cause for cause, holds in causes.items() if holds)


def check_duty(
    duty: Duty, model: Model, data: MakerData, before: Duty | None = None, accepted: Duty | None = None
) -> DutyCheck:
    def compared(old: Duty | None) -> Comparison | None:
        return Comparison(duty=old, heavier_in=heavier_in(duty, old)) if old else None

    result = _rate(duty, model, data)
    return DutyCheck(
        duty=duty,
        maker_data=data,
        rating=result,
        remarks=tuple(_remarks(duty, result.model)),
        before=compared(before),
        before_rating=_rate(before, model, data) if before else None,
        accepted=compared(accepted),
    )


def what_would_pass(check: DutyCheck) -> list[Alternative]:
    duty, model = check.duty, check.rating.model
    if check.rating.verdict != "fail":
        return []
    conditions = conditions_of(duty, model)
    found = alternatives(model, duty.loads(), duty.requirement, conditions, data=check.maker_data)
    # At the same speed a larger raceway runs faster, and may then be the maker's to rate.
    return [each for each in found if not conditions_of(duty, each.model).continuous_fast]
