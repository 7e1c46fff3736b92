"""Work with no signal, in a real browser: nothing is lost, and nothing is stored twice."""

from datetime import UTC, datetime, timedelta
from uuid import uuid4

from playwright.sync_api import expect

from tests.browser.yards import add_crane, meters, person, stored
from tests.support.chromium import PLAIN_HOST, violations
from tracker.queries.held import open_entries
from tracker.queries.photos import load_photos

KEPT = "Kept on this device."
SEND_NOW = "async () => (await import(new URL('sending.js', document.scripts[0].src))).send()"


def test_three_visits_with_photos_outlast_a_restart_and_are_each_stored_once(site, new_tablet):
    cranes = [(site.machine, site.bearing), add_crane(site), add_crane(site)]
    tablet = new_tablet(person(site), restarts=True).get_ready()
    tablet.signal.mode = "none"
    for machine, _ in cranes:
        tablet.go(f"/m/{machine}")
        tablet.inspect(2100)
        tablet.press("Save")
        tablet.shows(KEPT)
    tablet.restart()
    page = tablet.go("/due")
    tablet.shows("3 entries wait on this device.")
    tablet.shows("No connection. This copy is")
    assert violations(page) == []
    tablet.go(f"/machines/{site.machine}")
    tablet.shows("Entered: waits to be sent")
    tablet.go("/catalogue")
    tablet.shows("That page needs the network")
    tablet.comes_online()
    for _, bearing in cranes:
        (line,) = stored(site, bearing)
        assert len(load_photos(site.ctx, bearing, line.detail.answers["seals"].photos)) == 1
    assert tablet.signal.asked.count("POST /outbox") == 3
    assert [each for each in tablet.signal.asked if "plotly" in each] == []


def test_neither_a_lost_reply_nor_a_captive_portal_is_taken_for_a_receipt(site, new_tablet):
    tablet = new_tablet(person(site)).get_ready()
    tablet.signal.mode = "loses replies"
    tablet.grease(site.bearing, 2100)
    tablet.shows(KEPT)
    assert meters(site) == [2100]
    for tablet.signal.mode in "portal", "portal takes posts":
        tablet.page.evaluate(SEND_NOW)
        tablet.shows("1 entry waits on this device.")
    tablet.comes_online()
    assert (meters(site), open_entries(site.ctx, site.machine)) == ([2100], [])


def test_two_tablets_on_one_machine_keep_both_entries_though_the_meters_disagree(site, new_tablet):
    tablets = [new_tablet(person(site)).get_ready() for _ in range(2)]
    for tablet, meter in zip(tablets, (2100, 210), strict=True):
        tablet.signal.mode = "none"
        tablet.grease(site.bearing, meter)
    tablets[1].press("It is right")
    for tablet in tablets:
        tablet.shows(KEPT)
    for tablet in tablets:
        tablet.comes_online()
    assert {line.record.meter: line.record.held for line in stored(site)} == {2100: False, 210: True}


def test_an_entry_waits_for_its_own_author_through_an_ended_login_and_another_user(site, new_tablet):
    author, other = person(site), person(site)
    tablet = new_tablet(author).get_ready()
    page = tablet.go(f"/bearings/{site.bearing}/log?task=regrease")
    tablet.browser.clear_cookies()
    page.get_by_label("Hour meter").fill("2100")
    tablet.press("Save")
    tablet.shows("Sign in to send.")
    tablet.sign_in(other).get_ready()
    tablet.shows("1 entry of another user waits here")
    tablet.shows("Nothing of yours waits.")
    assert (meters(site), len(page.evaluate("caches.keys()"))) == ([], 1)
    tablet.go("/account")
    tablet.press("Sign out")
    tablet.shows("1 entry waits on this device. Sign in to send.")
    assert page.evaluate("caches.keys()") == []
    tablet.sign_in(author).comes_online()
    assert [line.record.entered_by for line in stored(site)] == [author]


