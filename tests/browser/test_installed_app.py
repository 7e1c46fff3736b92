"""An installed app has no Back button, so no file may take the place of its page."""

import re
from inspect import unwrap

from playwright.sync_api import expect

from tests.browser.yards import person, stored
from tests.support.chromium import violations
from tracker.web.app import build_app

AS_ON_AN_IPAD = """
    navigator.standalone = true;
    navigator.canShare = () => true;
    navigator.share = async ({files: [file]}) => {
        window.shared = [file.name, file.type, await file.slice(0, 4).text()];
    };
"""


def test_photos_pdfs_and_exports_open_over_the_page_and_can_be_closed(new_tablet, site):
    tablet = new_tablet(person(site))
    tablet.browser.add_init_script(AS_ON_AN_IPAD)
    page = tablet.go(f"/bearings/{site.bearing}/log?task=inspection")
    tablet.inspect(2100)
    tablet.press("Save")
    page.wait_for_url(lambda url: "/log" not in url)
    dialog = page.get_by_role("dialog")

    def close():
        dialog.get_by_role("button", name="Close").click()
        expect(dialog).to_have_count(0)

    def shared(link):
        page.evaluate("window.shared = null")
        page.get_by_role("link", name=link).click()
        tablet.press("Open, save or print")
        found = page.wait_for_function("() => window.shared").json_value()
        close()
        return found

    here = tablet.go(f"/records/{stored(site)[0].record.id}/inspection").url
    page.get_by_role("link", name="Photo 1 of 1").click()
    expect(dialog.get_by_role("img")).to_have_js_property("naturalWidth", 60)
    assert violations(page) == []
    close()
    name, *kind = shared("PDF")
    assert ("Inspection report" in name, kind, page.url) == (True, ["application/pdf", "%PDF"], here)

    here = tablet.go("/bearings").url
    assert shared("CSV")[:2] == ["bearings.csv", "text/csv"]
    page.evaluate("navigator.canShare = undefined")
    page.get_by_role("link", name="Excel").click()
    expect(dialog).to_contain_text(f"in Safari: {tablet.url}/bearings/export.xlsx")
    close()

    page.evaluate("navigator.standalone = false; matchMedia = () => ({matches: true}); 0")
    page.get_by_role("link", name="CSV").click()
    with page.expect_download() as on_android:
        dialog.get_by_role("link", name="Save").click()
    assert on_android.value.suggested_filename == "bearings.csv"
    close()

    tablet.signal.mode = "none"
    page.get_by_role("link", name="CSV").click()
    expect(dialog).to_contain_text("needs the network")
    close()
    assert page.url == here

    tablet.signal.mode = "good"
    tablet.browser.clear_cookies()
    page.get_by_role("link", name="CSV").click()
    page.wait_for_url(re.compile(r"/login\?next=(/|%2F)bearings$"))


def test_every_page_that_sends_a_file_is_opened_by_an_address_with_an_ending(world):
    """That is how files.js tells a file from a page."""
    app = build_app(world.ctx)
    senders = {"download", "_download", "send_written", "send_file", "_send_pdf", "_reply"}
    rules = [
        rule
        for rule in app.url_map.iter_rules()
        if senders & set(unwrap(app.view_functions[rule.endpoint]).__code__.co_names)
    ]
    assert len(rules) > 15
    assert [
        it.rule for it in rules if "POST" in it.methods or not re.search(r"\.(\w+|<any.*>)$", it.rule)
    ] == []
