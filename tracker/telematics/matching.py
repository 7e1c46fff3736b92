"""Telling which of the machines that a feed lists are the same, and which it has listed before."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import UTC, datetime, timedelta
from itertools import count
from typing import NamedTuple

from schemas.telematics import Unit
from schemas.values import fold

CLOCKS_DIFFER = timedelta(hours=1)
_STILL_REPORTING = timedelta(days=1)
_NEVER = datetime.min.replace(tzinfo=UTC)


class KnownUnit(NamedTuple):
    key: str
    unit: Unit
    machine_id: int | None = None


def oldest_first(unit: Unit) -> datetime:
    return unit.read_at or _NEVER


def letters_and_digits(text: str) -> str:
    """Keep only letters and digits, so that `CR-1`, `cr 1` and `CR1` are alike."""
    return "".join(filter(str.isalnum, fold(text)))


def _alike(one: str, other: str) -> bool:
    return letters_and_digits(one) == letters_and_digits(other)


def _models_differ(one: Unit, other: Unit) -> bool:
    return bool(one.model and other.model) and not _alike(one.model, other.model)


def _is_same(one: Unit, other: Unit) -> bool:
    """Tell whether two entries of one make and number are one machine, even when listed side by side."""
    same_label = _alike(one.equipment_id, other.equipment_id)
    if one.pin and other.pin:
        # A label that only repeats the PIN is no further evidence.
        is_named_alike = same_label and one.equipment_id not in ("", one.pin)
        return is_named_alike or not _models_differ(one, other)
    return not _models_differ(one, other) and (same_label or bool(one.model and other.model))


def _may_have_become(old: Unit, new: Unit) -> bool:
    return bool(old.pin and new.pin) or not _models_differ(old, new)


def _likeness(known: KnownUnit, unit: Unit) -> tuple[bool, ...]:
    """Rank a confirmed unit first. Among several that are confirmed, each keeps its own entry."""
    old = known.unit
    pairs = (old.serial, unit.serial), (old.equipment_id, unit.equipment_id), (old.model, unit.model)
    return _is_same(old, unit), known.machine_id is not None, *(_alike(*pair) for pair in pairs)


def _live_box(boxes: list[Unit], now: datetime) -> Unit:
    """Choose among a machine's tracker boxes: of those that still report, the one with the most hours."""
    believed = [it for it in boxes if oldest_first(it) <= now + CLOCKS_DIFFER] or boxes
    newest = max(map(oldest_first, believed))
    reporting = (it for it in believed if newest - oldest_first(it) <= _STILL_REPORTING)
    return max(reporting, key=lambda it: (it.hours or 0, oldest_first(it)))


class Roster:
    """The units of one feed. An entry is matched by what they were listed as, whatever their keys."""

    def __init__(self, known: Iterable[KnownUnit]) -> None:
        self._by_key: dict[str, KnownUnit] = {}
        self._by_number: dict[str, list[KnownUnit]] = defaultdict(list)
        for each in known:
            self._add(each)

    def _add(self, known: KnownUnit) -> KnownUnit:
        self._by_key[known.key] = known
        self._by_number[known.unit.key].append(known)
        return known

    def _new(self, unit: Unit) -> KnownUnit:
        keys = (f"{unit.key}#{number}" if number else unit.key for number in count())
        return self._add(KnownUnit(next(key for key in keys if key not in self._by_key), unit))

    def _best_likeness(self, unit: Unit) -> tuple[bool, ...]:
        return max((_likeness(it, unit) for it in self._by_number[unit.key]), default=())

    def machine_of(self, key: str) -> int | None:
        return self._by_key[key].machine_id

    def match(self, units: Iterable[Unit], now: datetime) -> dict[str, Unit]:
        """Return one entry for each machine listed, under the key that it has or is now given."""
        boxes: dict[str, list[Unit]] = {}
        for unit in sorted(units, key=self._best_likeness, reverse=True):
            fitting = [
                it
                for it in self._by_number[unit.key]
                if (_is_same(boxes[it.key][0], unit) if it.key in boxes else _may_have_become(it.unit, unit))
            ]
            known = max(fitting, key=lambda it: _likeness(it, unit)) if fitting else self._new(unit)
            boxes.setdefault(known.key, []).append(unit)
        return {key: _live_box(listed, now) for key, listed in boxes.items()}
