from datetime import date
from uuid import uuid4

import pytest
from flask import g

from reports import standing_words
from schemas.standing import ReasonCode, Standing, StandingReason
from tests.support import duties
from tests.support.faults import report
from tests.support.pdfs import inspect, pages_of
from tests.support.visitor import PASSWORD, Page, Visitor
from tracker import documents
from tracker.services.accounts import users
from tracker.web.core.standing_actions import Subject, actions_for

NOTHING_TO_DO = {
    *(ReasonCode.NOT_INSTALLED, ReasonCode.MONITORED, ReasonCode.WATCH_SEEN),
    *(ReasonCode.JUDGED_OTHERWISE, ReasonCode.LAID_UP, ReasonCode.HOURS_ESTIMATED),
}


def standing(page):
    return page.text_of(".standing h2")


def has_green(page):
    return bool(page.soup.select("main .good"))


@pytest.fixture
def kept(ring):
    ring.set_limit(increase=2)
    ring.measure([0.4] * 4, meter=2000)
    return ring


def test_every_reason_has_words_and_an_address_for_its_action(app, ctx):
    with app.test_request_context():
        g.ctx = ctx
        for code in ReasonCode:
            reason = StandingReason(code, about=str(uuid4()), name="A name", day=date(2026, 3, 4), share=0.8)
            assert standing_words.sentence(reason), code
            for subject in Subject(1, 2, 3, 4), Subject(1, 2, 3):
                addresses = [action.address for action in actions_for(reason, subject)]
                assert code in NOTHING_TO_DO or (addresses and standing_words.action(reason)), code


def test_a_failed_duty_leads_every_page_and_leaves_nothing_green(kept, sign_in):
    technician, bearing = sign_in("technician"), f"/bearings/{kept.bearing}"
    assert (standing(technician.get(bearing)), has_green(technician.get(bearing))) == ("Good", True)
    duties.save(kept, duties.duty(5000))
    own = bearing, f"{bearing}/log", f"/machines/{kept.machine}"
    pages = [technician.get(url) for url in ("/", "/due?status=all", "/bearings", "/machines", *own)]
    pages += [
        technician.get(f"{bearing}/log").submit(task="regrease", meter="2000"),
        technician.get(f"/machines/{kept.machine}/meter").submit(meter="2001"),
        Page(technician, technician.client.get(f"{bearing}/log", headers={"Slewtrack-Copy": "1"})),
    ]
    for page in pages:
        assert "Attend" in page.text, page.url
        assert "fails the rating check" in page.text, page.url
        assert not has_green(page), page.url
    assert pages[-2].text.index("fails the rating check") < pages[-2].text.index("Saved.")
    assert "That was on 30 Nov 2025" in pages[-1].text
    for url in "/bearings", "/machines":
        found = [len(technician.get(f"{url}?standing={each}").soup.select("a.name")) for each in Standing]
        assert found == [0, 1, 0, 0], url


def test_an_action_is_offered_only_to_those_who_may_take_it(ring, sign_in):
    report(ring)
    ways_out = "Return to service", "Decide", "Enter the limit", "Measure it", "See the finding"
    for person, expected in {
        sign_in("viewer"): ways_out[4:],
        sign_in("technician"): ways_out[3:],
        sign_in("manager", qualified=True): ways_out,
    }.items():
        page = person.get(f"/machines/{ring.machine}")
        links = page.soup.select(".standing a")
        assert tuple(it for it in ways_out if any(a.text.startswith(it) for a in links)) == expected
        assert {person.get(link["href"]).status for link in links} == {200}
        assert ("Enter the limit. Ask a manager." in page.text) == (expected != ways_out)


def test_a_good_ring_is_not_green_in_a_machine_that_must_stop(kept, sign_in):
    good = kept.bearing
    kept.fit("SB-2", meter=2000, position="Upper")
    kept.verdict(end_of_life=True)
    form = sign_in("technician").get(f"/bearings/{good}/log")
    for page in form, form.submit(task="regrease", meter="2000"):
        assert "CR-1 as a whole: Stop Do not use it. SB-2: The ring is at end of life." in page.text
        assert (standing(page), has_green(page)) == ("Good", False)
    assert page.text_of("h1") == "Saved. It must stop"


def test_a_reading_that_is_held_does_not_hide_a_stop(kept, sign_in):
    report(kept.later(2))
    page = sign_in("technician").get(f"/machines/{kept.machine}/meter").submit(meter="20")
    assert page.text.index("Do not use it") < page.text.index("This value is a typo")


def test_a_report_keeps_the_present_standing_apart_from_what_was_signed(kept):
    signed = inspect(kept, meter=2000)
    report(kept.later(3))
    first = pages_of(documents.inspection_report(kept.ctx, signed).pdf())[0]
    order = "Standing on 3 Dec 2025: Stop", "no part of what was signed", "The inspection of 30 Nov 2025"
    places = [first.index(words) for words in order]
    assert places == sorted(places)


@pytest.mark.parametrize(
    ("qualified", "outsider"),
    [("True", {}), ("", {"outside_name": "An invented surveyor", "outside_firm": "An invented firm"})],
    ids=["qualified", "with an outside person"],
)
def test_one_person_takes_a_used_crane_with_no_manual_to_good(app, ctx, qualified, outsider):
    owner = Visitor(app)
    fleet = owner.get(f"/setup/{users.setup_token(ctx)}").submit(
        name="The owner", email="owner@example.com", password=PASSWORD, qualified=qualified
    )
    fleet.click("Add a machine").click("Add a site").submit(name="Yard", time_zone="UTC")
    machine = owner.get("/").click("Add a machine").submit(name="Old crane")
    assert standing(machine) == "Attend"  # Its ring has no record of any work.
    form = machine.click("Install a bearing")
    page = form.submit(serial="OLD-1", model="Unmarked ring", kind="four_point_ball")
    assert standing(page) != "Good"

    visit = page.click("Log work")
    answers = {it["name"]: "satisfactory" for it in visit.soup.select("input[value=satisfactory]")}
    readings = {f"at.{angle}": "1.2" for angle in (0, 90, 180, 270)}
    tasks = ["regrease", "bolt_check", "clearance", "inspection"]
    page = visit.submit(meter="14200", task=tasks, signed="True", **answers, **readings)
    assert standing(page) == "Unknown", page.text

    reason = "Noise, grease samples and the trend of yearly tests."
    page = page.click("None is published").submit(matter="no_limit/tilt", reason=reason, **outsider)
    assert (standing(page), standing(owner.machine("Old crane"))) == ("Good", "Good"), page.text
    assert "what it is judged by: Noise" in page.text
    assert owner.get("/").text_of(".count.good") == "1 machine Good"
