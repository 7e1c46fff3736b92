"""An automatic lubricator that is not delivering, and so leaves its ring to be greased by hand."""

from datetime import date

from schemas.findings import Decision, Ruling
from schemas.records import Work
from schemas.values import fold
from tracker.rules.facts import BearingFacts
from tracker.rules.findings.faults import faults_in
from tracker.rules.hours.installations import MeteredInstallation


def not_delivering_since(bearing: BearingFacts, present: MeteredInstallation) -> date | None:
    """Return the day of the first check that found no grease arriving, unless it has been mended since.

    It is mended once a check on a later day says so, or its finding is closed. The lubricator belongs to the
    position, so a swap of the ring mends nothing.
    """
    meter = present.meter
    here = {it.id for it in meter.installations if fold(it.position) == fold(present.position)}
    own = {it.id for it in bearing.installations}
    of_others = (it for it in meter.records if it.installation_id not in own) if here - own else ()
    records = [it for it in (*bearing.records, *of_others) if it.installation_id in here]
    seen = (it.day for it in records if isinstance(it.detail, Work) and it.detail.delivering)
    delivered_on = max(seen, default=date.min)
    decisions = sorted((it for _, it in bearing.of_kind(Decision)), key=lambda it: it.number)
    rulings = {it.finding: it.ruling for it in decisions}
    failed = (
        record.day
        for record in records
        if record.day >= delivered_on
        for key, fault in faults_in(record)
        if fault.topic == "lubricator" and rulings.get(key) not in (Ruling.REPAIRED, Ruling.NO_FAULT)
    )
    return min(failed, default=None)
