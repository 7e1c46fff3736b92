"""A position's duties: which is in force, which was last accepted, and which wait for a decision."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from schemas.duty_records import DutyChange, DutyDecision, DutyRating, DutyVerdict, Outcome
from schemas.units import day_text
from schemas.wear import WearMark
from tracker.rules.duty.checks import heavier_in
from tracker.rules.duty.rerating import acceptance_covers, rating_as_saved, rating_for, saved_inputs
from tracker.rules.facts import BearingFacts, RecordFacts
from tracker.rules.hours.installations import MeteredInstallation
from tracker.rules.schedule.starting_points import Done, done_in


class _Entry(NamedTuple):
    record: RecordFacts
    saved: DutyChange
    decisions: list[DutyDecision]
    is_heavier: bool

    @property
    def is_given_up(self) -> bool:
        return any(it.outcome is Outcome.GIVEN_UP for it in self.decisions)


class DatedDuty(NamedTuple):
    """A duty as it stands now for one installation."""

    record: RecordFacts
    saved: DutyChange
    rating: DutyRating
    is_heavier: bool
    outcome: Outcome | None
    is_inherited: bool
    """It was recorded while an earlier installation held the position."""

    @property
    def change(self) -> DutyChange:
        """The record as it would read if it were saved now."""
        return self.saved.model_copy(update={"verdict": self.rating.verdict, "heavier": self.is_heavier})

    @property
    def is_accepted(self) -> bool:
        return self.outcome is Outcome.ACCEPTED or (self.rating.verdict == "pass" and self.outcome is None)

    @property
    def is_open(self) -> bool:
        """It awaits a decision even if a later duty passes, since the machine may have run under it."""
        return self.rating.verdict != "pass" and self.outcome is None


def _entries(bearing: BearingFacts, installation_id: int) -> list[_Entry]:
    """List the position's duties up to the end of this installation, oldest first. Nothing is rated."""
    own = (it for it in bearing.records if it.installation_id == installation_id)
    decisions: dict[str, list[DutyDecision]] = defaultdict(list)
    found = []
    for record in (*bearing.position_duties.get(installation_id, ()), *own):
        if type(record.detail) is DutyChange:
            found.append((record, record.detail))
        elif type(record.detail) is DutyDecision:
            decisions[record.detail.duty_id].append(record.detail)
    found.sort(key=lambda it: (it[0].day, it[0].installation_id == installation_id, it[1].number, it[0].id))
    entries: list[_Entry] = []
    for record, change in found:
        duty, before = saved_inputs(change), [it for it in entries if not it.is_given_up] or entries
        is_heavier = duty.declared_heavier or bool(
            before and heavier_in(duty, saved_inputs(before[-1].saved))
        )
        entries.append(_Entry(record, change, decisions[record.id], is_heavier))
    return entries


def _outcome(entry: _Entry, rating: DutyRating) -> Outcome | None:
    if entry.is_given_up:
        return Outcome.GIVEN_UP
    accepted = (it.rating or rating_as_saved(entry.saved) for it in entry.decisions)
    return Outcome.ACCEPTED if any(acceptance_covers(it, rating) for it in accepted) else None


def duties_in(bearing: BearingFacts, installation_id: int) -> list[DatedDuty]:
    """List an installation's duties, oldest first, each rated for the bearing as it is registered now.

    It inherits the duty that was in force in its position, and any that still waited for a decision.
    """
    entries = _entries(bearing, installation_id)
    earlier = [it for it in entries if it.record.installation_id != installation_id]
    inherited = [it for it in earlier if not it.is_given_up][-1:]
    inherited += [it for it in earlier if it.saved.verdict != "pass" and not it.decisions]
    bolt_class = next((it.bolt_class for it in bearing.installations if it.id == installation_id), None)

    def rated() -> Iterator[DatedDuty]:
        for it in entries:
            if it in inherited or it not in earlier:
                rating = rating_for(saved_inputs(it.saved), bearing.model, bolt_class)
                yield DatedDuty(
                    it.record, it.saved, rating, it.is_heavier, _outcome(it, rating), it in earlier
                )

    return list(rated())


def in_force(duties: list[DatedDuty]) -> DatedDuty | None:
    return next((duty for duty in reversed(duties) if duty.outcome is not Outcome.GIVEN_UP), None)


def latest(duties: list[DatedDuty]) -> DatedDuty | None:
    """Return the duty that a new one follows: that in force, or the last where all were given up."""
    return in_force(duties) or next(reversed(duties), None)


def last_accepted(duties: list[DatedDuty]) -> DatedDuty | None:
    return next((duty for duty in reversed(duties) if duty.is_accepted), None)


def open_duties(bearing: BearingFacts) -> list[DatedDuty]:
    """List the duties that wait for a decision where the bearing is now."""
    return [it for it in duties_in(bearing, bearing.fitted.id) if it.is_open] if bearing.fitted else []


def duty_alert(bearing: BearingFacts) -> DutyVerdict | None:
    verdicts = {duty.rating.verdict for duty in open_duties(bearing)}
    return "fail" if "fail" in verdicts else "refer" if verdicts else None


def changes_of(bearing: BearingFacts, installations: list[MeteredInstallation]) -> list[WearMark]:
    """List the changes of duty. A position's first duty is no change, unless it was declared heavier."""
    return [
        WearMark(
            record.day,
            installation.running_h(record.day, record.meter),
            "Heavier duty" if is_heavier else "New duty",
        )
        for installation in installations
        for index, (record, _, _, is_heavier) in enumerate(_entries(bearing, installation.id))
        if record.installation_id == installation.id and (index or is_heavier)
    ]


def heavier_duties(bearing: BearingFacts, installation: MeteredInstallation) -> list[Done]:
    records = [it.record for it in _entries(bearing, installation.id) if it.is_heavier]
    return [
        done._replace(words=f"the heavier duty of {day_text(done.day)}")
        for done in done_in(installation, records)
        if done.day
    ]
