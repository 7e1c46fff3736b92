"""This module checks the tilting moment against what each ring's bolts allow."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from catalogue.bolts import Ring, RingBolts, ThreadSize, proof_stress_mpa, thread_size
from catalogue.rating.inputs import Load
from catalogue.rating.results import Check, Step, Verdict, Working, judged
from schemas.bearings import BoltClass

_RINGS: tuple[Ring, ...] = ("outer", "inner")
_WEAKEST = BoltClass.C8_8


class _Joint(NamedTuple):
    bolts: int
    circle_mm: float
    thread: ThreadSize
    thread_assumed: bool

    @property
    def metric(self) -> bool:
        return self.thread.name.startswith("M")

    def proof_kn(self, bolt_class: BoltClass) -> float:
        """Return the proof load of one bolt.

            Pl = Ps·At

        Units: the proof stress Ps in MPa and the stress area At in mm²; the result in kN.

        Source: ASME SRB-1-2018 §5.1.2, eq. (7), which has no worked example. The standard writes it for
        grade 8 inch bolts; Slewtrack applies it to the metric classes too.

        Example, worked from the equation: an M30 bolt of class 10.9 has 830 MPa on 561 mm².

        >>> joint = _Joint(bolts=60, circle_mm=1845, thread=thread_size("M30"), thread_assumed=False)
        >>> round(joint.proof_kn(BoltClass.C10_9), 1)
        465.6
        """
        return self.thread.stress_area_mm2 * proof_stress_mpa(self.thread, bolt_class) / 1000

    def moment_knm(self, bolt_class: BoltClass) -> float:
        """Return the tilting moment that one ring's bolts allow.

            ABM = Pl·BCD·N/9

        Units: the proof load Pl in kN and the bolt circle BCD in m give kN·m for N bolts. The standard
        divides by 108 = 9·12, because it takes pounds and inches and gives ft·lb.

        Range: equally spaced bolts on one circle, preloaded so that the joint never opens. The moment set
        against it carries no static factor (Jieheng catalogue §4.4).

        Source: ASME SRB-1-2018 §5.1.2, eq. (8), which has no worked example.

        Example, worked from the equation for the inner ring of 131.45.2000. Jieheng §4.4 chooses class 10.9
        for this bearing at 5566.3 kN·m, from its own bolt curves, and the equation leads to the same class.

        >>> joint = _Joint(bolts=60, circle_mm=1845, thread=thread_size("M30"), thread_assumed=False)
        >>> [round(joint.moment_knm(BoltClass(each))) for each in ("8.8", "10.9", "12.9")]
        [4140, 5727, 6693]
        """
        return self.proof_kn(bolt_class) * self.circle_mm / 1000 * self.bolts / 9


class Bolting:
    def __init__(self, rings: Sequence[RingBolts], bolt_class: BoltClass | None) -> None:
        self._stated_class = bolt_class
        self._class = bolt_class or _WEAKEST
        self._joints = {
            each.ring: _Joint(each.count, each.circle_mm, thread_size(each.thread), each.thread_assumed)
            for each in rings
            if each.count and each.circle_mm and each.thread
        }
        self.moment_knm = min((each.moment_knm(self._class) for each in self._joints.values()), default=None)

    def checks(self, load: Load) -> list[Check]:
        return [self._check(ring, abs(load.moment_knm)) for ring in _RINGS]

    def notes(self) -> list[str]:
        if not self._joints:
            return ["The bolt pattern is not known: bolts not checked."]
        missing = (ring for ring in _RINGS if ring not in self._joints)
        notes = [f"The {ring} ring's pattern is not known: its bolts not checked." for ring in missing]
        return notes + [each for ring in self._joints for each in self._assumptions(ring)]

    def remedy(self, moment_knm: float, verdict_with: Callable[[BoltClass], Verdict]) -> str:
        """Say what stronger bolts would do. A class "would pass" only if the whole verdict then does."""
        metric = all(joint.metric for joint in self._joints.values())
        stronger = (BoltClass.C10_9, BoltClass.C12_9) if metric else (BoltClass.GRADE_8,)
        if passing := next((each for each in stronger if verdict_with(each) == "pass"), None):
            return f"Bolts of {_named(passing)} would pass."
        for each in stronger:
            if all(joint.moment_knm(each) >= moment_knm for joint in self._joints.values()):
                then = "fail" if verdict_with(each) == "fail" else "be referred"
                return f"The bolts need {_named(each)}, but with those the duty would still {then}."
        return "No bolt class would pass with this pattern."

    def _assumptions(self, ring: Ring) -> list[str]:
        joint, assumptions = self._joints[ring], []
        if self._stated_class is None:
            assumptions.append(f"The bolt class is not known: rated as {_WEAKEST}.")
        elif joint.metric == (self._class is BoltClass.GRADE_8):
            assumptions.append(
                f"{joint.thread.name} bolts are not made in {_named(self._class)}: check which are fitted."
            )
        if joint.thread_assumed:
            assumptions.append(f"The {ring} ring's thread is assumed from its holes: {joint.thread.name}.")
        return assumptions

    def _check(self, ring: Ring, moment_knm: float) -> Check:
        name, title = f"bolts_{ring}", f"Bolts, {ring} ring"
        if (joint := self._joints.get(ring)) is None:
            return Check(name=name, title=title, part="bolts", why_not="The bolt pattern is not known.")
        allowed = joint.moment_knm(self._class)
        working = Working(
            inputs=(
                Step(f"Bolts, {joint.thread.name} {_named(self._class)}", joint.bolts),
                Step("Bolt circle", joint.circle_mm, "mm"),
                Step("Stress area", joint.thread.stress_area_mm2, "mm²"),
                Step("Proof stress", proof_stress_mpa(joint.thread, self._class), "MPa"),
                Step("Moment M", moment_knm, "kN·m"),
            ),
            assumptions=tuple(self._assumptions(ring)),
            formula="Allowable moment = proof load × bolt circle × count / 9, against M without fs",
            source="ASME SRB-1-2018 §5.1.2; ISO 898-1 for metric proof stresses",
            steps=(
                Step("Proof load", joint.proof_kn(self._class), "kN"),
                Step("Allowable moment", allowed, "kN·m"),
            ),
        )
        check = Check(
            name=name, title=title, part="bolts", counts=True, moment_capacity_knm=allowed, working=working
        )
        return judged(check, moment_knm / allowed, 1)


def _named(bolt_class: BoltClass) -> str:
    return "grade 8" if bolt_class is BoltClass.GRADE_8 else f"class {bolt_class}"
