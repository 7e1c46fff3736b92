"""A throw-away PostgreSQL in a temporary folder, on a free loopback port."""

import os
import secrets
import shutil
import socket
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from typing import Any

import psycopg

# Defaults that Slewtrack must not depend on, and no waiting for the disk.
_SETTINGS = """
listen_addresses = '127.0.0.1'
unix_socket_directories = ''
timezone = 'Pacific/Chatham'
datestyle = 'German'
extra_float_digits = 0
default_transaction_isolation = 'serializable'
fsync = off
full_page_writes = off
shared_buffers = 32MB
"""


def _programs() -> Path:
    found = [*sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"), reverse=True), shutil.which("initdb")]
    if not found[0]:
        raise RuntimeError("PostgreSQL's initdb is needed. scripts/test installs it.")
    return Path(found[0]).resolve().parent


class Cluster:
    def __init__(self, folder: Path) -> None:
        self.folder, self.password, self._numbers = folder, secrets.token_hex(8), count(1)
        # PostgreSQL refuses to run as root.
        self._user: dict[str, Any] = (
            {"user": "nobody", "group": 65534, "extra_groups": []} if os.geteuid() == 0 else {}
        )
        (folder / "password").write_text(self.password)
        if self._user:
            for path in folder, folder / "password":
                shutil.chown(path, "nobody")
        with socket.create_server(("127.0.0.1", 0)) as free:
            self.port = free.getsockname()[1]
        login = "--username=slewtrack", "--pwfile=password", "--auth=password"
        self._run("initdb", *login, "--encoding=UTF8", "--locale=C", "--no-sync")
        with (folder / "data" / "postgresql.conf").open("a") as file:
            file.write(f"{_SETTINGS}port = {self.port}\n")

    def _run(self, program: str, *arguments: str) -> None:
        command = [str(_programs() / program), "--pgdata=data", *arguments]
        done = subprocess.run(command, cwd=self.folder, capture_output=True, text=True, **self._user)
        if done.returncode:
            raise RuntimeError(done.stdout + done.stderr)

    def start(self) -> None:
        if not (self.folder / "data" / "postmaster.pid").exists():
            self._run("pg_ctl", "start", "--wait", "--log=log")

    def stop(self, mode: str = "immediate") -> None:
        """As in a crash, unless the mode is "fast"."""
        if (self.folder / "data" / "postmaster.pid").exists():
            self._run("pg_ctl", "stop", "--wait", f"--mode={mode}")

    def restart(self, mode: str = "immediate") -> None:
        self.stop(mode)
        self.start()

    def url(self, database: str = "postgres") -> str:
        return f"postgresql://slewtrack:{self.password}@127.0.0.1:{self.port}/{database}"

    def new_database(self, options: str = "ENCODING UTF8 LOCALE_PROVIDER icu ICU_LOCALE 'en-US'") -> str:
        """Returns its address. Its own order of text is a dictionary's, unlike SQLite's."""
        name = f"test{next(self._numbers)}"
        with psycopg.connect(self.url(), autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name} TEMPLATE template0 {options}")
        return self.url(name)


@contextmanager
def running() -> Iterator[Cluster]:
    # Not under a folder of the caller's, which perhaps only its owner may enter.
    with tempfile.TemporaryDirectory(prefix="slewtrack-postgres-") as folder:
        cluster = Cluster(Path(folder))
        try:
            cluster.start()
            yield cluster
        finally:
            cluster.stop()
