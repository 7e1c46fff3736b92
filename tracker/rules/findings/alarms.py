"""Which alarms a change raises, and which it takes the evidence from.

An alarm is one cause of an end of life, a finding, or a tag-out. The gate stores each bearing's alarms, and
compares them with these after every change.
"""

from collections.abc import Collection, Iterator, Mapping
from datetime import date
from typing import NamedTuple

from schemas.alarms import Fault, LifeEnd
from schemas.findings import END_OF_LIFE, Decision, FindingState
from schemas.values import Value
from tracker.rules.assessment import Assessment
from tracker.rules.findings.findings import Finding
from tracker.rules.wear.end_of_life import verdicts_in_force


class Alarm(Value):
    finding: str
    found: Fault | LifeEnd
    day: date
    record_id: str = ""
    installation_id: int | None = None
    is_tag_out: bool = False
    since: date = date.min
    is_open: bool
    is_undecided: bool = False
    is_hazard: bool = False
    lifted_as: str = ""
    """What a verdict covered to lift this cause of an end of life."""
    has_evidence: bool = True
    """False once it rests only on the record that keeps it."""
    rulings: int
    """A number that changes when a qualified person rules on it."""

    def stands_on(self, today: date) -> bool:
        return self.is_open and self.since <= today


class Loss(NamedTuple):
    """An alarm whose evidence has gone or changed."""

    name: str
    alarm: Alarm
    is_gone: bool
    would_end: bool
    """Whether it stood, and would stand no longer unless it were kept."""


def alarms_of(
    assessment: Assessment, findings: list[Finding], open_stops: Collection[str]
) -> dict[str, Alarm]:
    """By name, the closed ones too. `open_stops` are the ids of the records that stop a machine."""
    facts, condition = assessment.facts, assessment.measured
    rulings = len(verdicts_in_force(facts)) + sum(
        it.finding == END_OF_LIFE for _, it in facts.of_kind(Decision)
    )
    alarms = {
        each.name: Alarm(
            finding=END_OF_LIFE,
            found=each.end,
            day=each.end.day,
            record_id=each.end.record_id,
            since=each.since,
            is_open=each in condition.condemnations,
            lifted_as=each.key if each.key and each in condition.lifted else "",
            has_evidence=not each.kept,
            rulings=rulings,
        )
        for each in (*condition.lifted, *reversed(condition.condemnations))
    }
    for finding in findings:
        if finding.fault is None:
            continue
        alarms[finding.key] = alarm = Alarm(
            finding=finding.key,
            found=finding.fault,
            day=finding.day,
            record_id=finding.record_id or "",
            installation_id=finding.installation_id,
            is_open=finding.is_open,
            is_undecided=finding.state is FindingState.UNDECIDED,
            is_hazard=finding.is_hazard,
            has_evidence=finding.has_evidence,
            rulings=finding.latest.number if finding.latest else 0,
        )
        if finding.fault.tag_out and finding.has_evidence:
            stop = {"is_tag_out": True, "is_open": finding.record_id in open_stops}
            alarms[f"tag-out/{finding.key}"] = alarm.model_copy(update=stop)
    return alarms


def is_raised(before: Alarm | None, after: Alarm, today: date) -> bool:
    """Whether the change brought the alarm about, or undid the decision that it had."""
    if before is None or (after.stands_on(today) and not before.stands_on(today)):
        return True
    return after.is_undecided and not before.is_undecided and not after.is_tag_out


def ticked_again(before: Mapping[str, Alarm], after: Mapping[str, Alarm]) -> list[Alarm]:
    """List the tag-outs that a correction brought back, on reports that an earlier return names."""
    new = (it for name, it in after.items() if it.is_tag_out and name not in before)
    return [it for it in new if it.finding in before and not it.is_open]


def _loss(name: str, before: Alarm, after: Alarm | None, today: date) -> Loss | None:
    stood = before.stands_on(today)
    if before.is_tag_out:
        return Loss(name, before, True, True) if stood and after is None else None
    is_ruled_on = after is not None and after.rulings != before.rulings
    if isinstance(before.found, LifeEnd):
        if stood and not (after and (after.stands_on(today) or is_ruled_on)):
            return Loss(name, before, True, True)
        was_lifted = not before.is_open and before.has_evidence
        return Loss(name, before, True, False) if was_lifted and after is None else None
    if after is None or (before.has_evidence and not after.has_evidence):
        return Loss(name, before, True, stood)
    if after.found != before.found and before.has_evidence:
        return Loss(name, before, False, before.is_undecided and not (after.is_undecided or is_ruled_on))
    return None


def losses(
    assessment: Assessment, before: Mapping[str, Alarm], after: Mapping[str, Alarm], today: date
) -> Iterator[Loss]:
    for name, alarm in before.items():
        if not is_revoked(assessment, alarm) and (loss := _loss(name, alarm, after.get(name), today)):
            yield loss


def is_revoked(assessment: Assessment, alarm: Alarm) -> bool:
    """Whether it rested on a verdict that has been taken back, which only a qualified person can do."""
    if not (isinstance(alarm.found, LifeEnd) and alarm.found.by == "verdict" and alarm.has_evidence):
        return False
    return all(record.id != alarm.record_id for record, _ in verdicts_in_force(assessment.facts))
