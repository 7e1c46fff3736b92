import re

from playwright.sync_api import expect

from tests.browser.conftest import sign_in
from tests.support.chromium import OVERHANG, SMALL_CONTROLS, violations
from tests.support.server import serving


def test_a_bolt_is_marked_on_the_ring_and_a_reading_is_judged_as_it_is_typed(new_page, tmp_path):
    with serving(tmp_path, "--demo") as server:
        page = new_page(viewport={"width": 360, "height": 800})
        sign_in(page, server.url, "technician@demo.example", re.search(r"Password: (\S+)", server.printed)[1])
        page.goto(f"{server.url}/bearings?q=HC-03")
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
        expect(page.locator("main")).to_contain_text(
            "Bolt 7 of the outer ring was loose or broken last time too"
        )
