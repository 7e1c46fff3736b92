"""Start-up time, idle memory, a technician's first page and long dossiers: python -m benchmarks.footprint"""

import re
import subprocess
import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from datetime import date, timedelta
from io import BytesIO
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from time import perf_counter, sleep

import httpx
from pypdf import PdfReader

from benchmarks import fleets, large_fleets, visitors
from schemas.accounts import Role
from tracker.core.config import Config
from tracker.core.context import OPERATOR
from tracker.core.lookups import find_bearing
from tracker.imports.pipeline import import_files
from tracker.services.admin import forecast_updates
from tracker.services.admin.startup import open_context

UNTIL_JOBS_HAVE_RUN_S = 5
DOSSIER_DAYS = 20 * 365
_IN_A_PAGE = re.compile(r'<(?:script|img)[^>]* src="([^"]+)"|<link[^>]* href="([^"]+)"')
_IN_A_SCRIPT = re.compile(r'^(?:import|export|\})[^"\n]*"(\./[^"]+)"', re.MULTILINE)


def _took_s(*command: str) -> float:
    began = perf_counter()
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    return perf_counter() - began


def _help_ratio() -> float:
    pairs = [
        (_took_s(*visitors.COMMAND, "--help"), _took_s(sys.executable, "-c", "import flask"))
        for _ in range(5)
    ]
    return min(ours for ours, _ in pairs) / min(theirs for _, theirs in pairs)


def _family(pid: int) -> Iterator[int]:
    yield pid
    with suppress(FileNotFoundError, ProcessLookupError):  # It has just ended.
        for children in Path(f"/proc/{pid}/task").glob("*/children"):
            for child in children.read_text().split():
                yield from _family(int(child))


def _memory_mb(pid: int, measure: str) -> float:
    texts = (Path(f"/proc/{each}/smaps_rollup").read_text() for each in _family(pid))
    return sum(int(kb) for text in texts for kb in re.findall(rf"^{measure}: +(\d+)", text, re.M)) / 1024


def _loaded(client: httpx.Client, path: str) -> dict[httpx.URL, int]:
    """The bytes sent for a page, for all that it links to load, and for the modules that those import."""
    sizes, wanted = {}, [client.base_url.join(path)]
    while wanted:
        if (url := wanted.pop()) not in sizes:
            reply = client.get(url, follow_redirects=True).raise_for_status()
            sizes[url] = reply.num_bytes_downloaded
            pattern = _IN_A_SCRIPT if url.path.endswith(".js") else _IN_A_PAGE
            wanted += [url.join(found[found.lastindex or 0]) for found in pattern.finditer(reply.text)]
    return sizes


def _long_life(readings_a_day: int, today: date) -> list[tuple[str, bytes]]:
    """An invented bearing's twenty years: readings, weekly greasing, and two checks a year."""
    fitted = today - timedelta(days=DOSSIER_DAYS)
    rows = {name: [header] for name, header in fleets.HEADERS.items()}
    rows["bearings"].append(f"OLD,{fleets.MODELS[0]},CR-1,Yard,{fitted},0,2")
    for days in range(1, DOSSIER_DAYS):
        day, meter = fitted + timedelta(days=days), 5 * days
        rows["readings"] += (f"CR-1,{day},{meter + part / 4}" for part in range(readings_a_day))
        if days % 7 == 1:
            rows["work"].append(f"OLD,{day},regrease,{meter}")
        if days % 182 == 1:
            rows["work"].append(f"OLD,{day},bolt_check,{meter}")
            rows["clearance"].append(f"OLD,{day},{meter}" + f",{0.4 + days / DOSSIER_DAYS:.2f}" * 4)
    return [(f"{name}.csv", "\n".join(lines).encode()) for name, lines in rows.items()]


def _peak_mb(pid: int) -> float:
    found = re.search(r"VmHWM:\s+(\d+)", Path(f"/proc/{pid}/status").read_text())
    return int(found[1]) / 1024 if found else 0


