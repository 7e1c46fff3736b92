"""Invented fleets of any size, as the files that a manager would import."""

import random
from collections.abc import Iterator
from datetime import date, timedelta

SITES = 20
MODELS = [f"011.{size}" for size in ("30.800", "40.1000", "45.1250", "45.1400", "45.1600", "60.2000")]
HEADERS = {
    "bearings": "serial,model,machine,site,installed,meter_at_install,wear_limit_mm",
    "readings": "machine,date,meter",
    "work": "serial,date,task,meter",
    "clearance": "serial,date,meter,0,90,180,270",
}


def _rows(number: int, years: int, today: date, daily_readings: int) -> Iterator[tuple[str, str]]:
    chance = random.Random(number)
    serial, machine = f"SB-{number:06}", f"CR-{number:06}"
    fitted = today - timedelta(days=365 * years + chance.randrange(1, 60))
    hours_a_day, life_h = chance.uniform(2, 6), chance.lognormvariate(9.3, 0.3)
    yield (
        "bearings",
        f"{serial},{MODELS[number % len(MODELS)]},{machine},Site {number % SITES + 1},{fitted},0,2",
    )
    for days in range(365 * years - daily_readings, 365 * years):
        yield "readings", f"{machine},{fitted + timedelta(days=days)},{days * hours_a_day:.1f}"
    for half in range(2 * years + 1):
        days = round(half * 182.5)
        day, meter = fitted + timedelta(days=days), round(days * hours_a_day)
        if half % 2:
            if not daily_readings:
                yield "readings", f"{machine},{day},{meter}"
            continue
        spent = meter / life_h
        wear_mm = min(3, 0.2 * min(1, 10 * spent) + 0.9 * spent + 0.9 * spent**5)
        points = (f"{0.4 + wear_mm * share + chance.gauss(0, 0.02):.2f}" for share in (1, 0.7, 0.8, 0.6))
        yield "clearance", f"{serial},{day},{meter},{','.join(points)}"
        if half == 2 * years:
            for task in "regrease", "bolt_check", "inspection":
                yield "work", f"{serial},{day},{task},{meter}"


def files(numbers: range, today: date, years: int = 5, daily_readings: int = 0) -> list[tuple[str, bytes]]:
    """One machine for each bearing, measured yearly, and read twice a year or on each of its last days."""
    lines = {kind: [header] for kind, header in HEADERS.items()}
    for number in numbers:
        for kind, line in _rows(number, years, today, daily_readings):
            lines[kind].append(line)
    return [(f"{kind}.csv", "\n".join(each).encode()) for kind, each in lines.items()]
