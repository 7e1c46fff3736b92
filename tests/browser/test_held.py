"""Entries that the server cannot simply store: the ring was swapped, or their author has left."""

from uuid import uuid4

from playwright.sync_api import expect

from schemas.accounts import Access, NewPassword
from tests.browser.yards import person, stored
from tests.support.yard import PASSWORD
from tracker.queries.held import open_entries
from tracker.queries.people import list_people
from tracker.services.accounts import users


def swap(yard):
    old = yard.bearing
    yard.remove(2100)
    return old, yard.fit(f"NEW-{uuid4().hex[:8]}", meter=2100)


def work_on(yard, bearing):
    return [
        line.record for line in stored(yard, bearing) if line.record.kind == "work" and line.record.current
    ]


def grease_with_no_signal(tablet, bearing):
    tablet.go(f"/bearings/{bearing}/log?task=regrease").get_by_label("Hour meter").fill("2100")
    tablet.signal.mode = "none"
    tablet.press("Save")
    tablet.shows("Kept on this device")


def test_work_sent_after_a_swap_is_asked_about_and_can_be_moved_to_the_right_ring(site, new_tablet):
    tablet = new_tablet(person(site))
    grease_with_no_signal(tablet, site.bearing)
    old, new = swap(site)
    tablet.comes_online()
    assert work_on(site, old) + work_on(site, new) == []
    page = tablet.go("/due")
    page.get_by_role("link", name="Which ring was it?").click()
    page.get_by_label("The old ring").check()
    tablet.press("Store it on that ring")
    page.wait_for_url("**/saved/*")
    (record,) = work_on(site, old)

    tablet.go(f"/records/{record.id}").get_by_role("link", name="Move to another ring").click()
    page.get_by_role("radio", name="NEW-").check()
    page.get_by_label("Reason").fill("It was after lunch")
    tablet.press("Move the visit")
    tablet.shows("Moved from SB-")
    assert (len(work_on(site, old)), len(work_on(site, new))) == (0, 1)


def test_a_form_opened_before_a_swap_asks_at_once(site, new_tablet):
    tablet = new_tablet(person(site))
    page = tablet.go(f"/bearings/{site.bearing}/log?task=regrease")
    old, new = swap(site)
    tablet.press("Save")
    page.get_by_label("The new ring").check()
    tablet.press("Store it on that ring")
    page.wait_for_url(f"**/bearings/{new}/saved/*")
    assert work_on(site, old) == []


def test_copies_outlast_a_login_but_not_an_account_whose_entry_reaches_a_manager(site, new_tablet):
    tablet = new_tablet(email := person(site)).get_ready()
    (account,) = (it.user for it in list_people(site.ctx) if it.user.email == email)
    grease_with_no_signal(tablet, site.bearing)
    page = tablet.page

    users.set_password(site.ctx, email, NewPassword(password=PASSWORD))
    page.goto("about:blank")
    tablet.signal.mode = "good"
    with page.expect_response("**/outbox/refused"):
        tablet.go("/login")
    tablet.signal.mode = "none"
    tablet.go("/due")
    tablet.shows("1 entry waits")
    tablet.shows("CR-")

    access = Access(email=email, role="technician", site_ids=[site.site])
    users.edit_user(site.ctx, account.id, access, active=False)
    tablet.signal.mode = "good"
    page.evaluate("dispatchEvent(new Event('online'))")
    tablet.shows("1 entry that waited here went to a manager")
    tablet.signal.mode = "none"
    tablet.go("/due")
    tablet.shows("no pages are kept")
    tablet.signal.mode = "good"
    page.get_by_role("link", name="Try again").click()
    expect(page.get_by_label("Password")).to_be_visible()
    assert work_on(site, site.bearing) == []

    (row,) = open_entries(site.ctx, site.machine)
    shown = new_tablet(person(site, "manager")).go(f"/held/{row.id}")
    labels = ["Hour meter (h)", "What was done", "Date", "Saved, by the tablet's clock"]
    expect(shown.locator(".facts dt")).to_have_text(labels)
    expect(shown.locator(".facts")).to_contain_text("Greased")
