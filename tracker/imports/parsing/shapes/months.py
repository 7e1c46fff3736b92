"""Headers that name a month. A month's figure is the one at its end."""

import re
from calendar import monthrange
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from itertools import islice, pairwise

from tracker.imports.parsing.cells.dates import is_day, month_named
from tracker.imports.parsing.files.tables import Table, tidy
from tracker.imports.parsing.header_rows import LOWEST_HEADER
from tracker.imports.parsing.header_words import HEADER_WORDS
from tracker.imports.parsing.headers import heading
from tracker.imports.parsing.lexicon import plain

_YEAR = re.compile(r"(?<![\w.-])(?:19[89]\d|20\d\d)(?!\d|[.-]\d)")
_IN_FIGURES = re.compile(
    r"(?:(\d{4}) ?[-/.年] ?(\d\d?) ?月?|(\d\d?) ?[-/.] ?(\d{4}|(?<=\d\d/)\d\d)|(\d\d?)月)"
)
_MONTH_END = re.compile(r"month\W?end|end of (the )?month|monatsende|fin d[eu] m(oi|e)s|fine mese|月末|月底")
_PER_MONTH = re.compile(
    r"^(?!.*(?:meter|reading|zahler|stand\b|compteur|horometro|cumul)).*(?:hours (?:used|run|worked)|usage|"
    r"utili[sz]ation|hours (?:per|a) month|stunden (?:pro|je) monat|heures par mois)"
)
_OF_A_METER = re.compile(rf"meter|reading|zahler|stand\b|compteur|releve|horometro|读数|{_MONTH_END.pattern}")
_MONTH = {"month", "month end", "monat", "mois", "mes", "mese", "maand", "manad", "miesiac", "月份"}
_Month = tuple[int | None, int]


def _month_in(cell: str) -> _Month | None:
    """
    >>> [_month_in(each) for each in ("Aug-26", "Hours März 2026", "2026-08", "Oct", "3 Aug 26")]
    [(2026, 8), (2026, 3), (2026, 8), (None, 10), None]
    """
    text = plain(cell[:40])
    if match := _IN_FIGURES.fullmatch(text):
        years, month = [match[1] or match[4] or ""], int(match[2] or match[3] or match[5])
    else:
        words = [
            it for it in re.findall(r"[^\W\d]+", text) if month_named(it) or HEADER_WORDS.ideas(it) is None
        ]
        years, month = re.findall(r"[0-9]+", text) or [""], len(words) == 1 and (month_named(words[0]) or 0)
    if len(years) > 1 or not 1 <= month <= 12 or not re.fullmatch(r"((19|20)?\d\d)?", years[0]):
        return None
    return int(years[0].rjust(3, "0").rjust(4, "2")) if years[0] else None, month


def _first_days(cells: Sequence[str]) -> dict[int, _Month]:
    """A spreadsheet keeps a typed "Aug-26" as the first of that month."""
    days = {at: cell for at, cell in enumerate(cells) if is_day(cell)}
    if not all(re.fullmatch(r"\d{4}-(0[1-9]|1[0-2])-01", cell) for cell in days.values()):
        return {}
    return {at: (int(cell[:4]), int(cell[5:7])) for at, cell in days.items()}


def _with_years(months: dict[int, _Month], above: list[str], title: str) -> dict[int, tuple[int, int]]:
    """Take a missing year from the cell above, from the month before, or from a title that names one."""
    named = set(_YEAR.findall(title))
    turns = any(later[1] <= earlier[1] for earlier, later in pairwise(months.values()))
    year, before = int(named.pop()) if len(named) == 1 and not turns else None, 0
    dated = {}
    for at, (own, month) in months.items():
        over = int(above[at]) if at < len(above) and _YEAR.fullmatch(above[at]) else None
        if not (year := own or over or (year and year + (month <= before))):
            return {}
        dated[at], before = (year, month), month
    # "Aug-12, Aug-19" are days with no year.
    steps = [abs((b[0] - a[0]) * 12 + b[1] - a[1]) for a, b in pairwise(dated.values())]
    return dated if all(step <= 36 for step in steps) else {}


def _end_of(year: int, month: int, today: date) -> str:
    end = date(year, month, monthrange(year, month)[1])
    return str(today if end.replace(day=1) <= today < end else end)


def _months_down(table: Table, header_row: int, title: str, today: date) -> Table | None:
    """Date the rows of a table of meters that has a column of months and none of days."""
    cells = table.head[header_row]
    at = next((at for at, cell in enumerate(cells) if plain(cell) in _MONTH), None)
    holds = {heading(cell).holds for cell in cells}
    if at is None or holds & {"date", "task", "task?", "tick"} or _PER_MONTH.search(plain(title)):
        return None
    # A month's plain "Hours" may be those run in it, so the sheet must speak of the meter.
    if not _OF_A_METER.search(plain(f"{title} {' '.join(cells)}")):
        return None

    def dated(number: int, row: list[str]) -> list[str]:
        if number < header_row or at >= len(row):
            return row
        cell = tidy(row[at])
        year, month = _month_in(cell) or _first_days([cell]).get(0, (None, 0))
        cell = "Date" if cell == cells[at] else _end_of(year, month, today) if year else row[at]
        return [*row[:at], cell, *row[at + 1 :]]

    note = "Each month's row is dated at the month's end, or today if that is still to come."
    return replace(table, source=lambda: (dated(*each) for each in table.rows()), notes=(*table.notes, note))


def with_month_ends(table: Table, today: date) -> Table:
    """Head each month's column with its last day, or with today while the month lasts."""
    title, above = table.sheet, list[str]()
    for number, cells in islice(table.head.items(), LOWEST_HEADER):
        said = {heading(cell).holds.rstrip("?") for cell in (*cells, *above)}
        months = {at: month for at, cell in enumerate(cells) if (month := _month_in(cell))}
        if not months and (_MONTH_END.search(plain(title)) or number in table.month_rows):
            months = _first_days(cells)
        if "date" in said and len(said - {""}) > 1 and len(months) < 2:
            break
        if not months and (down := _months_down(table, number, title, today)):
            return down
        if months and (len(months) > 1 or said & {"machine", "unit", "serial", "plant"}):
            if _PER_MONTH.search(plain(title)) and not _MONTH_END.search(plain(title)):
                fault = "Its title speaks of the hours run in each month. Give what the meter showed instead."
                return replace(table, fault=fault)
            if dated := _with_years(months, above, title):
                return _headed(table, number, {at: _end_of(*it, today) for at, it in dated.items()})
            if len(months) > 2:
                return replace(
                    table, fault="Its columns are months or days with no year. Head them as Aug 2026."
                )
        title, above = f"{title} | {' | '.join(cells)}", cells
    return table


def _headed(table: Table, header_row: int, days: dict[int, str]) -> Table:
    def headed(number: int, row: list[str]) -> list[str]:
        if number == header_row - 1:
            return ["" if at in days and _YEAR.fullmatch(tidy(cell)) else cell for at, cell in enumerate(row)]
        is_header = any(row) and list(map(tidy, row)) == table.head[header_row]
        return [days.get(at, cell) for at, cell in enumerate(row)] if is_header else row

    note = "Each month's column is dated at the month's end, or today if that is still to come."
    return replace(table, source=lambda: (headed(*each) for each in table.rows()), notes=(*table.notes, note))
