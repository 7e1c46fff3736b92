"""The same problem on many rows is one line."""

import pytest

from schemas.rows import ImportRefused, Place, Problem


def lines(problems):
    return str(ImportRefused(problems)).splitlines()[1:]


@pytest.mark.parametrize(
    ("message", "cell"),
    [
        ("is needed", ""),
        ("“{cell}” is not a date", "week {n}"),
        ("No machine {cell} is registered.", "Big {letters}"),
        ("{n} h on {n} {month} 2025 is less than the reading before.", ""),
    ],
)
def test_140_rows_are_one_line_with_a_remedy_and_hide_no_other_problem(message, cell):
    problems = [Problem(Place("log.csv", 900, "Day"), "is in the future")]
    for n in (*range(2, 141), 150):
        own = cell.format(n=n, letters="x" * n)
        said = message.format(cell=own, n=n, month=("Jan", "May")[n % 2])
        problems.append(Problem(Place("log.csv", n, "Day"), said, own))
    many, other = lines(problems)
    assert many.startswith("log.csv, rows 2-140, 150, column Day (140 rows): ")
    assert "--skip-bad" in many
    assert other == "log.csv, row 900, column Day: is in the future"


def test_a_problem_on_many_sheets_names_some_and_counts_the_rest():
    (line,) = lines([Problem(Place("log.xlsx", 2, "Day", name), "is needed") for name in "ABCDEFG"])
    assert line.startswith("log.xlsx, sheets A, B, C, D, E and 2 more, column Day (7 rows): is needed.")
