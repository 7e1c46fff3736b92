"""All that is stored about one bearing, as far as the user may see it."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from typing import TypeVar

from sqlalchemy import ColumnElement
from sqlmodel import col, select

from schemas.units import Units
from tracker.core.context import Context
from tracker.core.findings import return_of
from tracker.core.transaction import Transaction
from tracker.queries.bearing import BearingView, bearing_changes, view_bearing
from tracker.queries.changes import ELSEWHERE
from tracker.queries.history import lines_of
from tracker.rules.findings.findings import Finding, findings_of
from tracker.rules.findings.stops import Stop
from tracker.store import histories, records
from tracker.store.records import RecordLine
from tracker.store.tables import Change, Installation, Machine, Record, Site

D = TypeVar("D")
Versions = list[RecordLine]
"""Of one record, oldest first."""


@dataclass(frozen=True)
class Dossier:
    view: BearingView
    records: dict[str, Versions]
    """By id, oldest first. Withdrawn ones too."""
    machine_records: dict[str, Versions]
    """Those of its machines alone, such as meter readings, while it was in them."""
    changes: list[Change]
    """Oldest first."""
    machines: dict[int, Machine]
    """Those that the user may see."""
    sites: dict[int, Site]
    """By machine."""
    findings: list[Finding]
    stops: list[Stop]
    """What keeps its present machine out of service."""
    units: Units
    made_by: str
    made_at: datetime

    def machine_name(self, machine_id: int | None) -> str:
        machine = self.machines.get(machine_id or 0)
        return machine.name if machine else ELSEWHERE if machine_id else ""

    def zone(self, record: Record) -> str:
        return self.sites.get(record.machine_id or 0, self.view.site).time_zone

    def site_name(self, machine_id: int | None) -> str:
        site = self.sites.get(machine_id) if machine_id else self.view.site
        return site.name if site else "Another site"


def of_kind(found: Iterable[Versions], kind: type[D]) -> list[tuple[Versions, D]]:
    """The records of one kind, each with the detail of its latest version."""
    return [(versions, detail) for versions in found if isinstance(detail := versions[-1].detail, kind)]


def _versions(tx: Transaction, *conditions: ColumnElement[bool] | bool) -> list[Versions]:
    found: dict[str, Versions] = {}
    query = select(Record).where(records.VISIBLE, *conditions).order_by(col(Record.number))
    for line in lines_of(tx, tx.session.exec(query).all()):
        found.setdefault(line.record.id, []).append(line)
    return list(found.values())


def _by_day(found: Iterable[Versions]) -> dict[str, Versions]:
    ordered = sorted(found, key=lambda each: (each[-1].record.day, each[0].record.number))
    return {each[0].record.id: each for each in ordered}


def _while_installed(versions: Versions, rows: list[Installation]) -> bool:
    """Whether any version falls in an installation, so that no correction hides the record."""
    return any(
        row.machine_id == line.record.machine_id and row.span[0] <= line.record.day <= row.span[1]
        for line in versions
        for row in rows
    )


def view_dossier(ctx: Context, bearing_id: int) -> Dossier:
    # Records are read last: they are only ever added to, so all that the view rests on is among them.
    view = view_bearing(ctx, bearing_id)
    changes = bearing_changes(ctx, view)
    with ctx.read() as tx:
        rows = histories.all_installations(tx.session, Installation.bearing_id == bearing_id)
        been_in = (tx.session.get_one(Machine, row.machine_id) for row in rows)
        machines = {each.id: each for each in been_in if tx.actor.sees(each.site_id)}
        theirs = _versions(tx, col(Record.machine_id).in_(machines), col(Record.bearing_id).is_(None))
        return Dossier(
            view=view,
            records=_by_day(_versions(tx, Record.bearing_id == bearing_id)),
            machine_records=_by_day(it for it in theirs if _while_installed(it, view.history.installations)),
            changes=changes[::-1],
            machines=machines,
            sites={id_: tx.all_sites[each.site_id] for id_, each in machines.items()},
            findings=findings_of(view.history.assessment, view.today),
            stops=return_of(tx, view.machine.id).stops if view.machine else [],
            units=tx.actor.units,
            made_by=tx.actor.name,
            made_at=tx.now,
        )
