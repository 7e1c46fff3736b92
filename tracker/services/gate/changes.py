"""Changing the register so that the history shows who changed what."""

from collections.abc import Callable, Mapping
from datetime import date
from typing import Any, TypeVar

from sqlmodel import func, select

from schemas.errors import Conflict
from schemas.units import as_typed, day_text
from tracker.core.transaction import Transaction
from tracker.store.db import bulk
from tracker.store.tables import BearingModel, Change, Machine, MachineType, Site
from tracker.store.tables.base import Editable, table_of

E = TypeVar("E", bound=Editable)
_UNSHOWN = {"id", "revision", "key", "maker_key", "bearing_id", "password_hash", "former_site_ids"}
_NAMED: dict[str, Any] = {
    "site_id": Site,
    "machine_id": Machine,
    "type_id": MachineType,
    "model_id": BearingModel,
}


Finder = Callable[[Any, int], Any]
"""From a table and an id to the row."""


def _shown(find: Finder, name: str, value: Any) -> str:
    if name in _NAMED and value:
        return str(find(_NAMED[name], value).name)
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, date):
        return day_text(value)
    if isinstance(value, float):
        return as_typed(value)
    return "" if value is None else str(value)


def differences_of(find: Finder, before: Mapping[str, Any], after: Mapping[str, Any]) -> list[list[str]]:
    return [
        [
            name.removesuffix("_id").replace("_", " "),
            _shown(find, name, before.get(name)),
            _shown(find, name, value),
        ]
        for name, value in after.items()
        if name not in _UNSHOWN and value != before.get(name)
    ]


def heading(tx: Transaction, find: Finder, row: Editable) -> dict[str, Any]:
    """Who changed which row, when and where."""
    placed = find(Machine, machine_id) if (machine_id := getattr(row, "machine_id", None)) else row
    return {
        "at": tx.now,
        "user_name": tx.actor.name,
        "user_id": tx.actor.id,
        "subject": str(row.__tablename__),
        "subject_id": row.id,
        "site_id": row.id if isinstance(row, Site) else getattr(placed, "site_id", None),
    }


def log(tx: Transaction, row: Editable, what: str, differences: list[list[str]], reason: str = "") -> None:
    tx.session.add(
        Change(**heading(tx, tx.session.get, row), what=what, differences=differences, reason=reason)
    )


def given_values(row: Editable) -> dict[str, Any]:
    fields = type(row).model_fields
    return {name: value for name, field in fields.items() if (value := getattr(row, name)) != field.default}


def highest_ever(tx: Transaction, table: type[Editable]) -> int:
    """Return the highest id in the log. Labels and tablets may still name a row that was removed."""
    logged = select(func.max(Change.subject_id)).where(Change.subject == table.__tablename__)
    return tx.session.exec(logged).one() or 0


def create(tx: Transaction, row: E, what: str, reason: str = "") -> E:
    table = type(row)
    last = 0 if row.id else highest_ever(tx, table)
    if follows_removal := last > bulk.highest_id(tx.session, table):
        row.id = last + 1
    tx.session.add(row)
    tx.session.flush()
    if follows_removal:
        bulk.skip_used_ids(tx.session.connection(), table_of(table))
    log(tx, row, what, differences_of(tx.session.get_one, {}, given_values(row)), reason)
    return row


def require_as_seen(seen: object, present: object) -> None:
    """Refuse an edit if the row is no longer as the user's form showed it. With no form, `seen` is None."""
    if seen not in (None, present):
        raise Conflict("Someone changed this while you were editing, so yours is not saved yet.", "seen")


def edit(
    tx: Transaction,
    row: Editable,
    values: Mapping[str, Any],
    what: str,
    seen: int | None = None,
    reason: str = "",
) -> bool:
    """Edit a row, log it, and return whether it changed. `seen` is the revision that the form showed."""
    before = {name: getattr(row, name) for name in values}
    if before == values:
        return False
    differences = differences_of(tx.session.get_one, before, values)
    require_as_seen(seen, row.revision)
    for name, value in values.items():
        setattr(row, name, value)
    row.revision += 1
    log(tx, row, what, differences, reason)
    return True
