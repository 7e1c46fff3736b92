"""What each column is, from its header and, where that is not enough, from its first cells."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

from schemas.layouts import DETAILED, LENGTHS, MEANINGS, NEEDS, Column, Kind
from schemas.limits import Method
from schemas.tasks import is_own_task
from tracker.imports.parsing.cells import choices
from tracker.imports.parsing.cells.column_values import is_void
from tracker.imports.parsing.cells.dates import is_day
from tracker.imports.parsing.cells.numbers import read_hours, read_length, read_unit
from tracker.imports.parsing.cells.positions import position_in, settled
from tracker.imports.parsing.cells.statuses import counts_hours
from tracker.imports.parsing.headers import Heading

Sample = Sequence[str]
DAY_H = 24


def _share(cells: Sample, read: Callable[[str], Any]) -> float:
    """Return the share of the cells that `read` accepts."""
    filled, good = [cell for cell in cells[:60] if cell and not is_void(cell)], 0
    for cell in filled:
        with suppress(ValueError):
            good += bool(read(cell))
    return good / len(filled) if filled else 0


def is_numeric(cells: Sample) -> bool:
    return _share(cells, lambda cell: read_length(cell, None)) >= 0.5 or (
        _share(cells, lambda cell: read_hours(cell, "point") + 1) >= 0.5
    )


def _is_task(cell: str) -> bool:
    return not is_own_task(choices.read_tasks(cell)[0])


def _are_directions(cells: Sample) -> bool:
    """Tell where a jib points from its length, its luffing angle or a remark such as "retracted"."""
    named = {position_in(cell) for cell in cells if cell}
    figures = {int(bare) for each in named if each and (bare := each.lstrip("#")).isdigit()}
    if figures:
        return len(figures) > 1 and (min(figures) <= 3 or max(figures) >= 180)
    return any(named) or len(set(cells) - {""}) > 2


def _unit_or_machine(cells: Sample, named: set[str]) -> str:
    """Decide whether a column headed "unit" holds units of length or the names of machines."""
    if _share(cells, read_unit) >= 0.5 or (named & {*LENGTHS, "limit"} and "machine" in named):
        return "unit"
    is_measured = "serial" in named and named & {"clearance", "point"}
    is_symbol = not any(cells) or _share(cells, lambda cell: cell.isalpha() and len(cell) < 3) >= 0.5
    return "unit" if is_measured and is_symbol else "machine?"


def _by_cells(said: Heading, cells: Sample, named: set[str]) -> str:
    def mostly(read: Callable[[str], Any]) -> bool:
        return _share(cells, read) >= 0.5

    holds, is_empty = said.holds, all(not cell or is_void(cell) for cell in cells)
    if said.may_be_result and not is_numeric(cells) and not mostly(_is_task):
        return "result"
    is_free = holds in ("", "aside", "type", "kind", "description", "note", "event")
    if is_free and not named & {"task", "tick", "clearance", "point"} and mostly(_is_task):
        return "task?" if holds == "note" else "task"
    # Beside a meter, "Return" may only say why it was read.
    if (
        is_free
        and not named & {"event", "meter"}
        and holds != "note"
        and _share(cells, choices.read_event) == 1
    ):
        return "event"
    match holds:
        case "unit" if mostly(lambda cell: counts_hours(cell) is not None):
            return ""
        case "meter" if not is_empty and _share(cells, lambda cell: read_hours(cell, "point") <= DAY_H) == 1:
            # Beside a real meter, this is the time that a job took.
            return "meter??"
        case "unit":
            return _unit_or_machine(cells, named)
        case "plant":
            return "site?" if "machine" in named else "machine"
        case "type" if mostly(choices.read_bearing_kind):
            return "kind?"
        case "type":
            return "method?" if mostly(choices.read_method) else "model??"
        case "reading":
            return "clearance?" if said.unit or named & {"meter", "serial", "method", "point"} else "meter?"
        # One side alone, as "front", more likely says which of the machine's bearings it is.
        case "position" if named & {"clearance", "reading"} and mostly(position_in) and len(set(cells)) > 1:
            return "point_name"
        case "position" if (
            "point" in named and {"#0", "0"} & set(map(position_in, cells)) and len(set(cells)) > 1
        ):
            return "point_name"
        # Beside a column for each jib direction, the rows are the measuring points.
        case "position" if "point" in named and len(set(filter(position_in, cells))) > (
            0 if "jib" in named else 2
        ):
            return "point_name"
        case "direction" if not _are_directions(cells):
            return ""
        case "" if "point" in named and len(set(filter(position_in, filter(str.isalpha, cells)))) > 2:
            return "direction?"
        case "description":
            return "note?"
        case "date?" if not mostly(is_day):
            return ""
        case "tick" if not is_empty and not mostly(lambda cell: [choices.read_tick(cell)]):
            return "tick" if "task" not in named else ""
        # "Work type" may hold the tasks, or only sort them into planned and unplanned.
        case "task?" if _share(cells, _is_task):
            return "task"
        case "task" | "task?" if named & {"clearance", "point"} and not _share(cells, _is_task):
            return ""
        case "point" | "clearance" if "task" in named and not is_empty and not is_numeric(cells):
            return ""
    return holds


def missing(kind: Kind, meanings: set[str]) -> list[tuple[str, ...]]:
    return [group for group in NEEDS[kind] if not meanings.intersection(group)]


def nearest_kind(meanings: set[str]) -> Kind:
    """Choose the kind of table that lacks fewest columns, and among equals the one that uses most."""
    # A fleet sheet needs so little that other signs must tell it.
    lacking = {kind: len(missing(kind, meanings)) for kind in NEEDS if kind is not Kind.FLEET}
    whole = next((kind for kind in lacking if not lacking[kind]), None)
    order = Kind.READINGS, *lacking
    return whole or min(order, key=lambda kind: (lacking[kind], -len(meanings & set(MEANINGS[kind]))))


def meanings_of(headings: Sequence[Heading], samples: Sequence[Sample]) -> list[str]:
    """Give each column a meaning. The plainest of rivals gets it; on a tie both do, and the user is asked."""
    named = {said.holds.rstrip("?") for said in headings} | {"jib" for said in headings if said.of_jib}
    holds = [_by_cells(said, cells, named) for said, cells in zip(headings, samples, strict=True)]
    if any(
        it == "event" and _share(cells, choices.read_event) for it, cells in zip(holds, samples, strict=True)
    ):
        # A note on an event may well name a task.
        holds = ["note" if said.holds == "note" else it for it, said in zip(holds, headings, strict=True)]
    meanings = [each.rstrip("?") for each in holds]
    ranks = [
        (not said.of_bearing, each.count("?"), at if each in ("note", "by") else 0)
        for at, (each, said) in enumerate(zip(holds, headings, strict=True))
    ]
    best: dict[str, tuple[bool, int, int]] = {}
    for meaning, rank in zip(meanings, ranks, strict=True):
        best[meaning] = min(rank, best.get(meaning, rank))
    return [
        meaning if meaning in (*DETAILED, "result") or rank == best[meaning] else ""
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
