"""Columns of statuses, ticks, results and units, told by their cells as well as by their headers."""

import re
from collections.abc import Callable, Collection, Iterator
from contextlib import suppress

from schemas.layouts import MEANINGS, Column, Kind, Layout, Question
from tracker.imports.parsing.cells.choices import CHECK_MARKS, CROSSES, mark_of, tick_in
from tracker.imports.parsing.cells.column_values import is_void
from tracker.imports.parsing.cells.numbers import read_unit
from tracker.imports.parsing.cells.results import has_passed
from tracker.imports.parsing.cells.statuses import (
    EMPTY,
    State,
    counts_hours,
    is_finished,
    is_rejected,
    mentions_done,
    state_named,
    state_of,
    told_states,
)
from tracker.imports.parsing.header_rows import Header
from tracker.imports.parsing.lexicon import FILLER, Lexicon
from tracker.imports.parsing.questions import about_column
from tracker.imports.parsing.table_scan import Survey

_HEADERS = Lexicon(
    {
        FILLER: "is was the of wo work order job task row entry record flag y n yes no current auftrag "
        "auftrags de du d l la del di ot 是否 已 工单",
        "status": "status state stage statut etat estado stato situacao tila stan stav статус 状态 狀態 "
        "progress fortschritt avancement progreso avanzamento voortgang 进度",
        "void": "void voided cancelled canceled deleted invalid ignore ignored excluded duplicate storniert "
        "storno geloscht ungultig annule supprime anulado cancelado eliminado annullato geannuleerd "
        "vervallen makulerad anulowane 作废 作廢 删除 取消",
        "status+counts": "valid gultig valide valido geldig 有效",
        "faulty": "defect defects fault faults deficiency deficiencies damage mangel defaut defauts defectos "
        "difetti gebreken usterki 缺陷 故障",
        "found": "found noted any festgestellt constates",
        "detail": "follow followup required needed necessary photo picture attachment leak "
        "leaks noise issues problems downtime breakdown urgent emergency safety permit recurring repair "
        "replaced erforderlich notig foto requis necessaire requerido necesario nodig",
        "aside": "invoice invoiced billable billed billing paid payment warranty overtime priority parts "
        "approval rechnung bezahlt garantie facture factura garantia chargeable contractor external "
        "asset machine equipment vehicle engine ignition gps",
    }
)
_MOST_ASKED = 4
# Beside these, "planned" is a kind of job and no status.
_UNPLANNED = re.compile(r"(?i)un-?(?:planned|scheduled|geplant)|breakdown|corrective|reactive|emergency")


def _filled(cells: Collection[str]) -> list[str]:
    return sorted(cell for cell in cells if cell and not is_void(cell))


def _share(cells: Collection[str], fits: Callable[[str], object]) -> float:
    return sum(fits(cell) is not None for cell in cells) / len(cells) if cells else 0


def _unit_in(cell: str) -> object:
    with suppress(ValueError):
        return read_unit(cell)
    return None


def _is_aside(header: Header, at: int) -> bool:
    return "aside" in _HEADERS.mentions(header.name(at))


def _meaning(header: Header, at: int, cells: list[str], layout: Layout) -> str:
    """Say what a column is, where its header or its cells leave no doubt."""
    name, meanings = header.name(at), {column.meaning for column in layout.columns}
    ideas, states = _HEADERS.ideas(name) or frozenset(), set(map(state_named, cells))
    are_ticks = _share(cells, tick_in) == 1
    is_progress = are_ticks or any(map(is_finished, cells))
    if "void" in ideas and "aside" not in ideas:
        return "void"
    if "faulty" in ideas and ideas <= {"faulty", "found"}:
        return "faulty"
    is_status = ideas - {"counts"} == {"status"} or (
        mentions_done(name) and is_progress and not _is_aside(header, at)
    )
    has_void = State.VOID in states or (layout.kind is Kind.READINGS and any(map(is_rejected, cells)))
    if is_status and (layout.kind is Kind.WORK or layout.columns[at].meaning or has_void):
        return "status"
    if "counts" in ideas and are_ticks:
        return "status"
    if layout.columns[at].meaning or _is_aside(header, at):
        return ""
    if "meter" in meanings and _share(cells, counts_hours) >= 0.5 and False in map(counts_hours, cells):
        return "meter_unit"
    if meanings & {"clearance", "point"} and "unit" not in meanings and _share(cells, _unit_in) == 1:
        return "unit"
    is_listed = layout.kind is Kind.WORK and len(cells) <= _MOST_ASKED
    if State.DONE in states and len(states) > 1 and (None not in states or is_listed):
        return "status"
    verdicts = {has_passed(cell) for cell in cells}
    return "result" if verdicts == {True, False} and not are_ticks and states == {None} else ""


