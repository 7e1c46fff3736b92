"""Saving and pages with 7,000 and with 70,000 readings: python -m benchmarks.long_history

Two invented machines are as old as each other. One was read once a day, and the other ten times.
"""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import closing
from datetime import date, timedelta
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from time import sleep

import httpx

from benchmarks import fleets, visitors
from benchmarks.speed import FIRST_TICK_S, verdict
from schemas.accounts import Role
from tracker.core.config import Config
from tracker.core.context import OPERATOR
from tracker.core.lookups import find_bearing
from tracker.imports.pipeline import import_files
from tracker.queries.bearing import view_bearing
from tracker.services.admin import forecast_updates
from tracker.services.admin.startup import open_context
from tracker.store.tables import Installation

DAYS, HOURS_A_DAY = 7000, 5
SIZES = DAYS, 10 * DAYS
ROUNDS, MOST_TIMES = 9, 2


def _files(today: date) -> list[tuple[str, bytes]]:
    fitted = today - timedelta(days=DAYS + 1)
    register, readings = [fleets.HEADERS["bearings"]], [fleets.HEADERS["readings"]]
    for size in SIZES:
        a_day = size // DAYS
        register.append(f"SB-{size},{fleets.MODELS[0]},CR-{size},Yard,{fitted},0,2")
        readings += (
            f"CR-{size},{fitted + timedelta(days=1 + at // a_day)},{(at + 1) * HOURS_A_DAY / a_day}"
            for at in range(size)
        )
    return [("bearings.csv", "\n".join(register).encode()), ("readings.csv", "\n".join(readings).encode())]


def _visit(client: httpx.Client, fitted: Installation, today: date) -> Iterator[tuple[str, httpx.Response]]:
    path = f"/bearings/{fitted.bearing_id}"
    yield "machine's page", client.get(f"/machines/{fitted.machine_id}").raise_for_status()
    yield "bearing's page", client.get(path).raise_for_status()
    yield "log form", (form := client.get(f"{path}/log").raise_for_status())
    typed = {"day": str(today), "meter": str(DAYS * HOURS_A_DAY + 4), "task": "regrease"}
    saved = client.post(f"{path}/log", data=visitors.hidden_fields(form.text) | typed)
    if "/saved/" not in saved.headers.get("Location", ""):
        raise SystemExit(f"The regrease was not saved: {saved.status_code}.")
    yield "saving a regrease", saved


def run() -> None:
    times: dict[str, dict[int, list[float]]] = defaultdict(lambda: defaultdict(list))
    with TemporaryDirectory() as name:
        with closing(open_context(Config(data=Path(name))).acting_as(OPERATOR)) as ctx:
            today = ctx.clock().date()
            import_files(ctx, _files(today))
            forecast_updates.catch_up(ctx)
            email = visitors.add_person(ctx, Role.TECHNICIAN)
            with ctx.read() as tx:
                ids = {size: find_bearing(tx, f"SB-{size}", "", "").id for size in SIZES}
            fitted = {size: view_bearing(ctx, id_).installations[0][0] for size, id_ in ids.items()}
        with (
            visitors.served(Path(name), SLEWTRACK_BACKUPS_KEPT="0") as server,
            closing(visitors.signed_in(server, email)) as client,
        ):
            sleep(FIRST_TICK_S)
            for size in SIZES * ROUNDS:
                for what, reply in _visit(client, fitted[size], today):
                    times[what][size].append(1000 * reply.elapsed.total_seconds())
    print(f"With {SIZES[0]:,} and {SIZES[1]:,} readings: medians of {ROUNDS}")
    for what, each in times.items():
        short, long = (median(each[size]) for size in SIZES)
        ratio = long / short
        print(f"  {what:20}{short:5.0f} ms{long:6.0f} ms{ratio:6.1f} ×{verdict(ratio, MOST_TIMES)}")


if __name__ == "__main__":
    run()
