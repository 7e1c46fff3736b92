"""What is said beside records that the user has already been shown."""

from collections.abc import Sequence

from schemas.bearings import BearingKind
from schemas.records import Work
from tracker.core.context import Context
from tracker.rules.schedule.previous_work import cautions_on
from tracker.store import histories
from tracker.store.records import RecordLine
from tracker.store.tables import Bearing, BearingModel


def cautions(ctx: Context, lines: Sequence[RecordLine]) -> list[str]:
    """The cautions on one visit's records, such as a change of grease."""
    detailed = [
        it.record for it in lines if isinstance(it.detail, Work) and (it.detail.greasing or it.detail.bolts)
    ]
    if not detailed or (bearing_id := detailed[0].bearing_id) is None:
        return []
    with ctx.read() as tx:
        facts = histories.load(tx.session, [bearing_id]).bearings[bearing_id].assessment.facts
    return [caution for record in detailed for caution in cautions_on(facts, record.id)]


def has_rollers(ctx: Context, line: RecordLine) -> bool:
    with ctx.read() as tx:
        bearing = tx.session.get_one(Bearing, line.record.bearing_id)
        return BearingKind(tx.get(BearingModel, bearing.model_id).kind).has_rollers
