"""One tower crane's working life: erected every year, given another grease, overloaded and restricted."""

from schemas.events import Event, EventKind
from schemas.findings import Ruling
from schemas.inspections import Greasing
from schemas.records import Visit, Work
from schemas.tasks import Task
from tracker.core.context import Context
from tracker.demo.faults import decide
from tracker.demo.register import INVENTED, Entered
from tracker.services.records import visits

# By the share of the ring's regreases that came before.
_GREASES = {0.0: "Lithium EP 2", 0.48: "Calcium sulphonate EP 2"}
_REVIEW_IN_DAYS = 45


def log_greases(manager: Context, entered: Entered) -> None:
    """Log two of its regreases with the grease's name. They are left out of the imported files."""
    work = entered.history.installations[-1].work
    regreases = [it for it in work if it[1] == Task.REGREASE]
    for share, grease in _GREASES.items():
        day, task = done = regreases[int(share * len(regreases))]
        work.remove(done)
        detail = Work(task=task, greasing=Greasing(grease=grease, turned=True, purge_seen=True))
        visit = Visit(day=entered.on(day), details=(detail,), note=INVENTED)
        visits.log_work(manager, entered.bearing_id, visit)


def log_events(qualified: Context, entered: Entered) -> None:
    """Give each examination of the present ring its occasion: the last an overload, the others erections."""
    _, *erections, overload = entered.history.installations[-1].clearances
    erected = Event(event=EventKind.ERECTED, bolts_undone=False, same_duty=True, same_hours=True)
    events = [(day, erected, "Erected on a new job.") for day in erections]
    events.append((overload, Event(event=EventKind.OVERLOAD), "A form panel snagged and broke free."))
    for day, event, note in events:
        visit = Visit(day=entered.on(day), details=(event,), note=f"{INVENTED} {note}")
        visits.log_machine(qualified, entered.machine_id, visit)
    decide(
        qualified,
        entered.bearing_id,
        "Bolts and clearance are sound. Derated until the jib's welds have been tested.",
        ruling=Ruling.RESTRICTED,
        restriction="6 t at most, and no concrete skip",
        review_on=entered.on(_REVIEW_IN_DAYS),
    )
