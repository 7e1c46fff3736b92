"""Entering the same facts into a second Slewtrack, which must come to the same results."""

from datetime import date
from functools import partial
from io import BytesIO

from schemas.errors import Refused
from schemas.limits import Level, LimitSetting
from schemas.records import Visit
from schemas.register import BearingIn, MachineIn, NewInstallation, Removal, SiteIn
from tests.search.books import Books
from tests.support.yard import BALL, ROLLER
from tracker.imports.pipeline import import_files
from tracker.imports.workbook.exporting import export_workbook
from tracker.queries.bearing import view_bearing
from tracker.queries.fleet import standings
from tracker.services.admin import forecast_updates
from tracker.services.records import visits
from tracker.services.register import installations, machines, settings, sites

FACTS = "reading", "work", "clearance", "fault", "lay_up", "usage", "idle"
_FITTING = "installed_on", "meter_at_install", "refurbished"


def _standings(ctx):
    return sorted(
        (
            it["machine"] or "",
            it["serial"] or "",
            it["standing"],
            sorted({each["code"] for each in it["reasons"]}),
        )
        for it in standings.standing(ctx)
    )


def workbook_says_the_same(world, empty):
    """A workbook carries neither held entries nor anything greener than the fleet that it came from."""
    file = BytesIO()
    export_workbook(world.ctx, file)
    import_files(empty, [("fleet.xlsx", file.getvalue())])
    if not any(it.state in ("waiting", "queried") for it in world.books.held):
        # A stored forecast hears of its siblings at the next tick, so both run one.
        world.run_the_tick()
        forecast_updates.catch_up(empty)
        first, second = _standings(world.ctx), _standings(empty)
        assert first == second, f"The fleet stands\n{first}, but its workbook\n{second}"
        world.tally["copies", "workbooks compared"] += 1


def _figures(ctx, bearing_id):
    """Hours, measured wear and deadlines. The clearance's follows alarms, and the store is not copied."""
    view = view_bearing(ctx, bearing_id)
    wear = {it.method: it.last.by_position_mm for it in view.condition.series if it.last}
    deadlines = {it.task: (it.due_meter, it.due_date, it.last_done) for it in view.deadlines}
    return (
        view.hours,
        wear,
        {task: it for task, it in deadlines.items() if task not in ("clearance", "rust_protection")},
    )


def _facts(books):
    """What must have been accepted alike for two Slewtracks to be compared, without their own ids."""
    places = {
        it.id: (books.bearing(it.bearing_id).serial, books.installations_of(it.bearing_id).index(it))
        for it in books.installations
    }
    found = (it for it in books.live() if it.kind in FACTS)
    return sorted(
        repr((it.machine_id, places.get(it.installation_id), it.day, it.meter, it.held, it.detail))
        for it in found
    )


class _Copy:
    def __init__(self, books, ctx):
        self._books, self._ctx, self.ring_ids = books, ctx, {}
        self._to_install = sorted(
            books.installations, key=lambda it: (it.installed_on or date.min, it.removed_on or date.max)
        )
        site_id = sites.add_site(ctx, SiteIn(name="Copy", time_zone="UTC"))
        for it in sorted(books.machines, key=lambda it: it.id):
            given = MachineIn(name=it.name, site_id=site_id, type=f"Type {it.type_id}")
            assert machines.add_machine(ctx, given) == it.id

    def install_the_next(self):
        row = self._to_install[0]
        old = self._books.bearing(row.bearing_id)
        model = ROLLER if "KEPT" in old.serial else BALL
        which = self.ring_ids.get(old.id) or BearingIn(
            serial=old.serial, model=model, prior_hours=old.prior_hours
        )
        if not Books(self._ctx).fitted_in(row.machine_id):
            given = NewInstallation(**{it: getattr(row, it) for it in _FITTING})
            self.ring_ids[old.id] = installations.install(self._ctx, which, row.machine_id, given, "Copied")
        if row.removed_on:
            removal = Removal(removed_on=row.removed_on, meter_at_removal=row.meter_at_removal)
            installations.remove(self._ctx, Books(self._ctx).fitted_in(row.machine_id).id, removal)
        del self._to_install[0]

    def set_limits(self):
        """An as-new value is part of the measured wear."""
        for it in (it for it in self._books.settings if it.topic == "limit"):
            if id_ := self.ring_ids.get(it.target_id) if it.level == "bearing" else it.target_id:
                settings.set_limit(self._ctx, Level(it.level), id_, None, LimitSetting(**it.value))

    def log(self, record):
        detail = {"kind": record.kind} | record.detail
        visit = Visit(day=record.day, meter=record.meter, details=[detail], confirmed=True)
        if not record.bearing_id:
            return visits.log_machine(self._ctx, record.machine_id, visit)
        if self._to_install:
            raise Refused("The register comes first.")
        return visits.log_work(self._ctx, self.ring_ids[record.bearing_id], visit)


def _in_any_order(steps, dice):
    """Take the steps shuffled. One that is refused is tried again after the rest, while that helps."""
    dice.shuffle(steps)
    while steps:
        refused = []
        for step in steps:
            try:
                step()
            except Refused:
                refused.append(step)
        if len(refused) == len(steps):
            return
        steps = refused


def order_does_not_matter(world, dice, empty):
    """The records as they now stand, entered in another order and never corrected, give the same figures."""
    books, copy = world.books, _Copy(world.books, empty)
    facts = [it for it in books.live() if it.kind in FACTS]
    accepted = [partial(copy.log, it) for it in facts if not it.held]
    _in_any_order(accepted + [copy.install_the_next] * len(books.installations), dice)
    _in_any_order([partial(copy.log, it) for it in facts if it.held], dice)
    copied = Books(empty)
    if len(copied.installations) != len(books.installations) or _facts(copied) != _facts(books):
        world.tally["copies", "shuffled, but accepted otherwise"] += 1
        return
    copy.set_limits()
    for id_, copy_id in copy.ring_ids.items():
        first, second = _figures(world.ctx, id_), _figures(empty, copy_id)
        assert first == second, f"{books.bearing(id_).serial} has\n{first}, but shuffled\n{second}"
    world.tally["copies", "shuffled and compared"] += 1
