"""Duty checks."""

from uuid import UUID

from schemas.accounts import Role
from schemas.records import Stamped
from tracker.api.areas import duty_shapes as shapes
from tracker.api.areas.rows import Stored, once
from tracker.api.operations import ANSWERS, STORES_ONCE, Area
from tracker.api.paging import Page, Paged, page
from tracker.core.context import Context
from tracker.core.duties import saved_check
from tracker.queries.api.cursors import ApiItem, cursor_page_of
from tracker.queries.duties import check_model, get_duty, installation_duties
from tracker.rules.duty.checks import DutyCheck
from tracker.rules.duty.timeline import DatedDuty
from tracker.services.records import duties

area = Area("Duty checks")


def _check_item(check: DutyCheck) -> ApiItem:
    rating = check.rating
    return dict(rating) | {
        "model": rating.model.designation,
        "unchecked": rating.unchecked,
        "required_factor": rating.requirement.factor,
        "notes": [*rating.notes, *check.remarks],
        "greatest_loads": check.greatest_loads(),
    }


def _duty_item(duty: DatedDuty) -> ApiItem:
    standing = {"id": duty.record.id, "date": duty.record.day, "waits": duty.is_open, "outcome": duty.outcome}
    standing |= {"carried_over": duty.is_inherited}
    return dict(duty.change) | standing | {"check": _check_item(saved_check(duty.saved))}


@area.post("/duty-checks", Role.VIEWER, shapes.DutyCheck, ANSWERS)
def check_duty(ctx: Context, body: shapes.ModelDuty) -> ApiItem:
    """Rate any model against static loads.

    Nothing is stored.
    """
    duty = body.as_duty(body.model, bolt_class=body.bolt_class)
    return _check_item(check_model(ctx, body.model, body.maker or "", duty))


@area.get("/installations/{installation_id}/duties", Page[shapes.SavedDuty])
def list_duties(ctx: Context, installation_id: int, query: Paged) -> ApiItem:
    """List an installation's duties, oldest first.

    Those that its position carried over from an earlier bearing are among them.
    """
    items = map(_duty_item, installation_duties(ctx, installation_id))
    return page(
        ctx, query, lambda _, wanted: cursor_page_of(items, lambda it: (it["date"], it["number"]), wanted)
    )


@area.post("/installations/{installation_id}/duties", Role.MANAGER, Stored, STORES_ONCE)
def add_duty(ctx: Context, installation_id: int, body: shapes.NewDuty) -> tuple[int, ApiItem]:
    """Check a new duty of an installation, and save it.

    One that does not pass is saved too, with a warning, and waits for a manager's decision.
    """
    duty = body.as_duty(body.name, **body.given("declared_heavier"))

    def save(joined: Context, id_: UUID) -> list[str]:
        stamp = Stamped(id=id_, day=body.date, **body.given("note"))
        rating = get_duty(joined, duties.save(joined, installation_id, duty, stamp)).check.rating
        doubts = [] if rating.verdict == "pass" else [f"The verdict is {rating.verdict}.", *rating.reasons]
        return doubts + [f"Not checked: {part}." for part in rating.unchecked]

    return once(ctx, body, save)
