"""Which rows are to blame when a machine's meter values contradict each other."""

from collections.abc import Callable, Iterator
from itertools import groupby

from tracker.rules.hours.readings import Contradiction, Mark, MeterValue, between, contradictions, marks_of

Blame = tuple[MeterValue, Contradiction]


def _slips(values: list[MeterValue], is_ours: Callable[[MeterValue], bool]) -> Iterator[Blame]:
    # One look at the meter is often written on several rows, and they stand or fall together.
    looks = [list(same) for _, same in groupby(marks_of(values)[0], key=lambda mark: mark.value[:3])]

    def blamed(look: list[Mark], clash: Contradiction) -> Iterator[Blame]:
        for mark in look:
            side = "earlier" if mark.value[:3] == clash.earlier[:3] else "later"
            yield mark.value, clash._replace(**{side: mark.value})  # type: ignore[arg-type]

    kept: list[list[Mark]] = []
    for at, look in enumerate(looks):
        while kept and (clash := between(kept[-1][0], look[0])):
            was_ours, now_ours = (all(is_ours(mark.value) for mark in it) for it in (kept[-1], look))
            # The earlier one is the slip if the readings on both sides agree without it, and not with it.
            sticks_out = any(between(kept[-1][0], it[0]) for it in looks[at + 1 : at + 2]) and not any(
                between(it[0], look[0]) for it in kept[-2:-1]
            )
            if was_ours and (sticks_out or not now_ours):
                yield from blamed(kept.pop(), clash)
            elif now_ours:
                yield from blamed(look, clash)
                break
            else:
                kept = []
        else:
            kept.append(look)


def slips(values: list[MeterValue], is_ours: Callable[[MeterValue], bool]) -> Iterator[Blame]:
    """Yield the import's values to leave out so that none contradicts. Older contradictions are ignored."""
    while clashes := contradictions(values):
        twice_replaced = [
            (value, clash)
            for clash in clashes
            if None not in (clash.earlier.old_meter, clash.later.old_meter)
            and clash.earlier.day == clash.later.day
            for value in filter(is_ours, (clash.later, clash.earlier))
        ]
        if not (found := twice_replaced[:1] or list(_slips(values, is_ours))):
            return
        yield from found
        gone = {value for value, _ in found}
        values = [value for value in values if value not in gone]
