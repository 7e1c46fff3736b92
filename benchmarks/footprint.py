"""Start-up time, idle memory and a technician's first page: python -m benchmarks.footprint"""

import re
import subprocess
import sys
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter, sleep

import httpx

from benchmarks import fleets, visitors
from schemas.accounts import Role
from tracker.core.config import Config
from tracker.core.context import OPERATOR
from tracker.core.lookups import find_bearing
from tracker.imports.pipeline import import_files
from tracker.services.admin import forecast_updates
from tracker.services.admin.startup import open_context

UNTIL_JOBS_HAVE_RUN_S = 5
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


def run() -> None:
    print(f"slewtrack --help, against importing flask: {_help_ratio():.2f} ×")
    with TemporaryDirectory() as name:
        with closing(open_context(Config(data=Path(name))).acting_as(OPERATOR)) as ctx:
            import_files(ctx, fleets.files(range(100), ctx.clock().date()))
            forecast_updates.catch_up(ctx)
            email = visitors.add_person(ctx, Role.TECHNICIAN)
            with ctx.read() as tx:
                form = f"/bearings/{find_bearing(tx, 'SB-000000', '', '').id}/log"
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


if __name__ == "__main__":
    run()
