"""Cells that stand for the one above: ditto marks, and blanks under a name that is written once."""

from itertools import pairwise

from schemas.layouts import Layout
from tracker.imports.parsing.files.tables import Table, tidy

_WORDS = "ditto", "dito", "dto.", "do.", "idem", "id.", "same", "same as above", "as above", "s.o.", "同上"
_MARKS = '"', '""', "''", "”", "“", "„", "〃", "″", "»", ",,", "//", "||", "↑", "^"
_DASHED = [
    f"{dash}{gap}{mark}{gap}{dash}" for dash in "-\u2013—" for gap in ("", " ") for mark in (*_MARKS, "do")
]
_DITTOS = frozenset(
    f"{spelled}{space}"
    for word in (*_WORDS, *_MARKS, *_DASHED)
    for spelled in (word, word.capitalize(), word.upper())
    for space in ("", " ")
)


class Dittos:
    """Fills in each data row from the one above it."""

    def __init__(self, table: Table, layout: Layout) -> None:
        at = self.at = {column.meaning: at for at, column in enumerate(layout.columns)}
        self.above: list[str] = []
        self.names = [at[name] for name in ("machine", "serial") if name in at]
        self.is_register = "date" not in at and "meter_on" not in at
        self.has_row_per_point = bool(at.keys() & {"point_name", "direction"})
        # Where the sheet writes a value out twice running, a blank is a gap and not a repeat.
        rows = [row for number, row in table.head.items() if number > layout.header_row]
        self.written_once = {
            column
            for column in (at.get(name, -1) for name in ("site", "machine", "serial", "date"))
            if column >= 0
            and not any(
                upper[column] == lower[column] != "" and upper[column] not in _DITTOS
                for upper, lower in pairwise(row for row in rows if column < len(row))
            )
        }
        # Where a name and a date always come together, they head a visit. Otherwise no date means not done.
        whole = (row + [""] * len(layout.columns) for row in rows)
        self.has_visits = bool(self.names and {"date", "task"} <= at.keys()) and all(
            self._has(row, "date") == any(row[name] for name in self.names)
            for row in whole
            if self._has(row, "task")
        )

    def _has(self, row: list[str], meaning: str) -> bool:
        return meaning in self.at and bool(tidy(row[self.at[meaning]]))

    def _repeating(self, row: list[str]) -> list[str]:
        """Name the columns in which a blank repeats. It never does for a reading."""
        if self.is_register:
            is_further_ring = self._has(row, "position") or self._has(self.above, "removed")
            return ["site", "machine"] if is_further_ring and self._has(row, "serial") else ["site"]
        is_in_test = self.has_row_per_point and (self._has(row, "point_name") or self._has(row, "direction"))
        if all(tidy(row[at]) in ("", tidy(self.above[at])) for at in self.names):
            is_unnamed = not any(tidy(row[at]) for at in self.names)
            # A row with neither a name nor a date is more likely a total.
            names = ["site", "machine", "serial"] if is_unnamed else []
            is_in_visit = self.has_visits and is_unnamed and self._has(row, "task")
            is_further = is_in_test or (is_in_visit and not self._has(row, "meter"))
            return [*names, "date"] if is_further else names if self._has(row, "date") else []
        return []

    def fill(self, row: list[str]) -> bool:
        """Fill in a row, and tell whether anything was repeated."""
        repeated = []
        if self.above and not _DITTOS.isdisjoint(row):
            # In a column of units, the same mark means inches.
            marked = (at for at, cell in enumerate(row[: len(self.above)]) if cell in _DITTOS)
            repeated = [at for at in marked if at != self.at.get("unit") or row[at].strip()[0].isalpha()]
            for at in repeated:
                row[at] = self.above[at]
        if self.above and (blank := [at for at in self.written_once if not row[at] and self.above[at]]):
            allowed = [self.at.get(name) for name in self._repeating(row)]
            for at in filter(allowed.__contains__, blank):
                row[at] = self.above[at]
                repeated.append(at)
        self.above = row
        return bool(repeated)
