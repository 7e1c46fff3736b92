"""Bad news waits neither for a signature nor for the entries ahead of it."""

from playwright.sync_api import expect

from tests.browser.yards import person, stored


def test_an_unsigned_inspection_leads_to_a_tag_out_which_is_sent_first(site, new_tablet):
    tablet = new_tablet(person(site)).get_ready()
    tablet.signal.mode = "none"
    tablet.grease(site.bearing, 2100)
    tablet.shows("Kept on this device")
    page = tablet.go(f"/bearings/{site.bearing}/log?task=inspection")
    page.locator('[name="seals.result"][value="satisfactory"]').check()
    tablet.press("Save")
    tablet.shows("Sign the inspection.")
    expect(page.get_by_text("tag it now")).to_have_count(0)
    page.locator('[name="structure.result"][value="deficient"]').check()
    tablet.press("Save")
    expect(page.get_by_text("tag it now")).to_be_in_viewport()

    page.get_by_role("link", name="Report the fault").click()
    page.get_by_label("What you noticed").fill("Cracked")
    page.get_by_label("Tag the machine out").check()
    tablet.press("Report it")
    tablet.shows("Nobody else can see the tag-out yet.")
    tablet.go(f"/bearings/{site.bearing}/log?task=inspection")
    expect(page.locator('[name="structure.result"][value="deficient"]')).to_be_checked()
    page.locator('[name="signed"]').check()
    tablet.press("Save")
    tablet.shows("If the machine is unsafe, tag it and tell the operator.")
    expect(page.locator("#kept .primary")).to_have_count(0)
    tablet.comes_online()
    arrived = sorted((line.record.number, line.record.kind) for line in stored(site))
    assert [kind for _, kind in arrived] == ["fault", "work", "inspection"]
