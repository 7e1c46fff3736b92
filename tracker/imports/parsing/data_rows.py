"""The rows under a header that hold records, without the blank ones, totals and repeats of the header."""

import re
from collections.abc import Iterator
from itertools import islice, repeat

from schemas.layouts import EXAMPLE, Kind, Layout
from tracker.imports.parsing.cells.dates import is_day
from tracker.imports.parsing.cells.numbers import units_stated
from tracker.imports.parsing.files.tables import Table, tidy
from tracker.imports.parsing.lexicon import plain
from tracker.imports.parsing.shapes.dittos import Dittos

_TOTAL = (
    r"(?:(?:grand|sub|sous|fleet)[ -]?)?(?:totals?|totaux|totales|totaal)|sum|suma|somme|count|average|"
    r"(?:gesamt|zwischen)?summe|(?:ins)?gesamt(?:ergebnis)?|ergebnis|anzahl|eindtotaal|合计|总计|小计|合計|總計"
)
_ONLY_TOTAL = re.compile(
    rf"(?:{_TOTAL})(?: (?:hours|hrs|general|fleet|bearings|machines|rows|records))?\s*(?:[:=(].*)?|"
    rf"(?:{_TOTAL}) \d+ (?:bearings|machines|rows|records)"
)
_WITH_TOTAL = re.compile(rf"(?:{_TOTAL})(?![a-z])(?!\W*\d+$).*|.* (?:{_TOTAL}):?")
_FOOTER = re.compile(
    rf"(?:{_TOTAL})\b.*|(?:page|seite|pagina) \d.*|"
    r"(?:printed|generated|exported|end of|gedruckt|erstellt)\b.*|"
    r"(?:notes?|source|signed|signature|(?:prepared|checked|approved) by)\s*:.*|(?:\*|# ).*|[-=_]{3,}|"
    r"\(?\d+ (?:rows?|records?)\b.*"
)


def _why_no_record(cells: list[str], layout: Layout, above: dict[tuple[str, ...], str]) -> str:
    filled = tuple(plain(cell) for cell in cells if cell)
    if not filled:
        return "blank"
    if cells[0].startswith(EXAMPLE):
        return "example"
    if filled in above:
        return above[filled]
    by_meaning = {column.meaning: cell for column, cell in zip(layout.columns, cells, strict=False)}
    if len(filled) == 1 and _FOOTER.fullmatch(filled[0]):
        return "total" if re.match(_TOTAL, filled[0]) else "footer"
    is_remark = (
        re.search("[ :]", filled[0]) if len(filled) == 1 else len(filled) == 2 and filled[0].endswith(":")
    )
    # With a figure in it, or in the column of tasks, a sentence may be a record in the wrong form.
    is_sentence = len(filled) == 1 and len(filled[0].split()) > 4 and not re.search(r"\d", filled[0])
    if (is_remark and units_stated(filled[-1])) or (
        is_sentence and cells[0] and "date" in by_meaning and not by_meaning.get("task")
    ):
        return "footer"
    # A machine may be called "Total 5". A row with all that a record needs is a record.
    if layout.kind is Kind.FLEET:
        is_prose = len(filled[0].split()) > 3 or not any(map(str.isdigit, filled[0]))
        if len(filled) == 1 and is_prose and len(by_meaning) > 2:
            return "heading"
        is_sum = len(filled) <= 2 and bool(_WITH_TOTAL.fullmatch(filled[0]))
        is_total = is_sum or bool(_ONLY_TOTAL.fullmatch(filled[0]))
    elif "meter_on" in by_meaning:
        is_total = any(map(_ONLY_TOTAL.fullmatch, filled[:2]))
    elif layout.kind is Kind.BEARINGS:
        is_whole = all(by_meaning.get(name) for name in ("serial", "model", "machine"))
        is_total = not is_whole and bool(_ONLY_TOTAL.fullmatch(filled[0]) or _WITH_TOTAL.fullmatch(filled[0]))
    else:
        labelled = any(_ONLY_TOTAL.fullmatch(each) or _WITH_TOTAL.fullmatch(each) for each in filled[:2])
        day = by_meaning.get("date", "")
        is_total = (
            labelled
            and not is_day(day)
            and (len(day) < 5 or (plain(day) in filled[:1] and not day[0].isdigit()))
        )
    return "total" if is_total else ""


def body(
    table: Table,
    layout: Layout,
    skipped: list[tuple[int, str]] | None = None,
    repeats: list[int] | None = None,
) -> Iterator[tuple[int, list[str]]]:
    """Yield the numbered data rows, padded to the layout's width. Rows passed over go into `skipped`,
    and those that repeat a cell from above into `repeats`."""
    above = {
        tuple(plain(cell) for cell in cells if cell): "repeated header"
        if number > layout.header_row - layout.header_height
        else "title"
        for number, cells in table.head.items()
        if number <= layout.header_row
    }
    width = len(layout.columns)
    meanings = [column.meaning for column in layout.columns]
    date_at = meanings.index("date") if "date" in meanings else None
    days: set[str] = set()
    dittos, last = Dittos(table, layout), layout.header_row
    for number, row in islice(table.rows(), layout.header_row, None):
        if not any(row):
            continue
        if len(row) < width:
            row += [""] * (width - len(row))
        why = ""
        # Nearly every row has a date that was seen before, and needs no closer look.
        if date_at is None or (day := row[date_at][:10]) not in days or row[0].startswith(EXAMPLE):
            why = _why_no_record(list(map(tidy, row)), layout, above)
            if why == "blank":
                continue
            if not why and date_at is not None and is_day(tidy(row[date_at])):
                days.add(day)
        if number > last + 1 and skipped is not None:
            skipped += zip(range(last + 1, number), repeat("blank"))
        if why or number > last + 1:
            dittos.above = []
        last = number
        if not why:
            if dittos.fill(row) and repeats is not None:
                repeats.append(number)
            yield number, row
        elif skipped is not None:
            skipped.append((number, why))
