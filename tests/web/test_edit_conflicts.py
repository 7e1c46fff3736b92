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


def test_on_every_form_the_second_is_told_keeps_what_they_typed_and_can_then_save(ring, sign_in):
    ring.add_user("viewer")
    ring.add_site("South yard")
    models.add_model(ring.ctx, ModelIn(model="Own", kind="four_point_ball"))
    feed = FeedIn(name="Feed", address="https://feed.invalid/fleet/1", sign_in="basic", user_name="yard")
    feeds.add_feed(ring.ctx, feed, Secrets(password="invented"))
    record, one, other = ring.log("inspection"), sign_in("admin"), sign_in("admin")
    for address, both, field, first, second in FORMS:
        early, late = (person.get(address.format(record=record)) for person in (one, other))
        saved = early.submit(**both | {field: first})
        assert (address, saved.status, saved.problems) == (address, 200, "")
        told = late.submit(**both | {field: second})
        assert (address, told.status, told.values()[field]) == (address, 409, second)
        assert "while you were editing" in told.problems
        again = told.submit()
        assert (address, again.status, again.problems) == (address, 200, "")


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
