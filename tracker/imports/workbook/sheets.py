"""The workbook's sheets, and how a value is spread over cells and gathered from them again."""

import json
from collections.abc import Mapping
from datetime import date
from functools import cache
from typing import Any, TypeVar, get_args, get_origin

from pydantic import BaseModel

from catalogue.rating import MakerData
from reports.tables import cell_text
from schemas.errors import Refused
from schemas.limits import SINGLE_READING
from schemas.records import KINDS, Clearance, Reading, Work
from schemas.register import InstallationIn, MachineIn, Supply
from schemas.rows import BearingRow
from tracker.store.settings import TOPICS

M = TypeVar("M", bound=BaseModel)
Cells = dict[str, str]
"""A row's filled cells, by column."""

HEADING = "Slewtrack workbook, format 1"
RECORD_SHEETS = {kind.traits.sheet: kind for kind in KINDS}
SETTING_SHEETS = {"intervals": "interval", "wear limits": "limit", "life limits": "life"}
SETTING_NAMES = {"interval": "task", "limit": "method"}
PLAIN_SHEETS = {"bearings": "installation", "readings": "id", "work": "id", "clearance": "id"}
"""Each with the column that is empty in a row that was added by hand."""
WITHDRAWN = "withdrawn installations"
FORMER_BASELINES = "former baselines"
INSTALLATION_COLUMNS = {name.removesuffix("_on"): name for name in InstallationIn.model_fields}
MACHINE_COLUMNS = [name for name in MachineIn.model_fields if name not in ("name", "site_id")]
"""The columns of the sheet “machines” after the machine's name and site."""
REPEATS_MARK = ";"

_KEEPING = "held_meter", "installation", "id", "version", "visit", "entered_by", "entered_at", "order"
_CLASHING = {"by": "decided_by", "photos": "", "points": ""}


@cache
def columns_of(model: type[BaseModel]) -> dict[str, str]:
    """A model's field names, by the names of their columns."""
    names = [name for name in model.model_fields if name != "kind" or model not in KINDS]
    return {column: name for name in names if (column := _CLASHING.get(name, name))}


def _is_nested(annotation: Any) -> bool:
    if (origin := get_origin(annotation)) is None:
        return isinstance(annotation, type) and issubclass(annotation, BaseModel)
    return origin in (tuple, dict, list) or any(map(_is_nested, get_args(annotation)))


@cache
def _nested(model: type[BaseModel]) -> set[str]:
    return {name for name, field in model.model_fields.items() if _is_nested(field.annotation)}


def spread(value: BaseModel) -> dict[str, object]:
    """A cell for each field. One with parts of its own is written as JSON."""
    parts = value.model_dump(mode="json", include=_nested(type(value)), exclude_defaults=True)
    cells: dict[str, object] = {}
    for column, name in columns_of(type(value)).items():
        if name in parts:
            cells[column] = json.dumps(parts[name], ensure_ascii=False)
        elif isinstance(cell := getattr(value, name), str | int | float | date):
            cells[column] = cell
    if isinstance(value, Clearance):
        for position, repeats in value.points.items():
            joined = f"{REPEATS_MARK} ".join(map(cell_text, repeats))
            cells[position_column(position)] = joined if len(repeats) > 1 else repeats[0]
    return cells


def gather(model: type[M], cells: Mapping[str, str]) -> M:
    given: dict[str, object] = {}
    for column, name in columns_of(model).items():
        field = model.model_fields[name]
        if column in cells:
            try:
                given[name] = json.loads(cells[column]) if name in _nested(model) else cells[column]
            except (ValueError, RecursionError):
                raise Refused("is not JSON as Slewtrack wrote it", column) from None
        elif field.is_required() and field.annotation is str and not field.metadata:
            given[name] = ""
    if issubclass(model, Clearance):
        given["points"] = {
            SINGLE_READING if column == "clearance_mm" else column.removeprefix("at "): cell.split(
                REPEATS_MARK
            )
            for column, cell in cells.items()
            if is_position_column(column)
        }
    return model.model_validate(given)


def position_column(position: str) -> str:
    """The column for a position. Names get a prefix, so that none clashes with another column."""
    return (
        "clearance_mm" if position == SINGLE_READING else position if position.isdigit() else f"at {position}"
    )


def is_position_column(column: str) -> bool:
    return column == "clearance_mm" or column.isdigit() or column.startswith("at ")


def _record_header(model: type[BaseModel]) -> list[str]:
    first: dict[type[BaseModel], list[str]] = {
        Reading: ["machine", "date", "meter", "old_meter"],
        Work: ["serial", "date", "task", "meter"],
        Clearance: ["serial", "date", "clearance_mm", "meter", "method", "unit"],
    }
    own = first.get(model) or ["machine", "serial", "date", *columns_of(model), "meter"]
    rest = ["by", "note", "site", "machine", "serial", "maker", *columns_of(model), *_KEEPING]
    return list(dict.fromkeys(own + rest))


def _setting_header(topic: str) -> list[str]:
    name = [SETTING_NAMES[topic]] if topic in SETTING_NAMES else []
    return ["level", "applies_to", *name, *columns_of(TOPICS[topic]), "maker", "site"]


_BEARINGS_HEADER = [
    "serial",
    "model",
    "machine",
    *BearingRow.model_fields,
    *INSTALLATION_COLUMNS,
    "installation",
]
HEADERS: dict[str, list[str]] = {
    "bearings": list(dict.fromkeys(_BEARINGS_HEADER)),
    **{sheet: _record_header(kind) for sheet, kind in RECORD_SHEETS.items()},
    "sites": ["site", "time_zone", "assignee", "closed_on"],
    "machine types": ["type"],
    "machines": ["machine", "site", *MACHINE_COLUMNS, "assignee"],
    "models": ["model", "kind", *columns_of(Supply)],
    "maker's data": ["model", *columns_of(MakerData)],
    "serials": ["serial", "maker", "model", "site", "prior_hours", "note", "resembles"],
    **{sheet: _setting_header(topic) for sheet, topic in SETTING_SHEETS.items()},
    WITHDRAWN: ["serial", "maker", "machine", "site", *INSTALLATION_COLUMNS, "installation"],
    FORMER_BASELINES: ["serial", "maker", "date", "test", "installation"],
}
