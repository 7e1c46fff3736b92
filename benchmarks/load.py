"""Tablets syncing while managers browse and an import runs: python -m benchmarks.load [MACHINES]

Each tablet sends a visit every five seconds, as its outbox does. Each manager opens a page every second.
Another uploads 1,000 rows a machine, and confirms them; the run lasts until they are imported.
"""

import random
import re
import sys
from collections import defaultdict
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from datetime import date
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from threading import Event
from time import perf_counter, sleep
from typing import Any
from uuid import uuid4

import httpx

from benchmarks import fleets, visitors
from benchmarks.importing import READINGS
from schemas.accounts import Role
from schemas.uploads import Stage
from tracker.core.config import Config
from tracker.core.context import OPERATOR, Context
from tracker.core.lookups import find_bearing
from tracker.core.people import actor_of, managed_by_email
from tracker.imports.pipeline import import_files
from tracker.imports.uploads.views import view_upload
from tracker.services.admin import audit, forecast_updates
from tracker.services.admin.startup import open_context

TABLETS, SYNC_EVERY_S = 50, 5.0
MANAGERS, PAGE_EVERY_S = 5, 1.0
FLEET = 1000
PAGES = "/", "/due", "/bearings", "/machines", "/bearings?q=SB-0001"
LONGEST_RUN_S = 900


class _Crowd:
    def __init__(self, today: date) -> None:
        self.today, self.over = today, Event()
        self.waits_s: dict[str, list[float]] = defaultdict(list)
        self.errors: list[str] = []
        self.bearing_ids: list[int] = []

    def _ask(self, kind: str, client: httpx.Client, path: str, data: dict[str, str] | None = None) -> Any:
        began = perf_counter()
        reply = client.post(path, data=data) if data else client.get(path)
        self.waits_s[kind].append(perf_counter() - began)
        return reply.raise_for_status()

    def sync(self, client: httpx.Client, chance: random.Random) -> None:
        login = self._ask("token", client, "/outbox/token").json()
        entry = {
            "csrf_token": login["csrf_token"],
            "entry.owner": login["user"],
            "entry.path": f"/bearings/{chance.choice(self.bearing_ids)}/log",
            "id": str(uuid4()),
            "day": str(self.today),
            "task": "regrease",
        }
        if (answer := self._ask("save", client, "/outbox", entry).json())["outcome"] != "stored":
            self.errors.append(str(answer))

    def browse(self, client: httpx.Client, chance: random.Random) -> None:
        self._ask("page", client, chance.choice([*PAGES, f"/bearings/{chance.choice(self.bearing_ids)}"]))

    def repeat(
        self,
        deed: Callable[[httpx.Client, random.Random], None],
        client: httpx.Client,
        every_s: float,
        seed: int,
    ) -> None:
        chance = random.Random(seed)
        due = perf_counter() + chance.uniform(0, every_s)
        while not self.over.wait(max(0, due - perf_counter())):
            due += every_s
            try:
                deed(client, chance)
            except httpx.HTTPError as error:
                self.errors.append(repr(error))


def _import(client: httpx.Client, ctx: Context, files: list[tuple[str, bytes]]) -> Stage:
    """`ctx` acts as the client's user, to see how far it is."""
    typed = visitors.hidden_fields(client.get("/import").text) | {"time_zone": "UTC"}
    path = client.post("/import", data=typed, files=[("files", each) for each in files]).headers["Location"]
    upload_id, give_up_at = int(re.findall(r"\d+", path)[-1]), perf_counter() + LONGEST_RUN_S

    def finished() -> Stage:
        while (stage := view_upload(ctx, upload_id).stage).is_running and perf_counter() < give_up_at:
            sleep(0.5)
        return stage

    finished()
    client.post(path, data=visitors.hidden_fields(client.get(path).text) | {"step": "import"})
    return finished()


def run(machines: int = 1000) -> None:
    with TemporaryDirectory() as name, ExitStack() as stack:
        ctx = stack.enter_context(closing(open_context(Config(data=Path(name))).acting_as(OPERATOR)))
        crowd = _Crowd(ctx.clock().date())
        import_files(ctx, fleets.files(range(FLEET), crowd.today))
        forecast_updates.catch_up(ctx)
        files = fleets.files(range(FLEET, FLEET + machines), crowd.today, daily_readings=READINGS)
        technician, manager = (visitors.add_person(ctx, role) for role in (Role.TECHNICIAN, Role.MANAGER))
        with ctx.read() as tx:
            crowd.bearing_ids = [find_bearing(tx, f"SB-{number:06}", "", "").id for number in range(FLEET)]
            importer = ctx.acting_as(actor_of(tx, managed_by_email(tx, manager)))
        server = stack.enter_context(visitors.served(Path(name)))
        tablet, desk = (visitors.signed_in(server, email) for email in (technician, manager))
        people = [(crowd.sync, tablet, SYNC_EVERY_S)] * TABLETS + [
            (crowd.browse, desk, PAGE_EVERY_S)
        ] * MANAGERS
        began = perf_counter()
        with closing(tablet), closing(desk), ThreadPoolExecutor(len(people)) as pool:
            running = [pool.submit(crowd.repeat, *person, seed) for seed, person in enumerate(people)]
            try:
                stage = _import(desk, importer, files)
            finally:
                crowd.over.set()
            for each in running:
                each.result()
        print(
            f"{TABLETS} tablets and {MANAGERS} managers, while {machines * 1000:,} rows were uploaded "
            f"({stage.value} after {perf_counter() - began:.0f} s): {len(crowd.errors)} errors, "
            f"{server.log.read_text().count('locked')} “database is locked”"
        )
        for kind, waits_s in crowd.waits_s.items():
            print(f"  {len(waits_s)} × {kind}: median {median(waits_s):.2f} s, longest {max(waits_s):.2f} s")
        for fault in crowd.errors[:3] + audit.check(ctx).problems[:3]:
            print(f"  {fault}")


if __name__ == "__main__":
    run(*map(int, sys.argv[1:2]))
