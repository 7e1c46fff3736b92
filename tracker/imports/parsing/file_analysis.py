"""How each table of a file would be read, with all that the user should be told or asked."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import TypeVar

from schemas.layouts import (
    ENCODINGS,
    LENGTHS,
    STATED,
    Answers,
    DecimalMark,
    Kind,
    Layout,
    Question,
    Understanding,
)
from schemas.rows import Problem
from schemas.values import fold
from tracker.imports.parsing import questions
from tracker.imports.parsing.files.tables import Table
from tracker.imports.parsing.fleet.columns import RegisterColumns
from tracker.imports.parsing.header_rows import Header, find_header
from tracker.imports.parsing.judging import hours, marks, units
from tracker.imports.parsing.layout_proposal import completed, proposed, recalled, told_columns
from tracker.imports.parsing.preview import preview
from tracker.imports.parsing.row_reader import rows_in_words
from tracker.imports.parsing.table_scan import Survey, survey

_T = TypeVar("_T")


def _why_skipped(header: Header, answers: Answers, is_told: bool) -> str:
    table = header.table
    if table.sheet and fold(table.sheet) in map(fold, answers.skip_sheets):
        return "as asked"
    if not table.head:
        return "it is empty"
    if table.hidden:
        return "it is hidden"
    meanings = set(header.meanings)
    is_near = meanings & {"date", "meter_on"} and meanings & {
        "machine",
        "serial",
        "meter",
        "task",
        "clearance",
        "point",
    }
    if table.sheet and not (
        header.is_whole or is_near or is_told or table.fault or RegisterColumns(header, {}).kind
    ):
        return "it has no table of machines, bearings, readings, work or clearance"
    return ""


def _unreadable(header: Header) -> list[Question]:
    """Refuse a layout that could be only half read."""
    table, fault = header.table, header.table.fault
    if above := header.records_above():
        fault = f"There are records above the header, in {rows_in_words(above)}. Move the header to the top."
    skip = f'Or use --skip-sheet "{table.sheet}".' if table.sheet else ""
    return [Question("kind", fault, remedy=skip)] if fault else []


def _lay_out(
    table: Table, answers: Answers, remembered: Mapping[str, Layout], chosen: Layout | None, notes: list[str]
) -> tuple[Header, Understanding, Survey]:
    header = (
        Header(table, chosen.header_row, chosen.header_height) if chosen else find_header(table, remembered)
    )
    told, before = told_columns(header, answers), None if chosen else remembered.get(header.signature)
    before = before if before and before.kind else None
    why = _why_skipped(header, answers, bool(before or any(column.meaning for column in told.values())))
    if chosen:
        why = "" if chosen.kind else why or "as asked"
        columns = chosen.columns or proposed(header, {}, chosen.kind).columns
        layout = chosen.model_copy(update={"columns": columns})
    else:
        layout = recalled(header, before, told) if before else proposed(header, told)
    layout = completed(header, layout)
    if answers.unit:
        columns = tuple(
            it.model_copy(update={"unit": it.unit or answers.unit}) if it.meaning in LENGTHS else it
            for it in layout.columns
        )
        layout = layout.model_copy(update={"columns": columns})
    headers = [*header.texts, *[""] * (len(layout.columns) - len(header.texts))]
    result = Understanding(layout, header.signature, headers, remembered=bool(before))
    if why or layout.kind is None:
        result.layout = Layout(header_row=header.row, header_height=header.height, encoding=table.encoding)
        result.headers, result.notes = header.texts, [f"Skipped: {why}."]
        return header, result, Survey()
    if not (chosen and chosen.encoding):
        result.questions += questions.about_encoding(table.encodings)
    faults = _unreadable(header) or list(questions.faults_of(header, layout, layout.kind))
    found = Survey() if faults else survey(table, layout)
    for judged in marks.with_marks, hours.with_meter, units.with_footers:
        result.layout = layout = judged(header, layout, found)
    result.assumes_mm = bool(units.bare_lengths(header, layout))
    result.questions += [*faults, *units.about_units(header, layout, found, before, [*table.remarks, *notes])]
    if not faults:
        result.questions += [
            *marks.about_marks(header, layout, found),
            *hours.about_figures(header, layout, found),
        ]
    if not (before or (chosen and chosen.columns)):
        asked = {*told, *(each.column for each in result.questions if each.column is not None)}
        result.questions += questions.about_unused(header, layout, found, asked)
        if layout.kind is Kind.FLEET:
            result.questions += RegisterColumns(header, told).questions(layout)
    result.unused = [
        header.name(at) for at, it in enumerate(layout.columns) if not it.meaning and _is_there(header, at)
    ]
    first = header.row - header.height
    result.skipped = [(at, "title" if at in header.titles else "blank") for at in range(1, first + 1)] + [
        (table.place(at).row, why) for at, why in found.skipped
    ]
    return header, result, found


def _sheets_of_notes(tables: Sequence[Table]) -> list[str]:
    """Give the text of the sheets that hold no table, as it may be about those that do."""
    prose = (it for it in tables if it.sheet and all(sum(map(bool, row)) < 3 for row in it.head.values()))
    return [" ".join(row)[:500] for table in prose for row in table.head.values()]


def _is_there(header: Header, at: int) -> bool:
    return at < len(header.texts) and bool(header.texts[at] or any(header.samples[at]))


def _only(*evidence: set[_T]) -> _T | None:
    """Return the value of the first set that is not empty, or None if that set holds several."""
    shown = next(filter(None, evidence), set[_T]())
    return next(iter(shown)) if len(shown) == 1 else None


def _in_thousands(layout: Layout, found: Survey) -> set[DecimalMark]:
    """Nobody lists a fleet's meters to a thousandth of an hour, so the mark in 4,200 is no decimal one."""
    if layout.kind is not Kind.FLEET or not (doubt := found.doubtful_number):
        return set()
    return {"point" if "," in doubt.cell else "comma"}


