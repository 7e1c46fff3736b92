"""Rows that take their machine, site or date from the labels above them."""

from collections.abc import Iterator
from dataclasses import replace

from tracker.imports.parsing.files.tables import Table
from tracker.imports.parsing.header_rows import Header
from tracker.imports.parsing.headers import heading
from tracker.imports.parsing.shapes.plain_rows import PlainRow, rebuilt
from tracker.imports.parsing.shapes.title_block import is_block_row, labelled_values

# From the widest to the narrowest: a new value for one ends those after it.
_LABELS = "site", "machine", "serial", "date", "meter", "by"
_OWNERS, _OF_A_FORM = _LABELS[:3], _LABELS[3:]


def _is_header(row: list[str]) -> bool:
    filled = [cell for cell in row if cell]
    if len(filled) < 2 or filled[0][-1].isdigit() or ":" in filled[0]:
        return False
    said = [heading(cell).holds for cell in filled]
    return not {"", "meter_on"} & set(said) and said[0] != "point" and said[1:] != ["point"]


def _under_labels(header: Header, names: list[str]) -> Iterator[tuple[int, list[str], dict[str, str]]]:
    """Yield the rows below the header, each with what the nearest labels above it say."""
    said = {it.holds: it.value for it in reversed(header.block) if it.holds in names}
    said.update(header.stated.items())
    own, fresh = header.rows, set[str]()
    for number, row in header.table.filled_rows():
        if number <= header.row or row in own:
            continue
        found = labelled_values(row) if is_block_row(row) and not _is_header(row) else []
        is_titled = row in header.titles.values()
        # Any other label, such as a unit, is left for the row reader to judge.
        if not (is_titled or (found and all(it.holds in (*_LABELS, "maker", "model") for it in found))):
            fresh.clear()
            yield number, row, said
            continue
        for holds, _, value in found:
            if holds in names:
                fresh.add(holds)
                stale = set(_LABELS[_LABELS.index(holds) :]) - fresh
                said = {name: it for name, it in said.items() if name not in stale} | {holds: value}


def with_blocks(header: Header) -> Table:
    """Give each row the date of its form, or the machine of its block where a sheet has several."""
    table, width = header.table, len(header.texts)
    given = {*header.stated, *(it.holds for it in header.block if header.is_form and it.holds in _OF_A_FORM)}
    for number, row in table.head.items():
        if number > header.row and sum(map(bool, row)) == 1 and is_block_row(row):
            given |= {it.holds for it in labelled_values(row) if it.holds in _OWNERS}
    names = [name for name in _LABELS if name in given and name not in header.meanings]
    if not names or (
        not header.is_form and all(said == header.stated for _, _, said in _under_labels(header, names))
    ):
        return table
    rows: list[PlainRow] = []
    for number, row, said in _under_labels(header, names):
        if _is_header(row):
            fault = f"Another table, with other columns, begins in row {number}. Give it its own sheet."
            return replace(table, fault=fault)
        is_remark = width > 1 and sum(map(bool, row)) == 1
        values = ["" if is_remark else said.get(name, "") for name in names]
        rows.append((number, "", [*[*row, *[""] * width][:width], *values, *row[width:]]))
    note = f"The labels above each row give its {', '.join(names)}."
    return rebuilt(table, header.row - header.height + 1, [*header.texts, *names], rows, note)
