"""One column's cells as values. Each different text is worked out once."""

import re
from collections.abc import Callable, Container
from functools import partial
from typing import Any

from pydantic import TypeAdapter, ValidationError

from schemas.layouts import LAST_DONE, OF_MACHINE, Layout
from schemas.positions import read_position
from schemas.values import Label, Note, fold, problems
from tracker.imports.parsing.cells import choices
from tracker.imports.parsing.cells.causes import cause_in
from tracker.imports.parsing.cells.dates import read_date
from tracker.imports.parsing.cells.numbers import NOT_WORKED_OUT, read_hours, read_length, read_unit
from tracker.imports.parsing.cells.positions import position_in
from tracker.imports.parsing.files.tables import Table, tidy
from tracker.imports.parsing.record_files import OWN_COLUMNS

DATES = "date", "installed", "removed", "read_on", *LAST_DONE
HOURS: tuple[str, ...] = (
    "meter",
    "old_meter",
    "meter_on",
    "meter_at_install",
    "meter_at_removal",
    "prior_hours",
)
HOURS += tuple(f"{name}_meter" for name in LAST_DONE)
TEXTS = *OF_MACHINE.values(), "serial", "model", "machine", "maker", "site", "position", "by", "note"
VERDICTS = "result", "status", "faulty"
_SPREADSHEET_ERROR = r"#(n/?a|nv|[a-z/0]+[!?])|#{3,}|err:\d+"
_NO_TEXT = (
    rf"{_SPREADSHEET_ERROR}|[-–—−_?./]+|n/a|n\.a\.?|k\.\s?a\.|n\.v\.t\.?|null|nan|none|unknown|tb[acd]|无"
)
_NO_VALUE = (
    rf"{_NO_TEXT}|na|n\.?/?[dr]\.?|nvt|nil|nat|never|no reading|not (read|taken|measured|recorded|available)"
)
_VOIDS = {"note": _SPREADSHEET_ERROR} | dict.fromkeys(TEXTS[:-1], _NO_TEXT)
_MONTH = "jan|feb|m[aä]r|mrz|apr|ma[yi]|jun|jul|aug|sep|o[ck]t|nov|de[cz]"
_MADE_A_DATE = re.compile(
    rf"\d\d?[-. ]+({_MONTH})([-. ]+(\d\d){{1,2}})?|({_MONTH})[-. ]+\d\d|"
    r"\d{4}-(0[1-9]|1[0-2])-[0-3]\d( 00:00:00)?|"
    r"[0-3]?\d([/.])[0-3]?\d\7(19|20)\d\d",
    re.IGNORECASE,
)
_LABEL: TypeAdapter[str] = TypeAdapter(Label)
_NOTE: TypeAdapter[str] = TypeAdapter(Note)
_MOST_KEPT = 200_000


class NoValue(Exception):
    """An optional cell says that it has no value, as N/A does."""


def is_void(cell: str, meaning: str = "") -> bool:
    return re.fullmatch(_VOIDS.get(meaning, _NO_VALUE), cell, re.IGNORECASE) is not None


def fault_in_words(error: ValueError) -> str:
    return next(iter(problems(error).values())) if isinstance(error, ValidationError) else str(error)


def _name(cell: str) -> str:
    if re.fullmatch(r"\d([.,]\d+)?e\+\d\d", cell, re.IGNORECASE):
        raise ValueError(
            f"“{cell}” has lost digits in a spreadsheet. Format the column as text, and type it again"
        )
    return _LABEL.validate_python(re.sub(r"^(\d+)\.0$", r"\1", str(cell)))


def looks_like_a_date(serial: str) -> bool:
    return bool(_MADE_A_DATE.fullmatch(serial))


def _refuse_a_date(cell: str) -> None:
    if looks_like_a_date(cell):
        raise ValueError(
            f"“{cell}” looks like a serial that a spreadsheet made into a date. Format the column as text, "
            f'and type it again. If it is right, write it as ="{cell}"'
        )


