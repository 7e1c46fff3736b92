"""A real `slewtrack serve` on a free loopback port, and signed-in visitors to it."""

import os
import re
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from time import monotonic, sleep
from typing import NamedTuple

import httpx

from schemas.accounts import Access, NewPassword, Role
from tracker.core.context import Context
from tracker.services.accounts import users

COMMAND = sys.executable, "-m", "tracker.cli"
PASSWORD = "an invented password"


class Server(NamedTuple):
    url: str
    pid: int
    log: Path


def add_person(ctx: Context, role: Role, number: int = 0) -> str:
    access = Access(email=f"{role.value}{number}@example.com", role=role)
    users.add_user(ctx, access, NewPassword(password=PASSWORD))
    return access.email


def hidden_fields(page: str) -> dict[str, str]:
    return dict(re.findall(r'<input type="hidden" name="([^"]+)" value="([^"]*)"', page))


def signed_in(server: Server, email: str) -> httpx.Client:
    client = httpx.Client(base_url=server.url, trust_env=False, timeout=60)
    typed = hidden_fields(client.get("/login").text) | {"email": email, "password": PASSWORD}
    if not client.post("/login", data=typed).is_redirect:
        raise RuntimeError(f"{email} could not sign in.")
    return client


def _answers(url: str) -> bool:
    try:
        return httpx.get(f"{url}/healthz", trust_env=False).is_success
    except httpx.TransportError:
        return False


@contextmanager
def served(folder: Path, **settings: str) -> Iterator[Server]:
    log = folder / "server.log"
    environment = {name: value for name, value in os.environ.items() if not name.startswith("SLEWTRACK_")}
    environment.update(settings, SLEWTRACK_DATA=str(folder))
    with log.open("w") as output:
        process = subprocess.Popen(
            [*COMMAND, "serve", "--port", "0"], stdout=output, stderr=output, env=environment
        )
    try:
        give_up_at = monotonic() + 120
        while not ((found := re.search(r"is at (\S+)/\n", log.read_text())) and _answers(found[1])):
            if process.poll() is not None or monotonic() > give_up_at:
                raise RuntimeError(f"The server did not start:\n{log.read_text()}")
            sleep(0.2)
        yield Server(found[1], process.pid, log)
    finally:
        process.terminate()
        process.wait(30)
