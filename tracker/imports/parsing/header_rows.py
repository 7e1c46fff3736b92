"""Where a table's header is, and what the title above it says."""

import hashlib
import re
from collections.abc import Container
from dataclasses import dataclass
from functools import cached_property
from itertools import islice, zip_longest
from typing import Literal

from schemas.layouts import LAST_DONE, Kind
from schemas.limits import Method
from schemas.units import LengthUnit
from tracker.imports.parsing.cells.dates import is_day
from tracker.imports.parsing.cells.numbers import units_in, units_stated
from tracker.imports.parsing.columns import is_numeric, meanings_of, missing, nearest_kind
from tracker.imports.parsing.files.tables import Table
from tracker.imports.parsing.header_words import HEADER_WORDS
from tracker.imports.parsing.headers import Heading, heading, method_among
from tracker.imports.parsing.lexicon import plain
from tracker.imports.parsing.shapes.title_block import (
    Labelled,
    is_block_row,
    labelled_values,
    name_in_title,
    name_on_tab,
    without_machines_serial,
)

LOWEST_HEADER = 50
_UNIT_CELL = re.compile(r"mm|in|inch(es)?|thou|h|hrs?|hours|std|text|date|[dmy]{2,4}([-/.][dmy]{2,4}){2}")
_FIGURE = re.compile(r"(?!(19|20)\d\d$)\d[\d.,]*")
_STATED: tuple[Literal["serial", "machine", "site"], ...] = "serial", "machine", "site"
Stated = dict[Literal["serial", "machine", "site"], str]


def _is_written_day(cell: str) -> bool:
    return is_day(cell) and not re.fullmatch(r"[\d]+([.,]\d+)?", cell)


def _shape(cell: str) -> str:
    return re.sub(r"\d+", "9", re.sub(r"[^\W\d]+", "a", cell))


def _is_units(cells: list[str]) -> bool:
    units = [plain(cell).strip("[]()") for cell in cells if cell.strip("[]()-")]
    return any(cells) and all(_UNIT_CELL.fullmatch(unit) for unit in units)


def _joined(upper: list[str], lower: list[str]) -> list[str]:
    """Join two header rows. A merged cell's text applies to each column that has a text below it."""
    texts, spanning = [], ""
    if _is_units(lower):
        lower = [cell if units_in(plain(cell)) or "/" in cell[2:] else "" for cell in lower]
    for above, below in zip_longest(upper, lower, fillvalue=""):
        spanning = above or (spanning if below else "")
        both = f"{spanning} {below}".strip() if spanning != below else below
        is_own = below and heading(both).holds in ("", "aside") and heading(below).holds and not above
        texts.append(below if is_own else both)
    return texts


