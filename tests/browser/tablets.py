"""A tablet behind a signal that can fail. Given a profile, it keeps its storage when it is restarted."""

from playwright.sync_api import expect

from tests.browser.network import Signal
from tests.support.chromium import LAUNCH
from tests.support.pictures import sideways
from tests.support.yard import PASSWORD

TABLET = {"width": 820, "height": 1180}


def sign_in(page, url, email, password):
    page.goto(f"{url}/login")
    page.get_by_label("Email").fill(email)
    page.get_by_label("Password").fill(password)
    page.get_by_role("button", name="Sign in").click()
    page.wait_for_url(lambda reached: reached in (f"{url}/", f"{url}/due"))


class Tablet:
    def __init__(self, chromium, server_url, host, base_path="", profile=None):
        self._chromium, self._profile, self.signal = chromium, profile, Signal(server_url)
        self.url = f"http://{host}:{self.signal.server_port}{base_path}"
        self.faults = []
        self._start()

    def _start(self):
        if self._profile:
            launch = self._chromium.browser_type.launch_persistent_context
            self.browser = launch(self._profile, viewport=TABLET, **LAUNCH)
        else:
            self.browser = self._chromium.new_context(viewport=TABLET)
        self.browser.on("weberror", lambda error: self.faults.append(str(error.error)))
        self.page = self.browser.pages[0] if self._profile else self.browser.new_page()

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
