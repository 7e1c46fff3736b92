"""When the clearance is next measured."""

from schemas.records import Clearance
from schemas.tasks import Deadline, Interval
from schemas.wear import Condition, WearState
from tracker.rules.deadlines import Target, after
from tracker.rules.duty import heavier_duties
from tracker.rules.facts import BearingFacts
from tracker.rules.life import Run
from tracker.rules.plans import Plan
from tracker.rules.starts import done_in, explained, first_at_installation

WHEN_WORN = {
    WearState.WARNING: Interval(every_h=300, every_months=3),
    WearState.END_OF_LIFE: Interval(every_h=100, every_months=1),
}


def clearance_check(plan: Plan, bearing: BearingFacts, run: Run, condition: Condition) -> Deadline:
    # The methods are separate series: measuring a sound one says nothing about the worst.
    worst = next((one for one in condition.series if one.last and one.last.used is not None), None)
    measured = bearing.records(Clearance)
    done = done_in(
        run, [entry for entry, clearance in measured if worst and clearance.method is worst.method]
    )
    which = f" ({worst.method})" if worst and done and len(condition.series) > 1 else ""
    if not done and not (worst and worst.state in WHEN_WORN):
        done = done_in(run, [entry for entry, _ in measured])
    if not done:
        return explained(plan, run, None, *first_at_installation(run))
    last = done[-1]
    target, counted = after(plan.interval, last.day, last.hours), f"counted from {last.words}{which}"
    ends = condition.end_of_life_from
    known_until = max([entry.day for entry in bearing.entries] + [mark.day for mark in run.meter.marks[-1:]])
    state = condition.state(known_until)
    if state in WHEN_WORN:
        target = target.or_sooner(after(WHEN_WORN[state], last.day, last.hours))
        counted += f"; at {state.label.lower()}, at least {WHEN_WORN[state]}"
    if ends and state is not WearState.END_OF_LIFE:
        monthly = after(WHEN_WORN[WearState.END_OF_LIFE], last.day, None)
        target = target.or_sooner(Target(max(ends, monthly.day or ends), monthly.notice))
    for change in heavier_duties(bearing, run):
        if change.day and last.day and last.day < change.day:
            target = target.or_sooner(Target(day=change.day))
            counted += f"; and at once for {change.words}"
    return explained(plan, run, last, target, counted)
