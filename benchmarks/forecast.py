"""Score the forecast on real wear histories, against a least-squares line.

    python benchmarks/forecast.py FOLDER

FOLDER has sets.csv (set, limit) and, for each set, SET.csv (unit, time, value).
docs/forecast.md explains the cases and the figures.
"""

import argparse
import csv
import math
import random
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from schemas.forecast import History
from tracker.rules.forecast import forecast

INSPECTIONS = 9
SIBLINGS = 8
UNITS_PER_SET = 24
WORST_ERROR = math.log(10)


class Case(NamedTuple):
    seen: History
    siblings: tuple[History, ...]
    time_left: float


class Score(NamedTuple):
    error: float
    ratio: float
    covered: float
    late: float
    width: float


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


def cases_of(path: Path, limit: float) -> Iterator[Case]:
    """Each unit that reached the limit, as it looked at each inspection from 25 % to 85 % of it."""
    chance = random.Random(path.stem)
    units = _units(path, limit)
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
                yield Case(seen, tuple(siblings), end - seen.times[-1])


def _left_by_line(seen: History, limit: float) -> float:
    slope, intercept = np.polyfit(seen.times, seen.wear, 1)
    return float((limit - intercept) / slope - seen.times[-1]) if slope > 0 else math.inf


def _left_by_forecast(case: Case) -> list[float]:
    answer = forecast(case.seen, case.siblings)
    times = answer.limit_at if answer else (None, None, None)
    return [math.inf if time is None else time - case.seen.times[-1] for time in times]


def score(cases: list[Case], limit: float) -> Score:
    truth = np.array([case.time_left for case in cases])
    low, median, high = np.transpose([_left_by_forecast(case) for case in cases])
    line = [_left_by_line(case.seen, limit) for case in cases]
    errors = np.abs(np.log(np.maximum([median, line], 1e-300) / truth))
    ours, lines = np.minimum(errors, WORST_ERROR).mean(axis=1)
    widths = np.divide(high, low, out=np.full(len(cases), math.inf), where=np.isfinite(low))
    covered = np.mean((low <= truth) & (truth <= high))
    return Score(ours, ours / lines, float(covered), float(np.mean(truth < low)), float(np.median(widths)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    if not (folder / "sets.csv").is_file():
        parser.error(f"{folder} has no sets.csv")
    limits = {row["set"]: float(row["limit"]) for row in _table(folder / "sets.csv")}
    sets = {name: list(cases_of(folder / f"{name}.csv", limit)) for name, limit in limits.items()}
    for scenario, siblings in ("fleet", SIBLINGS), ("alone", 0):
        print(f"{scenario:20}", *(f"{name:>7}" for name in ("cases", *Score._fields)))
        scores = []
        for name, cases in sets.items():
            if cases:
                known = [case._replace(siblings=case.siblings[:siblings]) for case in cases]
                scores.append(score(known, limits[name]))
                print(f"  {name:18} {len(cases):7}", *(f"{figure:7.2f}" for figure in scores[-1]))
        print(f"  {'mean of sets':26}", *(f"{figure:7.3f}" for figure in np.mean(scores, axis=0)))


if __name__ == "__main__":
    main()
