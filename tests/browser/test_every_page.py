"""Every kind of page in the demo, against the standard that all screens are held to."""

import re

import pytest

from tests.browser.conftest import sign_in
from tests.support.chromium import OVERHANG, SMALL_CONTROLS, violations
from tests.support.server import serving

LINKS = "() => [...document.querySelectorAll('a[href]')].map(link => link.href.split('#')[0])"
PLOTS_RESIZED = """async () => {
    for (const it of document.querySelectorAll('.js-plotly-plot'))
        await Plotly.relayout(it, {autosize: true});
}"""


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("demo"), "--demo") as server:
        yield server


def kind_of(url):
    return re.sub(r"/[0-9a-f-]{36}|/\d+|(?<=/rules)/\w+", "/*", url.partition("?")[0])


def each_page(page, demo):
    sign_in(page, demo.url, "admin@demo.example", re.search(r"Password: (\S+)", demo.printed)[1])
    waiting, seen = [f"{demo.url}/login", f"{demo.url}/"], set()
    while waiting:
        url = waiting.pop(0)
        if kind_of(url) not in seen and not re.search(r"\.(csv|xlsx|pdf|jpg|ics|json)\b", url):
            seen.add(kind_of(url))
            assert page.goto(url).status == 200, url
            waiting += page.evaluate(LINKS)
            page.evaluate("document.querySelectorAll('details').forEach(it => it.open = true)")
            page.evaluate(
                "document.querySelectorAll('.reveals > .choice input').forEach(it => it.checked = true)"
            )
            yield url
    assert len(seen) > 35


def test_it_is_accessible_fits_the_screen_and_takes_a_glove(new_page, demo):
    page, faults = new_page(), {}
    for url in each_page(page, demo):
        for width, scheme in (360, "dark"), (820, "light"):
            page.set_viewport_size({"width": width, "height": 1000})
            page.emulate_media(color_scheme=scheme)
            page.evaluate(PLOTS_RESIZED)
            found = violations(page) + page.evaluate(SMALL_CONTROLS)
            if found := found + ["scrolls sideways"] * (page.evaluate(OVERHANG) > 0):
                faults[url, width] = found
    assert faults == {}


def test_the_audit_finds_one_faint_row_among_many_clear_ones(new_page):
    page, clear = new_page(), "<li>Clear</li>" * 20
    for style in "color: #ccc", "background: #222", "opacity: 0.2":
        page.set_content(f'<ul>{clear}<li style="{style}">Faint</li>{clear}</ul>')
        assert "Faint" in dict(violations(page))["color-contrast"]
