"""The regrease and the bolt check on a form."""

from math import cos, sin, tau
from typing import Any, NamedTuple

from schemas.inspections import BOLT_MARKS, RINGS, Greasing, RingFaults
from schemas.records import Work
from schemas.tasks import Task
from tracker.rules.bolt_lists import MOST_MARKED, read_bolt_list
from tracker.rules.schedule.bolt_order import crosswise
from tracker.web.forms.form import Form

USUAL_GREASES = "Lithium EP 2", "Lithium complex EP 2", "Calcium sulphonate EP 2"


class BoltSpot(NamedTuple):
    number: int
    x: float
    y: float


def round_the_ring(degrees: float, radius: float) -> tuple[float, float]:
    """The x and y in a drawing of a point at this angle, clockwise from the top."""
    return round(radius * sin(tau * degrees / 360), 1), round(-radius * cos(tau * degrees / 360), 1)


def bolt_spots(count: int, radius: float) -> list[BoltSpot]:
    """Where to draw each bolt, in the order of tightening."""
    return [
        BoltSpot(number, *round_the_ring(360 * (number - 1) / count, radius)) for number in crosswise(count)
    ]


def _greasing(form: Form) -> Greasing | None:
    greasing = form.read(Greasing)
    return None if greasing == Greasing() else greasing


def _numbers(form: Form, name: str) -> tuple[int, ...]:
    numbers, unread = read_bolt_list(form[name])
    if unread:
        form.errors[name] = f"“{unread[0][:20]}” is not a bolt's number. Type them as 3, 17 or as 1-17."
    elif len(numbers) > MOST_MARKED:
        form.errors[name] = f"That is more than {MOST_MARKED} bolts."
    return numbers


def _bolts(form: Form) -> tuple[RingFaults, ...]:
    marked = {ring: {mark: _numbers(form, f"{ring}.{mark}") for mark in BOLT_MARKS} for ring in RINGS}
    form.stop_at_errors()
    return tuple(
        RingFaults.model_validate(marks | {"ring": ring})
        for ring, marks in marked.items()
        if any(marks.values())
    )


def read_work(form: Form, task: str, *, whole: bool = False) -> Work:
    """Read one task. `whole` reads the other tasks' fields too, so that a correction drops nothing."""
    is_check = whole or task == Task.BOLT_CHECK
    return form.read(
        Work,
        task=task,
        at_meter=None,
        delivering=form["delivering"] or None if whole or task == Task.LUBRICATOR_CHECK else None,
        greasing=_greasing(form) if whole or task == Task.REGREASE else None,
        loose_bolts=is_check and bool(form["loose_bolts"]),
        bolts=_bolts(form) if is_check else (),
    )


def work_fields(work: Work) -> dict[str, Any]:
    answers = work.greasing.model_dump(exclude_none=True) if work.greasing else {}
    answers |= work.model_dump(include={"delivering"}, exclude_none=True)
    marks = {
        f"{ring.ring}.{mark}": ", ".join(map(str, getattr(ring, mark)))
        for ring in work.bolts
        for mark in BOLT_MARKS
    }
    return (
        {"task": work.task, "loose_bolts": work.loose_bolts} | {k: str(v) for k, v in answers.items()} | marks
    )
