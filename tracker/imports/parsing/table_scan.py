"""One pass over a whole table, for what no single cell can tell: the order of dates, and the decimal mark."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import islice
from operator import itemgetter
from typing import NamedTuple

from schemas.layouts import LENGTHS, DateOrder, DecimalMark, Layout
from tracker.imports.parsing.cells.column_values import DATES, HOURS
from tracker.imports.parsing.cells.dates import orders_of
from tracker.imports.parsing.cells.numbers import marks_shown
from tracker.imports.parsing.data_rows import body
from tracker.imports.parsing.files.tables import Table, tidy

_YEAR_FIRST = re.compile(r"\d{4}")
_MOST_SEEN = 100_000
_MOST_WORDS = 2000
_IN_WORDS = "", "note", "tick", "result", "status"
_OVER_A_DAY = re.compile(r" *(?:2[5-9]|[3-9]\d|[1-9]\d\d|[1-9]\d?\W\d{3})")


class Doubt(NamedTuple):
    """The first cell that could be read in two ways."""

    row: int
    column: int | None
    cell: str


@dataclass
class Survey:
    orders: set[DateOrder] = field(default_factory=set)
    marks: set[DecimalMark] = field(default_factory=set)
    doubtful_date: Doubt | None = None
    doubtful_number: Doubt | None = None
    filled: set[int] = field(default_factory=set)
    """The unused columns that have a number in them."""
    words: dict[int, set[str]] = field(default_factory=dict)
    """The different cells of each column that may say whether a row counts."""
    over_a_day: set[int] = field(default_factory=set)
    """The meter columns that have a figure above 24."""
    footers: list[str] = field(default_factory=list)
    skipped: list[tuple[int, str]] = field(default_factory=list)
    repeats: list[int] = field(default_factory=list)
    """The rows in which a blank or a ditto mark stands for the cell above."""

    def see_dates(self, cells: Iterable[str]) -> set[str]:
        doubtful = set()
        for cell in cells:
            if not _YEAR_FIRST.match(cell) and (orders := orders_of(tidy(cell))):
                if len(orders) == 1:
                    self.orders.update(orders)
                else:
                    doubtful.add(cell)
        return doubtful


def _first(rows: list[tuple[int, list[str]]], at: int, cells: set[str]) -> Doubt | None:
    return next((Doubt(number, at, tidy(row[at])) for number, row in rows if row[at] in cells), None)


def survey(table: Table, layout: Layout) -> Survey:
    found = Survey()
    for at, column in enumerate(layout.columns):
        if column.meaning == "meter_on" and found.see_dates([column.detail]):
            found.doubtful_date = found.doubtful_date or Doubt(layout.header_row, at, column.detail)
    if (day := layout.stated.get("read_on")) and found.see_dates([day]):
        found.doubtful_date = Doubt(0, None, day)
    seen: set[str] = set()
    rows = body(table, layout, found.skipped, found.repeats)
    while block := list(islice(rows, 250)):
        plain_rows = list(map(itemgetter(1), block))
        for at, column in enumerate(layout.columns):
            cells = map(itemgetter(at), plain_rows)
            if column.meaning in _IN_WORDS and len(found.words.setdefault(at, set())) < _MOST_WORDS:
                found.words[at].update(map(tidy, set(map(itemgetter(at), plain_rows))))
            if column.meaning == "meter" and any(_OVER_A_DAY.match(row[at]) for row in plain_rows):
                found.over_a_day.add(at)
            if column.meaning in DATES:
                new = set(cells) - seen
                if len(seen) < _MOST_SEEN:
                    seen |= new
                if (doubtful := found.see_dates(new)) and not found.doubtful_date:
                    found.doubtful_date = _first(block, at, doubtful)
            elif column.meaning in HOURS or column.meaning in LENGTHS:
                marks, two_ways = marks_shown(cells)
                found.marks |= marks
                if column.meaning in LENGTHS:
                    # No bearing has a thousand millimetres of play, so this mark is a decimal one.
                    found.marks.update("comma" if "," in cell else "point" for cell in two_ways)
                elif two_ways and not found.doubtful_number:
                    found.doubtful_number = _first(block, at, set(two_ways))
            elif not column.meaning and at not in found.filled and re.search(r"(?m)^\W*\d", "\n".join(cells)):
                found.filled.add(at)
    if any(column.meaning in LENGTHS for column in layout.columns):
        footers = table.cells(number for number, why in found.skipped if why == "footer")
        found.footers = [" ".join(row).strip()[:500] for row in footers.values()]
    return found
