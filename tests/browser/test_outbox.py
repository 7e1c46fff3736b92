"""An entry at the crane is checked, mended or dropped, and its author hears what became of it."""

import re
from datetime import timedelta
from uuid import uuid4

import pytest
from playwright.sync_api import expect

from tests.browser.yards import add_crane, meters, person, stored
from tests.support.chromium import PLAIN_HOST, violations
from tracker.queries.held import open_entries
from tracker.queries.machine import view_machine
from tracker.queries.photos import load_photos

KEPT = "Kept on this device."
FULL = """for (const write of ["add", "put"]) IDBObjectStore.prototype[write] = () => {
    throw new DOMException("The disk is full.", "QuotaExceededError");
};"""
# An entry as the first release left it in the outbox, when its page was closed during Save.
RELEASED = """async (entry) => {
    const opening = indexedDB.open("slewtrack:/", 1);
    await new Promise((resolve) => (opening.onsuccess = resolve));
    const writing = opening.result.transaction("outbox", "readwrite");
    const now = Date.now();
    const owner = document.body.dataset.user;
    writing.objectStore("outbox").add({ ...entry, owner, madeAt: now, attendedAt: now });
    await new Promise((resolve) => (writing.oncomplete = resolve));
}"""


def field(page, name):
    return page.locator(f'[name="{name}"]').first


def tick(page, task):
    page.locator(f'[name="task"][value="{task}"]').check()


def follow(page, words):
    page.get_by_role("link", name=words).first.click()


def test_with_no_signal_slips_are_shown_at_the_crane_and_a_doubt_is_passed_with_one_touch(site, new_tablet):
    site.measure([0.9] * 4, meter=2000, day=site.today - timedelta(days=30))
    tablet = new_tablet(person(site))
    page = tablet.go(f"/bearings/{site.bearing}/log")
    tablet.signal.mode = "none"

    def is_told(*sentences):
        tablet.press("Save")
        for sentence in sentences:
            expect(page.locator("#problems")).to_contain_text(sentence)

    is_told("Enter the meter, or choose what was done.")
    field(page, "meter").fill("21oo")
    tick(page, "clearance")
    is_told("“21oo” is not a number", "Enter the clearance at one position at least.")
    expect(page.get_by_role("button", name="It is right")).to_have_count(0)
    field(page, "meter").fill("1.200")
    is_told("“1.200” could be")
    page.get_by_role("button", name="1200", exact=True).click()
    expect(field(page, "meter")).to_have_value("1200")
    field(page, "meter").fill("1,100")
    field(page, "at.0").fill("0.09")
    field(page, "day").fill(str(site.today + timedelta(days=5)))
    tick(page, "bolt_check")
    field(page, "outer.replaced").fill("1-999")
    is_told("1,100 h is lower than", "looks like a slip", "in the future", "no bolt 999")
    assert violations(page) == []
    field(page, "meter").fill("9000")
    field(page, "day").fill(str(site.today))
    field(page, "at.0").fill("0.9")
    page.locator('[name="task"][value="bolt_check"]').uncheck()
    tablet.press("It is right")
    expect(page.locator("#problems li")).to_have_text([re.compile("9,000 h is more than 24 h a day away")])
    tablet.press("It is right")
    tablet.shows(KEPT)
    tablet.comes_online()
    tablet.shows("Stored: waits for review")
    tablet.go("/due")
    tablet.shows("Stored, but a value waits for review.")
    tablet.press("I have read this")
    expect(page.locator("#tablet")).to_be_empty()


def test_bad_news_is_kept_at_once_and_mended_in_place_with_its_photo(site, new_tablet):
    tablet = new_tablet(person(site), PLAIN_HOST)
    page = tablet.go(f"/bearings/{site.bearing}/log")
    tablet.signal.mode = "none"
    tablet.inspect(210)
    tablet.press("Save")
    for words in KEPT, "210 h is lower than", "Incomplete.":
        tablet.shows(words)
    follow(page, "Open it")
    expect(page.locator(".photos canvas")).to_have_count(1)
    field(page, "meter").fill("2100")
    tablet.press("Save")
    tablet.shows(KEPT)
    tablet.shows("1 entry waits on this device.")
    tablet.signal.mode = "good"
    page.evaluate("dispatchEvent(new Event('online'))")
    tablet.shows("Saved on the server.")
    (line,) = stored(site)
    assert (line.record.meter, line.detail.answers["seals"].note) == (2100, "Torn at the boom foot")
    assert len(load_photos(site.ctx, site.bearing, line.detail.answers["seals"].photos)) == 1


