"""One `serve --demo`: every kind of page against the standard for all screens, and then a whole visit."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.tablets import sign_in
from tests.support.chromium import OVERHANG, SMALL_CONTROLS, violations
from tests.support.server import serving

LINKS = "() => [...document.querySelectorAll('a[href]')].map(link => link.href.split('#')[0])"
MIDDLES = """all => all.map(it => {
    const {x, y, width, height} = it.getBoundingClientRect();
    return [it.textContent, x + width / 2, y + height / 2];
})"""
OPEN_TABS = """() => document.querySelectorAll('.tab')
    .forEach(it => Object.assign(it.style, {height: 'auto', visibility: 'visible'}))"""
PLOTS_RESIZED = """async () => {
    for (const it of document.querySelectorAll('.js-plotly-plot'))
        await Plotly.relayout(it, {autosize: true});
}"""


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("demo"), "--demo") as server:
        yield server


def sign_in_as(page, demo, role):
    sign_in(page, demo.url, f"{role}@demo.example", re.search(r"Password: (\S+)", demo.printed)[1])


def kind_of(url):
    return re.sub(r"/[0-9a-f-]{36}|/\d+|(?<=/rules)/\w+", "/*", url.partition("?")[0])


def each_page(page, demo):
    sign_in_as(page, demo, "admin")
    waiting, seen = [f"{demo.url}/login", f"{demo.url}/"], set()
    while waiting:
        url = waiting.pop(0)
        if kind_of(url) not in seen and not re.search(r"\.(csv|xlsx|pdf|jpg|ics|json)\b", url):
            seen.add(kind_of(url))
            assert page.goto(url).status == 200, url
            expect(page.locator(".canvas:not(.js-plotly-plot)")).to_have_count(0)
            waiting += page.evaluate(LINKS)
            page.evaluate(OPEN_TABS)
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


def test_the_trend_comes_with_the_page_and_plotly_takes_over_in_place(new_page, demo):
    page, held = new_page(viewport={"width": 390, "height": 844}), []
    sign_in_as(page, demo, "manager")
    page.goto(f"{demo.url}/bearings?q=HC-05")
    page.route("**/plotly.min.js", lambda route: held.append(route))
    with page.expect_request("**/plotly.min.js"):
        page.locator("a.name").first.click()
    wear = page.locator("#wear")
    wear.get_by_role("button", name="By date").click()
    dots, labels = (wear.locator(f".drawing:visible {it}").evaluate_all(MIDDLES) for it in ("circle", "text"))
    card = wear.bounding_box()
    held[0].continue_()
    expect(wear.locator(".point")).to_have_count(len(dots))
    assert (wear.bounding_box(), wear.locator(".drawing").count(), len(dots) > 2) == (card, 0, True)
    for drawn, selector, slack_px in (dots, ".point", 1), (labels, ".canvas text", 3):
        taken_over = wear.locator(selector).evaluate_all(MIDDLES)
        for (text, *was), (now_text, *now) in zip(sorted(drawn), sorted(taken_over), strict=True):
            assert (now_text, now) == (text, pytest.approx(was, abs=slack_px))


def test_the_first_screens_have_the_trends_and_tabs_open_by_their_address(new_page, demo):
    page = new_page()
    sign_in_as(page, demo, "manager")
    page.goto(f"{demo.url}/bearings?q=HC-05")
    bearing = demo.url + page.locator("a.name").first.get_attribute("href")
    for url, part in (demo.url, "#trends"), (bearing, "#wear .canvas"):
        page.goto(url)
        for width, height in (1440, 900), (820, 1180):
            page.set_viewport_size({"width": width, "height": height})
            expect(page.locator(part)).to_be_in_viewport(ratio=0.99)

    open_tabs = page.locator(".tab:visible")
    expect(open_tabs).to_have_id("tasks")
    for anchor, tab in ("history", "history"), ("duty", "fitting"), ("tasks", "tasks"):
        page.goto(f"{bearing}?from={anchor}#{anchor}")
        expect(open_tabs).to_have_id(tab)
        expect(page.locator(f"#{anchor}")).to_be_in_viewport()
    page.get_by_role("link", name="Data sheet", exact=True).click()
    expect(open_tabs).to_have_id("data-sheet")
    expect(page.get_by_role("link", name="(open)")).to_have_text("Data sheet")
    page.emulate_media(media="print")
    expect(open_tabs).to_have_count(page.locator(".tab").count())


def test_the_audit_finds_one_faint_row_among_many_clear_ones(new_page):
    page, clear = new_page(), "<li>Clear</li>" * 20
    for style in "color: #ccc", "background: #222", "opacity: 0.2":
        page.set_content(f'<ul>{clear}<li style="{style}">Faint</li>{clear}</ul>')
        assert "Faint" in dict(violations(page))["color-contrast"]


def test_the_audit_finds_a_target_that_no_scrolling_makes_large_enough(new_page):
    page = new_page(viewport={"width": 360, "height": 500})
    button = '<button style="all: unset; display: block; width: 48px; {}"></button>'.format
    target, space = button("height: 24px"), '<div style="height: 500px"></div>'
    for content, is_found in (
        (target + space + button("height: 48px; position: sticky; bottom: 0"), False),
        (target + button("height: 48px; position: relative; top: -13px") + space, True),
        (button("height: 10px") * 2 + space, True),
    ):
        page.set_content(f'<body style="margin: 0; padding-top: 441px">{content}')
        assert ("target-size" in dict(violations(page))) == is_found
        assert page.evaluate("async () => (await axe.run({runOnly: ['target-size']})).violations.length") == 1


def test_a_bolt_is_marked_on_the_ring_and_a_reading_is_judged_as_it_is_typed(new_page, demo):
    page = new_page(viewport={"width": 360, "height": 800})
    sign_in_as(page, demo, "technician")
    page.goto(f"{demo.url}/bearings?q=HC-03")
    page.locator("a.name").first.tap()
    page.get_by_role("link", name="Log work").tap()
    page.get_by_text("Greased", exact=False).first.tap()
    expect(page.get_by_role("button", name="Save")).to_be_in_viewport()
    page.get_by_label("Which grease").fill("Moly")
    expect(page.get_by_text("This is not the last grease")).to_be_visible()

    page.get_by_label("Bolts checked").tap()
    ring = page.get_by_role("group", name="Outer ring").first
    ring.locator("[data-bolt='6']").tap()
    ring.get_by_role("button", name="Bolt 7", exact=True).tap()
    ring.get_by_role("button", name="Loose", exact=True).tap()
    expect(ring).to_contain_text("Loose or broken last time too: bolt 7")

    page.get_by_label("Clearance measured").tap()
    row = page.locator("[data-position='0']")
    gauges = page.locator("[data-gauges]").evaluate("it => JSON.parse(it.text).methods.tilt.gauges")
    gauge = next(each for each in gauges if each["positions"] == ["0"])
    for mm, words in (
        (gauge["rises_from_mm"] + 0.25, "Increase 0.25 mm. The readings do not add up"),
        (gauge["warning"]["from_mm"] - 0.01, "Under the warning level"),
        (gauge["warning"]["from_mm"], "Warning level reached"),
        (gauge["limit"]["from_mm"], "At or past the limit"),
    ):
        page.get_by_label("At 0°", exact=True).fill(f"{mm:.6f}".replace(".", ","))
        expect(row).to_contain_text(words)

    page.get_by_label("Inspected").tap()
    item = page.locator("[data-item=clearance]")
    item.get_by_label("Satisfactory").tap()
    page.get_by_label("I sign this inspection").tap()
    page.get_by_role("button", name="Save").tap()
    expect(item.get_by_text("has reached its limit")).to_be_in_viewport()
    item.get_by_label("Deficient").tap()
    page.evaluate("scrollTo(0, 0)")
    assert violations(page) == []
    assert (page.evaluate(SMALL_CONTROLS), page.evaluate(OVERHANG)) == ([], 0)
    page.get_by_role("button", name="Save").tap()

    expect(page.get_by_role("heading", name="Stop", exact=True)).to_be_visible()
    expect(page.locator("main")).to_contain_text("Bolt 7 of the outer ring was loose or broken last time too")