@dataclass
class Header:
    table: Table
    row: int
    height: int = 1

    @cached_property
    def _below(self) -> list[list[str]]:
        return [cells for number, cells in self.table.head.items() if number > self.row]

    @cached_property
    def texts(self) -> list[str]:
        """The header of each column, leaving out empty columns on the right."""
        head = self.table.head
        if not self.row:
            return [""] * max(map(len, head.values()), default=0)
        texts = head.get(self.row, [])
        texts = _joined(head.get(self.row - 1, []), texts) if self.height == 2 else texts
        named = max((at for at, text in enumerate(texts, 1) if text), default=0)
        beyond = [[row[at] for row in self._below if at < len(row)] for at in range(named, len(texts))]
        # After the last header, a number between commas is the other half of a decimal comma.
        if self.table.separator == "," and any(map(is_numeric, beyond)):
            beyond = []
        width = named + max((at for at, cells in enumerate(beyond, 1) if any(cells)), default=0)
        return [" ".join(text.split()) for text in texts[:width]]

    def name(self, at: int) -> str:
        """Name a column as messages to the user do."""
        return (self.texts[at][:60] if at < len(self.texts) else "") or f"{at + 1} (no header)"

    def option_name(self, at: int) -> str:
        """Name a column as `--column` takes it."""
        text = self.texts[at] if at < len(self.texts) else ""
        return text if text and self.texts.count(text) == 1 else f"#{at + 1}"

    @cached_property
    def headings(self) -> list[Heading]:
        return list(map(heading, self.texts))

    @cached_property
    def samples(self) -> list[list[str]]:
        own = self.table.head.get(self.row)
        rows = [row for row in self._below if row != own]
        return [[row[at] for row in rows if at < len(row)] for at in range(len(self.texts))]

    @cached_property
    def meanings(self) -> list[str]:
        return meanings_of(self.headings, self.samples)

    @cached_property
    def titles(self) -> dict[int, list[str]]:
        return {
            number: cells for number, cells in self.table.head.items() if number <= self.row - self.height
        }

    @cached_property
    def title(self) -> str:
        cells = [cell for cells in self.titles.values() for cell in cells]
        return plain(" | ".join([self.table.sheet, *cells]))[:5000]

    @property
    def title_units(self) -> set[LengthUnit | None]:
        return units_stated(self.title)

    @property
    def title_method(self) -> Method | None:
        return method_among(HEADER_WORDS.mentions(self.title))

    @cached_property
    def block(self) -> list[Labelled]:
        """The title's labelled values, such as `Serial: 00417`."""
        block = [each for cells in self.titles.values() for each in labelled_values(cells)]
        return without_machines_serial(block, self.table.sheet)

    @property
    def is_form(self) -> bool:
        """Tell whether this is one clearance test, with its date above it."""
        is_dated = any(each.holds == "date" and is_day(each.value) for each in self.block)
        return is_dated and "date" not in self.meanings and bool({"clearance", "point"} & {*self.meanings})

    @cached_property
    def stated(self) -> Stated:
        """What the title states for every row. A log with no machine is of the one its tab or title names."""
        said = {each.holds: str(each.value) for each in reversed(self.block)}
        stated: Stated = {name: said[name] for name in _STATED if name in said and name not in self.meanings}
        meanings = {*self.meanings, *stated}
        is_log = "date" in meanings or self.is_form
        is_named = "machine" in meanings or (
            "serial" in meanings and nearest_kind(meanings) is not Kind.READINGS
        )
        if is_log and not is_named and "serial" not in self.meanings:
            prose = (cell for row in self.titles.values() if not labelled_values(row) for cell in row)
            if name := name_on_tab(self.table.sheet) or ("" if "serial" in stated else name_in_title(prose)):
                stated["machine"] = name
        return stated

    @property
    def rows(self) -> list[list[str]]:
        """The header's own one or two rows."""
        return [self.table.head.get(self.row - up, []) for up in range(self.height)]

    @cached_property
    def is_record(self) -> bool:
        """Tell whether this row holds values where a header would hold words."""
        cells, below = self.table.head.get(self.row, []), next(iter(self._below), [])
        pairs = [pair for pair in zip_longest(cells, below, fillvalue="") if pair[0]]
        if any(_is_written_day(cell) and _is_written_day(under) for cell, under in pairs):
            return True
        if any(_is_written_day(cell) for cell in cells) and (
            heading(pairs[0][0]).holds == "date"
            or any(_FIGURE.fullmatch(it) and not _is_written_day(it) for it in cells)
        ):
            return True
        if self.is_whole and "meter_on" not in self.meanings:
            return False
        coded = [it for it in pairs if re.search(r"\d", it[0]) and not heading(it[0]).holds]
        coded = [it for it in coded if not re.fullmatch(r"20\d\d", it[0])]
        has_figure = any(_FIGURE.fullmatch(cell) for cell, _ in coded)
        return has_figure or sum(_shape(cell) == _shape(under) for cell, under in coded) > 1

    def records_above(self) -> list[int]:
        """List the rows above the header that are like those below it, as after a sort."""
        if "date" not in self.meanings:
            return []
        date_at, used = self.meanings.index("date"), [at for at, it in enumerate(self.meanings) if it]
        return [
            number
            for number, cells in self.titles.items()
            if len(cells) > used[-1] and is_day(cells[date_at]) and not is_block_row(cells)
            if any(
                cells[at] and (cells[at] in self.samples[at] or is_numeric([cells[at]]))
                for at in used
                if at != date_at
            )
        ]

    @cached_property
    def signature(self) -> str:
        """The key under which a layout is remembered. Dates count as alike, so next month's columns match."""
        words = [
            "date" if said.holds == "meter_on" else plain(text)
            for text, said in zip(self.texts, self.headings, strict=True)
        ]
        return hashlib.sha256("\n".join(words).encode()).hexdigest()[:32] if any(words) else ""

    @cached_property
    def is_whole(self) -> bool:
        meanings = {*self.meanings, *self.stated, *["date"] * self.is_form}
        is_fleet = "machine" in self.meanings and not {"installed", *LAST_DONE}.isdisjoint(meanings)
        return is_fleet or not missing(nearest_kind(meanings), meanings)

    @cached_property
    def worth(self) -> tuple[int, int]:
        """How many different things this header names, and how many of them with a unit."""
        known = {said[:2] + said[3:4] for said in self.headings if said.holds not in ("", "aside")}
        return len(known), sum(bool(said.unit and said.holds) for said in self.headings)


def find_header(table: Table, remembered: Container[str] = ()) -> Header:
    """Find the first row that names every column of some kind of table, or else the one that names most."""
    first = list(islice(table.head, LOWEST_HEADER))
    records = {number for number in first if Header(table, number).is_record}
    numbers = [number for number in first if number not in records]
    best = Header(table, numbers[0] if numbers else 0)
    # "Model, RT770, Serial, 2345" names all that a register needs, so labels with values are tried last.
    for number in sorted(numbers, key=lambda number: len(labelled_values(table.head[number])) > 1):
        rivals = [Header(table, number)]
        rivals += [Header(table, low, 2) for low in (number, number + 1) if {low - 1, low} <= set(numbers)]
        if known := [each for each in rivals if remembered and each.signature in remembered]:
            return known[-1]
        if rivals[0].is_whole and _is_units(table.head.get(number + 1, [])):
            return Header(table, number + 1, 2)
        # Were the second row a record, the first one's headers would be spoilt by it.
        rivals = [each for each in rivals if each.worth >= rivals[0].worth and each.worth[0] > 1]
        if whole := [each for each in rivals if each.is_whole]:
            return max(whole, key=lambda each: each.worth)
        best = max([best, *rivals], key=lambda each: each.worth[0])
    if best.worth[0] < 2 and numbers:
        width = {number: sum(map(bool, table.head[number])) for number in first}
        start = min((it for it in records if width[it] == max(width.values())), default=first[-1] + 1)
        return Header(table, max((it for it in numbers if it < start), key=width.__getitem__, default=0))
    return best
