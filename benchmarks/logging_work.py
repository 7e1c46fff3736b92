"""Logging work on an old machine against a new one: python -m benchmarks.logging_work

A visit is the form, the save and the saved page. Each machine is visited once, so nothing about it is warm.
"""

from contextlib import closing
from datetime import date, timedelta
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from time import perf_counter

import httpx

from benchmarks import fleets, visitors
from schemas.accounts import Role
from tracker.core.config import Config
from tracker.core.context import OPERATOR
from tracker.core.lookups import find_bearing
from tracker.imports.pipeline import import_files
from tracker.services.admin import forecast_updates
from tracker.services.admin.startup import open_context

YEARS = 10


def _files(numbers: range, today: date) -> list[tuple[str, bytes]]:
    """Machines whose bearings were fitted yesterday, and machines with a reading for every day since."""
    register, readings = [fleets.HEADERS["bearings"]], [fleets.HEADERS["readings"]]
    for number in numbers:
        for name, days in (f"NEW-{number}", 1), (f"OLD-{number}", 365 * YEARS):
            fitted = today - timedelta(days=days)
            register.append(f"{name},{fleets.MODELS[0]},{name},Yard,{fitted},0,2")
            readings += (f"{name},{fitted + timedelta(days=day)},{4 * day}" for day in range(1, days))
    return [("bearings.csv", "\n".join(register).encode()), ("readings.csv", "\n".join(readings).encode())]


def _visit_s(client: httpx.Client, bearing_id: int, today: date, meter: int) -> float:
    path, began = f"/bearings/{bearing_id}/log", perf_counter()
    typed = visitors.hidden_fields(client.get(path).text)
    reply = client.post(path, data=typed | {"day": str(today), "meter": str(meter), "task": "regrease"})
    client.get(reply.headers["Location"]).raise_for_status()
    return perf_counter() - began


def run(visits: int = 25) -> None:
    with TemporaryDirectory() as name:
        with closing(open_context(Config(data=Path(name))).acting_as(OPERATOR)) as ctx:
            today = ctx.clock().date()
            import_files(ctx, _files(range(visits), today))
            forecast_updates.catch_up(ctx)
            email = visitors.add_person(ctx, Role.TECHNICIAN)
            with ctx.read() as tx:
                ids = [
                    [find_bearing(tx, f"{age}-{number}", "", "").id for age in ("NEW", "OLD")]
                    for number in range(visits)
                ]
        with visitors.served(Path(name)) as server, closing(visitors.signed_in(server, email)) as client:
            pairs = [
                (_visit_s(client, new, today, 4), _visit_s(client, old, today, 4 * 365 * YEARS))
                for new, old in ids
            ]
    new_s, old_s = map(median, zip(*pairs, strict=True))
    print(
        f"Logging work after {YEARS} years of daily readings: {old_s * 1000:.0f} ms, "
        f"against {new_s * 1000:.0f} ms on a new machine: {old_s / new_s:.2f} ×"
    )


if __name__ == "__main__":
    run()
