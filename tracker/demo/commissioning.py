"""The demo's commissioning checklist, with one value out of limit."""

from schemas.commissioning import QUESTIONS, Checklist, Commissioning
from schemas.findings import Ruling
from schemas.records import Visit
from tracker.core.context import Context
from tracker.demo.faults import decide
from tracker.demo.register import INVENTED, Entered
from tracker.queries.bearing import view_bearing
from tracker.queries.commissioning import blank_checklist
from tracker.rules.findings.commissioning import items
from tracker.services.records import commissioning

MACHINE = "MH-03"
_SHARE_OF_LIMIT = {"flatness_mm": 1.25, "deflection_mm": 0.7, "backlash_mm": 1.3}


def commission_one(technician: Context, qualified: Context, fleet: dict[str, Entered]) -> None:
    entered = fleet[MACHINE]
    row, _ = view_bearing(technician, entered.bearing_id).installations[0]
    measured = {
        item.name: round(item.limit * _SHARE_OF_LIMIT.get(item.name, 1), 2)
        for item in items(blank_checklist(technician, row.id))
        if item.limit
    }
    answers = dict.fromkeys(QUESTIONS, "yes")
    checklist = Commissioning(found=Checklist.model_validate(measured | answers))
    day = entered.on(entered.history.installations[-1].first)
    note = f"{INVENTED} The old seat was not machined."
    commissioning.commission(technician, row.id, Visit(day=day, details=(checklist,), note=note))
    reason = "It turns evenly, and its wear is even round the ring."
    decide(qualified, entered.bearing_id, reason, ruling=Ruling.MONITOR)
