"""How a table in a user's file is to be read, and what is still to be asked about it."""

from dataclasses import dataclass, field
from enum import StrEnum
from typing import Annotated, Literal, NamedTuple

from pydantic import Field

from schemas.limits import Method
from schemas.units import LengthUnit
from schemas.values import Label, Value

DateOrder = Literal["dmy", "mdy"]
DecimalMark = Literal["point", "comma"]
ENCODINGS = {
    "utf-8": "Unicode (UTF-8)",
    "utf-16-le": "Unicode (UTF-16)",
    "utf-16-be": "Unicode (UTF-16, big-endian)",
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp1257": "Baltic",
    "cp1258": "Vietnamese",
    "cp874": "Thai",
    "gb18030": "Chinese, simplified (GBK)",
    "cp950": "Chinese, traditional (Big5)",
    "cp932": "Japanese (Shift-JIS)",
    "cp949": "Korean",
    "cp850": "Western European (MS-DOS)",
    "mac-roman": "Western European (Macintosh)",
}


class Kind(StrEnum):
    BEARINGS = "bearings"
    READINGS = "readings"
    WORK = "work"
    CLEARANCE = "clearance"
    FLEET = "fleet"
    EVENTS = "events"

    @property
    def is_register(self) -> bool:
        """Whether its rows add machines and bearings, where the others only name them."""
        return self in (Kind.BEARINGS, Kind.FLEET)


KINDS = {
    Kind.FLEET: "Fleet: a row for each machine",
    Kind.BEARINGS: "Bearings",
    Kind.READINGS: "Meter readings",
    Kind.WORK: "Work done",
    Kind.CLEARANCE: "Clearance readings",
    Kind.EVENTS: "Events: erected, overloaded, back from hire",
}
"""Each kind's name for people, in the order in which they are offered."""
_WHERE = {"maker": "Bearing's maker", "site": "Site"}
_RECORD = {
    "machine": "Machine",
    "date": "Date",
    "meter": "Hour meter",
    "meter_unit": "Unit of the meter: only hours count",
    "status": "Status: only what was done counts",
    "void": "Ticked when the row does not count",
}
_ON_A_BEARING = {"serial": "Serial number", **_RECORD, "position": "Bearing's place on the machine"}
_MEASURED = {
    "clearance": "Clearance, a single reading",
    "point": "Clearance at one position",
    "point_name": "Position of the single reading",
    "direction": "Direction of the jib",
    "method": "Method",
    "unit": "Unit of the clearance",
    "result": "Result: passed or failed",
    "faulty": "Ticked when a fault was found",
}
_SIGNED = {"by": "Done by", "note": "Note", **_WHERE}
OF_MACHINE = {"maker": "machine_maker", "model": "machine_type", "serial": "machine_serial"}
"""What a ring and its machine both have, with the meaning of the machine's."""
LAST_DONE = {
    "last_regrease": "Last greased",
    "last_bolt_check": "Last bolt check",
    "last_inspection": "Last inspection",
}
"""Each is a date. With `_meter` after it, it is the hour meter then."""
MEANINGS: dict[Kind, dict[str, str]] = {
    Kind.BEARINGS: {
        "serial": "Ring's serial number",
        "model": "Ring's model",
        "machine": "Machine",
        "machine_maker": "Machine's make",
        "machine_type": "Machine's model",
        "machine_serial": "Machine's serial number",
        "machine_year": "Machine's year",
        "kind": "Ball or roller",
        "position": "Bearing's place on the machine",
        "installed": "Date fitted",
        "meter_at_install": "Meter when fitted",
        "prior_hours": "Hours run before",
        "environment": "Environment",
        "wear_limit": "Limit on the increase in clearance",
        "clearance_limit": "Limit on the clearance itself",
        "unit": "Unit of the limits",
        "removed": "Date removed",
        "meter_at_removal": "Meter when removed",
        "removal_cause": "Why it was removed",
        **_WHERE,
    },
    Kind.READINGS: {
        **_RECORD,
        "old_meter": "Last value of a replaced meter",
        "meter_on": "Hour meter on one date",
        **_SIGNED,
    },
    Kind.WORK: {
        **_ON_A_BEARING,
        "task": "Task",
        "tick": "Ticked when one task was done",
        **_MEASURED,
        **_SIGNED,
    },
    Kind.CLEARANCE: {**_ON_A_BEARING, **_MEASURED, **_SIGNED},
    Kind.EVENTS: {**_RECORD, "event": "Event", "bolts_undone": "Were the ring's bolts undone?", **_SIGNED},
}
"""What a column may be, with its name for people."""
MEANINGS[Kind.FLEET] = {
    "machine": "Machine",
    "meter": "Hour meter",
    "read_on": "Date of the hour meter",
    "meter_on": "Hour meter on one date",
    **{name: f"{words}: the date" for name, words in LAST_DONE.items()},
    **{f"{name}_meter": f"{words}: the hour meter" for name, words in LAST_DONE.items()},
    **MEANINGS[Kind.BEARINGS],
    "result": _MEASURED["result"],
    "note": "Note on the machine",
}
NEEDS: dict[Kind, tuple[tuple[str, ...], ...]] = {
    Kind.WORK: (("serial", "machine"), ("date",), ("task", "tick")),
    Kind.CLEARANCE: (("serial", "machine"), ("date",), ("clearance", "point")),
    Kind.BEARINGS: (("serial",), ("model",), ("machine",)),
    Kind.EVENTS: (("machine",), ("date",), ("event",)),
    Kind.READINGS: (("machine",), ("date", "meter_on"), ("meter", "meter_on")),
    Kind.FLEET: (("machine",),),
}
"""A table needs one column of each group. It is of the first kind whose needs it meets, fleet apart."""
STATED = {"serial": "serial", "machine": "machine", "site": "site", "read_on": "hour meter's date"}
"""What a title may say of every row, with its name for people."""
EXAMPLE = "INVENTED EXAMPLE:"
"""A row that begins so is one of a template's own, and is passed over."""
DETAILED = {"meter_on": "date", "tick": "task", "point": "position"}
"""The meanings that several columns may have, and what each one's `Column.detail` then names."""
LENGTHS = "wear_limit", "clearance_limit", "clearance", "point"
"""The meanings that have a `Column.unit`."""


