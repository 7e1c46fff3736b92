"""What each column is, from its header and, where that is not enough, from its first cells."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

from schemas.layouts import DETAILED, LENGTHS, MEANINGS, NEEDS, Column, Kind
from schemas.limits import Method
from schemas.tasks import is_own_task
from tracker.importing import choices
from tracker.importing.cells import is_void
from tracker.importing.days import is_day
from tracker.importing.figures import read_hours, read_length, read_unit
from tracker.importing.headers import Heading
from tracker.importing.positions import position_in, settled

Sample = Sequence[str]


def _share(cells: Sample, read: Callable[[str], Any]) -> float:
    """How much of the column can be read so."""
    filled, good = [cell for cell in cells[:60] if cell and not is_void(cell)], 0
    for cell in filled:
        with suppress(ValueError):
            good += bool(read(cell))
    return good / len(filled) if filled else 0


def is_numeric(cells: Sample) -> bool:
    return _share(cells, lambda cell: read_length(cell, None)) >= 0.5 or (
        _share(cells, lambda cell: read_hours(cell, "point") + 1) >= 0.5
    )


def _by_cells(said: Heading, cells: Sample, named: set[str]) -> str:
    def mostly(read: Callable[[str], Any]) -> bool:
        return _share(cells, read) >= 0.5

    holds = said.holds
    if holds in ("", "type", "kind", "description") and not named & {"task", "tick"}:
        if mostly(lambda cell: not is_own_task(choices.read_tasks(cell)[0])) and not named & {
            "clearance",
            "point",
        }:
            return "task"
    match holds:
        case "unit":
            if mostly(read_unit) or (named & {*LENGTHS, "limit"} and "machine" in named):
                return "unit"
            if not any(cells) or _share(cells, lambda cell: read_hours(f"1 {cell}", None) == 1) == 1:
                return "unit" if named & {"machine", "serial"} and "model" not in named else "machine?"
            return (
                "unit"
                if named & {"serial", "machine"} and mostly(lambda it: len(it) < 3 and it.isalpha())
                else "machine?"
            )
        case "plant":
            return "site?" if "machine" in named else "machine"
        case "type":
            if mostly(choices.read_bearing_kind):
                return "kind?"
            return "method?" if mostly(choices.read_method) else "model??"
        case "reading":
            return (
                "meter?"
                if "meter" not in named and not named & {"serial", "method", "point"} and not said.unit
                else "clearance?"
            )
        case "position" if (
            named & {"clearance", "reading"} and mostly(position_in) and _is_round_the_ring(cells)
        ):
            return "point_name"
        case "description":
            return "note?"
        case "date?" if not mostly(is_day):
            return ""
        case "tick" if any(cells) and _share(cells, lambda cell: [choices.read_tick(cell)]) < 0.5:
            return "tick" if all(not cell or is_void(cell) for cell in cells) else ""
        case "task" if named & {"clearance", "point"} and not mostly(
            lambda it: not is_own_task(choices.read_tasks(it)[0])
        ):
            return ""
        case "point" | "clearance" if "task" in named and any(cells) and not is_numeric(cells):
            return holds if all(not cell or is_void(cell) for cell in cells) else ""
    return holds


def _is_round_the_ring(cells: Sample) -> bool:
    """One side alone, as "front", more likely says which of the machine's bearings it is."""
    return len(set(filter(None, cells))) > 1


def missing(kind: Kind, meanings: set[str]) -> list[tuple[str, ...]]:
    return [group for group in NEEDS[kind] if not meanings.intersection(group)]


def nearest_kind(meanings: set[str]) -> Kind:
    """Of kinds that lack as much, the one that uses most of the columns."""
    lacking = {kind: len(missing(kind, meanings)) for kind in NEEDS}
    whole = next((kind for kind in NEEDS if not lacking[kind]), None)
    order = Kind.READINGS, *NEEDS
    return whole or min(order, key=lambda kind: (lacking[kind], -len(meanings & set(MEANINGS[kind]))))


def meanings_of(headings: Sequence[Heading], samples: Sequence[Sample]) -> list[str]:
    """Of rivals for one meaning, the plainest has it. Equals both keep it, and the user is asked."""
    named = {said.holds.rstrip("?") for said in headings}
    holds = [_by_cells(said, cells, named) for said, cells in zip(headings, samples, strict=True)]
    meanings = [each.rstrip("?") for each in holds]
    ranks = [
        (not said.of_bearing, each.count("?"), at if each in ("note", "by") else 0)
        for at, (each, said) in enumerate(zip(holds, headings, strict=True))
    ]
    best: dict[str, tuple[bool, int, int]] = {}
    for meaning, rank in zip(meanings, ranks, strict=True):
        best[meaning] = min(rank, best.get(meaning, rank))
    return [
        meaning if meaning in DETAILED or rank == best[meaning] else ""
        for meaning, rank in zip(meanings, ranks, strict=True)
    ]


def columns_for(kind: Kind, meanings: Sequence[str], headings: Sequence[Heading]) -> list[Column]:
    usable = set(MEANINGS[kind])
    if "meter_on" in meanings and kind is Kind.READINGS:
        usable -= {"meter_on"} if {"date", "meter"} <= set(meanings) else {"date", "meter", "old_meter"}
    pairs = list(zip(meanings, headings, strict=True))
    at_points = {said.method or Method.TILT for meaning, said in pairs if meaning == "point"}
    details = settled([said.detail if meaning in DETAILED else "" for meaning, said in pairs])
    columns = []
    for (meaning, said), detail in zip(pairs, details, strict=True):
        # Beside the positions, a single figure is their worst or their mean.
        is_summary = meaning == "clearance" and (said.method or Method.TILT) in at_points
        if meaning not in usable or is_summary:
            columns.append(Column())
        elif meaning in LENGTHS:
            columns.append(Column(meaning=meaning, detail=detail, unit=said.unit, method=said.method))
        else:
            columns.append(Column(meaning=meaning, detail=detail))
    return columns