def _one_dossier(client: httpx.Client, path: str, pid: int) -> str:
    own, before, began, peak = set(_family(pid)), _memory_mb(pid, "Rss"), perf_counter(), 0.0
    with ThreadPoolExecutor(1) as other:
        reply = other.submit(client.get, path)
        while not reply.done():
            with suppress(OSError):  # A process has just ended.
                peak = max([peak, *map(_peak_mb, set(_family(pid)) - own)])
            sleep(0.01)
    took_s, pdf = perf_counter() - began, PdfReader(BytesIO(reply.result().raise_for_status().content))
    return (
        f"{len(pdf.pages)} pages in {took_s:.1f} s, at most {peak:.0f} MB; "
        f"the server had {before:.0f} MB before and {_memory_mb(pid, 'Rss'):.0f} MB after"
    )


def _page_ms(client: httpx.Client) -> float:
    sleep(0.05)
    return client.get("/bearings", follow_redirects=True).raise_for_status().elapsed.total_seconds() * 1000


def _abandoned_dossiers(client: httpx.Client, path: str, pid: int) -> str:
    def abandon(_: int) -> None:
        with suppress(httpx.TimeoutException):
            client.get(path, timeout=0.3)

    own, usual = set(_family(pid)), [_page_ms(client) for _ in range(20)]
    with ThreadPoolExecutor(8) as others:
        list(others.map(abandon, range(8)))
    during: list[float] = []
    # Between two processes there is a moment with none, so one look is not enough.
    quiet = 0
    while quiet < 3:
        during.append(_page_ms(client))
        quiet = 0 if set(_family(pid)) - own else quiet + 1
    return (
        f"the register took {median(during):.0f} ms (at worst {max(during):.0f}), "
        f"against {median(usual):.0f} ms; the server then had {_memory_mb(pid, 'Rss'):.0f} MB"
    )


def dossiers(readings_a_day: int) -> None:
    with TemporaryDirectory() as name:
        with closing(open_context(Config(data=Path(name))).acting_as(OPERATOR)) as ctx:
            import_files(ctx, _long_life(readings_a_day, ctx.clock().date()))
            forecast_updates.catch_up(ctx)
            email = visitors.add_person(ctx, Role.VIEWER)
            with ctx.read() as tx:
                path = f"/bearings/{find_bearing(tx, 'OLD', '', '').id}/dossier.pdf"
        with visitors.served(Path(name)) as server, closing(visitors.signed_in(server, email)) as client:
            sleep(UNTIL_JOBS_HAVE_RUN_S)
            readings = readings_a_day * DOSSIER_DAYS
            print(f"A dossier with {readings:,} readings: {_one_dossier(client, path, server.pid)}")
            print(f"  During eight abandoned requests, {_abandoned_dossiers(client, path, server.pid)}")


def run() -> None:
    print(f"slewtrack --help, against importing flask: {_help_ratio():.2f} ×")
    with TemporaryDirectory() as name:
        email = large_fleets.import_fleet(Path(name), 100, Role.TECHNICIAN)
        form = f"/bearings/{large_fleets.first_id(Path(name))}/log"
        with visitors.served(Path(name)) as server, closing(visitors.signed_in(server, email)) as client:
            for label, path in ("First page", "/"), ("Form for logging work", form):
                sizes = _loaded(client, path)
                plotly = "with" if any("plotly" in url.path for url in sizes) else "no"
                total_kb = sum(sizes.values()) / 1000
                print(f"{label}, as a technician: {total_kb:.0f} kB in {len(sizes)} files, {plotly} plotly")
            if sys.platform == "linux":
                sleep(UNTIL_JOBS_HAVE_RUN_S)
                once, each = (_memory_mb(server.pid, measure) for measure in ("Pss", "Rss"))
                print(f"Idle server, all processes: {once:.0f} MB (PSS); {each:.0f} MB (sum of RSS)")
    if sys.platform == "linux":
        for readings_a_day in 1, 10:
            dossiers(readings_a_day)


if __name__ == "__main__":
    run()
