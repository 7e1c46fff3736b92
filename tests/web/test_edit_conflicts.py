"""Two people open the same form, and both save."""

import pytest

from schemas.register import ModelIn
from schemas.telematics import FeedIn, Secrets
from tracker.services.register import models
from tracker.telematics import feeds

SOURCE = {"source": "Manual"}
RULES = "/rules/bearing/1"
# The address, what both type, the field in which they differ, and what each types there.
FORMS = [
    ("/settings/sites/1", {}, "name", "East yard", "West yard"),
    ("/settings/types/1", {}, "name", "Crane", "Hoist"),
    ("/settings/models/2", {}, "model", "Own A", "Own B"),
    ("/replacements/models/1", {}, "lead_months", "4", "6"),
    ("/catalogue/model/data?model=011.45.1250", SOURCE, "source", "Sheet 1", "Sheet 2"),
    ("/machines/1/edit", {}, "note", "Mine", "Yours"),
    ("/bearings/1/edit", {}, "note", "Mine", "Yours"),
    ("/installations/1/edit", {"reason": "Mistyped"}, "position", "Upper", "Lower"),
    (f"{RULES}/interval", {"task": "regrease"}, "every_h", "80", "90"),
    (f"{RULES}/limit", SOURCE, "increase", "1.5", "2.5"),
    (f"{RULES}/life", SOURCE, "hours", "9000", "8000"),
    ("/settings/people/1", {}, "name", "One name", "Another name"),
    ("/settings/people/1", {}, "site_ids", "1", "2"),
    ("/settings/mail", {}, "hour", "4", "9"),
    ("/settings/telematics/1/edit", {}, "name", "One feed", "Another feed"),
    ("/records/{record}/correct", {"reason": "Mistyped"}, "note", "Mine", "Yours"),
]


@pytest.fixture
def record(ring):
    ring.add_user("viewer")
    ring.add_site("South yard")
    models.add_model(ring.ctx, ModelIn(model="Own", kind="four_point_ball"))
    feed = FeedIn(name="Feed", address="https://feed.invalid/fleet/1", sign_in="basic", user_name="yard")
    feeds.add_feed(ring.ctx, feed, Secrets(password="invented"))
    return ring.log("inspection")


def test_on_every_form_a_field_that_both_changed_is_asked_about(record, sign_in):
    one, other = sign_in("admin"), sign_in("admin")
    for address, both, field, first, second in FORMS:
        early, late = (person.get(address.format(record=record)) for person in (one, other))
        saved = early.submit(**both | {field: first})
        assert (address, saved.status, saved.problems) == (address, 200, "")
        told = late.submit(**both | {field: second})
        assert (address, told.status, told.values()[field]) == (address, 409, second)
        assert "while you were editing" in told.problems
        asked = {it["name"] for it in told.soup.select("#conflict input")}
        assert (address, asked) == (address, {f"keep.{field}"})
        unanswered = told.submit()
        assert (address, unanswered.status) == (address, 409)
        again = unanswered.submit(**{f"keep.{field}": "mine"})
        assert (address, again.status, again.problems) == (address, 200, "")


