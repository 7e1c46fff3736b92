"""Loading bearings and machines with everything that the rules need to know about them."""

import gc
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from typing import Any

from sqlmodel import Session, col, select

from schemas.bearings import BearingKind
from schemas.duty_records import DutyChange
from schemas.forecast import Cohort
from schemas.limits import Level, Method
from schemas.lives import RemovalCause
from schemas.register import USUAL_LEAD_MONTHS, Environment
from schemas.standing import StandingReason
from schemas.values import fold
from tracker.rules import standing
from tracker.rules.assessment import Assessment
from tracker.rules.duty.positions import position_duties
from tracker.rules.facts import BearingFacts, InstallationFacts, ModelFacts, RecordFacts
from tracker.rules.findings.findings import Finding, findings_of
from tracker.rules.findings.held_entries import with_held_faults_joined
from tracker.rules.findings.stops import Stop, stops_in
from tracker.rules.forecast.tracks import CohortKey, peers_in
from tracker.rules.hours.dated_ahead import ahead_reasons
from tracker.rules.hours.meter import Meter, meter_values
from tracker.rules.hours.readings import MeterValue
from tracker.rules.retirement import unused_positions
from tracker.rules.standing import Circumstances, Occupancy
from tracker.store import dated_ahead, machine_records, settings
from tracker.store.db.database import in_chunks
from tracker.store.history_queries import (
    former_clearances,
    held_entry_days,
    live_record_facts,
)
from tracker.store.summaries import cohorts as stored_cohorts
from tracker.store.tables import Bearing, BearingModel, Installation, Machine, Record


@dataclass(frozen=True)
class BearingHistory:
    bearing: Bearing
    model: BearingModel
    installations: list[Installation]
    """Oldest first."""
    machine: Machine | None
    """The machine that the bearing is in now."""
    assessment: Assessment
    out_of_service: bool
    circumstances: Circumstances = field(default_factory=Circumstances)

    @cached_property
    def reasons(self) -> list[StandingReason]:
        """Those of its standing, each with the days on which it holds."""
        return standing.standing_reasons(self.assessment, self.circumstances)

    @cached_property
    def findings(self) -> list[Finding]:
        """The bearing's findings, including those that open on a future date."""
        return findings_of(self.assessment)

    @property
    def fitted(self) -> Installation | None:
        return self.installations[-1] if self.machine else None


@dataclass
class Histories:
    bearings: dict[int, BearingHistory] = field(default_factory=dict)
    machines: dict[int, Machine] = field(default_factory=dict)
    meters: dict[int, Meter] = field(default_factory=dict)
    installations: dict[int, list[InstallationFacts]] = field(default_factory=lambda: defaultdict(list))
    stops: dict[int, list[Stop]] = field(default_factory=dict)
    records: Counter[int] = field(default_factory=Counter)
    held: dict[int, list[tuple[date, str]]] = field(default_factory=lambda: defaultdict(list))
    """`installations`, `stops`, `records` and `held` are by machine id. `held` has days and record ids."""
    occupancies: dict[int, list[tuple[int, Occupancy]]] = field(default_factory=lambda: defaultdict(list))
    """By machine id, each installation's bearing and days."""
    circumstances: dict[int, Circumstances] = field(default_factory=dict)
    dated_ahead: dict[int | None, list[RecordFacts]] = field(default_factory=lambda: defaultdict(list))
    """By machine id, the records that count for nothing yet."""
    vacated: dict[int, list[tuple[InstallationFacts, BearingHistory]]] = field(default_factory=dict)
    """By machine id, the last installation of each empty position, with its ring."""

    def empty_positions(self, machine_id: int) -> list[str]:
        unused = unused_positions(self.meters[machine_id].records)
        return standing.empty_positions([it for _, it in self.occupancies[machine_id]], unused)

    def last_in_empty_positions(self, machine_id: int) -> list[tuple[InstallationFacts, int]]:
        """List the last installation of each empty position, with its bearing's id."""
        every = zip(self.installations[machine_id], self.occupancies[machine_id], strict=True)
        last = {fold(it.position): (it, bearing_id) for it, (bearing_id, _) in every}
        return [last[it] for it in map(fold, self.empty_positions(machine_id)) if it in last]

    def reasons(self, machine_id: int) -> list[StandingReason]:
        """Those of a machine's standing that are not its bearings' own."""
        empty, laid_up_since = self.empty_positions(machine_id), self.meters[machine_id].laid_up_since
        reasons = standing.machine_reasons(self.circumstances[machine_id], empty, laid_up_since)
        return [*reasons, *ahead_reasons(self.dated_ahead[machine_id])]


def all_installations(session: Session, *conditions: Any) -> list[Installation]:
    """Load the installations, withdrawn or not, oldest first."""
    return sorted(session.exec(select(Installation).where(*conditions)), key=lambda row: (row.span, row.id))


