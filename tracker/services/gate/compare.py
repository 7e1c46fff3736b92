"""Keeping every alarm that stood before a change, unless whoever made the change may lift it."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import cache, cached_property, partial
from uuid import uuid4

from sqlmodel import col, select

from schemas.alarms import AlarmEffect, AlarmOutcome, Fault, KeptAlarm, LifeEnd
from schemas.findings import END_OF_LIFE, FaultReport, TakenOut
from schemas.held_faults import HeldFault
from tracker.core.transaction import Transaction
from tracker.rules.findings.alarms import Alarm, Loss, alarms_of, is_raised, is_revoked, losses, ticked_again
from tracker.rules.findings.findings import hazards_among
from tracker.services.gate.origin import Origin, amends, how_it_changed, origin_of, puts_right
from tracker.store import records
from tracker.store.histories import BearingHistory, Histories
from tracker.store.records import Draft
from tracker.store.tables import AlarmRow, Installation, Record


def _alarms(found: Histories, history: BearingHistory) -> dict[str, Alarm]:
    stops = {stop.record_id for row in history.installations for stop in found.stops[row.machine_id]}
    return alarms_of(history.assessment, history.findings, stops)


def _gravity(loss: Loss) -> tuple[bool, float]:
    found = loss.alarm.found
    return loss.would_end, (found.used or 0) if isinstance(found, LifeEnd) else 0


def _stands_on_another_ring(tx: Transaction, alarm: Alarm) -> bool:
    """Whether it is a held tag-out whose entry is now stored on another ring, and stops the same machine."""
    is_tag_out = isinstance(alarm.found, Fault) and alarm.found.tag_out
    copy = next(reversed(records.versions(tx.session, alarm.record_id)), None) if is_tag_out else None
    if copy is None or not isinstance(held := records.read_detail(copy.detail), HeldFault):
        return False
    elsewhere = Record.machine_id == copy.machine_id, Record.bearing_id != copy.bearing_id
    stored = records.live(tx.session, col(Record.visit_id).in_(held.visits), *elsewhere)
    details = (records.read_detail(it.detail) for it in stored)
    return any(isinstance(it, FaultReport) and it.tag_out for it in details)


class Comparison:
    """The alarms of some bearings, before a change and after it."""

    def __init__(self, tx: Transaction, bearing_ids: list[int], deferred: Mapping[int, list[Origin]]) -> None:
        """`deferred` are, by bearing, the earlier changes that its summary has not yet taken in."""
        self._tx, self._deferred = tx, deferred
        self._rows: dict[int, dict[str, AlarmRow]] = defaultdict(dict)
        self._before: dict[int, dict[str, Alarm]] = defaultdict(dict)
        for row in tx.session.exec(select(AlarmRow).where(col(AlarmRow.bearing_id).in_(bearing_ids))):
            self._rows[row.bearing_id][row.name] = row
            self._before[row.bearing_id][row.name] = Alarm.model_validate_json(row.alarm)
        self._puts_right = cache(partial(puts_right, tx.session))
        self._inherited: dict[tuple[int, str], AlarmRow] = {}
        """The row of each end of life that is being kept, by its bearing and the name that it will have."""

    @cached_property
    def _present(self) -> Origin:
        return origin_of(self._tx)

    def _changes(self, bearing_id: int) -> list[Origin]:
        deferred = self._deferred.get(bearing_id, [])
        return deferred if deferred and self._present.wrote_nothing else [*deferred, self._present]

    def _outcome(self, row: AlarmRow, loss: Loss, site_id: int) -> AlarmOutcome:
        if not row.ruled_on and _stands_on_another_ring(self._tx, loss.alarm):
            return AlarmOutcome.LIFTED
        raised_by = Origin.model_validate_json(row.origin)
        for change in () if row.ruled_on else self._changes(row.bearing_id):
            if self._puts_right(raised_by, change):
                return AlarmOutcome.LIFTED
            if change.withdraws_import and change.by_id is None and change.batch_id == raised_by.batch_id:
                return AlarmOutcome.LIFTED if loss.alarm.is_tag_out else AlarmOutcome.CLOSED
        may_close = self._tx.is_attended and self._tx.actor.qualified and self._tx.actor.sees(site_id)
        # With an earlier change still to be taken in, it may not be this one that took the evidence.
        is_theirs = not self._deferred.get(row.bearing_id)
        closes = may_close and is_theirs and loss.would_end and not loss.alarm.is_tag_out
        return AlarmOutcome.CLOSED if closes else AlarmOutcome.KEPT

    def _note(self, history: BearingHistory, alarm: Alarm, outcome: AlarmOutcome) -> None:
        what = "end_of_life" if alarm.finding == END_OF_LIFE else "hazard" if alarm.is_hazard else "finding"
        what = "tag_out" if alarm.is_tag_out else what
        bearing = history.bearing
        self._tx.alarm_effects.add(
            AlarmEffect(outcome, what, bearing.id, bearing.serial, alarm.finding, bearing.site_id)
        )

    def _kept(self, history: BearingHistory, loss: Loss, outcome: AlarmOutcome, number: int) -> Draft:
        alarm, deferred = loss.alarm, self._deferred.get(history.bearing.id)
        change = deferred[-1] if deferred and not amends(self._tx.session, self._present) else self._present
        is_life = isinstance(alarm.found, LifeEnd)
        closed = loss.is_gone and (outcome is AlarmOutcome.CLOSED or (is_life and not loss.would_end))
        overtaken = closed or (alarm.is_undecided and outcome is AlarmOutcome.KEPT)
        kept = KeptAlarm(
            finding=alarm.finding,
            number=number,
            found=alarm.found,
            record=alarm.record_id,
            how=how_it_changed(self._tx.session, change, alarm.record_id),
            changed_by=change.by,
            changed_on=self._tx.today(history.bearing.site_id),
            outdated=alarm.rulings if overtaken and not is_life else 0,
            closed=closed,
            lifted_as=alarm.lifted_as,
        )
        installation_id = alarm.installation_id
        if is_life:
            installation_id = history.installations[-1].id if history.installations else None
            self._inherited[history.bearing.id, kept.name] = self._rows[history.bearing.id][loss.name]
        return Draft(str(uuid4()), alarm.day, kept, None, history.bearing.id, installation_id)

    def _tag_out(self, history: BearingHistory, alarm: Alarm) -> Iterator[Draft]:
        """A stop belongs to its machine, and ends only with a return to service."""
        assert isinstance(alarm.found, Fault)
        detail = TakenOut(finding=alarm.finding, why=alarm.found.text, tagged_out=True)
        machine_id = self._tx.session.get_one(Installation, alarm.installation_id).machine_id
        yield Draft(str(uuid4()), alarm.day, detail, machine_id)

    def _keep(self, found: Histories, history: BearingHistory) -> Iterator[Draft]:
        rows, today = self._rows[history.bearing.id], self._tx.today(history.bearing.site_id)
        before = self._before[history.bearing.id]
        for alarm in before.values():
            if alarm.is_open and is_revoked(history.assessment, alarm):
                self._note(history, alarm, AlarmOutcome.REVOKED)
        after = _alarms(found, history)
        for alarm in ticked_again(before, after):
            yield from self._tag_out(history, alarm)
        # Of the causes of one end of life, the gravest stands for the rest. An import's own may go with it.
        gravest: dict[tuple[str, AlarmOutcome, int | None], Loss] = {}
        for loss in sorted(losses(history.assessment, before, after, today), key=_gravity):
            outcome = self._outcome(rows[loss.name], loss, history.bearing.site_id)
            if loss.would_end:
                self._note(history, loss.alarm, outcome)
            if outcome is AlarmOutcome.LIFTED:
                continue
            if loss.alarm.is_tag_out:
                yield from self._tag_out(history, loss.alarm)
            else:
                batch_id = Origin.model_validate_json(rows[loss.name].origin).batch_id
                gravest[loss.alarm.finding, outcome, batch_id] = loss
        first = len(history.assessment.facts.of_kind(KeptAlarm)) + 1
        for number, ((_, outcome, _), loss) in enumerate(gravest.items(), first):
            yield self._kept(history, loss, outcome, number)

    def records_to_add(self, found: Histories) -> list[Draft]:
        """The records that keep what would be lost."""
        alarmed = (it for id_, it in found.bearings.items() if self._rows[id_])
        return [draft for history in alarmed for draft in self._keep(found, history)]

    def store(self, found: Histories) -> None:
        """Remember the alarms as they now stand, each with the change that raised it."""
        for id_, history in found.bearings.items():
            rows, today = self._rows[id_], self._tx.today(history.bearing.site_id)
            before, after = self._before[id_], _alarms(found, history)
            was_ended = any(it.finding == END_OF_LIFE and it.stands_on(today) for it in before.values())
            for name, alarm in after.items():
                row = rows.get(name) or AlarmRow(bearing_id=id_, name=name, finding=alarm.finding)
                if earlier := self._inherited.get((id_, name)):
                    row.origin, row.raised_by, row.ruled_on = earlier.origin, earlier.raised_by, True
                elif is_raised(before.get(name), alarm, today):
                    change = self._changes(id_)[0]
                    row.origin, row.ruled_on = change.model_dump_json(), False
                    row.raised_by = None if change.wrote_nothing else change.key
                    if alarm.stands_on(today) and not (alarm.finding == END_OF_LIFE and was_ended):
                        self._note(history, alarm, AlarmOutcome.RAISED)
                elif alarm.rulings != before[name].rulings:
                    row.ruled_on = True
                row.alarm, row.open_from = alarm.model_dump_json(), alarm.since if alarm.is_open else None
                self._tx.session.add(row)
            for name in rows.keys() - after.keys():
                self._tx.session.delete(rows[name])


def stops_for_hazards(tx: Transaction, found: Histories) -> Iterator[Draft]:
    """A machine never runs on a hazard, however the bearing came to be in it."""
    for history in found.bearings.values():
        if history.machine and not history.out_of_service:
            for finding, decision in hazards_among(history.findings)[:1]:
                detail = TakenOut(finding=finding.key, why=decision.reason)
                yield Draft(str(uuid4()), tx.today(history.machine.site_id), detail, history.machine.id)