def _year(cell: str) -> int:
    if not (years := re.findall(r"(?<!\d)(?:19|20)\d\d(?!\d)", cell)):
        raise ValueError(f"“{cell[:40]}” is not a year such as 2014")
    return int(years[0])


def _point_name(cell: str) -> str:
    return position_in(cell) or read_position(cell)


def _removal_cause(cell: str, header: str) -> str:
    """An owner's own column of reasons is free text, so what names no cause there only gets a remark."""
    if cause := cause_in(cell):
        return cause
    if fold(header) != "removal_cause":
        raise NoValue
    raise ValueError(f"“{cell[:40]}” must be worn, damaged or other")


def _reader(meaning: str, table: Table, layout: Layout, header: str) -> Callable[[str], Any]:
    if meaning in DATES:
        return partial(read_date, order=layout.date_order, epoch=table.epoch)
    if meaning in HOURS:
        return lambda cell: read_hours(cell, layout.decimal)
    readers: dict[str, Callable[[str], Any]] = {
        **dict.fromkeys(TEXTS, lambda cell: _LABEL.validate_python(str(cell))),
        **dict.fromkeys(("serial", "model", "machine", "machine_type", "machine_serial"), _name),
        "machine_year": _year,
        "note": lambda cell: _NOTE.validate_python(str(cell)),
        **dict.fromkeys(VERDICTS, lambda cell: _NOTE.validate_python(str(cell)[:1000])),
        **dict.fromkeys(("void", "meter_unit"), str),
        "task": choices.read_tasks,
        "tick": partial(choices.read_tick, crosses_deny=layout.crosses_deny),
        **{name: column.read for name, column in OWN_COLUMNS.items()},
        "method": choices.read_method,
        "environment": choices.read_environment,
        "kind": choices.read_bearing_kind,
        "removal_cause": partial(_removal_cause, header=header),
        "unit": read_unit,
        "point_name": _point_name,
        "direction": _point_name,
    }
    return readers.get(meaning, partial(read_length, mark=layout.decimal))


class Cells(dict[str, Any]):
    """Look a cell up to have its value. Raises `ValueError` for a bad one, or `NoValue`."""

    def __init__(
        self,
        meaning: str,
        table: Table,
        layout: Layout,
        *,
        needed: bool = False,
        own_tasks: Container[str] = (),
        header: str = "",
    ) -> None:
        self._meaning, self._needed, self._read = meaning, needed, _reader(meaning, table, layout, header)
        self._own_tasks = own_tasks if meaning == "task" else ()
        # A record's serial only looks a ring up, so one that is registered so is still found.
        self._names_it = meaning.endswith("serial") and bool(layout.kind and layout.kind.is_register)
        # Lists of bearings with such serials have always been imported, so they only get a remark.
        self._names_it &= meaning != "serial" or all(it.meaning != "model" for it in layout.columns)
        self.empty = "" if meaning in TEXTS else None

    def __missing__(self, raw: str) -> Any:
        cell = raw if raw[:1].isdigit() and raw[-1].isdigit() else tidy(raw)
        if cell == NOT_WORKED_OUT and self._meaning not in ("note", "by"):
            raise ValueError(
                "is a formula that was never worked out. Open the file in a spreadsheet program, and save it"
            )
        if cell and (cell[0].isdigit() or not is_void(cell, self._meaning)):
            value = (cell,) if self._own_tasks and fold(cell) in self._own_tasks else self._read(cell)
            if self._names_it and not raw.startswith(("'", "=")):
                _refuse_a_date(cell)
        elif self._needed:
            raise ValueError(f"is needed, and “{cell}” is no value" if cell else "is needed")
        elif cell:
            raise NoValue
        else:
            value = self.empty
        if len(self) < _MOST_KEPT:
            self[raw] = value
        return value
