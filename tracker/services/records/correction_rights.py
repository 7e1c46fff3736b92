"""What one person may do to one record, so that its pages offer nothing that would be refused."""

from dataclasses import dataclass
from enum import StrEnum, auto

from schemas.accounts import Role
from schemas.errors import Forbidden
from schemas.kinds import Amend
from tracker.core.context import Context
from tracker.core.permissions import answers_for, require_right_to, site_of
from tracker.core.transaction import Transaction
from tracker.services.gate import admit, meters, placement
from tracker.store import records
from tracker.store.tables import Record

PARTS = "meter", "detail", "day", "done_by", "note"


class Bar(StrEnum):
    """Why a person cannot change a record, or a part of it."""

    ROLE = auto()
    SITE = auto()
    KIND = auto()
    AUTHOR = auto()
    MANAGER = auto()
    INSPECTION = auto()
    """The date of a visit is corrected on its inspection."""


@dataclass(frozen=True)
class Rights:
    parts: dict[str, Bar | None]
    """Each part that the record has, and what bars the person from correcting it."""
    withdrawal: Bar | None

    @property
    def open(self) -> list[str]:
        return [part for part, bar in self.parts.items() if bar is None]

    @property
    def bars(self) -> dict[Bar, list[str]]:
        found = dict.fromkeys(filter(None, self.parts.values()))
        return {bar: [part for part, it in self.parts.items() if it is bar] for bar in found}


def _bar_to_any_change(tx: Transaction, record: Record, settled: set[str]) -> Bar | None:
    try:
        require_right_to(tx.actor, records.read_detail(record.detail))
    except Forbidden:
        return Bar.ROLE
    if not tx.actor.sees(site_of(tx, record)):
        return Bar.SITE
    return Bar.MANAGER if record.withdrawn and "withdrawn" in settled else None


def _settled(tx: Transaction, record: Record) -> set[str]:
    return set() if tx.actor.may(Role.MANAGER) else admit.settled_by_managers(tx, record)


def _bars_of_companions(tx: Transaction, record: Record) -> dict[str, Bar]:
    """The date and the meter are corrected together with the records that share them."""
    if record.withdrawn:
        return {}
    visit = records.live(tx.session, Record.visit_id == record.visit_id) if record.visit_id else []
    same_meter = [it for it in visit if it.meter == record.meter]
    if record.machine_id and record.meter is not None:
        same_meter += meters.carriers(tx, record.machine_id, record.day, record.meter)
    bars = {
        part: Bar.MANAGER
        for part, sharing in (("day", visit), ("meter", same_meter))
        if any(part in _settled(tx, it) for it in sharing)
    }
    if any(it.kind == "inspection" and it.id != record.id for it in visit):
        bars["day"] = Bar.INSPECTION
    return bars


def rights_to(ctx: Context, record_id: str) -> Rights:
    """Call it for a record that the person can see."""
    with ctx.read() as tx:
        versions = records.versions(tx.session, record_id)
        record, own = versions[-1], answers_for(tx.actor, versions[0])
        detail, settled = records.read_detail(record.detail), _settled(tx, record)
        parts = [part for part in PARTS if part != "meter" or record.machine_id]
        bar = _bar_to_any_change(tx, record, settled)
        withdrawal = bar or (Bar.AUTHOR if not own else Bar.MANAGER if settled else None)
        if not placement.is_correctable(detail, detail, withdrawn=record.withdrawn):
            bar = Bar.KIND
        if whole := bar or (Bar.AUTHOR if record.withdrawn and not own else None):
            return Rights(dict.fromkeys(parts, whole), withdrawal)
        bars = dict.fromkeys(settled, Bar.MANAGER) | _bars_of_companions(tx, record)
        if not own:
            bars |= {part: Bar.AUTHOR for part in parts if part != "meter"}
        if detail.traits.amend is Amend.STAMP:
            bars["detail"] = Bar.KIND
        return Rights({part: bars.get(part) for part in parts}, withdrawal)
