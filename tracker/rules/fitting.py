"""Which rings should not go into a machine, and which serials may be one ring's."""

from collections.abc import Sequence
from datetime import date

from schemas.fitting import Unfit
from schemas.lives import RemovalCause
from schemas.records import Storage
from schemas.unknown_rings import is_unknown_serial
from schemas.values import fold
from tracker.rules.assessment import Assessment
from tracker.rules.facts import BearingFacts
from tracker.rules.findings.findings import findings_of, hazards_among
from tracker.rules.lives import spent_as
from tracker.rules.schedule.tasks import stored_since


def is_scrapped(bearing: BearingFacts) -> bool:
    """Whether it has left for good since it was last in a machine."""
    follows = bearing.installations[-1].id if bearing.installations else None
    left = any(not it.stored and record.installation_id == follows for record, it in bearing.of_kind(Storage))
    return left and not bearing.fitted and not stored_since(bearing)


def why_unfit(assessment: Assessment, today: date) -> list[Unfit]:
    """List what speaks against running the ring, gravest first."""
    holds = {
        Unfit.HAZARD: bool(hazards_among(findings_of(assessment, today))),
        Unfit.CONDEMNED: bool(assessment.measured.reasons(today)),
        Unfit.DAMAGED: spent_as(assessment) is RemovalCause.DAMAGED,
        Unfit.WORN: spent_as(assessment) is RemovalCause.WORN,
        Unfit.SCRAPPED: is_scrapped(assessment.facts),
    }
    return [why for why in Unfit if holds[why]]


def lifted_by_refurbishing(unfit: Sequence[Unfit]) -> list[Unfit]:
    """Pick what calling the ring refurbished would set aside."""
    return [why for why in unfit if why is not Unfit.SCRAPPED]


def alarms_among(unfit: Sequence[Unfit]) -> list[Unfit]:
    """Pick what only a qualified person may set aside."""
    return [why for why in unfit if why in (Unfit.HAZARD, Unfit.CONDEMNED)]


def plain_serial(serial: str) -> str:
    """The form in which two serials may be one ring's, whatever their punctuation and leading zeros."""
    if is_unknown_serial(serial):
        return fold(serial)
    return "".join(filter(str.isalnum, fold(serial))).lstrip("0") or fold(serial)
