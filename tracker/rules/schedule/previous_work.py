"""Comparing a regrease or a bolt check with the one before it."""

from schemas.inspections import RingFaults
from schemas.records import Work
from schemas.tasks import Task
from schemas.units import day_text
from schemas.values import fold
from tracker.rules.facts import BearingFacts, RecordFacts

Logged = list[tuple[RecordFacts, Work]]


def _in_order(bearing: BearingFacts) -> Logged:
    # New bolts are checked once they are in, so on one day the replacement comes first.
    return sorted(
        bearing.of_kind(Work), key=lambda it: (it[0].day, it[0].meter or 0, it[1].task != Task.BOLTS_REPLACED)
    )


def _greases(logged: Logged) -> list[str]:
    return [work.greasing.grease for _, work in logged if work.greasing and work.greasing.grease]


def greases_used(bearing: BearingFacts) -> list[str]:
    """List the greases that the bearing has had, the most recent first."""
    return list(dict.fromkeys(reversed(_greases(_in_order(bearing)))))


def _last_check(logged: Logged, installation_id: int | None) -> tuple[RecordFacts, Work] | None:
    bolting = Task.BOLT_CHECK, Task.BOLTS_REPLACED
    found = [it for it in logged if it[0].installation_id == installation_id and it[1].task in bolting]
    return found[-1] if found else None


def bolts_last_time(bearing: BearingFacts) -> dict[str, RingFaults]:
    """Return what the last check of the present bolts found, by ring."""
    last = _last_check(_in_order(bearing), bearing.fitted.id) if bearing.fitted else None
    return {ring.ring: ring for ring in last[1].bolts} if last else {}


def _cautions(record: RecordFacts, work: Work, earlier: Logged) -> list[str]:
    said = []
    greases = _greases([*earlier, (record, work)])
    if work.greasing and work.greasing.grease and len(greases) > 1 and fold(greases[-1]) != fold(greases[-2]):
        said.append(
            f"The grease changed from {greases[-2]} to {greases[-1]}. "
            "Greases may not mix: check with the supplier, or purge the old one fully."
        )
    if last := _last_check(earlier, record.installation_id):
        was = {(ring.ring, number) for ring in last[1].bolts for number in ring.bad}
        said += [
            f"Bolt {number} of the {ring.ring} ring was loose or broken last time too, "
            f"on {day_text(last[0].day)}."
            for ring in work.bolts
            for number in ring.bad
            if (ring.ring, number) in was
        ]
    return said


def cautions_on(bearing: BearingFacts, record_id: str) -> list[str]:
    """Warn if this record changes the grease, or finds the same bolts loose as last time."""
    logged = _in_order(bearing)
    index = next((index for index, (record, _) in enumerate(logged) if record.id == record_id), None)
    return [] if index is None else _cautions(*logged[index], logged[:index])
