"""Clearances with no unit that do not make sense in millimetres, given what is known of their ring."""

from collections import defaultdict
from collections.abc import Sequence

from schemas.limits import Level, LimitSetting, Method
from schemas.records import Clearance
from schemas.rows import Problem
from schemas.units import LengthUnit
from tracker.imports.parsing.judging.units import MOST_PLAY_IN
from tracker.imports.plan import ImportPlan, PlacedRow
from tracker.store import settings
from tracker.store.import_batches import StoredVersion
from tracker.store.records import read_detail
from tracker.store.tables import Bearing, Installation, Machine

# Play does not fall to a quarter. The same figures in inches would be 25 times as much.
_FALL = 4
# Few rings have under a tenth of their limit as play, or wear to three times its limit.
_UNDER_LIMIT, _OVER_LIMIT = 10, 3


def _bare_figure(plan: ImportPlan, placed: PlacedRow) -> float:
    """Give a clearance's largest figure if it is only assumed to be millimetres, or else 0."""
    place, detail = placed.place, placed.row.detail
    if (
        type(detail) is Clearance
        and detail.unit is LengthUnit.MM
        and (place.file, place.sheet) in plan.bare_tables
    ):
        return max(detail.points_mm().values())
    return 0


def _limit_mm(plan: ImportPlan, fitted: Installation) -> float:
    """Give the ring's limit, as this import states it or as the first level that has one does, or else 0."""
    register = plan.register
    if fitted.bearing_id in plan.limits:
        limit: LimitSetting | None = LimitSetting.model_validate_json(plan.limits[fitted.bearing_id])
    else:
        targets = {
            Level.BEARING: fitted.bearing_id,
            Level.MACHINE: fitted.machine_id,
            Level.MACHINE_TYPE: register.get(Machine, fitted.machine_id).type_id or 0,
            Level.MODEL: register.get(Bearing, fitted.bearing_id).model_id,
        }
        loaded = settings.load(register.tx.session, {level: [id_] for level, id_ in targets.items()})
        levels = (loaded[each].limits for each in targets.items() if each in loaded)
        found = (limits[key] for limits in levels for key in (Method.TILT, None) if key in limits)
        limit = next((it for it in found if it.increase or it.absolute), None)
    return float(limit.increase or limit.absolute or 0) * limit.unit.mm if limit else 0


def _doubt(plan: ImportPlan, fitted: Installation | None, figures: list[float], least: float) -> str:
    """Say why a ring's figures may not be millimetres. `least` is its smallest earlier test."""
    if any(it * _FALL < least < it * LengthUnit.INCH.mm * 1.5 for it in figures):
        return f"far below this ring's earlier {least:g} mm. Are they inches?"
    may_be_inches = not least and max(figures) < MOST_PLAY_IN
    may_be_thou = not any(it % 1 for it in figures) and len(set(figures)) > 1
    if fitted and (may_be_inches or may_be_thou) and (limit := _limit_mm(plan, fitted)):
        if may_be_inches and max(figures) * _UNDER_LIMIT < limit:
            return f"very small beside this ring's limit of {limit:g} mm. Are they inches?"
        if may_be_thou and max(figures) - min(figures) > limit * _OVER_LIMIT:
            return f"far beyond this ring's limit of {limit:g} mm. Are they thousandths of an inch?"
    return ""


def in_known_units(plan: ImportPlan, rows: list[PlacedRow], live: Sequence[StoredVersion]) -> list[PlacedRow]:
    """Drop the rows whose figures do not fit their ring as millimetres, and make each a problem."""
    if not plan.bare_tables:
        return rows
    known, bare = defaultdict(list), defaultdict(list)
    for it in live:
        if type(detail := read_detail(it.detail)) is Clearance:
            known[it.installation_id, detail.method].append(max(detail.points_mm().values()))
    for at, placed in enumerate(rows):
        if type(detail := placed.row.detail) is Clearance and (figure := _bare_figure(plan, placed)):
            bare[placed.installation_id, detail.method].append((at, figure))
    dropped = set()
    for (installation_id, method), found in bare.items():
        least = min(known[installation_id, method], default=0)
        # The limit is for the rocking test.
        fitted = plan.register.rows[Installation].get(installation_id or 0) if method is Method.TILT else None
        if doubt := _doubt(plan, fitted, [it for _, it in found], least):
            text = (
                f"The figures have no unit, and in mm are {doubt} "
                "Give the unit under Change, or with --unit in, --unit thou or --unit mm."
            )
            plan.problems += [Problem(rows[at].place, text) for at, _ in found]
            dropped |= {at for at, _ in found}
    return [placed for at, placed in enumerate(rows) if at not in dropped]