def _notes(result: Understanding) -> Iterator[str]:
    layout = result.layout
    if result.unused:
        yield f"Columns not used: {', '.join(result.unused)}."
    by_reason = defaultdict(list)
    for number, why in result.skipped:
        by_reason[why].append(number)
    if by_reason:
        yield f"Skipped: {'; '.join(f'{rows_in_words(rows)} ({why})' for why, rows in by_reason.items())}."
    if layout.encoding and "utf" not in layout.encoding:
        yield f"Read as {ENCODINGS.get(layout.encoding, layout.encoding)} text."
    for name, value in layout.stated.items():
        yield f"The {STATED[name]} of every row is {value}, as the title or the tab says."
    meanings = {*layout.stated, *(column.meaning for column in layout.columns)}
    if layout.kind is Kind.FLEET and "meter" in meanings and "read_on" not in meanings:
        yield "The hours have no date, so they are taken as today's, unless they are known already."


def understand_file(
    tables: Sequence[Table],
    options: Answers,
    remembered: Mapping[str, Layout] | None = None,
    chosen: Mapping[str, Layout] | None = None,
) -> list[Understanding]:
    """Work out each table's layout and questions. `remembered` is by signature, `chosen` by table key."""
    notes = _sheets_of_notes(tables)
    laid = [
        _lay_out(table, options, remembered or {}, (chosen or {}).get(table.key), notes) for table in tables
    ]
    orders = {order for _, _, found in laid for order in found.orders}
    decimals = {mark for _, _, found in laid for mark in found.marks}
    for header, result, found in laid:
        if (layout := result.layout).kind is None:
            continue
        pictured = {said.date_order for said in header.headings if said.date_order}
        result.layout = layout.model_copy(
            update={
                "date_order": layout.date_order
                or options.date_order
                or _only(found.orders, pictured, orders),
                "decimal": layout.decimal
                or options.decimal
                or _only(found.marks, decimals, _in_thousands(layout, found)),
            }
        )
        result.questions += questions.about_spelling(result.layout, found)
        result.rearranged += header.table.notes
        if found.repeats:
            rows = rows_in_words([header.table.place(number).row for number in found.repeats])
            result.rearranged.append(f"A blank or a ditto mark repeats the cell above, in {rows}.")
        result.notes += [*result.rearranged, *_notes(result)]
        result.preview = preview(header.table, result.layout)
    if not chosen and not any(result.layout.kind for _, result, _ in laid):
        header, result, _ = max(laid, key=lambda each: (each[0].worth, bool(each[0].texts)))
        reason = "The file is empty."
        if header.texts:
            columns = ", ".join(header.texts)[:200]
            reason = f"No sheet has anything to import. This one's columns are: {columns}. {result.notes[0]}"
        result.questions.append(Question("kind", reason))
    return [result for _, result, _ in laid]


def understand(
    table: Table,
    options: Answers,
    remembered: Mapping[str, Layout] | None = None,
    chosen: Layout | None = None,
) -> Understanding:
    return understand_file([table], options, remembered, {table.key: chosen} if chosen else None)[0]


def questions_as_problems(table: Table, understanding: Understanding) -> list[Problem]:
    def column(at: int | None) -> str:
        return "" if at is None else understanding.headers[at][:60]

    return [
        Problem(table.place(each.row, column(each.column)), str(each)) for each in understanding.questions
    ]
