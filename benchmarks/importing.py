"""An import against a plain `executemany` of the same rows: python -m benchmarks.importing [MACHINES]

Each invented machine brings 1,000 rows: its bearing, 6 clearances, 3 of work and 990 daily readings.
"""

import resource
import sqlite3
import sys
from contextlib import closing
from multiprocessing import get_context
from multiprocessing.synchronize import Event
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter, process_time
from typing import Any

from benchmarks import fleets
from schemas.accounts import Role
from tracker.core.config import Config
from tracker.core.context import OPERATOR, system_clock
from tracker.imports.pipeline import import_files
from tracker.services.admin.startup import open_context
from tracker.services.gate.transaction import writing

TODAY = system_clock().date()
READINGS = 990


def _files(machines: int) -> list[tuple[str, bytes]]:
    return fleets.files(range(machines), TODAY, daily_readings=READINGS)


def _plain_s(files: list[tuple[str, bytes]], folder: Path) -> float:
    """Only the inserting is timed: three columns and one index, in one transaction."""
    rows = [line.split(",")[:3] for _, content in files for line in content.decode().splitlines()[1:]]
    with closing(sqlite3.connect(folder / "plain.db")) as database:
        database.executescript("CREATE TABLE row (name, day, value); CREATE INDEX ix ON row (name, day)")
        began = process_time()
        with database:
            database.executemany("INSERT INTO row VALUES (?, ?, ?)", rows)
        return process_time() - began


def _keep_asking(folder: Path, done: Event, longest_s: Any) -> None:
    with closing(open_context(Config(data=folder)).acting_as(OPERATOR)) as ctx:
        while not done.wait(0.2):
            began = perf_counter()
            with writing(ctx, Role.ADMIN) as tx:
                tx.session.connection()
            longest_s.value = max(longest_s.value, perf_counter() - began)


def _import_s(files: list[tuple[str, bytes]], folder: Path) -> float:
    stages: dict[str, float] = {}
    with closing(open_context(Config(data=folder)).acting_as(OPERATOR)) as ctx:
        fresh = get_context("spawn")
        done, longest_s = fresh.Event(), fresh.Value("d", 0)
        other = fresh.Process(target=_keep_asking, args=(folder, done, longest_s))
        other.start()
        began, wall = process_time(), perf_counter()
        try:
            tally = import_files(
                ctx, files, progress=lambda stage, *_: stages.update({stage: process_time()})
            )
        finally:
            done.set()
        cpu_s, wall_s = process_time() - began, perf_counter() - wall
        other.join()
    print(f"{tally.added:,} rows: {cpu_s:.1f} s of CPU, {wall_s:.1f} s in all")
    print("  " + "; ".join(f"{stage} until {at - began:.1f}" for stage, at in stages.items()))
    print(f"  longest wait of another writer: {longest_s.value:.2f} s")
    return cpu_s


def run(machines: int = 1000) -> None:
    with TemporaryDirectory() as name:
        folder, files = Path(name), _files(machines)
        tenth_s = _import_s(_files(machines // 10), folder / "tenth")
        whole_s = _import_s(files, folder / "whole")
        peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        plain_s = _plain_s(files, folder)
    print(f"Against executemany ({plain_s:.2f} s of CPU): {whole_s / plain_s:.1f} ×")
    print(f"Time a row, against a tenth of the rows: {whole_s / tenth_s / 10:.2f} ×")
    print(f"Peak memory: {peak_mb:.0f} MB")


if __name__ == "__main__":
    run(*map(int, sys.argv[1:2]))
