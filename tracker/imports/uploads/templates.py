"""Files to fill in. Their example rows are invented, and marked so that an import passes over them."""

import io
from collections.abc import Sequence
from datetime import date

from reports.tables import Table, write_csv
from reports.workbook import write_workbook
from schemas.layouts import EXAMPLE, Kind
from schemas.units import Units
from tracker.imports.parsing.record_files import RECORD_FILES

_FITTED, _LATER = date(2025, 1, 15), date(2025, 7, 31)


def _table(kind: Kind, units: Units) -> Table:
    metric = units is Units.METRIC
    unit, gaps = ("mm", (0.35, 0.4, 0.35, 0.3)) if metric else ("in", (0.014, 0.016, 0.014, 0.012))
    serial, machine = f"{EXAMPLE} SB-1", f"{EXAMPLE} Crane 1"
    columns: dict[Kind, dict[str, Sequence[object]]] = {
        Kind.FLEET: {
            "Machine": [machine, f"{EXAMPLE} Digger 2"],
            "Site": ["North yard", "North yard"],
            "Machine make": ["Maker A", "Maker B"],
            "Machine model": ["RT 50", "EX 20"],
            "Machine serial": ["A-1001", ""],
            "Year": [2014, ""],
            "Hours": [8120, 3410],
            "Read on": [_LATER, _LATER],
            "Last greased": [_LATER, _LATER],
            "Last bolt check": [_FITTED, ""],
            "Last inspection": [_FITTED, _FITTED],
            "Ring serial": ["SB-1", ""],
            "Ring model": ["011.45.1250", ""],
            "Kind": ["ball", ""],
            "Note": ["", "Leave empty what you do not know"],
        },
        Kind.BEARINGS: {
            "Serial": [serial, f"{EXAMPLE} SB-2"],
            "Model": ["011.45.1250", "Own model A"],
            "Machine": ["Crane 1", "Digger 2"],
            "Site": ["North yard", "North yard"],
            "Kind": ["ball", "roller"],
            "Installed": [_FITTED, _FITTED],
            "Meter at install": [1200, 0],
            # No example: a limit that is copied down would be an invented one.
            f"Wear limit ({unit})": ["", ""],
            "Removed": ["", _LATER],
            "Meter at removal": ["", 950],
        },
        Kind.READINGS: {"Machine": [machine, machine], "Date": [_FITTED, _LATER], "Meter": [1200, 1840.5]},
        **{
            each: {"Machine": [machine] * 3, "Date": [_FITTED, _LATER, _LATER], **file.example}
            for each, file in RECORD_FILES.items()
        },
        Kind.WORK: {
            "Serial": [serial] * 3,
            "Date": [_LATER] * 3,
            "Task": ["Greased", "Bolt check", "Inspection"],
            "Meter": [1840.5] * 3,
            "By": [""] * 3,
            "Note": ["", "All tight", ""],
        },
        Kind.CLEARANCE: {
            "Serial": [serial],
            "Date": [_FITTED],
            "Meter": [1200],
            "Method": ["tilt"],
            "Unit": [unit],
            **{f"{angle}°": [gap] for angle, gap in zip((0, 90, 180, 270), gaps, strict=True)},
            "By": [""],
            "Note": ["When new"],
        },
    }
    return Table(kind.value, list(columns[kind]), list(zip(*columns[kind].values(), strict=True)))


def as_csv(kind: Kind, units: Units) -> bytes:
    write_csv(file := io.BytesIO(), _table(kind, units))
    return file.getvalue()


def as_xlsx(kind: Kind, units: Units) -> bytes:
    write_workbook(file := io.BytesIO(), [_table(kind, units)])
    return file.getvalue()
