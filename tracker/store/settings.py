"""Stored intervals and limits, as the values that the rules take."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from functools import lru_cache

from sqlmodel import Session, col, select

from schemas.limits import Level, LifeLimit, LimitSetting, Method
from schemas.tasks import Interval
from tracker.rules.facts import Settings
from tracker.store.tables import Setting

SettingValue = Interval | LimitSetting | LifeLimit
TOPICS: dict[str, type[SettingValue]] = {"interval": Interval, "limit": LimitSetting, "life": LifeLimit}


@lru_cache(maxsize=4096)
def read_setting(topic: str, stored: str) -> SettingValue:
    return TOPICS[topic].model_validate_json(stored)


def rows_for(session: Session, level: Level, target_ids: Collection[int]) -> list[Setting]:
    query = select(Setting).where(Setting.level == level, col(Setting.target_id).in_(target_ids))
    return list(session.exec(query.order_by(Setting.topic, Setting.key)))


def load(session: Session, targets: Mapping[Level, Collection[int]]) -> dict[tuple[Level, int], Settings]:
    found: dict[tuple[Level, int], Settings] = defaultdict(Settings)
    for level, ids in targets.items():
        for row in rows_for(session, level, ids) if ids else ():
            settings = found[level, row.target_id]
            match read_setting(row.topic, row.value):
                case Interval() as interval:
                    settings.intervals[row.name] = interval
                case LimitSetting() as limit:
                    settings.limits[Method(row.name) if row.name else None] = limit
                case LifeLimit() as life:
                    settings.life = life
    return dict(found)
