"""What an enquiry is about: a ring, and the position that needs its successor."""

from dataclasses import dataclass
from datetime import datetime

from schemas.accounts import Actor
from schemas.errors import NotFound
from schemas.plan import Need
from schemas.units import Units
from tracker.core.context import Context
from tracker.queries.bearing import BearingView, view_bearing
from tracker.rules.duty.duty_sheet import Duty
from tracker.rules.duty.rerating import saved_inputs
from tracker.rules.duty.timeline import duties_in, in_force
from tracker.store.tables import Installation, Machine, MachineType, Site, VacancyRow


@dataclass(frozen=True)
class Subject:
    view: BearingView
    installation: Installation | None
    machine: Machine | None
    """None, as is the installation, if the ring was never fitted or the user may not see where."""
    machine_type: str
    site: Site
    duty: Duty | None
    fails_duty: bool
    need: Need | None
    sender: Actor | None
    """None on the command line."""
    units: Units
    made_at: datetime

    @property
    def model(self) -> str:
        return "" if "model" in self.view.unknown else self.view.model.name

    @property
    def place(self) -> str:
        if not (self.machine and self.installation):
            return ""
        position = self.installation.position
        return f"{self.machine.name} ({position})" if position else self.machine.name


def view_subject(ctx: Context, bearing_id: int, installation_id: int | None) -> Subject:
    view = view_bearing(ctx, bearing_id)
    wanted = (it for it in view.installations if installation_id in (None, it[0].id))
    row, machine = next(wanted, (None, None))
    if installation_id is not None and not machine:
        raise NotFound("That bearing has no such installation at your sites.")
    row = row if machine else None
    duty = in_force(duties_in(view.history.assessment.facts, row.id)) if row else None
    with ctx.read() as tx:
        need = view.need if row and row.removed_on is None else None
        if row and (empty := tx.session.get(VacancyRow, (row.machine_id, row.id))):
            need = Need.taken_off(empty.needed_on, empty.order_by)
        return Subject(
            view=view,
            installation=row,
            machine=machine,
            machine_type=tx.get(MachineType, machine.type_id).name if machine and machine.type_id else "",
            site=tx.all_sites[machine.site_id] if machine else view.site,
            duty=saved_inputs(duty.saved) if duty else None,
            fails_duty=bool(duty and duty.rating.verdict == "fail"),
            need=need,
            sender=tx.actor if tx.actor.id else None,
            units=tx.actor.units,
            made_at=tx.now,
        )
