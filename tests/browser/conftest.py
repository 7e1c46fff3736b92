import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support.chromium import CHROMIUM

TABLET = {"width": 820, "height": 1180}

# A busy machine may take more than the usual five seconds to draw a plot.
expect.set_options(timeout=20_000)


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=CHROMIUM)
        yield chromium
        chromium.close()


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


def sign_in(page, url, email, password):
    page.goto(f"{url}/login")
    page.get_by_label("Email").fill(email)
    page.get_by_label("Password").fill(password)
    page.get_by_role("button", name="Sign in").click()
    page.wait_for_url(f"{url}/")
