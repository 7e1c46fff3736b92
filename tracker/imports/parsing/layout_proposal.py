"""A layout for a table: from its header, from last time, or from what the user has said."""

from schemas.errors import Refused
from schemas.layouts import DETAILED, LENGTHS, MEANINGS, Answers, Column, Kind, Layout
from tracker.imports.parsing.cells.choices import known_task
from tracker.imports.parsing.cells.positions import position_in, settled
from tracker.imports.parsing.columns import columns_for, nearest_kind
from tracker.imports.parsing.fleet.columns import RegisterColumns
from tracker.imports.parsing.fleet.words import day_in_title
from tracker.imports.parsing.header_rows import Header
from tracker.imports.parsing.lexicon import plain

_ALL_MEANINGS = {meaning for meanings in MEANINGS.values() for meaning in meanings}


def told_columns(header: Header, answers: Answers) -> dict[int, Column]:
    told: dict[int, Column] = {}
    for answer in answers.columns:
        name, equals, said = answer.rpartition("=")
        meaning = said.strip().partition(":")[0]
        if not equals or (meaning and meaning not in _ALL_MEANINGS):
            listed = ", ".join(sorted(_ALL_MEANINGS))
            raise Refused(
                f"“{answer}” must be HEADER=MEANING, or HEADER= to leave it out. The meanings: {listed}."
            )
        for at in range(len(header.texts)):
            if plain(name) in (plain(header.name(at)), f"#{at + 1}"):
                told[at] = told.get(at, Column()).told(said)
    return told


def completed(header: Header, layout: Layout) -> Layout:
    """Give a layout one column for each header, and fill its gaps from the header and the title."""
    count = len(header.texts)
    given = [*layout.columns, *[Column()] * count][: max(count, len(layout.columns))]
    details = []
    for at, column in enumerate(given):
        text = column.detail or (header.texts[at] if at < count else "")
        said = header.headings[at] if at < count and not column.detail else None
        if said and said.holds == column.meaning:
            text = said.detail
        elif column.meaning == "point":
            text = text if text.isdigit() and column.detail else position_in(text) or text
        elif column.meaning == "tick":
            text = known_task(text) or text
        details.append(text[:120] if column.meaning in DETAILED else "")
    stated = {
        said.unit for said, it in zip(header.headings, given, strict=False) if it.meaning in LENGTHS
    } - {None}
    # A unit that is written once, over the first position or in the title, holds for all.
    units = stated or header.title_units
    shared = next(iter(units)) if len(units) == 1 else None
    columns = []
    for at, (column, detail) in enumerate(zip(given, settled(details), strict=True)):
        changes: dict[str, object] = {"detail": detail, "unit": None}
        if column.meaning == "status":
            changes["detail"] = column.detail
        if column.meaning in LENGTHS and at < count:
            said = header.headings[at]
            changes |= {"unit": column.unit or said.unit or shared, "method": column.method or said.method}
        columns.append(column.model_copy(update=changes))
    meanings = {column.meaning for column in columns}
    is_register = layout.kind and layout.kind.is_register
    from_title: dict[str, str] = {
        name: it for name, it in header.stated.items() if name != "site" or is_register
    }
    if layout.kind is Kind.FLEET and "meter" in meanings and (day := day_in_title([*header.titles.values()])):
        from_title["read_on"] = day
    return layout.model_copy(
        update={
            "columns": tuple(columns),
            "method": layout.method or (header.title_method if meanings & {"clearance", "point"} else None),
            "stated": {
                name: it for name, it in (layout.stated or from_title).items() if name not in meanings
            },
            "encoding": header.table.encoding,
        }
    )


def proposed(header: Header, told: dict[int, Column], kind: Kind | None = None) -> Layout:
    taken = {column.meaning for column in told.values()} - {*DETAILED, "clearance"}
    meanings = [
        told[at].meaning if at in told else "" if meaning in taken else meaning
        for at, meaning in enumerate(header.meanings)
    ]
    register = RegisterColumns(header, told)
    kind = kind or register.kind or nearest_kind({*meanings, *header.stated})
    if kind is Kind.FLEET or kind is register.kind:
        meanings = [
            "" if it in taken and at not in told else it for at, it in enumerate(register.meanings_as(kind))
        ]
    columns = columns_for(kind, meanings, header.headings)
    return Layout(
        kind=kind,
        header_row=header.row,
        header_height=header.height,
        columns=tuple(told.get(at, column) for at, column in enumerate(columns)),
    )


def recalled(header: Header, before: Layout, told: dict[int, Column]) -> Layout:
    """Reuse a remembered layout's meanings, but not its date order, units or decimal mark."""
    # What is said now wins: it takes its meaning from any other column, and may change the table's kind.
    said = {column.meaning for column in told.values()} - {""}
    if before.kind and not said <= set(MEANINGS[before.kind]):
        return proposed(header, told)
    taken = said - {*DETAILED, "clearance"}
    told = {at: Column() for at, it in enumerate(before.columns) if it.meaning in taken} | told
    if before.kind and "result" in MEANINGS[before.kind]:
        # A layout that left a result out would hide every failure in later files.
        unused = [at for at, it in enumerate(before.columns) if not it.meaning]
        told = {
            at: Column(meaning="result") for at in unused if "result" in header.meanings[at : at + 1]
        } | told
    for at, it in enumerate(before.columns):
        if at in told and it.meaning == told[at].meaning == "status":
            told = told | {at: it.told(f"status:{told[at].detail}")}
    columns = (
        told.get(
            at,
            Column(
                meaning=it.meaning, detail="" if it.meaning == "meter_on" else it.detail, settled=it.settled
            ),
        )
        for at, it in enumerate(before.columns)
    )
    return Layout(
        kind=before.kind, header_row=header.row, header_height=header.height, columns=tuple(columns)
    )
