"""A tablet whose browser keeps its profile when it is closed."""

from playwright.sync_api import expect

from tests.browser.conftest import TABLET, sign_in
from tests.browser.network import Signal
from tests.support.chromium import CHROMIUM
from tests.support.pictures import sideways
from tests.support.yard import PASSWORD

PLAIN_HOST = "yard.test"
"""Mapped to loopback. Unlike a loopback address, it is not a secure context."""


class Tablet:
    def __init__(self, playwright, folder, server_url, host, base_path=""):
        self.playwright, self.folder, self.signal = playwright, folder, Signal(server_url)
        self.url = f"http://{host}:{self.signal.server_port}{base_path}"
        self.faults = []
        self._start()

    def _start(self):
        self.browser = self.playwright.chromium.launch_persistent_context(
            self.folder,
            executable_path=CHROMIUM,
            viewport=TABLET,
            args=[f"--host-resolver-rules=MAP {PLAIN_HOST} 127.0.0.1", "--no-proxy-server"],
        )
        self.browser.on("weberror", lambda error: self.faults.append(str(error.error)))
        self.page = self.browser.pages[0]

    def restart(self):
        self.browser.close()
        self._start()

    def close(self):
        self.browser.close()
        self.signal.close()

    def go(self, path):
        self.page.goto(self.url + path)
        return self.page

    def shows(self, words):
        expect(self.page.locator("main")).to_contain_text(words, timeout=20_000, use_inner_text=True)

    def press(self, name):
        self.page.get_by_role("button", name=name).click()

    def sign_in(self, email):
        sign_in(self.page, self.url, email, PASSWORD)
        return self

    def get_ready(self):
        self.go("/outbox")
        self.press("Send and refresh now")
        self.shows("Ready: ")
        return self

    def add_photo(self, field):
        photo = {"name": "ring.jpg", "mimeType": "image/jpeg", "buffer": sideways()}
        self.page.locator(f'[name="{field}"]').set_input_files(photo)

    def grease(self, bearing, meter):
        self.go(f"/bearings/{bearing}/log?task=regrease").get_by_label("Hour meter").fill(str(meter))
        self.press("Save")

    def inspect(self, meter):
        self.page.get_by_label("Hour meter").fill(str(meter))
        self.page.locator('[name="task"][value="inspection"]').check()
        self.page.locator('[name="seals.result"][value="deficient"]').check()
        self.page.locator('[name="seals.note"]').fill("Torn at the boom foot")
        self.add_photo("seals.photos")
        self.page.locator('[name="signed"]').check()

    def comes_online(self):
        # Or the open page could start a send that leaving it cuts off, and that is rightly sent again.
        self.page.goto("about:blank")
        self.signal.mode = "good"
        self.go("/outbox")
        self.shows("Nothing of yours waits.")
