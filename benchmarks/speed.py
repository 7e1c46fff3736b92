"""All speed targets in one run: python -m benchmarks.speed [--help]"""

import argparse
import re
import subprocess
import sys
from collections import defaultdict
from contextlib import ExitStack, closing
from http.client import HTTPConnection
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from time import perf_counter, sleep

from benchmarks import large_fleets, postgres, visitors
from benchmarks.large_fleets import EMAIL, IMPORTED
from tracker.queries.fleet.lists import BEARINGS_A_PAGE, MACHINES_A_PAGE

ROUNDS, WARM_UP = 40, 5
HEALTH = "/healthz"
MOST_TIMES_HEALTH = {10_000: 12}
MOST_MS = {100_000: 500}
FIRST_TICK_S = 5
_LINK = re.compile(rb'href="/(bearings|machines)/\d')


def _addresses(size: int, first_id: int, turn: int) -> dict[str, str]:
    """Each turn searches for, and opens, a bearing that no turn before it has."""
    number = turn * 7919 % size
    return {
        HEALTH: HEALTH,
        "fleet page": "/",
        "work list": "/due",
        "work list, deep page": f"/due?page={size // 5 // MACHINES_A_PAGE}",
        "register": "/bearings",
        "register, deep page": f"/bearings?page={size // BEARINGS_A_PAGE}",
        "search, one match": f"/bearings?q=SB-{number:06}",
        "search, many matches": "/bearings?q=011.45",
        "machines": "/machines",
        "replacement plan": "/replacements",
        "bearing page": f"/bearings/{first_id + number}",
    }


def _time_ms(connection: HTTPConnection, cookie: str, address: str) -> float:
    """Time one request. The client is the plainest, as a slow one would flatter the ratios."""
    began = perf_counter()
    connection.request("GET", address, headers={"Cookie": cookie})
    response = connection.getresponse()
    body = response.read()
    taken_ms = 1000 * (perf_counter() - began)
    if response.status != 200 or (address != HEALTH and not _LINK.search(body)):
        raise SystemExit(f"{address} answered {response.status}, with no bearing or machine on it.")
    return taken_ms


def _nodes(stack: ExitStack, folder: Path, cluster: postgres.Cluster | None) -> list[visitors.Server]:
    """Serve a fleet from its own folder, or from a copy in PostgreSQL by two nodes."""
    settings, folders = {"SLEWTRACK_BACKUPS_KEPT": "0"}, [folder]
    if cluster:
        settings["SLEWTRACK_DATABASE_URL"] = url = cluster.new_database()
        large_fleets.copy_to_postgres(folder, url)
        folders = [Path(stack.enter_context(TemporaryDirectory())) for _ in range(2)]
    return [stack.enter_context(visitors.served(it, **settings)) for it in folders]


def _medians_ms(
    folders: dict[int, Path], first_id: int, rounds: int, *, on_postgres: bool
) -> dict[int, dict[str, float]]:
    """The servers are asked in turn, so that whatever else the machine does slows them alike."""
    times: dict[int, dict[str, list[float]]] = {size: defaultdict(list) for size in folders}
    with ExitStack() as stack:
        cluster = stack.enter_context(postgres.running()) if on_postgres else None
        cookies, hosts = {}, {}
        for size, folder in folders.items():
            nodes = _nodes(stack, folder, cluster)
            with closing(visitors.signed_in(nodes[0], EMAIL)) as client:
                cookies[size] = "; ".join(f"{name}={value}" for name, value in client.cookies.items())
            hosts[size] = [it.url.removeprefix("http://") for it in nodes]
        sleep(FIRST_TICK_S)
        for turn in range(WARM_UP + rounds):
            for size, each in hosts.items():
                with closing(HTTPConnection(each[turn % len(each)])) as connection:
                    # The first request wakes the server, which must not make /healthz look slow.
                    for _ in range(3):
                        _time_ms(connection, cookies[size], HEALTH)
                    for name, address in _addresses(size, first_id, turn).items():
                        times[size][name].append(_time_ms(connection, cookies[size], address))
    return {size: {name: median(it[WARM_UP:]) for name, it in each.items()} for size, each in times.items()}


def verdict(value: float, target: float | None) -> str:
    return "" if target is None else f" (≤ {target}{'' if value <= target else ', MISSED'})"


def _report(medians_ms: dict[int, dict[str, float]], rounds: int) -> None:
    for size, pages in medians_ms.items():
        print(f"\n{size:,} bearings: medians of {rounds}, with {HEALTH} at {pages[HEALTH]:.2f} ms")
        for name, ms in list(pages.items())[1:]:
            ratio = ms / pages[HEALTH]
            taken = f"{ms:6.1f} ms{verdict(ms, MOST_MS.get(size))}"
            against = f"{ratio:5.1f} × {HEALTH}{verdict(ratio, MOST_TIMES_HEALTH.get(size))}"
            print(f"  {name:24}{taken:27}{against}", flush=True)


def run(sizes: list[int], parent: Path, rounds: int = ROUNDS, *, on_postgres: bool = False) -> None:
    folders = {size: parent / str(size) for size in sorted({IMPORTED, *sizes})}
    for size, folder in folders.items():
        if folder.exists():
            print(f"{size:,} invented bearings: kept from an earlier run.")
        elif size == IMPORTED:
            large_fleets.import_fleet(folder)
            print(f"{size:,} invented bearings: imported, each with five years of history.", flush=True)
        else:
            proven = large_fleets.multiply(folders[IMPORTED], folder, size)
            print(
                f"{size:,} invented bearings: copies made in SQL; the rules agree with a sample of {proven}."
            )
        began = perf_counter()
        large_fleets.remind(folder)
        print(f"  The reminder job's pass took {perf_counter() - began:.1f} s.", flush=True)
    if rounds:
        first_id, timed = large_fleets.first_id(folders[IMPORTED]), {it: folders[it] for it in sorted(sizes)}
        _report(_medians_ms(timed, first_id, rounds, on_postgres=on_postgres), rounds)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--sizes", type=int, nargs="+", default=[IMPORTED, *MOST_TIMES_HEALTH, *MOST_MS], metavar="N"
    )
    parser.add_argument(
        "--keep", type=Path, metavar="FOLDER", help="keep the fleets here, and use them again"
    )
    parser.add_argument(
        "--pages-only", action="store_true", help="leave out the browser, writing, load and footprint"
    )
    parser.add_argument("--postgres", action="store_true", help="time the pages on PostgreSQL with two nodes")
    parser.add_argument(
        "--rounds", type=int, default=ROUNDS, metavar="N", help="requests for each page; 0 only makes fleets"
    )
    given = parser.parse_args()
    if any(size % IMPORTED or not 0 < size <= IMPORTED**2 for size in given.sizes):
        parser.error("Sizes are whole thousands, up to a million.")
    with TemporaryDirectory() as scratch:
        run(given.sizes, given.keep or Path(scratch), given.rounds, on_postgres=given.postgres)
    if not given.pages_only:
        # Each in a process of its own, so that its peak memory is its own.
        for part in "first_plot", "importing", "logging_work", "long_history", "load", "footprint":
            print(flush=True)
            subprocess.run([sys.executable, "-m", f"benchmarks.{part}"], check=True)


if __name__ == "__main__":
    main()
