"""A real server is killed at seeded random moments while it takes records and an import.

python -m benchmarks.kills [KILLS] [SEED] [--postgres]
"""

import argparse
import multiprocessing
import os
import re
import signal
import socket
import sys
import time
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager, nullcontext, suppress
from dataclasses import dataclass, field
from datetime import date, timedelta
from pathlib import Path
from pkgutil import iter_modules
from random import Random
from tempfile import TemporaryDirectory
from threading import Event
from uuid import uuid4

import httpx
from sqlmodel import select

from benchmarks import postgres
from schemas.accounts import Access, NewPassword, NewToken, Role
from tracker.core.config import Config
from tracker.core.context import OPERATOR, Context
from tracker.imports.pipeline import import_files
from tracker.services.accounts import tokens, users
from tracker.services.admin import audit
from tracker.services.admin.startup import open_context
from tracker.store import records
from tracker.store.tables import Record
from tracker.web import pages

EMAIL, PASSWORD = "manager@example.com", "an invented password"
FIRST_DAY = date(2015, 1, 1)
MACHINES = 4
DAYS = 100, 100, 3000
"""Of readings for each machine in an import. The last is enough to be stored in several transactions."""
KILLS_PER_DATABASE = 5
"""Each server starts on what the last kill left, until the data is big enough to slow the checking."""
LATEST_KILL_S = 0.5


@dataclass
class Round:
    """What the clients of one server sent, and what they were told."""

    number: int
    days: int
    acknowledged: set[str] = field(default_factory=set)
    imported: bool = False
    confirming: Event = field(default_factory=Event)

    @property
    def note(self) -> str:
        return f"import {self.number}"


def _serve(folder: Path, database_url: str, port: int) -> None:
    """In a process group of its own, so that the kill takes the worker too."""
    from tracker.cli import main

    os.setsid()
    multiprocessing.set_start_method("fork", force=True)
    for name in [name for name in os.environ if name.startswith("SLEWTRACK_")]:
        del os.environ[name]
    os.environ.update(SLEWTRACK_DATA=str(folder), SLEWTRACK_DATABASE_URL=database_url)
    sys.stdout = sys.stderr = (folder / "server.log").open("w")
    main(["serve", "--port", str(port)])


def _opened(data: Config) -> closing[Context]:
    return closing(open_context(data).acting_as(OPERATOR))


def _prepare(data: Config) -> str:
    """An invented register, with machines for each import and one for the API. Returns a token."""
    names = ["API", *(f"{number}-{each}" for number in range(KILLS_PER_DATABASE) for each in range(MACHINES))]
    rows = [f"SB-{name},011.45.1250,M-{name},Invented yard,{FIRST_DAY},0" for name in names]
    register = "\n".join(["serial,model,machine,site,installed,meter_at_install", *rows])
    with _opened(data) as ctx:
        import_files(ctx, [("bearings.csv", register.encode())])
        users.add_user(ctx, Access(email=EMAIL, role=Role.MANAGER), NewPassword(password=PASSWORD))
        return tokens.create(ctx, NewToken(), EMAIL)


def _hidden(page: httpx.Response) -> dict[str, str]:
    return dict(re.findall(r'type="hidden" name="(\w+)" value="([^"]*)"', page.text))


def _api(url: str, token: str) -> httpx.Client:
    return httpx.Client(
        base_url=url, headers={"Authorization": f"Bearer {token}"}, trust_env=False, timeout=60
    )


def _save(api: httpx.Client, sent: Round) -> None:
    row = {"id": str(uuid4()), "serial": "SB-API", "date": "2025-06-01", "task": "regrease"}
    api.post("/api/v1/work", json=row).raise_for_status()
    sent.acknowledged.add(row["id"])


def _log_work(url: str, token: str, sent: Round) -> None:
    with _api(url, token) as api, suppress(httpx.TransportError):
        while True:
            _save(api, sent)


def _import(browser: httpx.Client, sent: Round) -> None:
    rows = [
        f"M-{sent.number}-{each},{FIRST_DAY + timedelta(days=day)},{day * 8},{sent.note}"
        for each in range(MACHINES)
        for day in range(1, sent.days + 1)
    ]
    file = "readings.csv", "\n".join(["machine,date,meter,note", *rows])
    try:
        page = browser.post("/import", data=_hidden(browser.get("/import")), files={"files": file})
        while _hidden(page.raise_for_status()).get("step") != "import":
            if "step" in _hidden(page):
                raise RuntimeError(f"The import was not accepted: {page.text}")
            time.sleep(0.1)
            page = browser.get(page.url)
    finally:
        sent.confirming.set()
    with suppress(httpx.TransportError):
        page = browser.post(page.url, data=_hidden(page)).raise_for_status()
        sent.imported = "<title>Imported" in page.text


