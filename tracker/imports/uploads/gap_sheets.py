"""Sheets that name the owner's machines, with empty cells for what is still unknown."""

from reports.gap_words import WORDS
from reports.tables import Table
from schemas.gaps import Gap
from schemas.units import Units
from schemas.unknown_rings import is_unknown_model, is_unknown_serial
from tracker.imports.file_rows import PROBLEM_COLUMN
from tracker.queries.fleet.unknowns import Position, Unknowns

IN_FLEET_SHEET = Gap.RING, Gap.METER, Gap.LAST_DONE, Gap.TYPE, Gap.AGE, Gap.KIND, Gap.SERIAL, Gap.MODEL
_PLACE = "Machine", "Site", "Position"


def _place(it: Position) -> list[str]:
    return [it.machine.name, it.site.name, it.ring.position if it.ring else ""]


def _ring(it: Position) -> list[str]:
    if it.ring is None:
        return ["", "", ""]
    serial, model = it.ring.serial, it.ring.model
    return [
        "" if is_unknown_serial(serial) else serial,
        it.ring.maker,
        "" if is_unknown_model(model) else model,
    ]


def fleet_sheet(found: Unknowns, units: Units) -> Table:
    """Hours and dates are left empty even where known, so that no new value goes in under an old date."""
    known = [
        PROBLEM_COLUMN,
        *_PLACE,
        "Machine maker",
        "Machine type",
        "Ring serial",
        "Ring maker",
        "Ring model",
    ]
    asked = ["Kind", "Installed", f"Wear limit ({units.length})", "Meter", "Read on"]
    asked += ["Last regrease", "Last bolt check", "Last inspection"]
    rows = [
        [
            "Unknown: " + "; ".join(WORDS[gap].name.lower() for gap in gaps),
            *_place(it),
            it.machine.maker,
            it.type.name if it.type else "",
            *_ring(it),
            *[""] * len(asked),
        ]
        for it in found.positions
        if (gaps := [gap for gap in IN_FLEET_SHEET if gap in it.gaps])
    ]
    return Table("fleet", [*known, *asked], rows)


def clearance_sheet(found: Unknowns, units: Units) -> Table:
    asked = ["Date", "Meter", *(f"{angle}° ({units.length})" for angle in (0, 90, 180, 270))]
    rows = [[*_place(it), *[""] * len(asked)] for it in found.positions if Gap.BASELINE in it.gaps]
    return Table("clearance", [*_PLACE, *asked], rows)
