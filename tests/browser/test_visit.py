"""A visit stores what the fitter meant: drafts, Cancel, Back, Enter, and answers with consequences."""

from playwright.sync_api import expect

from tests.browser.yards import person, stored
from tests.support.chromium import PLAIN_HOST, violations
from tests.support.yard import PASSWORD

# WebKit empties a cached form just after it has shown it, and fires no event for that.
BACK_IN_WEBKIT = """() => {
    dispatchEvent(new PageTransitionEvent("pageshow", { persisted: true }));
    for (const control of document.querySelectorAll("form :is(input, textarea)")) {
        if (["checkbox", "radio"].includes(control.type)) control.checked = control.defaultChecked;
        else control.value = control.defaultValue;
    }
}"""
KEPT = """async (part) => {
    const { readDraft } = await import(new URL("storage.js", document.scripts[0].src));
    const kept = await readDraft(part);
    return kept?.controls?.find(([name]) => name === "meter")[1] ?? kept?.length;
}"""


def log(tablet, site, query=""):
    return tablet.go(f"/bearings/{site.bearing}/log?{query}")


def wait_for_draft(page, expected, part="fields"):
    assert any(page.evaluate(KEPT, part) == expected for _ in range(500))


def says(page, words):
    expect(page.locator("[data-busy]")).to_have_text(words)


def save(tablet):
    tablet.press("Save")
    tablet.page.wait_for_url("**/saved/*")


def details(site):
    return sorted(str(line.detail) for line in stored(site))


def test_a_job_that_was_left_is_offered_and_never_stored_with_another(site, new_tablet):
    tablet = new_tablet(person(site))
    page = log(tablet, site, "task=bolt_check")
    page.get_by_label("Hour meter").fill("2090")
    says(page, "Save meter and bolt check")
    page.get_by_role("link", name="Cancel").click()
    assert violations(page) == []
    tablet.press("Discard it")
    page.wait_for_url("**/due")

    log(tablet, site, "task=bolt_check").locator('[name="outer.loose"]').fill("3")
    expect(page.get_by_label("Hour meter")).to_have_value("")
    page.get_by_role("link", name="Cancel").click()
    tablet.press("Keep it as a draft")
    page.wait_for_url("**/due")
    log(tablet, site, "task=regrease")
    tablet.shows("(bolt check). It is not part of this entry.")
    page.get_by_label("Hour meter").fill("2100")
    says(page, "Save meter and regrease")
    save(tablet)
    assert details(site) == ["Regrease"]

    log(tablet, site).get_by_label("Hour meter").fill("2101")
    tablet.press("Open that draft")
    expect(page.locator('[name="outer.loose"]')).to_have_value("3")
    tablet.shows("(meter). It is not part of this entry.")
    says(page, "Save bolt check")
    tablet.press("Discard that draft")
    wait_for_draft(page, 0, "aside")


def test_a_task_of_the_address_stays_unticked_after_a_reload(site, new_tablet):
    tablet = new_tablet(person(site))
    page = log(tablet, site, "task=bolt_check")
    page.get_by_label("Bolts checked").uncheck()
    page.get_by_label("Hour meter").fill("2100")
    wait_for_draft(page, "2100")
    page.reload()
    tablet.shows("This is your draft")
    says(page, "Save meter")


def test_back_keeps_an_inspection_and_its_photo_unless_it_was_saved_since(site, new_tablet):
    tablet = new_tablet(person(site), PLAIN_HOST)
    page = log(tablet, site)
    tablet.inspect(2100)
    expect(page.locator(".photos canvas")).to_have_count(1)
    page.evaluate(BACK_IN_WEBKIT)
    expect(page.locator('[name="seals.note"]')).to_have_value("Torn at the boom foot")
    page.get_by_label("Hour meter").fill("2101")
    wait_for_draft(page, "2101")

    tablet.page = tablet.browser.new_page()
    log(tablet, site)
    tablet.shows("This is your draft")
    save(tablet)
    (line,) = stored(site)
    assert (line.record.meter, len(line.detail.answers["seals"].photos)) == (2101, 1)
    page.evaluate(BACK_IN_WEBKIT)
    says(page, "Save")
    expect(page.get_by_label("Hour meter")).to_have_value("")