def _crosses_deny(layout: Layout, found: Survey) -> bool:
    """Beside ticks, a cross means no. So it does in a column that otherwise says OK."""
    columns = [
        set(map(mark_of, found.words.get(at, ())))
        for at, column in enumerate(layout.columns)
        if column.meaning in ("tick", "status")
    ]
    marks = set[str]().union(*columns)
    return bool(marks & CROSSES and marks & CHECK_MARKS) or any(it & CROSSES and "ok" in it for it in columns)


def with_marks(header: Header, layout: Layout, found: Survey) -> Layout:
    """Give a meaning to the columns that decide whether a row counts, and how it is read."""
    columns = list(layout.columns)
    for at, column in enumerate(columns):
        cells = _filled(found.words.get(at, ()))
        if cells and not column.settled and column.meaning in ("", "result") and layout.kind:
            meaning = _meaning(header, at, cells, layout)
            columns[at] = column = Column(meaning=meaning) if meaning in MEANINGS[layout.kind] else column
        is_ticked = column.meaning == "status" and _share(cells, tick_in) == 1 and any(map(tick_in, cells))
        if (
            is_ticked
            and EMPTY not in column.detail
            and _HEADERS.ideas(header.name(at)) != frozenset({"status"})
        ):
            columns[at] = column.model_copy(update={"detail": f"{column.detail}|-{EMPTY}".lstrip("|")})
    layout = layout.model_copy(update={"columns": tuple(columns)})
    return layout.model_copy(update={"crosses_deny": _crosses_deny(layout, found)})


def _about_statuses(header: Header, at: int, column: Column, words: Collection[str]) -> Iterator[Question]:
    name, told = header.name(at), told_states(column.detail)
    # A status of 1 or 0 may be any system's code.
    is_coded = any(word.isdigit() and word not in ("0", "1", "100") for word in words)
    unknown = [
        word[:30].strip()
        for word in sorted(words)
        if word and (state_of(word, told) is None or (is_coded and word.isdigit() and word not in told))
    ]
    if "" in words and EMPTY not in told and any(map(is_finished, words)):
        unknown.append(EMPTY)
    for word in unknown[:_MOST_ASKED]:
        yield Question(
            "column",
            f"Was the work done where “{name}” says “{word}”?",
            (
                (f"status:{word}", "Yes, it was done"),
                (f"status:-{word}", "No, leave those rows out"),
                ("", "This column does not say whether work was done"),
            ),
            f'Use --column "{name}=status:{word}" if so, or --column "{name}=status:-{word}" if not. '
            f'If the column does not say, use --column "{name}=".',
            column=at,
        )


def about_marks(header: Header, layout: Layout, found: Survey) -> Iterator[Question]:
    """Ask about a status that is not understood, and other columns that may say a row does not count."""
    if layout.kind is None or "status" not in MEANINGS[layout.kind]:
        return
    is_work = layout.kind is Kind.WORK
    # Beside columns of ticks, one that is all "no" is another task that was not done.
    is_listed = is_work and all(column.meaning != "tick" for column in layout.columns)
    for at, column in enumerate(layout.columns):
        name, words = header.name(at), found.words.get(at, set())
        cells = _filled(words)
        if column.meaning == "status" and is_work:
            yield from _about_statuses(header, at, column, words)
        if column.settled or column.meaning not in ("", "note") or _is_aside(header, at):
            continue
        is_kind = header.headings[at].holds in ("type", "kind") and any(map(_UNPLANNED.match, cells))
        doubted = (State.VOID, State.OPEN) if is_work and not is_kind else (State.VOID,)
        # In a note, a lone "new" or "late" is no status.
        undone = [it for it in cells if state_named(it) in doubted and (not column.meaning or len(it) > 6)]
        answers = {tick_in(cell) for cell in cells} | ({False} if "" in words else set())
        is_number = all(cell[0].isdigit() for cell in cells) and (
            header.headings[at].holds or "0" not in cells
        )
        failed = [it for it in cells if has_passed(it) is False and tick_in(it) is None]
        is_answered = answers == {True, False} or (
            is_listed and answers == {False} and any(map(str.isalpha, cells))
        )
        if undone:
            text = f"“{name}” says “{undone[0][:40]}”. Does this column say which rows count?"
            yield about_column(header, layout.kind, at, text, "status")
        elif column.meaning or (layout.kind is Kind.READINGS and answers != {True, False}):
            continue
        elif is_answered and not is_number and "detail" not in _HEADERS.mentions(name):
            text = f"“{name}” holds yes or no. Does it say which rows were done, or which are void?"
            yield about_column(header, layout.kind, at, text, "status")
        elif failed:
            text = f"“{name}” says “{failed[0][:40]}”. Is this column the result of a check?"
            yield about_column(header, layout.kind, at, text, "result")
