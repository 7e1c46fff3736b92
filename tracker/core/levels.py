"""The four levels at which intervals and limits are set, and how a form names a setting."""

from schemas.limits import Level
from schemas.tasks import task_label
from schemas.values import fold
from tracker.core.transaction import Transaction
from tracker.store.records import digest
from tracker.store.settings import SettingValue
from tracker.store.tables import Bearing, BearingModel, Machine, MachineType

Target = Bearing | Machine | MachineType | BearingModel
_TABLES: dict[Level, type[Target]] = dict(
    zip(Level, (Bearing, Machine, MachineType, BearingModel), strict=True)
)


def place_mark(topic: str, name: str) -> str:
    return digest(topic, fold(name))[:8]


def setting_mark(topic: str, name: str, value: SettingValue | None) -> str:
    return "" if value is None else place_mark(topic, name) + digest(value.model_dump_json())[:8]


def setting_label(topic: str, name: str) -> str:
    if topic == "limit":
        return f"Wear limit, {name}" if name else "Wear limit"
    return task_label(name) if topic == "interval" else "Life limit"


def target_title(target: Target) -> str:
    return target.serial if isinstance(target, Bearing) else target.name


def target_at(tx: Transaction, level: Level, target_id: int) -> Target:
    return tx.get(_TABLES[level], target_id)
