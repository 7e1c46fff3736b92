"""Stored intervals and limits, as the values that the rules take."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from functools import lru_cache

from sqlmodel import Session, col, or_, select

from schemas.limits import Level, LifeLimit, LimitSetting, Method
from schemas.tasks import Interval
from tracker.rules.facts import Settings
from tracker.store.tables import Setting

SettingValue = Interval | LimitSetting | LifeLimit
TOPICS: dict[str, type[SettingValue]] = {"interval": Interval, "limit": LimitSetting, "life": LifeLimit}


@lru_cache(maxsize=4096)
def read_setting(topic: str, stored: str) -> SettingValue:
    return TOPICS[topic].model_validate_json(stored)


def _rows_at(session: Session, targets: Mapping[Level, Collection[int]]) -> list[Setting]:
    places = (
        (col(Setting.level) == level) & col(Setting.target_id).in_(ids) for level, ids in targets.items()
    )
    return list(session.exec(select(Setting).where(or_(*places)).order_by(Setting.topic, Setting.key)))


def rows_for(session: Session, level: Level, target_ids: Collection[int]) -> list[Setting]:
    return _rows_at(session, {level: target_ids})


def load(session: Session, targets: Mapping[Level, Collection[int]]) -> dict[tuple[Level, int], Settings]:
    found: dict[tuple[Level, int], Settings] = defaultdict(Settings)
    for row in _rows_at(session, targets):
        settings = found[Level(row.level), row.target_id]
        match read_setting(row.topic, row.value):
            case Interval() as interval:
                settings.intervals[row.name] = interval
            case LimitSetting() as limit:
                settings.limits[Method(row.name) if row.name else None] = limit
            case LifeLimit() as life:
                settings.life = life
    return dict(found)
