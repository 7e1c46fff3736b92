"""Which installation a record belongs to, and whether it can be corrected."""

from datetime import date

from schemas.errors import Named, Refused
from schemas.kinds import Amend, On
from schemas.records import Detail
from schemas.tasks import Task
from schemas.units import day_text
from tracker.core.lookups import installations_of, span_text
from tracker.core.transaction import Transaction
from tracker.store.records import Draft
from tracker.store.tables import Bearing, Installation


def is_correctable(was: Detail, now: Detail, *, withdrawn: bool) -> bool:
    """Whether a correction may turn the one detail into the other."""
    if was.traits.amend is Amend.STAMP:
        return now == was and not withdrawn
    return was.traits.amend is Amend.ALL and now.kind == was.kind


def is_work_in_store(detail: Detail) -> bool:
    return detail.task_done == Task.RUST_PROTECTION


def installation_for(
    bearing: Bearing, installations: list[Installation], day: date, meter: float | None, detail: Detail
) -> Installation | None:
    """The installation that a bearing's record falls in. None for work on a spare in store."""
    if is_work_in_store(detail):
        return None
    found = [row for row in installations if row.span[0] <= day <= row.span[1]]
    if not found:
        spans = "; ".join(map(span_text, installations[-3:]))
        known = f" It was installed {spans}." if spans else ""
        advice = "Check the date and the ring, or have a manager correct its installation."
        said = f"{bearing.serial} was not in a machine on {day_text(day)}.{known} {advice}"
        raise Refused(said, "day", see=Named("bearing", bearing.id))

    def distance_h(row: Installation) -> float:
        # On the day of a move, the meter tells the two machines apart.
        then = row.meter_at_removal if row.removed_on == day else row.meter_at_install
        return 0 if meter is None else 24 if then is None else abs(meter - then)

    return min(reversed(found), key=distance_h)


def placed(tx: Transaction, draft: Draft) -> Draft:
    """Put a bearing's record in the installation that its date falls in. It stays on its machine."""
    on = draft.detail.traits.recorded_on
    if not (draft.bearing_id and (draft.machine_id or on in (On.VISIT, On.MACHINE))):
        return draft
    rows = [it for it in installations_of(tx, draft.bearing_id) if draft.machine_id in (None, it.machine_id)]
    own = [row for row in rows if row.id == draft.installation_id]
    if on is On.INSTALLATION or any(row.span[0] <= draft.day <= row.span[1] for row in own):
        rows = own
    bearing = tx.session.get_one(Bearing, draft.bearing_id)
    row = installation_for(bearing, rows, draft.day, draft.meter, draft.detail)
    if row is None:
        return draft
    if on is On.MACHINE:
        return draft._replace(machine_id=row.machine_id, bearing_id=None)
    return draft._replace(machine_id=row.machine_id, installation_id=row.id)
