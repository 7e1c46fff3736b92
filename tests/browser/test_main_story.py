"""From an empty data folder to a flagged bearing, as its users would get there."""

import re

from playwright.sync_api import expect

from tests.browser.tablets import sign_in
from tests.support.server import serving

PASSWORD = "a long enough password"


def set_up(page, server):
    page.goto(re.search(r"\S+/setup/\S+", server.printed)[0])
    page.get_by_label("Your name").fill("The owner")
    page.get_by_label("Email").fill("owner@example.com")
    page.get_by_label("Password").fill(PASSWORD)
    page.get_by_role("button", name="Create the account").click()


def add_technician(page):
    page.get_by_role("link", name="Settings").click()
    page.get_by_role("link", name="People").click()
    page.get_by_role("link", name="Add a person").click()
    page.get_by_label("Name", exact=True).fill("The technician")
    page.get_by_label("Email").fill("technician@example.com")
    page.get_by_role("radio", name="Technician").check()
    page.get_by_label("Yard 1").check()
    page.get_by_label("Password").fill(PASSWORD)
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_role("status")).to_have_text("The account is added.")


def test_a_fleet_is_imported_worked_on_and_flagged(new_page, tmp_path, sample_files):
    with serving(tmp_path) as server:
        assert "--host 0.0.0.0" in server.printed
        office = new_page(viewport={"width": 1440, "height": 900})
        set_up(office, server)
        office.get_by_role("link", name="Import files").click()
        office.get_by_label("Files", exact=True).set_input_files(sample_files)
        office.get_by_role("button", name="Upload and check").click()
        office.get_by_role("button", name=re.compile(r"Import [\d,]+ rows")).click()
        office.get_by_role("link", name="See the fleet").click()
        expect(office.get_by_role("link", name="4 End of life")).to_be_visible()
        expect(office.get_by_role("link", name="4 Warning")).to_be_visible()
        add_technician(office)

        tablet = new_page()
        sign_in(tablet, server.url, "technician@example.com", PASSWORD)
        tablet.get_by_role("link", name="Work list").first.tap()
        machine = tablet.locator("section", has_text="CR-0004")
        machine.get_by_role("link", name="Log bolt check").tap()
        tablet.get_by_label("Hour meter").fill("4140,5")
        for task in "Greased", "Inspected", "Clearance measured":
            tablet.get_by_label(task).tap()
        for position, reading in zip((0, 90, 180, 270), ("1,95", "1.9", "1.9", "1.9"), strict=True):
            tablet.get_by_label(f"At {position}°", exact=True).fill(reading)
        for answer in tablet.get_by_label("Satisfactory").all():
            answer.tap()
        tablet.get_by_label("I sign this inspection").tap()
        tablet.get_by_role("button", name="Save").tap()

        expect(tablet.locator(".standing")).to_contain_text("Plan its replacement")
        expect(tablet.locator(".task", has_text="Regrease")).to_contain_text("4,190.5 h")
        expect(tablet.locator(".task", has_text="Bolt check")).to_contain_text("4,640.5 h")
        expect(tablet.locator(".task", has_text="Inspection")).to_contain_text("In 12 months")
        tablet.get_by_role("link", name="See the bearing").tap()
        expect(tablet.locator("#wear .legend:visible", has_text="Limit 2.00 mm")).to_be_visible()
        traces = tablet.locator("#wear .js-plotly-plot").first.evaluate(
            "c => Object.fromEntries(c.data.map(t => [t.name, t.y]))"
        )
        assert traces["Warning 1.50 mm"][0] < traces["Worst position"][-1] < traces["Limit 2.00 mm"][0]

        office.goto(server.url)
        office.get_by_role("link", name="5 Warning").click()
        expect(office.get_by_role("row", name="SB-0004A")).to_contain_text("Warning")