def test_a_tag_out_on_a_bearing_since_removed_is_held_and_a_manager_stores_it(site, new_tablet):
    author, old = person(site), site.bearing
    tablet = new_tablet(author).get_ready()
    tablet.signal.mode = "none"
    page = tablet.go(f"/bearings/{old}/report")
    page.get_by_label("What you noticed").fill("Knocks when slewing")
    page.get_by_label("Tag the machine out").check()
    tablet.add_photo("photos")
    tablet.press("Report it")
    tablet.shows("Nobody else can see the tag-out yet.")
    site.remove(2050, day=site.today - timedelta(days=3))
    site.fit(serial := f"SB-{uuid4().hex[:8]}", meter=2050, day=site.today - timedelta(days=3))
    tablet.comes_online()
    tablet.shows("Which ring was it?")
    tablet.sign_in(person(site, "manager"))
    tablet.shows(f"An entry by {author} tags the machine out, and waits for review.")
    page.get_by_role("link", name="Resolve it now").click()
    tablet.shows("Knocks when slewing")
    assert violations(page) == []
    page.get_by_role("link", name="Amend and store").click()
    page.get_by_label("Bearing", exact=True).select_option(label=serial)
    assert violations(page) == []
    tablet.press("Store it")
    tablet.shows(f"It is stored under the name of {author}.")
    (line,) = [line for line in stored(site) if line.detail.kind == "fault"]
    assert (line.record.entered_by, line.detail.tag_out, len(line.detail.photos)) == (author, True, 1)


def test_a_draft_and_its_photo_outlast_a_reload_and_a_refusal(site, new_tablet):
    site.measure([0.4] * 4, meter=2000, day=site.today - timedelta(days=30))
    tablet = new_tablet(person(site))
    page = tablet.go(f"/bearings/{site.bearing}/log?task=clearance")
    tablet.inspect("21oo")
    for position in "0", "90", "180", "270":
        page.locator(f'[name="at.{position}"]').first.fill("40")
    expect(page.locator(".photos canvas")).to_have_count(1)
    tablet.press("Save")
    expect(page.locator("#meter-error")).to_be_visible()
    page.reload()
    tablet.shows("This is your draft")
    expect(page.locator(".photos canvas")).to_have_count(1)
    page.get_by_label("Hour meter").fill("2100")
    for position in "0", "90", "180", "270":
        page.locator(f'[name="at.{position}"]').first.fill("4")
    tablet.press("Save")
    page.get_by_label("I have checked it").check()
    tablet.press("Save")
    page.wait_for_url("**/saved/*")
    (inspection,) = [line.detail for line in stored(site) if line.detail.kind == "inspection"]
    assert len(inspection.answers["seals"].photos) == 1
    expect(tablet.go(f"/bearings/{site.bearing}/log").get_by_label("Hour meter")).to_have_value("")


def test_on_a_weak_signal_an_old_copy_is_shown_with_todays_date(site, new_tablet):
    tablet = new_tablet(person(site)).get_ready()
    tablet.signal.mode = "weak"
    later = datetime.now(UTC) + timedelta(days=3, hours=1)
    tablet.page.clock.set_fixed_time(later)
    page = tablet.go(f"/bearings/{site.bearing}/log?task=regrease")
    tablet.shows("This copy is 3 days old")
    expect(page.locator('[name="task"][value="regrease"]')).to_be_checked()
    expect(page.locator("#day")).to_have_value(later.astimezone().date().isoformat())


def test_over_plain_http_an_open_tab_queues_several_entries_and_says_what_will_not_work(site, new_tablet):
    tablet = new_tablet(person(site), PLAIN_HOST)
    page = tablet.go(f"/bearings/{site.bearing}/log?task=regrease")
    tablet.shows("No HTTPS")
    tablet.signal.mode = "none"
    for meter in "2100", "2101":
        page.get_by_label("Hour meter").fill(meter)
        tablet.press("Save")
        tablet.press("Make another entry here")
    tablet.shows("2 entries wait on this device.")
    tablet.signal.mode = "good"
    page.evaluate("dispatchEvent(new Event('online'))")
    expect(page.locator("#waiting-count")).to_have_count(0, timeout=20_000)
    assert meters(site) == [2100, 2101]


def test_without_storage_the_page_says_so_and_posts_plainly(site, new_tablet):
    tablet = new_tablet(person(site))
    tablet.page.add_init_script("Object.defineProperty(window, 'indexedDB', {value: undefined})")
    page = tablet.go(f"/machines/{site.machine}/meter")
    tablet.shows("This browser cannot keep entries")
    page.get_by_label("Meter").fill("2100")
    tablet.press("Save")
    tablet.shows("Saved.")
    assert f"POST /machines/{site.machine}/meter" in tablet.signal.asked
