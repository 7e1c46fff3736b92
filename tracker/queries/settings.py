"""The intervals and limits that are set at one level."""

from dataclasses import dataclass

from schemas.accounts import Role
from schemas.limits import Level
from tracker.core.context import Context
from tracker.core.levels import (
    setting_label,
    setting_mark,
    target_at,
    target_title,
)
from tracker.queries.changes import changes_to
from tracker.store import settings as stored
from tracker.store.settings import SettingValue
from tracker.store.tables import Change


@dataclass(frozen=True)
class SettingLine:
    topic: str
    name: str
    value: SettingValue

    @property
    def label(self) -> str:
        return setting_label(self.topic, self.name)


@dataclass(frozen=True)
class LevelView:
    level: Level
    target_id: int
    title: str
    entries: list[SettingLine]
    changes: list[Change]
    may_change: bool

    @property
    def marks(self) -> str:
        """What a form sends back as `seen`. It can be turned to any setting, so it has a mark for each."""
        return ",".join(setting_mark(it.topic, it.name, it.value) for it in self.entries) or "none"


def view_level(ctx: Context, level: Level, target_id: int) -> LevelView:
    with ctx.read() as tx:
        target = target_at(tx, level, target_id)
        rows = stored.rows_for(tx.session, level, [target_id])
        entries = [
            SettingLine(row.topic, row.name, stored.read_setting(row.topic, row.value)) for row in rows
        ]
        local = level in (Level.BEARING, Level.MACHINE)
        may_change = tx.actor.may(Role.MANAGER) and (local or tx.actor.site_ids is None)
        return LevelView(
            level, target_id, target_title(target), entries, changes_to(tx, [target]), may_change
        )
