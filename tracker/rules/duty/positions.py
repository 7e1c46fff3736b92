"""Which records of other installations bear on an installation's duty."""

from collections.abc import Iterable
from datetime import date

from schemas.duty_records import DutyChange, DutyDecision
from schemas.values import fold
from tracker.rules.facts import InstallationFacts, RecordFacts


def _order(it: InstallationFacts) -> tuple[date, date, int]:
    return it.installed_on or date.min, it.removed_on or date.max, it.id


def in_position(own: InstallationFacts, on_machine: Iterable[InstallationFacts]) -> list[InstallationFacts]:
    """List the installations that have held this one's position, oldest first.

    A position that is first filled after another was emptied for good is that one under a new name.
    """
    named: dict[str, list[InstallationFacts]] = {}
    for each in sorted(on_machine, key=_order):
        named.setdefault(fold(each.position), []).append(each)
    positions: list[list[InstallationFacts]] = []
    for held in named.values():
        if emptied := [it for it in positions if _order(it[-1])[1] <= _order(held[0])[0]]:
            emptied[-1].extend(held)
        else:
            positions.append(held)
    return next((held for held in positions if any(it.id == own.id for it in held)), [])


def position_duties(
    own: InstallationFacts, on_machine: Iterable[InstallationFacts], records: Iterable[RecordFacts]
) -> tuple[RecordFacts, ...]:
    """Pick the duties of the position's earlier installations, and the decisions of all its others."""
    others = {it.id: it for it in in_position(own, on_machine) if it.id != own.id}
    return tuple(
        record
        for record in records
        if (other := others.get(record.installation_id or 0))
        and (
            isinstance(record.detail, DutyDecision)
            or (isinstance(record.detail, DutyChange) and _order(other) < _order(own))
        )
    )
