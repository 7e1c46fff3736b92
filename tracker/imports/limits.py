"""The wear limits that rows of the register give."""

from schemas.limits import Level, LimitSetting
from schemas.rows import BearingRow, Place
from tracker.imports.plan import ImportPlan
from tracker.services.register import settings
from tracker.store import settings as stored_settings
from tracker.store.db.database import in_chunks
from tracker.store.tables import Bearing, Setting


def as_json(limit: LimitSetting | None) -> str | None:
    return limit.model_dump_json(exclude_defaults=True) if limit else None


def _limit_of(row: BearingRow, file: str) -> LimitSetting:
    source = f"imported from {file}"[:120]
    return LimitSetting(increase=row.wear_limit_mm, absolute=row.clearance_limit_mm, source=source)


class ImportedLimits:
    def __init__(self, plan: ImportPlan) -> None:
        self._plan = plan
        self._held: dict[int, LimitSetting | None] = {}
        for chunk in in_chunks(plan.register.rows[Bearing]):
            loaded = stored_settings.load(plan.register.tx.session, {Level.BEARING: chunk})
            self._held |= {id_: each.limits.get(None) for (_, id_), each in loaded.items()}

    def other_than(self, row: BearingRow, bearing_id: int) -> LimitSetting | None:
        """Return the bearing's own limit, if it has one and the row gives another."""
        held = self._held.get(bearing_id)
        return held if str(held) != str(_limit_of(row, "a file")) else None

    def put(self, place: Place, row: BearingRow, bearing: Bearing) -> bool:
        if not (row.wear_limit_mm or row.clearance_limit_mm):
            return False
        plan, limit = self._plan, _limit_of(row, place.file)
        if (before := self._held.get(bearing.id)) is not None:
            if str(before) == str(limit):
                return False
            plan.warn(place, f"The limit of {row.serial} changes from {before} to {limit}.")
        self._held[bearing.id] = limit
        plan.limits[bearing.id] = limit.model_dump_json(exclude_defaults=True)
        plan.register.log(bearing, *settings.in_words(Level.BEARING, bearing, "limit", "", (before, limit)))
        plan.register.undo.append(
            [Setting.__tablename__, bearing.id, as_json(before), plan.limits[bearing.id]]
        )
        return True
