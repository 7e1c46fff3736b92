"""Findings: what the records say is wrong with a bearing, and where each stands after its decisions."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import date

from schemas.alarms import Fault, KeptAlarm
from schemas.findings import (
    END_OF_LIFE,
    Decision,
    FindingState,
    Ruling,
)
from schemas.held_faults import HeldFault
from schemas.wear import Condemnation
from tracker.rules.assessment import Assessment
from tracker.rules.events import events_of
from tracker.rules.facts import RecordFacts
from tracker.rules.findings import format_0001
from tracker.rules.findings.faults import digest_of, digests_of, faults_in

Decisions = list[tuple[RecordFacts, Decision]]


@dataclass(frozen=True, slots=True)
class Finding:
    key: str
    """Unique within its bearing, and the same whatever is corrected."""
    day: date
    fault: Fault | None = None
    """None for the end of life."""
    causes: tuple[Condemnation, ...] = ()
    """Of the end of life."""
    record_id: str | None = None
    installation_id: int | None = None
    digests: tuple[str, ...] = ("",)
    """Of what was found, today's form first. A decision holds only for what its maker had before them."""
    kept: tuple[KeptAlarm, ...] = ()
    """What it said each time that its evidence changed, oldest first."""
    has_evidence: bool = True
    """False once its record no longer says so."""
    opens_on: date | None = None
    """End of life can arrive by the calendar. All else counts as soon as it is recorded."""
    decisions: tuple[tuple[RecordFacts, Decision], ...] = ()
    """Oldest first."""
    state: FindingState = FindingState.UNDECIDED

    @property
    def title(self) -> str:
        return self.fault.title if self.fault else "End of life"

    @property
    def note(self) -> str:
        if self.fault is None:
            return self.causes[0].reason if self.causes else ""
        changed = "" if self.has_evidence else self.kept[-1].change_in_words
        return " ".join(filter(None, [self.fault.note, changed and f"({changed})"]))

    @property
    def photos(self) -> tuple[str, ...]:
        return self.fault.photos if self.fault else ()

    @property
    def found(self) -> str:
        return self.digests[0]

    @property
    def is_hazard(self) -> bool:
        """An end of life that was ruled a hazard stays one when its bearing is taken out."""
        was_hazard = self.latest is not None and self.latest.ruling is Ruling.HAZARD
        return self.state is FindingState.HAZARD or (self.state is FindingState.REMOVED and was_hazard)

    @property
    def can_be_decided(self) -> bool:
        return self.fault is not None or self.is_open or self.is_hazard

    @property
    def is_open(self) -> bool:
        return self.state.is_open

    @property
    def latest(self) -> Decision | None:
        return self.decisions[-1][1] if self.decisions else None

    @property
    def outdated(self) -> int:
        """The decisions up to this number were overtaken by a change to its evidence."""
        return max((it.outdated for it in self.kept), default=0)

    @property
    def next_number(self) -> int:
        """For a new decision. It passes the overtaken ones, even if those have been withdrawn."""
        return max(self.latest.number if self.latest else 0, self.outdated) + 1

    @property
    def repair_by(self) -> date | None:
        return self.latest.repair_by if self.latest and self.state is FindingState.REPAIR else None

    @property
    def review_on(self) -> date | None:
        return self.latest.review_on if self.latest and self.state is FindingState.RESTRICTED else None

    def state_on(self, today: date) -> FindingState:
        return self.state.on(today, self.repair_by, self.review_on)

    @property
    def restricted_by(self) -> Decision | None:
        """A restriction outlasts its review date and any change to the evidence. A later decision ends it."""
        return self.latest if self.latest and self.latest.restriction and self.is_open else None

    @property
    def restriction(self) -> str:
        return self.restricted_by.restriction if self.restricted_by else ""

    @property
    def listed_note(self) -> str:
        """What lists say under its title."""
        return f"{self.restricted_by.words}. {self.note}".strip() if self.restricted_by else self.note

    @property
    def revision(self) -> str:
        """A mark that changes whenever there is something new to weigh."""
        return f"{self.found}/{self.latest.number if self.latest else 0}"

    @property
    def rulings(self) -> list[Ruling]:
        """The rulings that it can be given. A ring at end of life is not repaired, and does not run."""
        barred = (Ruling.REPAIRED, Ruling.RESTRICTED) if self.key == END_OF_LIFE else ()
        return [each for each in Ruling if each not in barred]


def _decided(finding: Finding, decisions: Decisions) -> Finding:
    finding = replace(finding, decisions=tuple(sorted(decisions, key=lambda each: each[1].number)))
    latest = finding.latest
    is_new = latest is not None and latest.number > finding.outdated
    if not finding.has_evidence and finding.kept[-1].closed and not is_new:
        return replace(finding, state=FindingState.LIFTED)
    # A correction reopens a finding, but never softens a hazard.
    if latest and ((is_new and latest.found in finding.digests) or latest.ruling is Ruling.HAZARD):
        return replace(finding, state=latest.ruling.state)
    return finding


