"""All speed targets in one run: python -m benchmarks.speed [--sizes N …] [--keep FOLDER] [--pages-only]"""

import argparse
import subprocess
import sys
from collections import defaultdict
from contextlib import ExitStack, closing
from http.client import HTTPConnection
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from time import perf_counter, sleep

from benchmarks import large_fleets, visitors
from benchmarks.large_fleets import EMAIL, IMPORTED
from tracker.queries.fleet.lists import BEARINGS_A_PAGE, MACHINES_A_PAGE

ROUNDS, WARM_UP = 40, 5
HEALTH = "/healthz"
MOST_TIMES_HEALTH = {10_000: 12}
MOST_MS = {100_000: 500}
FIRST_TICK_S = 5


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
        "bearing page": f"/bearings/{first_id + number}",
    }


def _time_ms(connection: HTTPConnection, cookie: str, address: str) -> float:
    """Time one request. The client is the plainest, as a slow one would flatter the ratios."""
    began = perf_counter()
    connection.request("GET", address, headers={"Cookie": cookie})
    response = connection.getresponse()
    body = response.read()
    taken_ms = 1000 * (perf_counter() - began)
    if response.status != 200 or (address != HEALTH and b'href="/bearings/' not in body):
        raise SystemExit(f"{address} answered {response.status}, with no bearing on it.")
    return taken_ms


def _medians_ms(folders: dict[int, Path]) -> dict[int, dict[str, float]]:
    """The servers are asked in turn, so that whatever else the machine does slows them alike."""
    times: dict[int, dict[str, list[float]]] = {size: defaultdict(list) for size in folders}
    first_id = large_fleets.first_id(folders[IMPORTED])
    with ExitStack() as stack:
        cookies, hosts = {}, {}
        for size, folder in folders.items():
            server = stack.enter_context(visitors.served(folder, SLEWTRACK_BACKUPS_KEPT="0"))
            with closing(visitors.signed_in(server, EMAIL)) as client:
                cookies[size] = "; ".join(f"{name}={value}" for name, value in client.cookies.items())
            hosts[size] = stack.enter_context(closing(HTTPConnection(server.url.removeprefix("http://"))))
        sleep(FIRST_TICK_S)
        for turn in range(WARM_UP + ROUNDS):
            for size, connection in hosts.items():
                # The first request wakes the server, which must not make /healthz look slow.
                for _ in range(3):
                    _time_ms(connection, cookies[size], HEALTH)
                for name, address in _addresses(size, first_id, turn).items():
                    times[size][name].append(_time_ms(connection, cookies[size], address))
    return {size: {name: median(it[WARM_UP:]) for name, it in each.items()} for size, each in times.items()}


def _verdict(value: float, target: float | None) -> str:
    return "" if target is None else f" (≤ {target}{'' if value <= target else ', MISSED'})"


def _report(medians_ms: dict[int, dict[str, float]]) -> None:
    for size, pages in medians_ms.items():
        print(f"\n{size:,} bearings: medians of {ROUNDS}, with {HEALTH} at {pages[HEALTH]:.2f} ms")
        for name, ms in list(pages.items())[1:]:
            ratio = ms / pages[HEALTH]
            taken = f"{ms:6.1f} ms{_verdict(ms, MOST_MS.get(size))}"
            against = f"{ratio:5.1f} × {HEALTH}{_verdict(ratio, MOST_TIMES_HEALTH.get(size))}"
            print(f"  {name:24}{taken:27}{against}", flush=True)


def run(sizes: list[int], parent: Path) -> None:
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
    _report(_medians_ms(folders))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--sizes", type=int, nargs="+", default=[IMPORTED, *MOST_TIMES_HEALTH, *MOST_MS], metavar="N"
    )
    parser.add_argument(
        "--keep", type=Path, metavar="FOLDER", help="keep the fleets here, and use them again"
    )
    parser.add_argument("--pages-only", action="store_true", help="leave out writing, load and footprint")
    given = parser.parse_args()
    if any(size % IMPORTED or not 0 < size <= IMPORTED**2 for size in given.sizes):
        parser.error("Sizes are whole thousands, up to a million.")
    with TemporaryDirectory() as scratch:
        run(given.sizes, given.keep or Path(scratch))
    if not given.pages_only:
        # Each in a process of its own, so that its peak memory is its own.
        for part in "importing", "logging_work", "load", "footprint":
            print(flush=True)
            subprocess.run([sys.executable, "-m", f"benchmarks.{part}"], check=True)


if __name__ == "__main__":
    main()