class Column(Value):
    meaning: Label = ""
    """One of the kind's `MEANINGS`; empty for a column that is not used."""
    detail: Label = ""
    """See `DETAILED`. Left empty, it is taken from the header.

    For a status, the user's own words between bars, with a minus before those that mean not done.
    """
    unit: LengthUnit | None = None
    """For cells that state none, in a row that states none. None: millimetres."""
    method: Method | None = None
    """Where the header names one."""
    settled: bool = False
    """The user has said what the column is, so that is not doubted."""

    def told(self, answer: str) -> "Column":
        """Take an answer, `MEANING` or `MEANING:DETAIL`. Answers about a status add up."""
        meaning, _, detail = answer.strip().partition(":")
        if meaning == self.meaning == "status":
            detail = f"{self.detail}|{detail}".strip("|")[-120:]
        return Column(meaning=meaning, detail=detail, unit=self.unit, method=self.method, settled=True)


class Layout(Value):
    kind: Kind | None = None
    """None: the table is skipped."""
    header_row: Annotated[int, Field(ge=0)] = 1
    """The header's last row, as a spreadsheet numbers it."""
    header_height: Annotated[int, Field(ge=1, le=2)] = 1
    columns: tuple[Column, ...] = ()
    date_order: DateOrder | None = None
    decimal: DecimalMark | None = None
    encoding: Label | None = None
    """One of `ENCODINGS`; None for a workbook."""
    method: Method | None = None
    """For rows that state none, from the title. None: tilt."""
    stated: dict[Literal["serial", "machine", "site", "read_on"], Label] = Field(default_factory=dict)
    """What the title says of every row, where no column does."""
    crosses_deny: bool = False
    """The table has ticks, so a cross in it means not done."""


class Answers(Value):
    """What is said beforehand, for all the files of an import."""

    date_order: DateOrder | None = None
    decimal: DecimalMark | None = None
    encoding: Label | None = None
    unit: LengthUnit | None = None
    columns: tuple[Label, ...] = ()
    """Each `HEADER=MEANING`, `HEADER=MEANING:DETAIL`, or `HEADER=` for a column to leave out."""
    skip_sheets: tuple[Label, ...] = ()
    afresh: bool = False
    """Pass over what is remembered of earlier files with the same header."""


class Question(NamedTuple):
    """What the file leaves open. It is not imported until that is answered."""

    about: Literal["date_order", "decimal", "encoding", "kind", "column", "unit"]
    """The field of `Layout` that answers it; "column" and "unit" are answered in `columns[column]`."""
    text: str
    choices: tuple[tuple[str, str], ...] = ()
    """Each answer's value, and its words."""
    remedy: str = ""
    """How to answer it on the command line."""
    row: int = 0
    column: int | None = None

    def __str__(self) -> str:
        return f"{self.text} {self.remedy}".strip()


@dataclass
class Understanding:
    layout: Layout
    signature: str = ""
    """The same for next month's file. Empty where there is no header."""
    headers: list[str] = field(default_factory=list)
    """One for each of the layout's columns."""
    questions: list[Question] = field(default_factory=list)
    unused: list[str] = field(default_factory=list)
    skipped: list[tuple[int, str]] = field(default_factory=list)
    """The number of each row that holds no record, and why: "title", "blank", "repeated header", "total"."""
    notes: list[str] = field(default_factory=list)
    """All that the user should be told of the above, and why a table is skipped, as sentences."""
    preview: list[tuple[int, list[str]]] = field(default_factory=list)
    """The first rows' numbers, and each column's cell as it is understood."""
    remembered: bool = False
    assumes_mm: bool = False
    """Some lengths are taken as millimetres only because nothing says otherwise."""
    rearranged: list[str] = field(default_factory=list)
    """Those of the notes that say how cells were turned into rows, or repeated from above."""