def test_enter_moves_on_and_a_short_baseline_is_asked_about_and_hides_nothing(site, new_tablet):
    tablet = new_tablet(email := person(site))
    tablet.browser.clear_cookies()
    page = log(tablet, site, "task=clearance")
    page.get_by_label("Email").fill(email)
    page.get_by_label("Password").fill(PASSWORD)
    page.keyboard.press("Enter")
    page.get_by_label("Hour meter").press("Enter")
    expect(page.get_by_label("Greased").first).to_be_focused()
    page.get_by_label("At 0°", exact=True).fill("0.4")
    page.keyboard.press("Enter")
    expect(page.get_by_label("At 90°", exact=True)).to_be_focused()
    tablet.press("Save")
    tablet.shows("Nothing is entered at 90°, 180°, 270°.")
    page.get_by_label("Leave these positions").check()
    page.get_by_label("At 180°", exact=True).fill("0.4")
    tablet.press("Save")
    tablet.shows("Nothing is entered at 90°, 270°.")
    assert (stored(site), violations(page)) == ([], [])
    page.get_by_label("Leave these positions").check()
    save(tablet)
    expect(log(tablet, site, "task=clearance").locator("[data-position]:visible")).to_have_count(4)


def test_a_run_of_replaced_bolts_and_a_greased_gear_move_their_deadlines(site, new_tablet):
    site.set_interval("Gear grease", every_h=200)
    tablet = new_tablet(person(site))
    page = log(tablet, site, "task=bolt_check&task=regrease")
    page.get_by_label("Hour meter").fill("2100")
    page.locator('[name="gear_greased"][value="True"]').check()
    page.locator('[name="outer.replaced"]').fill("1-17")
    expect(page.locator("[data-ring]").first.locator("[data-bolt].good")).to_have_count(17)
    page.get_by_role("button", name="Replaced", exact=True).first.click()
    expect(page.locator('[name="outer.replaced"]')).to_have_value("2-17")
    says(page, "Save meter, regrease, gear grease and bolt check")
    save(tablet)
    assert [site.deadline(task).due_meter for task in ("bolt_check", "Gear grease")] == [2200, 2300]


def test_a_fault_report_waits_for_the_answer_on_tagging_out(site, new_tablet):
    tablet = new_tablet(person(site))
    page = tablet.go(f"/bearings/{site.bearing}/report")
    page.get_by_label("What you noticed").fill("A click")
    tablet.signal.mode = "none"
    tablet.press("Report it")
    tablet.shows("Choose whether to tag the machine out.")
    tablet.signal.mode = "good"
    page.get_by_label("Tag the machine out").check()
    says(page, "Report it and tag the machine out")
    page.get_by_label("without a tag-out").check()
    assert violations(page) == []
    tablet.press("Report it")
    tablet.shows("Reported, without a tag-out. A qualified person")
    assert details(site) == ["Fault reported: A click"]


def test_a_spare_is_offered_rust_protection_and_earlier_work_only_with_its_date(site, new_tablet):
    site.remove(2050, spare=True)
    tablet = new_tablet(person(site))
    page = log(tablet, site)
    expect(page.locator('[name="task"], [name="meter"], [name="test"]')).to_have_count(1)
    page.get_by_label("Rust protection").check()
    save(tablet)
    log(tablet, site).get_by_role("link", name="Enter work done before").click()
    expect(page.get_by_label("When was it done?")).to_have_value("")
    page.get_by_label("When was it done?").fill(str(site.today))
    page.get_by_label("Greased").first.check()
    save(tablet)
    assert {"Regrease", "Rust protection"} <= set(details(site))


def test_a_manager_finds_no_answer_chosen_for_where_a_ring_goes_or_how_it_works(site, new_tablet):
    site.remove(2050)
    tablet = new_tablet(person(site, "manager"))
    expect(tablet.go(f"/bearings/{site.bearing}/store").locator("input:checked")).to_have_count(0)
    page = tablet.go(f"/bearings/{site.bearing}/refit")
    page.get_by_label("Machine", exact=True).select_option(str(site.machine))
    tablet.press("Install")
    tablet.shows("Choose the environment.")
    page.get_by_label("Harsh").check()
    tablet.press("Install")
    tablet.shows("It is installed.")
    assert site.view().fitted.environment == "harsh"


def test_fields_that_follow_a_list_are_not_taken_for_a_question(site, new_tablet):
    site.add_user("admin", email=(email := f"admin-{site.site}@example.com"))
    tablet = new_tablet(email)
    page = tablet.go("/settings/telematics/new")
    page.locator("form.form [data-busy]").click()
    tablet.shows("There is a problem")
    assert tablet.faults == []