@contextmanager
def _node(folder: Path, database_url: str, client: httpx.Client) -> Iterator[str]:
    """Start a server, give its address, and kill it."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    url = f"http://127.0.0.1:{port}"
    folder.mkdir(exist_ok=True)
    server = multiprocessing.get_context("forkserver").Process(
        target=_serve, args=(folder, database_url, port)
    )
    server.start()
    try:
        while not _is_up(client, url):
            if not server.is_alive():
                raise RuntimeError("The server did not start on what the last kill left.")
            time.sleep(0.02)
        yield url
    finally:
        with suppress(ProcessLookupError):
            os.killpg(server.pid or 0, signal.SIGKILL)
        server.join()


def _kill_once(data: Config, token: str, sent: Round, after_s: float, browser: httpx.Client) -> None:
    """On PostgreSQL a second node takes records too. It must go on saving, and is then killed in its turn."""
    with ThreadPoolExecutor() as clients, ExitStack() as stack:
        others = (
            [stack.enter_context(_node(data.data / "second", data.database_url, browser))]
            if data.database_url
            else []
        )
        with _node(data.data, data.database_url, browser) as url:
            browser.base_url = url
            if not browser.cookies:
                browser.post(
                    "/login", data=_hidden(browser.get("/login")) | {"email": EMAIL, "password": PASSWORD}
                )
            sending = [clients.submit(_import, browser, sent)]
            sent.confirming.wait()
            sending += [clients.submit(_log_work, it, token, sent) for it in (url, *others)]
            time.sleep(after_s)
        for other in others:
            with _api(other, token) as api:
                _save(api, sent)
    for each in sending:
        each.result()


def _is_up(client: httpx.Client, url: str) -> bool:
    with suppress(httpx.TransportError):
        return client.get(f"{url}/healthz").is_success
    return False


def _audit(data: Config, rounds: list[Round]) -> tuple[list[str], bool]:
    """What is wrong, and whether the last import is there."""
    with _opened(data) as ctx:
        problems = audit.check(ctx).problems
        with ctx.read() as tx:
            stored = dict(tx.session.exec(select(Record.id, Record.note).where(records.VISIBLE)).all())
    rows = Counter(stored.values())
    for sent in rounds:
        whole = MACHINES * sent.days
        problems += [
            f"Record {id_} was acknowledged, and is gone." for id_ in sent.acknowledged - set(stored)
        ]
        if rows[sent.note] not in ({whole} if sent.imported else {0, whole}):
            problems.append(f"{rows[sent.note]} of the {whole} rows of an import are stored.")
    return problems, rows[rounds[-1].note] > 0


def run(kills: int = 200, seed: int = 1, cluster: postgres.Cluster | None = None) -> list[str]:
    """Prints its line, and returns what went wrong."""
    # Loaded once, so that each server starts in a fraction of the time.
    areas = [area.name for area in iter_modules(pages.__path__, f"{pages.__name__}.")]
    multiprocessing.set_forkserver_preload(["granian", "httpx", "tracker.cli", "tracker.web.app", *areas])
    random, problems, acknowledged, whole = Random(seed), list[str](), 0, 0
    for first in range(0, kills, KILLS_PER_DATABASE):
        browser = httpx.Client(follow_redirects=True, trust_env=False, timeout=60)
        with TemporaryDirectory() as folder, closing(browser):
            data = Config(data=Path(folder), database_url=cluster.new_database() if cluster else "")
            token, rounds = _prepare(data), []
            for number in range(min(KILLS_PER_DATABASE, kills - first)):
                rounds.append(sent := Round(number, DAYS[(first + number) % len(DAYS)]))
                latest_s = LATEST_KILL_S * (3 if sent.days == max(DAYS) else 1)
                _kill_once(data, token, sent, random.uniform(0, latest_s), browser)
                found, is_there = _audit(data, rounds)
                problems += found
                acknowledged, whole = acknowledged + len(sent.acknowledged), whole + is_there
    print(
        f"{kills} kills: {acknowledged:,} records acknowledged, {whole} imports stored "
        f"and {kills - whole} not; {len(problems)} lost, half stored or failing `check`"
    )
    for problem in problems:
        print(f"  {problem}")
    return problems


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kills", type=int, nargs="?", default=200)
    parser.add_argument("seed", type=int, nargs="?", default=1)
    parser.add_argument("--postgres", action="store_true", help="kill two nodes on PostgreSQL, one by one")
    given = parser.parse_args()
    with postgres.running() if given.postgres else nullcontext() as cluster:
        sys.exit(bool(run(given.kills, given.seed, cluster)))


if __name__ == "__main__":
    main()
