"""Findings: what the records say is wrong with a bearing, and where each stands after its decisions."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from hashlib import blake2b
from typing import assert_never

from schemas.commissioning import Commissioning
from schemas.duty_records import DutyChange, DutyDecision
from schemas.findings import Decision, FaultReport, FindingState, ReturnToService, Ruling, TakenOut
from schemas.inspections import Evaluation, Inspection
from schemas.records import Clearance, FormerLimit, LayUp, Reading, Storage, Usage, Verdict, Work
from tracker.rules.assessment import Assessment
from tracker.rules.facts import RecordFacts
from tracker.rules.hours.meter import DAY

END_OF_LIFE = "end-of-life"
"""The key of the one finding that no single record opens."""


@dataclass(frozen=True, slots=True)
class Finding:
    key: str
    """Unique within its bearing, and the same whatever is corrected."""
    day: date
    title: str
    note: str = ""
    photos: tuple[str, ...] = ()
    record_id: str | None = None
    installation_id: int | None = None
    found: str = ""
    """A digest of what was found. A decision holds only for what its maker had before them."""
    opens_on: date | None = None
    """End of life can arrive by the calendar. All else counts as soon as it is recorded."""
    decisions: tuple[tuple[RecordFacts, Decision], ...] = ()
    """Oldest first."""
    state: FindingState = FindingState.UNDECIDED

    @property
    def is_open(self) -> bool:
        return self.state.is_open

    @property
    def latest(self) -> Decision | None:
        return self.decisions[-1][1] if self.decisions else None

    @property
    def repair_by(self) -> date | None:
        return self.latest.repair_by if self.latest and self.state is FindingState.REPAIR else None

    @property
    def revision(self) -> str:
        """A mark that changes whenever there is something new to weigh."""
        return f"{self.found}/{self.latest.number if self.latest else 0}"

    @property
    def rulings(self) -> list[Ruling]:
        """The rulings that it can be given. End of life cannot be ruled repaired."""
        return [each for each in Ruling if not (self.key == END_OF_LIFE and each is Ruling.REPAIRED)]


def _digest(*parts: object) -> str:
    return blake2b(repr(parts).encode(), digest_size=8).hexdigest()


def _bad_bolts(work: Work) -> str:
    return " ".join(
        f"{ring.ring.capitalize()} ring, {fault}: {', '.join(map(str, sorted(numbers)))}."
        for ring in work.bolts
        for fault, numbers in (("loose", ring.loose), ("broken", ring.broken))
        if numbers
    )


def _faults(record: RecordFacts) -> Iterator[tuple[str, str, str, tuple[str, ...]]]:
    """The key, title, note and photos of each finding that the record opens."""
    match detail := record.detail:
        case Work():
            if detail.has_bad_bolts:
                yield record.id, "Loose or broken bolts", _bad_bolts(detail), ()
        case Inspection():
            for item in detail.deficient:
                answer = detail.answer(item)
                yield f"{record.id}-{item}", f"{item.label}: deficient", answer.note, answer.photos
        case Evaluation():
            if detail.deficient:
                yield record.id, str(detail), detail.remark, detail.photos
        case FaultReport():
            title = "Fault reported, machine tagged out" if detail.tag_out else "Fault reported"
            yield record.id, title, detail.what, detail.photos
        case Clearance() | FormerLimit() | Verdict():
            pass  # These count toward the one end-of-life finding.
        case Reading() | Usage() | LayUp() | Storage() | Commissioning() | DutyChange() | DutyDecision():
            pass
        case Decision() | TakenOut() | ReturnToService():
            pass  # These follow from a finding.
        case _:
            assert_never(detail)


def found_in(record: RecordFacts) -> dict[str, str]:
    """The digest of each finding that the record opens, by its key."""
    return {key: _digest(*found) for key, *found in _faults(record)}


def _decided(finding: Finding, decisions: list[tuple[RecordFacts, Decision]]) -> Finding:
    finding = replace(finding, decisions=tuple(sorted(decisions, key=lambda each: each[1].number)))
    latest = finding.latest
    # A correction reopens a finding, but never softens a hazard.
    if latest and (latest.found == finding.found or latest.ruling is Ruling.HAZARD):
        return replace(finding, state=latest.ruling.state)
    return finding


def _end_of_life(
    assessment: Assessment, decisions: list[tuple[RecordFacts, Decision]], today: date
) -> Iterator[Finding]:
    """The end-of-life finding.

    It is open while the bearing is installed and condemned, whatever is decided.
    """
    facts, condition = assessment.facts, assessment.measured
    installation = facts.installations[-1] if facts.installations else None
    reasons = condition.reasons(min(today, installation.removed_on or today)) if installation else []
    if not (installation and reasons):
        if decisions:
            day = min(record.day for record, _ in decisions)
            lifted = Finding(
                END_OF_LIFE, day, "End of life", installation_id=installation.id if installation else None
            )
            yield replace(_decided(lifted, decisions), state=FindingState.LIFTED)
        return
    first = reasons[0]
    former = {record.key for record, _ in facts.of_kind(FormerLimit)}
    by_life_limit = first.key in former or (first.limit and first.limit.life)
    # What a record condemns counts from the eve of its date.
    day = first.since if by_life_limit else first.since + DAY
    finding = Finding(
        END_OF_LIFE,
        max(day, facts.installations[0].installed_on or day),
        "End of life",
        first.reason,
        installation_id=installation.id,
        found=_digest(installation.id, sorted(each.reason for each in condition.condemnations)),
        opens_on=first.since,
    )
    finding = _decided(finding, decisions)
    if installation.removed_on:
        finding = replace(finding, state=FindingState.REMOVED)
    elif finding.state is FindingState.UNDECIDED or not finding.is_open:
        declared = {record.key for record, _ in facts.of_kind(Verdict)} & {each.key for each in reasons}
        finding = replace(finding, state=FindingState.REPLACE if declared else FindingState.UNDECIDED)
    yield finding


def findings_of(assessment: Assessment, today: date = date.max) -> list[Finding]:
    """A bearing's findings, oldest first. Without `today`, a future end of life is among them."""
    decisions: dict[str, list[tuple[RecordFacts, Decision]]] = defaultdict(list)
    for record, decision in assessment.facts.of_kind(Decision):
        decisions[decision.finding].append((record, decision))
    found = list(_end_of_life(assessment, decisions[END_OF_LIFE], today))
    for record in assessment.facts.records:
        for key, title, note, photos in _faults(record):
            finding = Finding(key, record.day, title, note, photos, record.id, record.installation_id)
            found.append(_decided(replace(finding, found=_digest(title, note, photos)), decisions[key]))
    return sorted(found, key=lambda each: (each.day, each.key))