def test_kept_leads_on_and_a_waiting_entry_is_left_as_it_was_mended_or_dropped(site, new_tablet):
    first, (_, second) = site.bearing, add_crane(site)
    tablet = new_tablet(person(site)).get_ready()
    page, tablet.signal.mode = tablet.page, "none"
    tablet.grease(first, 2100)
    follow(page, "Next job: ")
    assert "/log?task=" in page.url
    assert not page.url.endswith(f"/{first}/log?task=regrease")
    tablet.go(f"/bearings/{second}/report")
    field(page, "what").fill("Knocks")
    field(page, "tag_out").check()
    tablet.press("Report it")
    tablet.shows(KEPT)
    tablet.go("/outbox").get_by_role("button", name="Drop").last.click()
    expect(page.get_by_role("button", name="Drop it for good")).to_be_disabled()
    assert violations(page) == []
    page.get_by_label("It tags the machine out").check()
    tablet.press("Drop it for good")
    tablet.shows("1 entry waits on this device.")
    for meter in "2222", "2333":
        follow(tablet.go("/outbox"), "Open")
        expect(field(page, "meter")).to_have_value("2100")
        field(page, "meter").fill(meter)
    tablet.shows("No connection.")
    tablet.signal.mode = "good"
    page.evaluate("dispatchEvent(new Event('online'))")
    tablet.shows("The connection is back.")
    field(page, "meter").fill("21oo")
    tablet.press("Save")
    expect(page.locator("#meter-error")).to_be_visible()
    tablet.shows("1 entry waits on this device.")
    field(page, "meter").fill("2110")
    tablet.signal.fails_from = f"/bearings/{first}/saved/{field(page, 'id').input_value()}"
    tablet.press("Save")
    expect(page.locator("h1")).to_have_text("Saved")
    tablet.shows("What came of it cannot be shown")
    assert [line.record.meter for line in stored(site, first)] == [2110]
    assert stored(site, second) == []


def test_mending_an_entry_whose_reply_was_lost_doubles_nothing(site, new_tablet):
    tablet = new_tablet(person(site))
    tablet.signal.mode = "loses replies"
    tablet.grease(site.bearing, 2100)
    follow(tablet.page, "Open it")
    tablet.shows("The server may already have it")
    field(tablet.page, "meter").fill("2110")
    tablet.signal.mode = "good"
    tablet.press("Save")
    tablet.shows("kept for a manager")
    assert (meters(site), len(open_entries(site.ctx, site.machine))) == ([2100], 1)


@pytest.mark.parametrize("host", ["127.0.0.1", PLAIN_HOST])
def test_leaving_a_page_while_it_saves_holds_nothing_up(site, new_tablet, host):
    tablet = new_tablet(person(site), host)
    page = tablet.go(f"/bearings/{site.bearing}/log?task=regrease")
    # With the clock stopped no lease runs out, so only a send that waits for none can pass.
    page.clock.set_fixed_time(site.ctx.clock())
    field(page, "meter").fill("2100")
    tablet.signal.mode = "weak"
    with page.expect_request("**/outbox/token"):
        tablet.press("Save")
    tablet.signal.mode = "good"
    tablet.go("/outbox")
    tablet.shows("Nothing of yours waits.")
    assert meters(site) == [2100]


def test_an_entry_of_the_first_release_opens_and_send_now_cuts_a_dead_request_short(site, new_tablet):
    tablet = new_tablet(person(site))
    page, path = tablet.page, f"/machines/{site.machine}/meter"
    fields = {"id": str(uuid4()), "units": "metric", "meter": "2100", "day": str(site.today)}
    entry = {"id": fields["id"], "path": path, "about": "Meter", "summary": "", "tasks": [], "tagsOut": False}
    tablet.signal.mode = "portal takes posts"
    page.evaluate(RELEASED, entry | {"fields": [list(pair) for pair in fields.items()], "files": []})
    follow(tablet.go("/outbox"), "Open")
    expect(field(page, "meter")).to_have_value("2100")
    page.route("**/outbox", lambda route: route.continue_() if route.request.method == "GET" else None)
    with page.expect_request(lambda request: request.method == "POST"):
        tablet.go("/outbox")
    page.route("**/outbox", lambda route: route.continue_())
    tablet.signal.mode = "good"
    tablet.press("Send and refresh now")
    tablet.shows("Nothing of yours waits.")
    tablet.shows("Tried at")
    assert view_machine(site.ctx, site.machine).meter.latest.hours == 2100


def test_with_full_storage_nothing_is_kept_offline_and_save_works_online(site, new_tablet):
    tablet = new_tablet(person(site), PLAIN_HOST)
    tablet.page.add_init_script(FULL)
    page = tablet.go(f"/bearings/{site.bearing}/log")
    tablet.signal.mode = "none"
    tablet.inspect(2100)
    tablet.press("Save")
    tablet.shows("Not saved, and nothing was kept.")
    tablet.signal.mode = "good"
    tablet.press("Save")
    page.wait_for_url("**/saved/*")
    (line,) = stored(site)
    assert len(line.detail.answers["seals"].photos) == 1
