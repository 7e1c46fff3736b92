"""How the settings of two machine types differ, for merging them."""

from dataclasses import dataclass

from schemas.limits import Level, LifeLimit, LimitKind, LimitSetting
from schemas.tasks import Interval
from tracker.core.levels import place_mark, setting_label
from tracker.core.transaction import Transaction
from tracker.store import settings as stored
from tracker.store.records import digest
from tracker.store.settings import SettingValue

_DAYS_IN_A_MONTH = 365.25 / 12


def _bounds(value: SettingValue) -> dict[str, float]:
    """Each figure of a setting that is stricter the smaller it is."""
    match value:
        case LimitSetting():
            return {k: it * (1 if k is LimitKind.MULTIPLE else value.unit.mm) for k, it in value.given()}
        case LifeLimit():
            given = {"hours": value.hours, "years": value.years}
        case Interval():
            days = filter(None, [value.every_days, (value.every_months or 0) * _DAYS_IN_A_MONTH])
            given = {"hours": value.every_h, "first": value.first_h, "days": min(days, default=None)}
    return {name: it for name, it in given.items() if it}


def _is_as_strict(one: dict[str, SettingValue], other: dict[str, SettingValue]) -> bool:
    mine, theirs = (
        {(name.casefold(), part): it for name, value in side.items() for part, it in _bounds(value).items()}
        for side in (one, other)
    )
    return all(part in mine and mine[part] <= it for part, it in theirs.items())


@dataclass(frozen=True)
class Difference:
    """What each of the types sets for one thing, by task or method."""

    topic: str
    name: str
    gone: dict[str, SettingValue]
    kept: dict[str, SettingValue]

    @property
    def field(self) -> str:
        return f"keep-{place_mark(self.topic, self.name)}"

    @property
    def label(self) -> str:
        return setting_label(self.topic, self.name)

    @property
    def is_conflict(self) -> bool:
        return bool(self.gone and self.kept)

    @property
    def stricter(self) -> str:
        """`gone` or `kept`, or nothing where neither is the stricter throughout."""
        gone, kept = _is_as_strict(self.gone, self.kept), _is_as_strict(self.kept, self.gone)
        return "" if gone == kept else "gone" if gone else "kept"


def differences(tx: Transaction, gone_id: int, kept_id: int) -> list[Difference]:
    rows = stored.rows_for(tx.session, Level.MACHINE_TYPE, [gone_id, kept_id])
    # A limit for no one method gives way to one that names it, so then all the limits are one choice.
    has_unnamed = any(row.topic == "limit" and not row.name for row in rows)
    found: dict[tuple[str, str], Difference] = {}
    for row in rows:
        key, name = ("", "") if has_unnamed and row.topic == "limit" else (row.key, row.name)
        it = found.setdefault((row.topic, key), Difference(row.topic, name, {}, {}))
        side = it.gone if row.target_id == gone_id else it.kept
        side[row.name] = stored.read_setting(row.topic, row.value)
    return [it for it in found.values() if it.gone != it.kept]


def mark_of(found: list[Difference]) -> str:
    """What a form sends back, so that nobody merges settings that they have not seen."""
    return digest(repr(found))
