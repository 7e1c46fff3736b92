"""The part of the register that an import names, held in memory, with the changes that it would make."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import count
from typing import Any, TypeVar

from pydantic_core import to_jsonable_python
from sqlmodel import col, func, select

from schemas.values import fold, fold_designation
from tracker.core.transaction import Transaction
from tracker.services.gate import changes
from tracker.store.db import bulk
from tracker.store.db.database import in_chunks
from tracker.store.tables import Bearing, BearingModel, Installation, Machine, MachineType, Site
from tracker.store.tables.base import Editable

E = TypeVar("E", bound=Editable)
TABLES: tuple[type[Editable], ...] = Site, MachineType, BearingModel, Machine, Bearing, Installation
"""The register's tables. Each refers only to those before it."""


@dataclass
class Names:
    """The machines and serials that an import's rows name, as they are written there."""

    machines: set[str] = field(default_factory=set)
    serials: set[str] = field(default_factory=set)


def _name(table: type[Editable], key: str) -> tuple[type[Editable], str]:
    if table is MachineType:
        return table, fold_designation(key)
    return table, key.lstrip("0") if table in (Bearing, Machine) else key


class Register:
    """A copy of the register in memory. Its rows belong to no session, so changing them stores nothing.

    New rows are numbered from `spare_ids` above the highest, which leaves those to others meanwhile.
    """

    def __init__(self, tx: Transaction, names: Names, spare_ids: int) -> None:
        self.tx = tx
        self.rows: dict[type[Editable], dict[int, Any]] = {table: {} for table in TABLES}
        self.first_new = {
            table: max(bulk.highest_id(tx.session, table), changes.highest_ever(tx, table)) + spare_ids + 1
            for table in TABLES
        }
        self.edited: dict[tuple[type[Editable], int], dict[str, Any]] = defaultdict(dict)
        self.change_log: list[dict[str, Any]] = []
        """The rows to add to the table of changes."""
        self.undo: list[list[Any]] = []
        self._ids = {table: count(first) for table, first in self.first_new.items()}
        self._named: dict[tuple[type[Editable], str], list[Any]] = defaultdict(list)
        self._installations: dict[tuple[type[Editable], int], list[Installation]] = defaultdict(list)
        self._load_named(names)

    def get(self, table: type[E], id_: int) -> E:
        row: E = self.rows[table][id_]
        return row

    def named(self, table: type[E], name: str) -> list[E]:
        """Find the rows with this name, at any site. Serials and machines may differ in leading zeros."""
        return self._named.get(_name(table, fold(name)), [])

    def installations(self, of: Machine | Bearing) -> list[Installation]:
        """List the installations of a machine or a bearing, oldest first."""
        return sorted(self._installations.get((type(of), of.id), ()), key=lambda row: (row.span, row.id))

    def is_new(self, row: Editable) -> bool:
        return row.id >= self.first_new[type(row)]

    def new(self, table: type[E]) -> Iterator[E]:
        return (row for id_, row in self.rows[table].items() if id_ >= self.first_new[table])

    def create(self, row: E, what: str) -> E:
        row.id = next(self._ids[type(row)])
        self._keep(row)
        self.log(row, what, changes.differences_of(self.get, {}, changes.given_values(row)))
        self.undo.append([row.__tablename__, row.id, None, None])
        return row

    def edit(self, row: Editable, values: Mapping[str, Any], what: str) -> bool:
        after = {name: value for name, value in values.items() if getattr(row, name) != value}
        if not after:
            return False
        before = {name: getattr(row, name) for name in after}
        after_all = after | {"revision": row.revision + 1}
        if "key" in after:
            self._named[_name(type(row), before["key"])].remove(row)
            self._named[_name(type(row), after["key"])].append(row)
        for name, value in after_all.items():
            setattr(row, name, value)
        self.log(row, what, changes.differences_of(self.get, before, after))
        if not self.is_new(row):
            self.edited[type(row), row.id] |= after_all
            self.undo.append(to_jsonable_python([row.__tablename__, row.id, before, after]))
        return True

    def log(self, row: Editable, what: str, differences: list[list[str]]) -> None:
        said = {"what": what, "differences": differences, "reason": ""}
        self.change_log.append(changes.heading(self.tx, self.get, row) | said)

    def _keep(self, row: Editable) -> None:
        self.rows[type(row)][row.id] = row
        if isinstance(row, Installation):
            self._installations[Machine, row.machine_id].append(row)
            self._installations[Bearing, row.bearing_id].append(row)
        else:
            self._named[_name(type(row), getattr(row, "key", ""))].append(row)

    def _load(self, table: type[Editable], *conditions: Any) -> None:
        for row in self.tx.session.exec(select(table).where(*conditions)).all():
            self.tx.session.expunge(row)
            if row.id not in self.rows[table]:
                self._keep(row)

    def _load_in(self, table: type[Editable], column: Any, values: Iterable[object], *also: Any) -> None:
        for chunk in in_chunks(list(values), 5000):
            self._load(table, column.in_(chunk), *also)

    def _load_named(self, names: Names) -> None:
        self._load(Site)
        self._load(BearingModel)
        self._load(MachineType)
        for table, key, written in (
            (Machine, Machine.key, names.machines),
            (Bearing, Bearing.key, names.serials),
        ):
            keys = set(map(fold, written))
            bare = {each.lstrip("0") for each in keys}
            self._load_in(table, key, keys | bare)
            self._load_in(table, func.ltrim(key, "0"), bare, col(key) >= "0", col(key) < "1")
        # The bearings in the named machines, every machine that any of them was in, and all in those.
        live, loaded = ~col(Installation.withdrawn), self.rows[Installation].values()
        named = set(self.rows[Machine])
        self._load_in(Installation, Installation.machine_id, named, live)
        bearings = {*self.rows[Bearing], *(row.bearing_id for row in loaded)}
        self._load_in(Installation, Installation.bearing_id, bearings, live)
        others = {row.machine_id for row in loaded} - named
        self._load_in(Installation, Installation.machine_id, others, live)
        self._load_in(Machine, Machine.id, others)
        self._load_in(Bearing, Bearing.id, {row.bearing_id for row in loaded} - self.rows[Bearing].keys())
