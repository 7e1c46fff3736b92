"""A tablet's copies and outbox across an upgrade, on a server mounted under a path."""

import threading
from dataclasses import replace

import pytest
from werkzeug.serving import make_server

from tests.browser.tablets import Tablet
from tracker.core.config import Config
from tracker.core.context import NOBODY, system_clock
from tracker.queries.bearing import bearing_records
from tracker.web.app import build_app
from tracker.web.core import assets

EDITIONS = """async () => {
    const kept = await (await caches.open((await caches.keys())[0])).keys();
    return [...new Set(kept.flatMap(it => it.url.match(/static\\/(\\w+)/)?.[1] ?? []))].sort();
}"""


@pytest.fixture
def tablet(ring, browser):
    ring.add_user("technician")
    config = Config(data=ring.ctx.config.data, base_url="http://127.0.0.1/yard")
    app = build_app(replace(ring.ctx, config=config, clock=system_clock, actor=NOBODY))
    server = make_server("127.0.0.1", 0, app, threaded=True)
    threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
    tablet = Tablet(browser, f"http://127.0.0.1:{server.port}", "127.0.0.1", "/yard")
    yield tablet.sign_in("technician@example.com")
    tablet.close()
    server.shutdown()
    assert tablet.faults == []


def test_copies_keep_their_scripts_while_an_upgrade_is_only_half_fetched(ring, tablet, monkeypatch):
    tablet.get_ready()
    old = assets.edition()
    monkeypatch.setattr(assets, "_edition", lambda plotly: "next")
    tablet.signal.fails_from = f"/yard/bearings/{ring.bearing}/log"
    tablet.press("Send and refresh now")
    tablet.shows("Not ready")
    assert tablet.page.evaluate(EDITIONS) == [old, "next"]
    tablet.browser.new_cdp_session(tablet.page).send("Network.clearBrowserCache")
    tablet.grease(ring.bearing, 2100)
    tablet.shows("Kept on this device.")
    tablet.signal.fails_from = None
    tablet.comes_online()
    tablet.get_ready()
    assert tablet.page.evaluate(EDITIONS) == ["next"]
    assert [line.record.meter for line in bearing_records(ring.ctx, ring.bearing).items] == [2100, 2000]
