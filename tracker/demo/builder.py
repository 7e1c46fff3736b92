"""Filling an empty Slewtrack with the demo, through the services that people use."""

from datetime import timedelta

from schemas.accounts import Access, Actor, NewPassword, Role
from schemas.errors import Refused
from schemas.orders import RingOrder
from schemas.records import Clearance, Correction, LayUp, Usage, Visit
from tracker.core.context import OPERATOR, Context
from tracker.core.people import actor_of
from tracker.demo import logbooks, tower_crane
from tracker.demo.commissioning import commission_one
from tracker.demo.duties import add_duties
from tracker.demo.faults import add_faults, see_watches
from tracker.demo.fleet import ASSIGNED, CORRECTED, ERECTED_YEARLY, HELD_READING, ORDERED, SPARES
from tracker.demo.inspection import inspect_one
from tracker.demo.machine_types import PORT, SITES, SUPPLY
from tracker.demo.register import INVENTED, Entered, new_bearing, register
from tracker.demo.simulation import simulate
from tracker.imports.pipeline import import_files
from tracker.queries.people import list_people
from tracker.queries.register import list_models, list_sites, today_at
from tracker.services.accounts import users
from tracker.services.admin import forecast_updates
from tracker.services.gate.transaction import writing
from tracker.services.records import corrections, orders, visits
from tracker.services.register import assignments, bearings, models, sites
from tracker.store.tables import Bearing, Machine, User

ROLES = Role.MANAGER, Role.TECHNICIAN, Role.VIEWER, Role.ADMIN
FIRST_SPARE_NUMBER = 60_417
CONFIRMED_EVERY_DAYS = 330


def _add_person(ctx: Context, role: Role, password: NewPassword, port_id: int) -> Actor:
    access = Access(
        email=f"{role}@demo.example",
        name=f"Demo {role}",
        role=role,
        site_ids=(port_id,) if role is Role.TECHNICIAN else (),
        qualified=role is Role.MANAGER,
    )
    user_id = users.add_user(ctx, access, password)
    with ctx.read() as tx:
        return actor_of(tx, tx.get(User, user_id))


def _add_spares(manager: Context, site_ids: dict[str, int]) -> None:
    for number, (design, days) in enumerate(SPARES, FIRST_SPARE_NUMBER):
        site_id = site_ids[design.site.name]
        delivered = today_at(manager, site_id) - timedelta(days=days)
        bearings.add_spare(manager, new_bearing(design, number, delivered), site_id, delivered)


def _add_supply(manager: Context) -> None:
    for model in list_models(manager):
        if supply := SUPPLY.get(model.name):
            models.set_supply(manager, model.id, supply)


def _log_usage(manager: Context, entered: Entered) -> None:
    story, timeline = entered.history.story, entered.history.timeline
    if story.hours_per_week:
        stated = Usage(hours_per_week=story.hours_per_week)
        for day in range(timeline.first, timeline.last, CONFIRMED_EVERY_DAYS):
            visits.log_machine(manager, entered.machine_id, Visit(day=entered.on(day), details=(stated,)))
    if story.laid_up:
        day = timeline.last
        lay_up = Visit(day=entered.on(day), meter=timeline.meter(day), details=(LayUp(laid_up=True),))
        visits.log_machine(manager, entered.machine_id, lay_up)


def _mistype_and_correct(technician: Context, manager: Context, entered: Entered) -> None:
    """Log the last measurement with a slip, then correct it. It is left out of the imported files."""
    day, points = entered.history.installations[-1].clearances.popitem()
    on, meter = entered.on(day), entered.history.timeline.meter(day)
    right: dict[str, tuple[float, ...]] = {position: (mm,) for position, mm in points.items()}
    slip = Clearance(points=right | {"90": (round(points["90"] + 0.3, 2),)})
    visit = Visit(day=on, meter=meter, details=(slip,))
    visits.log_work(technician, entered.bearing_id, visit)
    reason = "The reading at 90° was mistyped; corrected from the paper sheet."
    correction = Correction(day=on, meter=meter, detail=Clearance(points=right), version=1, reason=reason)
    corrections.correct(manager, str(visit.id), correction)


def _misread_meter(technician: Context, entered: Entered) -> None:
    """Log a reading without its decimal mark, so that it is held for review."""
    timeline = entered.history.timeline
    shown = timeline.hours[timeline.last] + 2 * timeline.hours_a_day
    visit = Visit(day=entered.on(timeline.last + 2), meter=round(shown * 10))
    visits.log_machine(technician, entered.machine_id, visit)


def _order_ring(manager: Context, entered: Entered) -> None:
    today = entered.on(0)
    order = RingOrder(
        ordered_on=today - timedelta(days=70), expected_on=today + timedelta(days=50), order_number="DEMO-1"
    )
    orders.place(manager, entered.machine_id, entered.bearing_id, order, note=INVENTED)


def fill(ctx: Context, password: str) -> list[tuple[str, Role]]:
    """Add the demo, and return each account's email and role, the manager's first. All share `password`."""
    ctx, given = ctx.acting_as(OPERATOR), NewPassword(password=password)
    if list_sites(ctx, closed=True) or list_people(ctx):
        raise Refused("The demo needs an empty Slewtrack, and this one has sites or accounts.")
    site_ids = {site.name: sites.add_site(ctx, site) for site in SITES}
    people = {role: _add_person(ctx, role, given, site_ids[PORT.name]) for role in ROLES}
    manager, technician = ctx.acting_as(people[Role.MANAGER]), ctx.acting_as(people[Role.TECHNICIAN])

    known: dict[int, Bearing] = {}
    with writing(manager, Role.MANAGER) as tx:
        fleet = {
            name: register(tx, history, site_ids[history.story.design.site.name], known)
            for name, history in simulate().items()
        }
    _add_spares(manager, site_ids)
    for entered in fleet.values():
        _log_usage(manager, entered)
    _mistype_and_correct(technician, manager, fleet[CORRECTED])
    tower_crane.log_greases(manager, fleet[ERECTED_YEARLY])
    import_files(manager, list(logbooks.files(list(fleet.values()))))
    commission_one(technician, manager, fleet)
    inspect_one(technician, fleet)
    add_duties(manager, fleet)
    tower_crane.log_events(manager, fleet[ERECTED_YEARLY])
    add_faults(technician, manager, fleet)
    _misread_meter(technician, fleet[HELD_READING])
    _add_supply(manager)
    _order_ring(manager, fleet[ORDERED])
    assignments.assign(manager, Machine, fleet[ASSIGNED].machine_id, technician.actor.email)
    forecast_updates.catch_up(ctx)
    see_watches(manager, fleet)
    return [(person.email, role) for role, person in people.items()]