def installations(session: Session, *conditions: Any) -> list[Installation]:
    """Load the installations that are not withdrawn, oldest first."""
    return all_installations(session, ~col(Installation.withdrawn), *conditions)


def installation_facts(row: Installation, as_of: date = date.max) -> InstallationFacts:
    removed = row.removed_on is not None and row.removed_on <= as_of
    return InstallationFacts(
        row.id,
        row.machine_id,
        row.installed_on,
        row.meter_at_install,
        row.removed_on if removed else None,
        row.meter_at_removal if removed else None,
        row.environment == Environment.HARSH,
        row.auto_lubricator,
        row.refurbished,
        position=row.position,
        bolt_class=row.bolt_class,
        removal_cause=RemovalCause(row.removal_cause) if removed and row.removal_cause else None,
    )


def accepted_meter_values(session: Session, machine_id: int) -> list[MeterValue]:
    """Load a machine's meter values from its records and installations, without those held for review."""
    accepted = machine_records.every(session, machine_id)
    return meter_values(
        accepted, map(installation_facts, installations(session, Installation.machine_id == machine_id))
    )


def _duty_records(
    session: Session, by_machine: Mapping[int | None, list[RecordFacts]], found: Histories, as_of: date
) -> dict[int, list[RecordFacts]]:
    """Gather the duties and their decisions, for each machine that has had more than one installation."""
    duties = {
        id_: own
        for id_, installed in found.installations.items()
        if len(installed) > 1 and (own := [it for it in by_machine[id_] if type(it.detail) is DutyChange])
    }
    if duties:
        machine_of: dict[int | None, int] = {it.id: id_ for id_ in duties for it in found.installations[id_]}
        theirs = select(Installation.bearing_id).where(col(Installation.machine_id).in_(duties))
        decided = col(Record.bearing_id).in_(theirs), Record.kind == "duty_decision", Record.day <= as_of
        for *_, record in live_record_facts(session, *decided):
            if record.installation_id in machine_of:
                duties[machine_of[record.installation_id]].append(record)
    return duties


def in_model_order(session: Session, bearing_ids: Collection[int]) -> list[int]:
    """Sort bearings by model, so that those which learn from the same cohort are loaded together."""
    if len(bearing_ids) < 20:
        return sorted(bearing_ids)
    chosen = (
        select(Bearing.model_id, Bearing.id).where(col(Bearing.id).in_(it)) for it in in_chunks(bearing_ids)
    )
    return [id_ for _, id_ in sorted(tuple(row) for query in chosen for row in session.exec(query))]


def _former_rings(found: Histories, machine_id: int) -> list[int]:
    every = found.occupancies[machine_id]
    return sorted({id_ for id_, _ in every} - {id_ for id_, it in every if it.last == date.max})


