"""Choose the forecast's constants and score it, each real set by constants chosen without it.

    python -m benchmarks.forecast FOLDER [--as-shipped]

FOLDER has sets.csv (set, limit) and, for each set, SET.csv (unit, time, value).
docs/forecast.md explains the cases and the figures.
"""

import argparse
import csv
import math
import random
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

import numpy as np

from benchmarks.forecast_families import FAMILIES, units_of
from schemas.forecast import History
from tracker.rules.forecast import forecast
from tracker.rules.forecast.tuning import TUNING, Tuning

INSPECTIONS = 9
SIBLINGS = 8
UNITS_PER_SET = 24
CASES_PER_FAMILY = 60
WORST_ERROR = math.log(10)
EARLY_SHARE, LATE_SHARE = 0.05, 0.93
"""The percentiles that the range is fitted to. They leave room, as new sets fall outside more often."""
CHOICES = {
    "slowing": (0.3, 0.6, 0.9),
    "foreboding": (0, 0.1, 0.2),
    "pace": (0.6, 0.75, 0.9),
    "by_age": (0.15, 0.3, 0.45),
    "tail": (0.2, 0.3, 0.4),
    "middle": (0.5, 0.55, 0.6),
    "leeway": (0.6, 0.9, 1.2),
    "own_say": (0.15, 0.3, 0.6),
    "own_say_in_range": (1, 2, 3),
    "early": (0.6, 0.8, 1),
    "late": (0.5, 0.8, 1.1),
    "few_readings": (0.5, 2, 4),
    "early_among": (0, 0.05, 0.1),
    "late_among": (0, 0.05, 0.1),
}


class Case(NamedTuple):
    seen: History
    siblings: tuple[History, ...]
    time_left: float
    left_by_line: float


class Score(NamedTuple):
    error: float
    ratio: float
    covered: float
    late: float
    width: float
    loss: float
    """What the constants are chosen by: the ratio, and the pinball loss of both ends of the range."""


def _table(path: Path) -> list[dict[str, str]]:
    return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))


def _units(path: Path, limit: float) -> list[History]:
    readings = defaultdict(list)
    for row in _table(path):
        readings[row["unit"]].append([float(row["time"]), float(row["value"])])
    increases = (np.subtract(points, points[0]).T.tolist() for points in readings.values() if points[1:])
    return [History(tuple(times), tuple(wear), limit) for times, wear in increases]


def _sliced(unit: History, part: slice) -> History:
    return unit._replace(times=unit.times[part], wear=unit.wear[part])


def _until_worn(unit: History, limit: float) -> History:
    worn = [count for count, wear in enumerate(unit.wear, 1) if wear >= limit]
    return _sliced(unit, slice(min(worn, default=None)))


def cases_of(name: str, units: list[History], limit: float) -> Iterator[Case]:
    """Each unit that reached the limit, as it looked at each inspection from 25 % to 85 % of it."""
    chance = random.Random(name)
    chance.shuffle(units)
    lives = [_until_worn(unit, limit) for unit in units]
    every = math.ceil(np.median([len(life.times) for life in lives]) / INSPECTIONS)
    fleet = [_until_worn(_sliced(unit, slice(None, None, every)), limit) for unit in units]
    for number, life in enumerate(lives[:UNITS_PER_SET]):
        if life.wear[-1] < limit:
            continue
        end = float(np.interp(limit, life.wear[-2:], life.times[-2:]))
        others = [unit for other, unit in enumerate(fleet) if other != number]
        for count in range(1, len(fleet[number].times) + 1):
            seen = _sliced(fleet[number], slice(count))
            if seen.times[-1] < end and 0.25 <= seen.wear[-1] / limit <= 0.85:
                siblings = chance.sample(others, min(SIBLINGS, len(others)))
                yield Case(seen, tuple(siblings), end - seen.times[-1], _left_by_line(seen, limit))


def _left_by_line(seen: History, limit: float) -> float:
    slope, intercept = np.polyfit(seen.times, seen.wear, 1)
    return float((limit - intercept) / slope - seen.times[-1]) if slope > 0 else math.inf


