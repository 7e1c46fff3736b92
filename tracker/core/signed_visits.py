"""Who signed an inspection, and what has become of the visit that it was made in."""

from sqlmodel import col, select

from schemas.accounts import Actor
from schemas.inspections import Inspection
from tracker.core.transaction import Transaction
from tracker.store import records
from tracker.store.tables import Record


def is_signer(actor: Actor, first: Record) -> bool:
    """Whether the actor signed this first version. One that came in a workbook has only its signer's name."""
    if first.entered_by_id is not None:
        return first.entered_by_id == actor.id
    detail = records.read_detail(first.detail)
    return isinstance(detail, Inspection) and detail.signature.name == actor.name


def visit_versions(tx: Transaction, record: Record) -> list[Record]:
    """Every version of the record and of the others of its visit, in the order of entry."""
    together = Record.visit_id == record.visit_id if record.visit_id else Record.id == record.id
    return list(tx.session.exec(select(Record).where(together, records.VISIBLE).order_by(col(Record.number))))