def _end_of_life_digests(installation_id: int, causes: tuple[Condemnation, ...]) -> tuple[str, str]:
    """Moving a limit to another level, or naming another manual for it, changes nothing that was found."""
    facts = {"limit": {"kind", "value", "unit"}} | dict.fromkeys(
        ("by", "day", "method", "hours", "years"), True
    )
    each = sorted(f"{it.end.model_dump_json(include=facts)}{bool(it.kept)}" for it in causes)
    return digest_of(f"{installation_id}{each}"), format_0001.end_of_life_digest(installation_id, causes)


def _end_of_life(assessment: Assessment, decisions: Decisions, today: date) -> Iterator[Finding]:
    """It is open while the bearing is installed and condemned, whatever is decided."""
    installations, condition = assessment.facts.installations, assessment.measured
    last = installations[-1] if installations else None
    standing = condition.reasons(today) if last or decisions else []
    causes = tuple(standing) or condition.lifted
    if not (causes or decisions):
        return
    day = causes[0].end.day if causes else min(record.day for record, _ in decisions)
    if last is None or not standing:
        closed = Finding(END_OF_LIFE, day, causes=causes, installation_id=last.id if last else None)
        state = FindingState.REMOVED if standing else FindingState.LIFTED
        yield replace(_decided(closed, decisions), state=state)
        return
    finding = Finding(
        END_OF_LIFE,
        max(day, installations[0].installed_on or day),
        causes=causes,
        installation_id=last.id,
        digests=_end_of_life_digests(last.id, condition.condemnations),
        opens_on=causes[0].since,
    )
    finding = _decided(finding, decisions)
    if last.removed_on:
        if causes[0].by_life_limit and causes[0].since > last.removed_on and not decisions:
            return  # It came of age in store, so no machine ever ran on it like that.
        finding = replace(finding, state=FindingState.REMOVED)
    elif finding.state is FindingState.UNDECIDED or not finding.is_open:
        declared = any(it.end.by == "verdict" for it in causes)
        finding = replace(finding, state=FindingState.REPLACE if declared else FindingState.UNDECIDED)
    yield finding


def _event_records(assessment: Assessment) -> Iterator[RecordFacts]:
    """Yield the ring's events. One that was held has its finding already, from the day it arrived."""
    for record, _ in events_of(assessment.installations):
        if not any(record.visit_id in it.visits for _, it in assessment.facts.of_kind(HeldFault)):
            yield record


def _of_faults(assessment: Assessment) -> Iterable[Finding]:
    """Each as its record has it or, where that no longer says so, as it was last kept."""
    bearing = assessment.facts
    findings: dict[str, Finding] = {}
    kept: dict[str, tuple[KeptAlarm, ...]] = defaultdict(tuple)
    for record, it in sorted(bearing.of_kind(KeptAlarm), key=lambda each: each[1].number):
        if isinstance(it.found, Fault):
            kept[it.finding] += (it,)
            place = it.record, record.installation_id
            findings[it.finding] = Finding(it.finding, record.day, it.found, (), *place, has_evidence=False)
    for record in (*bearing.records, *_event_records(assessment)):
        for key, fault in faults_in(record):
            findings[key] = Finding(key, record.day, fault, (), record.id, record.installation_id)
    return (
        replace(it, digests=digests_of(it.fault), kept=kept[it.key]) for it in findings.values() if it.fault
    )


def _without_repeats(assessment: Assessment, found: list[Finding]) -> list[Finding]:
    """Give the overloads of one day one finding. An entry that arrives after its decision is news."""
    arrivals = {it.id: it.arrival for it in _event_records(assessment)}
    overloads = [it for it in found if it.key in arrivals and it.has_evidence]
    shown: dict[date, Finding] = {}
    repeats = set()
    for it in sorted(overloads, key=lambda it: (not (it.decisions or it.kept), arrivals[it.key], it.key)):
        first = None if it.decisions or it.kept else shown.get(it.day)
        if first and all(arrivals[it.key] <= record.arrival for record, _ in first.decisions):
            repeats.add(it.key)
        else:
            shown[it.day] = it
    return [it for it in found if it.key not in repeats]


def findings_of(assessment: Assessment, today: date = date.max) -> list[Finding]:
    """A bearing's findings, oldest first. Without `today`, a future end of life is among them."""
    decisions: dict[str, Decisions] = defaultdict(list)
    for record, decision in assessment.facts.of_kind(Decision):
        decisions[decision.finding].append((record, decision))
    found = list(_end_of_life(assessment, decisions[END_OF_LIFE], today))
    found += (_decided(it, decisions[it.key]) for it in _of_faults(assessment))
    return sorted(_without_repeats(assessment, found), key=lambda each: (each.day, each.key))


def hazards_among(findings: Iterable[Finding]) -> list[tuple[Finding, Decision]]:
    """The findings that make their bearing a hazard, each with the decision that says so."""
    return [(it, it.latest) for it in findings if it.latest and it.is_hazard]