def _add_circumstances(session: Session, found: Histories, as_of: date) -> None:
    formers = {machine_id: _former_rings(found, machine_id) for machine_id in found.machines}
    rings = dict(found.bearings)
    vacated = {machine_id: found.last_in_empty_positions(machine_id) for machine_id in found.machines}
    wanted = {id_ for ids in formers.values() for id_ in ids} | {
        id_ for its in vacated.values() for _, id_ in its
    }
    for chunk in in_chunks(wanted - rings.keys(), MOST_LOADED):
        rings |= _load(session, chunk, (), as_of, {}).bearings
    found.vacated = {id_: [(left, rings[ring]) for left, ring in its] for id_, its in vacated.items()}
    on_machine, on_bearing = held_entry_days(session, as_of)
    for machine_id, ids in formers.items():
        left = (
            standing.left_behind(rings[it].assessment, machine_id, it, rings[it].bearing.serial) for it in ids
        )
        found.circumstances[machine_id] = Circumstances(
            tuple(found.stops[machine_id]),
            tuple(on_machine[machine_id]),
            min(found.held[machine_id])[1] if found.held[machine_id] else "",
            tuple(reason for each in left for reason in each),
            gone.day if (gone := found.meters[machine_id].retirement) else None,
        )
    for id_, history in found.bearings.items():
        shared = found.circumstances[history.machine.id] if history.machine else Circumstances()
        circumstances = replace(shared, held_entries=(*shared.held_entries, *on_bearing[id_]))
        found.bearings[id_] = replace(history, circumstances=circumstances)


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Pause the garbage collector, whose passes over a long history take as long as loading it does."""
    if not gc.isenabled():
        yield
        return
    gc.disable()
    try:
        yield
    finally:
        gc.enable()


@_collector_paused()
def load(
    session: Session,
    bearing_ids: Collection[int],
    machine_ids: Collection[int] = (),
    as_of: date = date.max,
    cohorts: Mapping[CohortKey, Cohort] | None = None,
) -> Histories:
    """Load up to `MOST_LOADED` bearings with their machines, leaving out what is dated after `as_of`.

    Forecasts learn from the stored cohorts, unless others are given.
    """
    found = _load(session, bearing_ids, machine_ids, as_of, cohorts)
    _add_circumstances(session, found, as_of)
    return found


def _load(
    session: Session,
    bearing_ids: Collection[int],
    machine_ids: Collection[int],
    as_of: date,
    cohorts: Mapping[CohortKey, Cohort] | None,
) -> Histories:
    found = Histories()
    of_bearing: dict[int, list[Installation]] = defaultdict(list)
    for row in installations(session, col(Installation.bearing_id).in_(bearing_ids)):
        if row.span[0] <= as_of:
            of_bearing[row.bearing_id].append(row)
    machine_ids = {*machine_ids, *(row.machine_id for rows in of_bearing.values() for row in rows)}
    found.machines = {m.id: m for m in session.exec(select(Machine).where(col(Machine.id).in_(machine_ids)))}
    for row in installations(session, col(Installation.machine_id).in_(machine_ids)):
        if row.span[0] <= as_of:
            found.installations[row.machine_id].append(installation_facts(row, as_of))
            first, last_day = row.span
            occupancy = Occupancy(row.position, first, last_day if last_day <= as_of else date.max)
            found.occupancies[row.machine_id].append((row.bearing_id, occupancy))

    in_time = col(Record.day) <= as_of
    off_machine = col(Record.bearing_id).in_(bearing_ids), col(Record.machine_id).is_(None)
    by_machine: dict[int | None, list[RecordFacts]] = defaultdict(list)
    by_bearing: dict[int, list[RecordFacts]] = defaultdict(list)
    ahead: dict[int | None, list[RecordFacts]] = defaultdict(list)
    sure = dated_ahead.surely_counts_until(session) if as_of == date.max else as_of
    for conditions in [col(Record.machine_id).in_(machine_ids)], off_machine:
        for machine_id, bearing_id, held, record in live_record_facts(session, in_time, *conditions):
            if record.day > sure and dated_ahead.waits(session, record, machine_id, bearing_id):
                ahead[bearing_id].append(record)
                found.dated_ahead[machine_id].append(record)
                continue
            by_machine[machine_id].append(record)
            if bearing_id:
                by_bearing[bearing_id].append(record)
            if held and machine_id:
                found.held[machine_id].append((record.day, record.id))
    for machine_id in found.machines:
        found.meters[machine_id] = Meter(by_machine[machine_id], found.installations[machine_id])
        found.stops[machine_id] = stops_in(by_machine[machine_id])
        found.records[machine_id] = len(by_machine[machine_id])

    rows = session.exec(
        select(Bearing, BearingModel)
        .join(BearingModel)
        .where(col(Bearing.id).in_(bearing_ids))
        .order_by(col(Bearing.model_id))
    ).all()
    set_at = settings.load(
        session,
        {
            Level.BEARING: bearing_ids,
            Level.MACHINE: machine_ids,
            Level.MACHINE_TYPE: {machine.type_id for machine in found.machines.values() if machine.type_id},
            Level.MODEL: {model.id for _, model in rows},
        },
    )
    if cohorts is None:
        cohorts = stored_cohorts.load(session, {model.id for _, model in rows})
    duties = _duty_records(session, by_machine, found, as_of)
    former = former_clearances(session, bearing_ids, as_of)
    for bearing, model in rows:
        been_in = tuple(installation_facts(row, as_of) for row in of_bearing[bearing.id])
        # A removed bearing is still judged by the limits of the machine that it came out of.
        last = found.machines[been_in[-1].machine_id] if been_in else None
        place = (last.id, last.type_id) if last else (None, None)
        levels = zip(Level, (bearing.id, *place, model.id), strict=True)
        facts = BearingFacts(
            BearingKind(model.kind).has_rollers,
            been_in,
            with_held_faults_joined(by_bearing[bearing.id]),
            bearing.prior_hours,
            {level: set_at[level, id_] for level, id_ in levels if id_ and (level, id_) in set_at},
            model.lead_months or USUAL_LEAD_MONTHS,
            {it: peers_in(cohort, bearing.id) for it in Method if (cohort := cohorts.get((model.id, it)))},
            dated_ahead=(
                *ahead[bearing.id],
                *(found.dated_ahead[last.id] if last and not been_in[-1].removed_on else ()),
            ),
            resembles=bearing.resembles,
            model=ModelFacts(model.name, model.kind, bearing.maker, model.maker_data),
            position_duties={
                it.id: position_duties(it, found.installations[it.machine_id], duties[it.machine_id])
                for it in been_in
                if it.machine_id in duties
            },
            former_clearances=tuple(former[bearing.id]),
        )
        machine = last if facts.fitted else None
        assessment = Assessment(facts, found.meters)
        stopped = bool(machine and found.stops[machine.id])
        found.bearings[bearing.id] = BearingHistory(
            bearing, model, of_bearing[bearing.id], machine, assessment, stopped
        )
    return found


MOST_LOADED = 200
