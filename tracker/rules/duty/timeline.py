"""An installation's duties: which is in force, which was last accepted, and which wait for a decision."""

from typing import NamedTuple

from schemas.duty_records import DutyChange, DutyDecision, DutyVerdict, Outcome
from schemas.units import day_text
from schemas.wear import WearMark
from tracker.rules.facts import BearingFacts, RecordFacts
from tracker.rules.hours.installations import MeteredInstallation
from tracker.rules.schedule.starting_points import Done, done_in


class DatedDuty(NamedTuple):
    record: RecordFacts
    change: DutyChange
    outcome: Outcome | None

    @property
    def is_accepted(self) -> bool:
        return self.outcome is Outcome.ACCEPTED or (self.change.verdict == "pass" and self.outcome is None)

    @property
    def is_open(self) -> bool:
        """It awaits a decision even if a later duty passes, since the machine may have run under it."""
        return self.change.verdict != "pass" and self.outcome is None


def duties_in(bearing: BearingFacts, installation_id: int) -> list[DatedDuty]:
    """List an installation's duties with their decisions, oldest first."""
    outcomes = {decision.duty_id: decision.outcome for _, decision in bearing.of_kind(DutyDecision)}
    found = [
        DatedDuty(record, change, outcomes.get(record.id))
        for record, change in bearing.of_kind(DutyChange)
        if record.installation_id == installation_id
    ]
    return sorted(found, key=lambda duty: (duty.record.day, duty.change.number))


def in_force(duties: list[DatedDuty]) -> DatedDuty | None:
    return next((duty for duty in reversed(duties) if duty.outcome is not Outcome.GIVEN_UP), None)


def last_accepted(duties: list[DatedDuty]) -> DatedDuty | None:
    return next((duty for duty in reversed(duties) if duty.is_accepted), None)


def duty_alert(bearing: BearingFacts) -> DutyVerdict | None:
    duties = duties_in(bearing, bearing.fitted.id) if bearing.fitted else []
    verdicts = {duty.change.verdict for duty in duties if duty.is_open}
    return "fail" if "fail" in verdicts else "refer" if verdicts else None


def changes_of(bearing: BearingFacts, installations: list[MeteredInstallation]) -> list[WearMark]:
    """List the changes of duty. A first duty is no change, unless it was declared heavier."""
    return [
        WearMark(
            record.day,
            installation.running_h(record.day, record.meter),
            "Heavier duty" if it.heavier else "New duty",
        )
        for installation in installations
        for index, (record, it, _) in enumerate(duties_in(bearing, installation.id))
        if index or it.heavier
    ]


def heavier_duties(bearing: BearingFacts, installation: MeteredInstallation) -> list[Done]:
    records = [record for record, change in bearing.of_kind(DutyChange) if change.heavier]
    return [
        done._replace(words=f"the heavier duty of {day_text(done.day)}")
        for done in done_in(installation, records)
        if done.day
    ]
