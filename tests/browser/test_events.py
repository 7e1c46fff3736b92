from tests.browser.yards import person
from tests.support.chromium import violations


def test_an_erection_is_recorded_from_the_label_with_no_signal(site, new_tablet):
    tablet = new_tablet(person(site)).get_ready()
    tablet.signal.mode = "none"
    page = tablet.go(f"/m/{site.machine}")
    page.get_by_role("link", name="Record an event").click()
    tablet.press("Save")
    tablet.shows("Choose what happened.")
    page.get_by_label("Erected, climbed").check()
    page.locator("[name=bolts_undone][value=True]").check()
    assert violations(page) == []
    tablet.press("Save")
    tablet.shows("Kept on this device.")
    tablet.comes_online()
    assert "which undid the bolts" in site.deadline("bolt_check").why
