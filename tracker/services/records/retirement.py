"""Retiring machines and bringing them back."""

from datetime import date
from uuid import uuid4

from schemas.retirement import Retirement
from tracker.core.transaction import Transaction
from tracker.services.gate import admit
from tracker.store.records import Draft


def set_retired(
    tx: Transaction, machine_id: int, day: date, reason: str, *, retired: bool, with_site: bool = False
) -> None:
    """Retire a machine or bring it back, in a transaction that `writing` opened. Its alarms all stay."""
    detail = Retirement(retired=retired, with_site=with_site)
    admit.enter(tx, [Draft(str(uuid4()), day, detail, machine_id, note=reason)])
