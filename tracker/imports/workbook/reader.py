"""Importing a workbook that Slewtrack wrote: all or nothing, and a second time adds nothing."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from pydantic import ValidationError
from sqlmodel import select

from reports.tables import cell_text
from reports.workbook import LONG_TEXTS, LONG_TEXTS_HEADER, SEE_LONG_TEXT, table_name
from schemas.errors import Refused, Unavailable
from schemas.rows import ImportCounts, ImportRefused, Place, Problem
from schemas.values import problems
from tracker.core.transaction import Transaction
from tracker.imports.parsing.cells.numbers import Figure
from tracker.imports.parsing.files.own_workbook import MARKER_SHEET
from tracker.imports.parsing.files.tables import tables_of
from tracker.imports.workbook import sheets
from tracker.imports.workbook.record_rows import Records
from tracker.imports.workbook.register import WorkbookRegister
from tracker.imports.workbook.sheets import Cells
from tracker.imports.workbook.writer import Contents
from tracker.services.register.removal import NOUNS
from tracker.store import records
from tracker.store.tables import Bearing, ImportBatch, ImportedRow, Machine, Setting

_REGISTER = "sites", "machine types", "models", "maker's data", "machines", "serials", *sheets.SETTING_SHEETS
_COLUMNS = {"day": "date"} | {name: column for column, name in sheets.INSTALLATION_COLUMNS.items()}
_NOT_EMPTY = (
    "This Slewtrack is not empty, and does not have this row as it stands here. "
    "A workbook's own rows go into an empty Slewtrack only; to change a record, correct it on its page."
)


def _digest(sheet: str, cells: Mapping[str, str]) -> int:
    return int(records.digest(sheet, sorted(cells.items())), 16)


class WorkbookReader:
    def __init__(self, file: str, content: bytes, progress: Callable[[str, int, int], None]) -> None:
        self.file, self.progress = file, progress
        try:
            self.tables = {table.sheet: table for table in tables_of(file, content)}
        except Refused as error:
            raise ImportRefused([Problem(Place(file), str(error))]) from None
        self.problems: list[Problem] = []
        self.long_texts: dict[str, str] = defaultdict(str)
        about = self.tables.get(MARKER_SHEET)
        if not (about and any(sheets.HEADING in row for row in about.head.values())):
            fault = f"This release reads only a “{sheets.HEADING}”, and the sheet does not say that."
            raise ImportRefused([Problem(Place(file, sheet=MARKER_SHEET), fault)])
        known = {MARKER_SHEET, LONG_TEXTS, *sheets.HEADERS}
        for name, table in self.tables.items():
            if table_name(name) not in known and table.head:
                fault = "Slewtrack did not write this sheet. Move it to a file of its own."
                self.problems.append(Problem(Place(file, sheet=name), fault))
        for _, cells in self._rows(LONG_TEXTS):
            self.long_texts[SEE_LONG_TEXT + cells.get("text", "")] += cells.get("part", "")

    def _rows(self, sheet: str) -> Iterator[tuple[Place, Cells]]:
        allowed = sheets.HEADERS.get(sheet, LONG_TEXTS_HEADER)
        for name in (each for each in self.tables if table_name(each) == sheet):
            rows = self.tables[name].rows()
            header = [cell.strip() for cell in next(rows, (0, []))[1]]
            usable = [
                (it in allowed or (sheet == "clearance" and sheets.is_position_column(it)))
                and header.count(it) == 1
                for it in header
            ]
            for number, row in rows:
                place, cells = Place(self.file, number, sheet=name), {}
                for at, cell in enumerate(row):
                    if text := cell_text(float(cell)) if type(cell) is Figure else cell:
                        if at >= len(header) or not usable[at]:
                            fault = "Slewtrack did not write this column, or the sheet has it twice."
                            column = "".join(header[at : at + 1]) or str(at + 1)
                            raise ImportRefused([Problem(place._replace(column=column), fault, text)])
                        cells[header[at]] = text if sheet == LONG_TEXTS else self.long_texts.get(text, text)
                if cells:
                    yield place, cells

    def rows(self, sheet: str, *, by_hand: bool = False) -> Iterator[tuple[Place, Cells]]:
        """The sheet's rows that Slewtrack wrote or, with `by_hand`, those that someone added."""
        key = sheets.PLAIN_SHEETS.get(sheet)
        return (it for it in self._rows(sheet) if (key is not None and key not in it[1]) == by_hand)

    @contextmanager
    def _row(self, place: Place, cells: Cells) -> Iterator[None]:
        """Turn a refusal into the row's problem, so that the other rows are still looked at."""
        faults = {}
        try:
            yield
        except Unavailable:
            raise
        except Refused as error:
            faults = {error.field: str(error)}
        except ValidationError as error:
            faults = problems(error)
        for field, fault in faults.items():
            column = _COLUMNS.get(field, field)
            self.problems.append(Problem(place._replace(column=column), fault, cells.get(column, "")))

    def _stop_if_faulty(self) -> None:
        """Stop if there are problems. Rows that rest on a faulty one would only add more."""
        if self.problems:
            raise ImportRefused(self.problems)

    def _count(self, tally: ImportCounts, sheet: str, *, is_new: bool = True) -> None:
        name = "already_there" if not is_new else sheet if sheet in sheets.PLAIN_SHEETS else "other"
        setattr(tally, name, getattr(tally, name) + 1)

    def _check_all_there(self, tx: Transaction) -> None:
        contents = Contents(tx)
        for sheet in sheets.HEADERS:
            ours = {
                _digest(sheet, {column: text for column, cell in row.items() if (text := cell_text(cell))})
                for row in contents.rows(sheet)
            }
            for place, cells in self.rows(sheet):
                if _digest(sheet, cells) not in ours:
                    raise ImportRefused([Problem(place, _NOT_EMPTY)])

    def _add_records(self, placing: Records, tally: ImportCounts, *, by_hand: bool) -> None:
        for done, sheet in enumerate(sheets.RECORD_SHEETS):
            self.progress("Reading the workbook's records", done, len(sheets.RECORD_SHEETS))
            for place, cells in self.rows(sheet, by_hand=by_hand):
                with self._row(place, cells):
                    self._count(tally, sheet, is_new=placing.add(place, sheet, cells))
        self._stop_if_faulty()
        self.problems += placing.store()
        tally.warnings += map(str, placing.doubts)
        self._stop_if_faulty()

    def into(self, tx: Transaction, batch: ImportBatch, tally: ImportCounts) -> None:
        self._stop_if_faulty()
        digests = [_digest(sheet, cells) for sheet in sheets.HEADERS for _, cells in self.rows(sheet)]
        fingerprint = records.digest("workbook", sum(digests))
        is_empty = not any(tx.session.exec(select(table.id).limit(1)).first() for table in (Machine, Bearing))
        was_imported = tx.session.get(ImportedRow, fingerprint) is not None
        register = WorkbookRegister(tx, self.file)
        tables: list[Any] = [*NOUNS, Setting]
        held = {table: set(tx.session.exec(select(table.id))) for table in tables}
        if is_empty and not was_imported:
            tx.session.add(ImportedRow(fingerprint=fingerprint, batch_id=batch.id))
            for sheet in (*_REGISTER, "bearings", sheets.WITHDRAWN):
                self.progress(f"Reading the sheet {sheet}", 0, 0)
                for place, cells in self.rows(sheet):
                    with self._row(place, cells):
                        register.add(sheet, cells)
                        self._count(tally, sheet)
                self._stop_if_faulty()
            register.close_sites()
            carried = Records(register, batch.id)
            for place, cells in self.rows(sheets.FORMER_BASELINES):
                with self._row(place, cells):
                    carried.add_former_baseline(cells)
            self._add_records(carried, tally, by_hand=False)
        else:
            if not was_imported:
                self._check_all_there(tx)
            tally.already_there += len(digests)
        for place, cells in self.rows("bearings", by_hand=True):
            with self._row(place, cells):
                self._count(tally, "bearings", is_new=register.add_installation(cells))
        self._stop_if_faulty()
        self._add_records(Records(register, batch.id), tally, by_hand=True)
        batch.register_changes = [["installation", row.id, None, {}] for row in register.fitted] + [
            ["workbook setting", row.id, None, row.value]
            if isinstance(row, Setting)
            else [row.__tablename__, row.id, None, row.revision]
            for table, ids in held.items()
            for row in tx.session.exec(select(table))
            if row.id not in ids
        ]