# The address, what both type, what the first changes, and what the second changes.
APART = [
    ("/settings/sites/1", {}, {"time_zone": "Europe/Oslo"}, {"name": "West yard"}),
    ("/settings/models/2", {}, {"kind": "crossed_roller"}, {"model": "Own B"}),
    ("/replacements/models/1", {}, {"lead_months": "4"}, {"price": "900"}),
    ("/catalogue/model/data?model=011.45.1250", SOURCE, {"hardness_hv": "650"}, {"balls": "80"}),
    ("/machines/1/edit", {}, {"site_id": "2"}, {"note": "Yours"}),
    ("/bearings/1/edit", {}, {"note": "Two\r\nlines"}, {"serial": "SB-9"}),
    ("/installations/1/edit", {"reason": "Mistyped"}, {"position": "Upper"}, {"bolt_class": "10.9"}),
    (f"{RULES}/interval?name=regrease", {}, {"every_h": "80"}, {"every_months": "2"}),
    (f"{RULES}/limit", SOURCE, {"increase": "1.5"}, {"absolute": "4"}),
    (f"{RULES}/life", SOURCE, {"hours": "9000"}, {"years": "12"}),
    ("/settings/people/1", {}, {"active": None}, {"name": "Another name"}),
    ("/settings/mail", {}, {"hour": "4"}, {"escalate_after_days": "9"}),
    ("/settings/telematics/1/edit", {}, {"site_id": "1"}, {"name": "Another feed"}),
    ("/records/{record}/correct", {"reason": "Mistyped"}, {"meter": "2001"}, {"note": "Yours"}),
]


def test_on_every_form_changes_to_different_fields_are_shown_and_both_kept(record, sign_in):
    one, other = sign_in("admin"), sign_in("admin")
    for address, both, first, second in APART:
        early, late = (person.get(address.format(record=record)) for person in (one, other))
        assert (address, early.submit(**both | first).problems) == (address, "")
        told = late.submit(**both | second)
        assert (address, told.status, len(told.soup.select("#conflict li"))) == (address, 409, 1)
        assert (address, told.submit().problems) == (address, "")
        now = one.get(early.url).values()
        for name, value in (first | second).items():
            assert (address, str(now.get(name)).split()) == (address, str(value).split())


def test_a_third_change_during_the_question_is_asked_about_afresh(ring, sign_in):
    one, other, address = sign_in("manager"), sign_in("manager"), "/machines/1/edit"
    late = other.get(address)
    one.get(address).submit(note="First", type="Hoist")
    told = late.submit(note="Mine")
    assert "Type was “Deck crane”, and is now “Hoist”." in told.text
    one.get(address).submit(note="Second")
    told = told.submit(**{"keep.note": "mine"})
    assert (told.status, told.soup.select("#conflict [checked]")) == (409, [])
    told.submit(**{"keep.note": "theirs"})
    assert (ring.machine_view().machine.note, ring.machine_view().type.name) == ("Second", "Hoist")


def test_a_correction_says_that_its_record_was_withdrawn_meanwhile(ring, record, sign_in):
    form = sign_in("manager").get(f"/records/{record}/correct")
    ring.withdraw(record)
    assert "would bring it back" in form.submit(note="Mine", reason="Mistyped").problems


def test_two_who_set_different_intervals_do_not_hinder_each_other(ring, sign_in):
    page = sign_in("manager").get(f"{RULES}/interval")
    ring.set_interval("inspection", every_h=300)
    assert page.submit(task="regrease", every_h="80").status == 200


@pytest.mark.parametrize("cleared", [False, True])
def test_a_setting_that_was_changed_or_cleared_meanwhile_is_not_overruled(ring, sign_in, cleared):
    ring.set_interval("regrease", every_h=80)
    manager = sign_in("manager")
    listed, form = manager.get(RULES), manager.get(f"{RULES}/interval?name=regrease")
    if cleared:
        ring.clear("interval", "regrease")
        assert form.submit(every_h="90").status == 409
    else:
        ring.set_interval("regrease", every_h=50)
        fields = {it["name"]: it["value"] for it in listed.soup.select("form[action$=clear] input")}
        assert "not cleared" in manager.post(f"{RULES}/clear", fields).text
        assert ring.deadline("regrease").due_meter == 2050


def test_a_secret_that_a_conflict_drops_is_asked_for_again(record, sign_in):
    admin = sign_in("admin")
    early, late = (admin.get("/settings/telematics/1/edit") for _ in range(2))
    early.submit(password="one invented")
    told = late.submit(password="another invented")
    assert (told.status, "Type them again" in told.text) == (409, True)
    assert "another invented" not in told.response.text
