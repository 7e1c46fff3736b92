"""How soon a bearing's trend is seen on a slow tablet with nothing cached: python -m benchmarks.first_plot"""

import shutil
from contextlib import closing
from functools import partial
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from time import sleep

from playwright.sync_api import Browser, sync_playwright

from benchmarks import large_fleets, visitors
from schemas.accounts import Role

VISITS, MOST_MS = 5, 1000
TIMES_SLOWER, BYTES_A_SECOND, LATENCY_MS = 4, 5_000_000 / 8, 40
UNTIL_JOBS_HAVE_RUN_S = 5
# A frame's callback runs before that frame is painted, so the time is taken in the next one.
_WATCH = """window.painted = new Promise(resolve => {
    const look = () => requestAnimationFrame(
        document.querySelector(%r) ? () => resolve(performance.now()) : look);
    requestAnimationFrame(look);
})"""
_TIME = """async () => {
    const painted = await window.painted, [first] = performance.getEntriesByName('first-contentful-paint');
    return Math.max(painted, first?.startTime ?? 0);
}"""


def _painted_ms(browser: Browser, url: str, cookies: dict[str, str], selector: str) -> float:
    with browser.new_context(viewport={"width": 820, "height": 1180}, service_workers="block") as context:
        context.add_cookies([{"name": name, "value": value, "url": url} for name, value in cookies.items()])
        page = context.new_page()
        page.add_init_script(_WATCH % selector)
        tablet = context.new_cdp_session(page)
        tablet.send("Emulation.setCPUThrottlingRate", {"rate": TIMES_SLOWER})
        tablet.send("Network.enable")
        line = {"downloadThroughput": BYTES_A_SECOND, "uploadThroughput": BYTES_A_SECOND}
        tablet.send("Network.emulateNetworkConditions", {"offline": False, "latency": LATENCY_MS, **line})
        page.goto(url, wait_until="domcontentloaded", timeout=120_000)
        return float(page.evaluate(_TIME))


def run() -> None:
    with TemporaryDirectory() as name:
        email = large_fleets.import_fleet(Path(name), 100, Role.MANAGER)
        path = f"/bearings/{large_fleets.first_id(Path(name))}"
        with (
            visitors.served(Path(name)) as server,
            closing(visitors.signed_in(server, email)) as client,
            sync_playwright() as playwright,
        ):
            client.get(path).raise_for_status()  # The server compiles its templates once.
            sleep(UNTIL_JOBS_HAVE_RUN_S)
            chromium = shutil.which("chromium-headless-shell") or shutil.which("chromium")
            with playwright.chromium.launch(executable_path=chromium) as browser:
                visit = partial(_painted_ms, browser, server.url + path, dict(client.cookies))
                seen = [visit("#wear .canvas svg text") for _ in range(VISITS)]
                live_ms = visit("#wear .js-plotly-plot .trace")
    print(f"A bearing's trend, with the CPU slowed {TIMES_SLOWER} × and 5 Mbit/s:")
    missed = "" if median(seen) <= MOST_MS else ", MISSED"
    print(f"  visible after {median(seen):,.0f} ms (≤ {MOST_MS:,}{missed}); at best {min(seen):,.0f} ms")
    print(f"  Plotly takes over after {live_ms:,.0f} ms")


if __name__ == "__main__":
    run()