def invented_cases(name: str) -> list[Case]:
    units = units_of(FAMILIES[name], np.random.default_rng(1), UNITS_PER_SET)
    shown = slice(FAMILIES[name].siblings_readings)
    cases = list(cases_of(name, units, 1))[:CASES_PER_FAMILY]
    return [case._replace(siblings=tuple(_sliced(it, shown) for it in case.siblings)) for case in cases]


def _left_by_forecast(case: Case, siblings: int, tuning: Tuning) -> list[float]:
    answer = forecast(case.seen, case.siblings[:siblings], tuning=tuning)
    times = answer.limit_at if answer else (None, None, None)
    return [math.inf if time is None else time - case.seen.times[-1] for time in times]


def score(cases: list[Case], siblings: int, tuning: Tuning = TUNING) -> Score:
    left = np.transpose([[*_left_by_forecast(case, siblings, tuning), case.left_by_line] for case in cases])
    over = np.log(np.maximum(left, 1e-300) / [case.time_left for case in cases])
    low, median, high, line = np.clip(over, -WORST_ERROR, WORST_ERROR)
    error, ratio = np.abs(median).mean(), np.abs(median).mean() / np.abs(line).mean()
    pinball = low * ((low > 0) - EARLY_SHARE) + high * ((high > 0) - LATE_SHARE)
    widths = np.divide(left[2], left[0], out=np.full(len(cases), math.inf), where=np.isfinite(left[0]))
    covered, late = np.mean((low <= 0) & (high >= 0)), np.mean(low > 0)
    return Score(*map(float, (error, ratio, covered, late, np.median(widths), ratio + 2 * pinball.mean())))


def chosen(loss: Callable[[str, Tuning], float], groups: list[list[str]]) -> Tuning:
    """Start from the middle choices and try each constant in turn, twice. Each group of sets counts alike."""

    def total(tuning: Tuning) -> float:
        return sum(fmean(loss(name, tuning) for name in names) for names in groups if names)

    best = Tuning(**{name: choices[1] for name, choices in CHOICES.items()})
    for name, choices in [*CHOICES.items()] * 2:
        best = min((best._replace(**{name: choice}) for choice in choices), key=total)
    return best


def _print(title: str, sets: dict[str, list[Case]], tunings: dict[str, Tuning]) -> None:
    for scenario, siblings in ("fleet", SIBLINGS), ("alone", 0):
        print(f"{f'{title}, {scenario}':20}", *(f"{name:>7}" for name in ("cases", *Score._fields)))
        scores = [score(cases, siblings, tunings[name]) for name, cases in sets.items()]
        for (name, cases), figures in zip(sets.items(), scores, strict=True):
            print(f"  {name:18} {len(cases):7}", *(f"{figure:7.2f}" for figure in figures))
        print(f"  {'mean of sets':26}", *(f"{figure:7.3f}" for figure in np.mean(scores, axis=0)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--as-shipped", action="store_true", help="choose nothing: for sets that are new")
    arguments = parser.parse_args()
    if not (arguments.folder / "sets.csv").is_file():
        parser.error(f"{arguments.folder} has no sets.csv")
    real = {}
    for row in _table(arguments.folder / "sets.csv"):
        name, limit = row["set"], float(row["limit"])
        if cases := list(cases_of(name, _units(arguments.folder / f"{name}.csv", limit), limit)):
            real[name] = cases
    invented = {name: invented_cases(name) for name in FAMILIES}
    sets = real | invented

    @cache
    def loss(name: str, tuning: Tuning) -> float:
        return score(sets[name], SIBLINGS, tuning).loss + score(sets[name], 0, tuning).loss

    def without(left_out: str | None) -> Tuning:
        return chosen(loss, [[name for name in real if name != left_out], list(invented)])

    _print("real", real, {name: TUNING if arguments.as_shipped else without(name) for name in real})
    tuning = TUNING if arguments.as_shipped else without(None)
    _print("invented", invented, dict.fromkeys(invented, tuning))
    print("To ship:", tuning)


if __name__ == "__main__":
    main()
