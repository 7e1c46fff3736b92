"""Noticing and forgetting a layout that was wrongly remembered."""

from sqlmodel import delete

from schemas.layouts import Understanding
from tracker.core.transaction import Transaction
from tracker.imports.parsing.files.tables import Table
from tracker.imports.parsing.header_rows import Header
from tracker.imports.parsing.layout_proposal import proposed
from tracker.store.tables import RememberedLayout


def forget(tx: Transaction, signature: str) -> None:
    tx.session.exec(delete(RememberedLayout).filter_by(signature=signature))


def recall_notes(table: Table, found: Understanding) -> list[str]:
    """Say where a remembered layout reads a column otherwise than its header alone would."""
    layout = found.layout
    if not (found.remembered and layout.kind):
        return []
    fresh = proposed(Header(table, layout.header_row, layout.header_height), {})
    changed = [
        f"“{name[:40]}” as {column.meaning or 'not used'}"
        for name, column, own in zip(found.headers, layout.columns, fresh.columns, strict=False)
        if column.meaning != own.meaning
    ]
    note = f"An earlier file with this header is remembered. This one is read with {', '.join(changed)}."
    return [f"{note} If that is wrong, use --afresh or --column."] if changed else []
