"""Pages say first what a change does to alarms, and take the decision of an outside qualified person."""

import pytest

from tests.support.faults import is_out, report, states


@pytest.fixture
def worn(ring):
    ring.set_limit(increase=1)
    ring.measure(0.4)
    ring.worst = ring.later(100).measure(1.5)
    return ring.later(1)


def confirm(page):
    return page.submit(confirmed=page.soup.select_one("[name=confirmed]")["value"])


@pytest.mark.parametrize(
    ("qualified", "told", "left"),
    [(False, "stays until a qualified person closes it", "undecided"), (True, "This lifts", "lifted")],
)
def test_withdrawing_the_evidence_is_asked_first(worn, sign_in, qualified, told, left):
    form = sign_in("manager", qualified=qualified).get(f"/records/{worn.worst}/withdraw")
    asked = form.submit(reason="The gauge slipped").submit()
    assert ("SB-1" in asked.problems, told in asked.problems) == (True, True)
    assert not worn.record(worn.worst).current.record.withdrawn
    assert "Withdrawn" in confirm(asked).text
    assert states(worn, closed=True) == [left]
    assert "The manager withdrew its record" in form.visitor.get("/findings?state=all").text


def test_a_button_with_no_form_asks_on_a_page_of_its_own(worn, sign_in):
    rules = sign_in("manager").get(f"/rules/bearing/{worn.bearing}")
    button = rules.soup.select_one("form[action$='/clear']")
    asked = rules.visitor.post(button["action"], {it["name"]: it["value"] for it in button.select("input")})
    assert "what put SB-1 at end of life" in asked.text
    assert "Saved" in confirm(asked).text
    assert (worn.state(), worn.wear().limit) == ("end_of_life", None)


def test_a_manager_records_an_outside_decision_only_where_no_user_is_qualified(ring, sign_in):
    address = f"/bearings/{ring.bearing}/findings/{report(ring)}"
    outsider = {"outside_name": "Invented Name", "outside_firm": "Invented Surveys"}
    manager = sign_in("manager")
    form = manager.get(address).click("Decide")
    assert "is needed" in form.submit(ruling="no_fault", reason="A loose guard").problems
    sent = form.values().to_dict() | outsider | {"ruling": "no_fault", "reason": "A loose guard"}
    technician = sign_in("technician")
    token = technician.get(f"/bearings/{ring.bearing}/report").values()["csrf_token"]
    assert technician.post(form.url, sent | {"csrf_token": token}).status == 403

    decided = manager.post(form.url, sent)
    assert "Invented Name of Invented Surveys, recorded by The manager" in decided.text
    returning = manager.get(f"/machines/{ring.machine}/return")
    sign_in("technician", qualified=True)
    assert returning.submit(reason="The guard is off", **outsider).status == 403
    assert (states(ring), is_out(ring)) == ([], True)


def test_a_correction_ends_on_the_standing(worn, sign_in):
    form = sign_in("manager").get(f"/records/{worn.worst}/correct")
    reading = form.soup.select_one("[name^='at.'][value='1.5']")["name"]
    after = confirm(form.submit(reason="Misread", **{reading: "0.5"}))
    assert "Stop" in after.soup.select_one(".standing h2").text


def test_a_former_site_neither_names_nor_lifts_the_end_of_life_of_a_ring_that_has_left(worn, sign_in):
    worn.remove()
    worn.add_machine(site=worn.add_site("South"))
    worn.refit()
    form = sign_in("manager", "North yard", qualified=True).get(f"/records/{worn.worst}/withdraw")
    asked = form.submit(reason="The gauge slipped")
    assert (
        "SB-1" in asked.problems,
        "a ring at another site at end of life. The end of life stays" in asked.problems,
    ) == (False, True)
    assert "Withdrawn" in confirm(asked).text
    assert worn.state() == "end_of_life"


def test_a_held_meter_value_leads_to_its_record(ring, sign_in):
    ring.later(1).read(2010)
    held = ring.later(1).read(201)
    link = sign_in("technician").get(f"/bearings/{ring.bearing}").soup.select(".standing a")
    assert f"/records/{held}" in [it["href"] for it in link]


def test_the_fleet_page_calls_no_condemned_ring_a_spare(worn, sign_in):
    worn.remove(spare=True)
    assert "No bearings in service yet, 1 in store" in sign_in("viewer").get("/").text
