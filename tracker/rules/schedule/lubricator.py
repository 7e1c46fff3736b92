"""An automatic lubricator that is not delivering, and so leaves its ring to be greased by hand."""

from datetime import date
from typing import NamedTuple

from schemas.findings import Decision, Ruling
from schemas.records import Work
from schemas.values import fold
from tracker.rules.facts import BearingFacts
from tracker.rules.findings.faults import faults_in
from tracker.rules.hours.installations import MeteredInstallation
from tracker.rules.schedule.deadlines import earliest


class Dry(NamedTuple):
    """A time in which no grease arrived."""

    start: date
    mended_on: date | None


def dry_times(bearing: BearingFacts, present: MeteredInstallation) -> list[Dry]:
    """List the times from a check that found no grease arriving until it was mended, oldest first.

    It is mended once a check on a later day says so, or its finding is closed. The lubricator belongs to the
    position, so a swap of the ring mends nothing.
    """
    meter = present.meter
    here = {it.id for it in meter.installations if fold(it.position) == fold(present.position)}
    own = {it.id for it in bearing.installations}
    of_others = (it for it in meter.records if it.installation_id not in own) if here - own else ()
    records = [it for it in (*bearing.records, *of_others) if it.installation_id in here]
    seen = [it.day for it in records if isinstance(it.detail, Work) and it.detail.delivering]
    decisions = sorted(bearing.of_kind(Decision), key=lambda it: it[1].number)
    closed = {
        it.finding: record.day if it.ruling in (Ruling.REPAIRED, Ruling.NO_FAULT) else None
        for record, it in decisions
    }
    failed = ((it.day, key) for it in records for key, fault in faults_in(it) if fault.topic == "lubricator")
    times: list[Dry] = []
    for day, key in sorted(failed):
        end = earliest([closed.get(key), *(it for it in seen if it > day)])
        if times and day < (until := times[-1].mended_on or date.max):
            times[-1] = Dry(times[-1].start, end and times[-1].mended_on and max(end, until))
        else:
            times.append(Dry(day, end))
    return times


def not_delivering_since(bearing: BearingFacts, present: MeteredInstallation) -> date | None:
    """Return the day since which no grease has arrived, unless it has been mended."""
    return next((it.start for it in dry_times(bearing, present) if it.mended_on is None), None)
