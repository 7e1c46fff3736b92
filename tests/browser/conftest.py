from types import SimpleNamespace
from uuid import uuid4

import pytest
from playwright.sync_api import expect

from tests.browser.tablets import TABLET, Tablet
from tests.browser.yards import add_crane
from tests.support.server import serving
from tests.support.yard import Yard
from tracker.core.config import Config
from tracker.core.context import OPERATOR, system_clock
from tracker.services.admin.startup import open_context

# A busy machine may take more than the usual five seconds to draw a plot.
expect.set_options(timeout=20_000)


@pytest.fixture
def new_page(browser):
    """A tablet with its own cookies. A script error or a breach of the security policy fails the test."""
    contexts, faults = [], []

    def new_page(**options):
        # Keeping copies in the background would only slow the tests that are about something else.
        usual = {"viewport": TABLET, "has_touch": True, "service_workers": "block"}
        contexts.append(browser.new_context(**usual | options))
        page = contexts[-1].new_page()
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("console", lambda line: "Content Security Policy" in line.text and faults.append(line.text))
        return page

    yield new_page
    for context in contexts:
        context.close()
    assert faults == []


@pytest.fixture(scope="session")
def world(tmp_path_factory):
    """One server for many tests, each of which keeps to a site of its own."""
    folder = tmp_path_factory.mktemp("world")
    ctx = open_context(Config(data=folder / "data")).acting_as(OPERATOR)
    with serving(folder) as server:
        yield SimpleNamespace(ctx=ctx, url=server.url)
    ctx.close()


@pytest.fixture
def site(world):
    """A site of its own, with one crane whose bearing was fitted a month ago."""
    yard = Yard(world.ctx, system_clock, f"Yard {uuid4().hex[:8]}")
    add_crane(yard)
    return yard


@pytest.fixture
def new_tablet(world, browser, tmp_path):
    """Signs a tablet in to the shared server. Only one that `restarts` needs a browser of its own."""
    tablets = []

    def new_tablet(email, host="127.0.0.1", restarts=False):
        profile = tmp_path / f"profile{len(tablets)}" if restarts else None
        tablets.append(Tablet(browser, world.url, host, profile=profile))
        return tablets[-1].sign_in(email)

    yield new_tablet
    for tablet in tablets:
        tablet.close()
    assert [fault for tablet in tablets for fault in tablet.faults] == []
