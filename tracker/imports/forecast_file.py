"""Forecasts for a file of wear histories. Nothing is stored."""

from pathlib import Path
from typing import Any

from schemas.forecast import History
from tracker.imports.parsing.files.text import LARGEST_FILE_BYTES
from tracker.imports.parsing.wear_histories import read_histories
from tracker.rules.forecast import forecast
from tracker.rules.forecast.tracks import MOST_SIBLINGS


def _sample(units: dict[str, History]) -> list[str]:
    """Choose the units to learn from: an even sample by name, as wear must not decide who is heard."""
    measured = sorted(unit for unit, each in units.items() if each.times[-1] > each.times[0])
    # One more than is used, as a unit is not its own sibling.
    count = min(len(measured), MOST_SIBLINGS + 1)
    return [measured[-1 - i * len(measured) // count] for i in range(count)]


def _answers(group: str | None, units: dict[str, History]) -> list[dict[str, Any]]:
    sample = _sample(units)
    answers = []
    for unit, history in units.items():
        # As in the app, a lower reading does not undo one that was at the limit.
        reached = history.limit is not None and max(history.wear) >= history.limit
        siblings = tuple(units[other] for other in sample if other != unit)[:MOST_SIBLINGS]
        answer = None if reached else forecast(history, siblings)
        limit_at = answer.limit_at._asdict() if answer else None
        answers.append({"group": group, "unit": unit, "reached": reached, "limit_at": limit_at})
    return answers


def forecast_file(path: Path) -> list[dict[str, Any]]:
    with path.open("rb") as file:
        groups = read_histories(path.name, file.read(LARGEST_FILE_BYTES + 1))
    return [answer for group, units in groups.items() for answer in _answers(group, units)]
