"""Clearance readings that look like slips. They are queried, not refused: the surprise may be the truth."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from datetime import date
from typing import Generic, NamedTuple, TypeVar

from schemas.limits import SINGLE_READING, Method
from schemas.positions import position_label
from schemas.records import Clearance
from schemas.units import day_text
from tracker.rules.wear.readings import (
    NEAR_ZERO_MM,
    disagree,
    is_all_zeros,
    is_as_worn,
    is_well_under,
    repeats_of,
)

# Wide enough to catch a lost decimal mark (10 ×) and inches for millimetres (25.4 ×) on a worn ring.
FAR_OFF_RATIO = 7
T = TypeVar("T")


class Measured(NamedTuple, Generic[T]):
    day: date
    clearance: Clearance
    new: T | None = None
    """The caller's name for a measurement that is not yet stored. It is None for a stored one."""


def _at(position: str) -> str:
    return "" if position == SINGLE_READING else f" at {position_label(position)}"


def _odd_in_itself(clearance: Clearance, previous_mm: Mapping[str, float]) -> Iterator[str]:
    for position, repeats in repeats_of(clearance).items():
        if disagree(repeats):
            low, high = clearance.unit.wear(min(repeats)), clearance.unit.wear(max(repeats))
            yield f"The repeats{_at(position)} run from {low} to {high}. The worst one counts."
    is_preloaded = bool(previous_mm) and max(previous_mm.values()) < NEAR_ZERO_MM
    if is_all_zeros(clearance.points_mm(), clearance.method) and not is_preloaded:
        yield "Every reading is zero. Only a preloaded ring has no play: check that the gauge moves."


def _as_worn(clearance: Clearance, worn: Iterable[Measured[T]]) -> str | None:
    same = [it for it in worn if it.clearance.method is clearance.method]
    last = max(same, key=lambda it: (it.day, max(it.clearance.points_mm().values())), default=None)
    if last and is_as_worn(clearance.points_mm(), last.clearance.points_mm(), clearance.method):
        return f"This is as high as the reading of {day_text(last.day)}. Was the ring really refurbished?"
    return None


def surprise(clearance: Clearance, previous_mm: Mapping[str, float]) -> str | None:
    if not previous_mm:
        return None
    points_mm, far, under = clearance.points_mm(), [], []
    pairs = [(name, previous_mm[name], mm) for name, mm in points_mm.items() if name in previous_mm]
    for position, was_mm, now_mm in pairs or [
        (SINGLE_READING, max(previous_mm.values()), max(points_mm.values()))
    ]:
        where = _at(position)
        now, was = clearance.unit.wear(now_mm), clearance.unit.wear(was_mm)
        if was_mm >= NEAR_ZERO_MM and not 1 / FAR_OFF_RATIO < now_mm / was_mm < FAR_OFF_RATIO:
            far.append(f"{now}{where} is far from the previous {was}.")
        elif is_well_under(now_mm, was_mm) and clearance.method is not Method.SETTLING:
            under.append(f"{now}{where} is well under the previous {was}.")
    if far:
        far.append("Check the decimal mark and the unit.")
    if under:
        under.append("Wear does not reverse: check the set-up.")
    return " ".join([*far, *under]) or None


def baseline_gaps(new: Measured[T], others: Iterable[Measured[T]], asked: Sequence[str]) -> list[str]:
    """The positions that were asked for and left empty, if this is the first test by its method."""
    is_first = not any(it.clearance.method is new.clearance.method and it.day <= new.day for it in others)
    empty = [position for position in asked if position not in new.clearance.points]
    return empty if is_first and len(empty) < len(asked) else []


def doubts(
    measurements: Iterable[Measured[T]], before_refurbishment: Collection[Measured[T]] = ()
) -> Iterator[tuple[T, str]]:
    """Compare each new clearance with the last reading at each position by its method.

    Pass the measurements that share a baseline and, if the ring was refurbished for them, those before.
    """
    ordered = sorted(measurements, key=lambda each: (each.day, each.new is not None))
    previous_mm: dict[Method, dict[str, float]] = {}
    for at, (_, clearance, new) in enumerate(ordered):
        before = previous_mm.setdefault(clearance.method, {})
        if new is not None:
            found = surprise(clearance, before), *_odd_in_itself(clearance, before)
            if any(found):
                yield new, " ".join(filter(None, found))
        if new is not None and not before and (doubt := _as_worn(clearance, before_refurbishment)):
            yield new, doubt
        if new is not None and not before:
            # Too high a baseline hides all the wear since. A later one that is new has its own warning.
            later = next((it for it in ordered[at + 1 :] if it.clearance.method is clearance.method), None)
            if later and later.new is None and (doubt := surprise(later.clearance, clearance.points_mm())):
                effect = (
                    f"This becomes the baseline, and the reading of {day_text(later.day)} does not fit it"
                )
                yield new, f"{effect}: {doubt}"
        before |= clearance.points_mm()
