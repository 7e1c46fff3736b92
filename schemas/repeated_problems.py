"""The problems of an import, with those that many rows share gathered into one line each."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, NamedTuple

from schemas.units import counted

if TYPE_CHECKING:
    from schemas.rows import Problem

FEWEST_GATHERED = 4
"""Fewer are easier to read one by one."""
_RUNS_NAMED, _VALUES_NAMED = 12, 5
_PARTICULARS = re.compile(r"“[^”]*”|\S*\d\S*(?: [A-Z][a-z]{2} \d{4})?")
_REMEDY = (
    "Mend the rows (--bad-rows FILE lists them all), or leave them out with --skip-bad. "
    "If a column was misread, say what it holds with --column HEADER=MEANING."
)


class RepeatedProblem(NamedTuple):
    where: str
    message: str
    """That of the first row."""
    cells: str = ""
    """Some of the different cells that have it."""
    file: str = ""
    sheet: str = ""
    rows: int = 0

    def __str__(self) -> str:
        message = self.message if self.message.endswith((".", "?")) else f"{self.message}."
        cells = f" The cells: {self.cells}." if self.cells else ""
        return f"{self.where}: {message}{cells} {_REMEDY if self.rows else ''}".strip()


def _some(words: Sequence[str]) -> str:
    more = len(words) - _VALUES_NAMED
    return ", ".join(words[:_VALUES_NAMED]) + (f" and {more:,} more" if more > 0 else "")


def row_ranges(numbers: Iterable[int]) -> str:
    """List row numbers compactly.

    >>> row_ranges([2, 3, 4, 9, 11, 12])
    '2-4, 9, 11-12'
    """
    runs: list[list[int]] = []
    for number in sorted(set(numbers)):
        if runs and runs[-1][-1] == number - 1:
            runs[-1].append(number)
        else:
            runs.append([number])
    named = ", ".join(f"{run[0]}-{run[-1]}" if run[1:] else str(run[0]) for run in runs[:_RUNS_NAMED])
    more = sum(map(len, runs[_RUNS_NAMED:]))
    return f"{named} and {more:,} more" if more else named


def _wording(problem: "Problem") -> str:
    """The message without the names, dates and figures of its own row."""
    text = f" {problem.message}"
    return _PARTICULARS.sub("_", text.replace(f" {problem.cell} ", " _ ", 1) if problem.cell else text)


def _as_one(alike: Sequence["Problem"]) -> RepeatedProblem:
    first, places = alike[0], dict.fromkeys(each.place for each in alike)
    sheets = list(dict.fromkeys(place.sheet for place in places))
    rows = sum(bool(place.row) for place in places)
    where = str(first.place._replace(row=0, column=""))
    if sheets[1:]:
        where = f"{first.place.file}, sheets {_some(sheets)}"
    elif rows:
        where += f", row{'s' * (rows > 1)} {row_ranges(place.row for place in places)}"
    where += f", column {first.place.column}" if first.place.column else ""
    where += f" ({counted(rows, 'row')})" if rows > 1 else ""
    message = first.message
    if any(each.message != message for each in alike):
        message = f"{message.removesuffix('.')}. The others are like this first one."
    cells = [f"“{cell[:40]}”" for cell in dict.fromkeys(each.cell for each in alike) if cell]
    return RepeatedProblem(where, message, _some(cells), first.place.file, first.place.sheet, rows)


def gathered(problems: Iterable["Problem"]) -> list["Problem | RepeatedProblem"]:
    """Make one of each set of problems that differ only in their rows' own values. Order is kept."""
    sets: dict[tuple[str, str, str], list[tuple[int, Problem]]] = defaultdict(list)
    for at, problem in enumerate(problems):
        sets[problem.place.file, problem.place.column, _wording(problem)].append((at, problem))
    lines: dict[int, Problem | RepeatedProblem] = {}
    for alike in sets.values():
        if len(alike) < FEWEST_GATHERED:
            lines.update(alike)
        else:
            lines[alike[0][0]] = _as_one([problem for _, problem in alike])
    return [lines[at] for at in sorted(lines)]


def problem_lines(problems: Iterable["Problem"], most: int) -> list[str]:
    """Write the problems for a terminal, in at most so many lines and one that counts the rest."""
    lines = gathered(problems)
    rest = [f"… and {len(lines) - most:,} more."] if len(lines) > most else []
    return [*map(str, lines[:most]), *rest]
