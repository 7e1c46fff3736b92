"""Clearances with no unit that only make sense in inches, given what is known of their ring."""

from collections import defaultdict
from collections.abc import Sequence

from schemas.records import Clearance
from schemas.rows import Problem
from schemas.units import LengthUnit
from tracker.imports.plan import ImportPlan, PlacedRow
from tracker.store.import_batches import StoredVersion
from tracker.store.records import read_detail

# Play does not fall to a quarter. The same figures in inches would be 25 times as much.
_FALL = 4


def in_known_units(plan: ImportPlan, rows: list[PlacedRow], live: Sequence[StoredVersion]) -> list[PlacedRow]:
    """Drop the rows whose figures are far too small for millimetres, and make each a problem."""
    if not plan.bare_tables:
        return rows
    known = defaultdict(list)
    for it in live:
        if type(detail := read_detail(it.detail)) is Clearance:
            known[it.installation_id, detail.method].append(max(detail.points_mm().values()))
    kept = []
    for placed in rows:
        place, detail = placed.place, placed.row.detail
        if (
            type(detail) is Clearance
            and detail.unit is LengthUnit.MM
            and (place.file, place.sheet) in plan.bare_tables
        ):
            least = min(known[placed.installation_id, detail.method], default=0)
            if (
                0
                < (figure := max(detail.points_mm().values())) * _FALL
                < least
                < figure * LengthUnit.INCH.mm * 1.5
            ):
                text = (
                    f"The figures have no unit, and in mm are far below this ring's earlier {least:g} mm. "
                    "Are they inches? Give the unit under Change, or with --unit in or --unit mm."
                )
                plan.problems.append(Problem(place, text))
                continue
        kept.append(placed)
    return kept
