"""Nothing that was typed is lost to an ended login or to someone else's edit, and a slip can be put right."""

from playwright.sync_api import expect

from schemas.findings import FaultReport
from schemas.inspections import Answer, ChecklistItem, Greasing, Inspection, Signature
from schemas.records import Visit, Work
from tests.browser.yards import person, stored
from tests.support.visitor import PASSWORD
from tracker.services.records import visits


def sign_in(page, email, password=PASSWORD):
    page.get_by_label("Email").fill(email)
    page.get_by_label("Password").fill(password)
    page.get_by_role("button", name="Sign in").click()


def opened(new_page, world, email, path):
    page = new_page()
    page.goto(f"{world.url}/login?next={path}")
    sign_in(page, email)
    page.wait_for_url(world.url + path)
    return page


def save(page):
    with page.expect_navigation():
        page.locator("form.form button.primary").click()


def test_an_edit_outlives_its_login_and_someone_elses_edit(site, world, new_page):
    email, path = person(site, "manager"), f"/machines/{site.machine}/edit"
    page, other = opened(new_page, world, email, path), opened(new_page, world, person(site, "manager"), path)
    page.get_by_label("Name").fill(f"Mine {site.machine}")
    page.get_by_label("Note").fill("My note\nin two lines")
    other.get_by_label("Type").fill("Gantry")
    other.get_by_label("Note").fill("Their note")
    save(other)

    page.context.clear_cookies()
    save(page)
    expect(page.get_by_text("Nothing was saved, because your login had ended")).to_be_visible()
    sign_in(page, email, "a slip of the finger")
    expect(page.locator("#problems")).to_contain_text("password is wrong")
    sign_in(page, email)
    expect(page.get_by_text("This is not saved yet")).to_be_visible()
    expect(page.get_by_label("Note")).to_have_value("My note\nin two lines")
    assert site.machine_view().machine.note == "Their note"

    save(page)
    expect(page.locator("#conflict")).to_contain_text("Type was empty, and is now “Gantry”.")
    expect(page.locator("#conflict :checked")).to_have_count(0)
    save(page)
    page.get_by_label("Theirs: “Their note”").check()
    save(page)
    view = site.machine_view()
    assert (view.machine.name, view.type.name) == (f"Mine {site.machine}", "Gantry")
    assert view.machine.note == "Their note"


def test_a_technician_puts_right_a_meter_an_answer_and_a_faults_text(site, world, new_page):
    author = site.as_a("technician", [site.site])
    signature = Signature(name="Fitter", role="Technician", at=site.ctx.clock())
    answers = dict.fromkeys(ChecklistItem, Answer(result="satisfactory"))
    greasing = Work(task="regrease", greasing=Greasing(turned=True, purge_seen=False))
    details = [
        Inspection(answers=answers, signature=signature),
        greasing,
        FaultReport(what="Knocks on the left"),
    ]
    visits.log_work(author.ctx, site.bearing, Visit(day=site.today, meter=2110, details=details))
    ids = {line.record.kind: line.record.id for line in stored(site)}
    page = opened(new_page, world, author.ctx.actor.email, f"/records/{ids['inspection']}/correct")

    def correct():
        page.get_by_label("Reason for the correction").fill("Mistyped")
        save(page)
        expect(page.get_by_text("Corrected. The earlier version")).to_be_visible()

    expect(page.get_by_label("I sign this inspection")).to_be_hidden()
    page.get_by_label("Done by").fill("Someone")
    expect(page.get_by_label("I sign this inspection")).to_be_visible()
    page.get_by_label("Done by").fill("")
    page.get_by_label("Meter", exact=False).first.fill("2101")
    correct()

    page.goto(f"{world.url}/records/{ids['work']}/correct")
    page.locator("#turned").get_by_label("Not answered").check()
    correct()

    page.goto(f"{world.url}/records/{ids['fault']}/correct")
    page.get_by_label("What was noticed").fill("Knocks on the right")
    correct()

    now = {line.record.kind: line for line in stored(site)}
    assert {line.record.meter for line in now.values()} == {2101}
    assert not now["inspection"].detail.unsigned_change
    assert now["work"].detail.greasing == Greasing(purge_seen=False)
    assert now["fault"].detail.what == "Knocks on the right"
