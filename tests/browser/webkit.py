"""WebKitGTK, which is Safari's engine, driven over WebDriver on a screen of its own."""

import os
import signal
import subprocess
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import httpx

from tests.browser.network import Signal
from tests.browser.tablets import TABLET
from tests.support.chromium import PLAIN_HOST
from tests.support.programs import free_ports, require, wait_until
from tests.support.yard import PASSWORD


class WebKit:
    """One window. Its proxy is `signal`, so every address leads to the server under test."""

    def __init__(self, session, signal):
        self._session, self.signal = session, signal
        self.url = self.plain_url = f"http://{PLAIN_HOST}"
        self.secure_url = f"http://127.0.0.1:{signal.server_port}"

    def _ask(self, path, **body):
        return _value(self._session.post(path, json=body))

    def run(self, script, *arguments):
        """Run the body of an asynchronous function in the page, and return its result."""
        return self._ask("execute/sync", script=f"return (async () => {{ {script} }})()", args=arguments)

    def waits_for(self, expression, *arguments):
        def holds():
            # A script fails while the page is being left.
            with suppress(WebDriverError):
                return self.run(f"return {expression}", *arguments)

        return wait_until(holds, lambda: f"{expression} {arguments} never held on:\n{self.text()[:1000]}")

    def text(self):
        return self.run("return document.body.innerText")

    def shows(self, words):
        self.waits_for("document.body.innerText.includes(arguments[0])", words)

    def go(self, path):
        self._ask("url", url=self.url + path)

    def back(self):
        self._ask("back")

    def _element(self, selector):
        found = self.waits_for("document.querySelector(arguments[0])", selector)
        self.run("arguments[0].scrollIntoView({block: 'center', behavior: 'instant'})", found)
        return f"element/{next(iter(found.values()))}"

    def tap(self, selector):
        self._ask(f"{self._element(selector)}/click")

    def type(self, name, text):
        """Type into a field, or give a file field the path of a file."""
        self._ask(self._element(f'[name="{name}"]') + "/value", text=str(text))

    def value(self, name):
        return self.run("return document.getElementsByName(arguments[0])[0].value", name)

    def sign_in(self, email, *, secure=False):
        self.signal.mode, self.url = "good", self.secure_url if secure else self.plain_url
        self.go("/healthz")
        _value(self._session.delete("cookie"))
        self.go("/login")
        self.type("email", email)
        self.type("password", PASSWORD)
        self.tap("main [data-busy]")
        self.waits_for("document.body.dataset.user && document.readyState === 'complete'")
        return self


class WebDriverError(Exception):
    pass


def _value(reply):
    if reply.is_error:
        raise WebDriverError(reply.text)
    return reply.json()["value"]


@contextmanager
def _running(command, **options):
    """Run a program, and end it with whatever it has started."""
    with subprocess.Popen(command, start_new_session=True, **options) as process:
        try:
            yield process
        finally:
            os.killpg(process.pid, signal.SIGTERM)


def _answers(driver):
    with suppress(httpx.TransportError):
        return driver.get("status").is_success


@contextmanager
def webkit_at(server_url, home):
    require("WebKitWebDriver", "Xvfb", "xauth")
    browser = max(Path("/usr/lib").glob("*/webkit*gtk-*/MiniBrowser"))
    (port,), log = free_ports(1), home / "webkit.log"
    environment = {"PATH": os.environ["PATH"], "HOME": str(home), "TMPDIR": str(home), "LANG": "C.UTF-8"}
    # With no graphics card and no desktop, these only cost time.
    environment |= {"WEBKIT_DISABLE_COMPOSITING_MODE": "1", "NO_AT_BRIDGE": "1", "GTK_A11Y": "none"}
    command = ["xvfb-run", "-a", "-s", "-screen 0 1280x1400x24", "WebKitWebDriver", f"--port={port}"]
    with ExitStack() as stack:
        network = Signal(server_url)
        stack.callback(network.close)
        output = stack.enter_context(log.open("w"))
        stack.enter_context(_running(command, env=environment, stdout=output, stderr=output))
        driver = httpx.Client(base_url=f"http://127.0.0.1:{port}", timeout=60, trust_env=False)
        stack.callback(driver.close)
        wait_until(lambda: _answers(driver), log.read_text)
        wanted = {
            "webkitgtk:browserOptions": {"binary": str(browser), "args": ["--automation"]},
            "proxy": {"proxyType": "manual", "httpProxy": f"127.0.0.1:{network.server_port}"},
        }
        session = _value(driver.post("session", json={"capabilities": {"alwaysMatch": wanted}}))
        driver.base_url = driver.base_url.join(f"/session/{session['sessionId']}")
        stack.callback(driver.delete, str(driver.base_url).rstrip("/"))
        _value(driver.post("window/rect", json=TABLET))
        yield WebKit(driver, network)
