"""From an empty install to a work list, with the one sheet that an owner has. The fleet is invented."""

import csv
import re
from datetime import UTC, datetime, timedelta

from playwright.sync_api import expect

from tests.browser.test_main_story import set_up
from tests.support.server import serving


def fleet_sheet():
    """200 machines that are all in date, but for the annual inspection of every fiftieth."""

    def ago(days):
        return str(datetime.now(UTC).date() - timedelta(days))

    rows = [
        f"C-{n:03},Yard {n % 3},Maker A,RT {n % 5},A{n:05},{3000 + n},{ago(1)},{ago(1)},{ago(9)},"
        f"{ago(100 if n % 50 else 400)},Leased"
        for n in range(1, 201)
    ]
    header = "Unit #,Site,Manufacturer,Model,S/N,Hours,Read on,Last greased,Bolts,Annual,Notes"
    return {"name": "fleet.csv", "mimeType": "text/csv", "buffer": "\n".join([header, *rows]).encode()}


def test_one_upload_and_one_confirmation(new_page, tmp_path):
    with serving(tmp_path) as server:
        office, posted = new_page(), []
        set_up(office, server)
        office.get_by_role("link", name=re.compile("Import")).first.click()
        office.on("request", lambda it: it.method == "POST" and posted.append(it.url))
        office.get_by_label("Files", exact=True).set_input_files(fleet_sheet())
        office.get_by_role("button", name="Upload and check").click()
        expect(office.get_by_role("button", name="Import 1,000 rows")).to_be_visible()
        for meaning in "make", "model", "serial number":
            expect(office.get_by_role("main")).to_contain_text(f"Machine's {meaning}")
        expect(office.get_by_text("Columns not used")).to_have_count(0)
        office.get_by_role("button", name="Import 1,000 rows").click()
        expect(office.get_by_role("link", name="See the fleet")).to_be_visible()
        assert len(posted) == 2

        office.get_by_role("link", name="Work list").first.click()
        expect(office.get_by_role("main")).to_contain_text("Unknown ring of C-001")
        listed = office.request.get(f"{server.url}/due/export.csv").body().decode("utf-8-sig")
        tasks = [(it["machine"], it["task"], it["status"]) for it in csv.DictReader(listed.splitlines())]
        # No ring was ever measured, so each needs its baseline. Nothing else is due but four inspections.
        assert sum(task == "clearance" for _, task, _ in tasks) == 200
        assert sorted(it for it in tasks if it[1] != "clearance") == [
            (f"C-{n:03}", "inspection", "overdue") for n in (50, 100, 150, 200)
        ]
