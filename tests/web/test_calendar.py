from dataclasses import replace
from datetime import timedelta

import pytest
from icalendar import Calendar

from schemas.accounts import Access
from schemas.errors import NotFound
from tests.support.faults import decide, report
from tests.support.visitor import Visitor
from tracker.core.config import Config
from tracker.notify import calendar_events, calendar_feeds
from tracker.services.accounts import users


def token_of(yard):
    return calendar_feeds.make(yard.ctx).removeprefix("/calendar/").removesuffix(".ics")


def events(ctx, token, about=""):
    found = Calendar.from_ical(calendar_feeds.read(ctx, token)).walk("VEVENT")
    return [event for event in found if event["summary"].startswith(about)]


def test_an_address_is_shown_once_and_works_until_revoked(app, technician):
    csrf = {"csrf_token": technician.get("/account").values()["csrf_token"]}
    first, link = (technician.post("/account/calendar/make", csrf).text_of("#link") for _ in range(2))
    assert "cannot be shown again" in technician.get("/account").click("Your calendar").text
    program = Visitor(app).client
    assert program.get(first).status_code == 404
    assert program.get(link).mimetype == "text/calendar"
    technician.post("/account/calendar/revoke", csrf)
    assert program.get(link).status_code == 404


def test_a_task_keeps_its_id_as_it_moves_and_is_on_today_when_overdue(ring):
    token = token_of(ring.as_a("technician"))
    ring.later(7).read(2030)
    (coming,) = events(ring.ctx, token, "Regrease")
    assert coming.start == ring.deadline("regrease").expected_date > ring.today
    assert "url" not in coming
    ring.later(7).read(2150)
    linked = replace(ring.ctx, config=Config(data=ring.ctx.config.data, base_url="https://example.com/s"))
    (late,) = events(linked, token, "Regrease overdue")
    assert (late["uid"], late.start, late.duration) == (coming["uid"], ring.today, timedelta(days=1))
    assert late["url"] == f"https://example.com/s/bearings/{ring.bearing}/log?task=regrease"


def test_it_follows_the_persons_sites_and_ends_with_the_account(ring):
    person = ring.as_a("viewer")
    token, actor = token_of(person), person.ctx.actor
    assert events(ring.ctx, token)
    moved = Access(email=actor.email, role="viewer", site_ids=[ring.add_site("South yard")])
    users.edit_user(ring.ctx, actor.id, moved, active=True)
    assert not events(ring.ctx, token)
    for active in False, True:
        users.edit_user(ring.ctx, actor.id, moved, active=active)
        with pytest.raises(NotFound):
            events(ring.ctx, token)


def test_only_managers_get_order_dates(fleet, yard):
    yard.on("2026-11-30")
    assert events(fleet, token_of(yard.as_a("manager")), "Order")
    assert not events(fleet, token_of(yard.as_a("technician")), "Order")


def test_a_name_stays_text(yard):
    yard.add_machine(name := "<b>A</b>; B, END:VEVENT é")
    yard.fit("SB-1", meter=0)
    found = events(yard.ctx, token_of(yard.as_a("viewer")))
    assert {str(event["summary"]).partition(": ")[2] for event in found} == {f"{name} · SB-1"}


def test_a_cut_calendar_says_so(fleet, yard, monkeypatch):
    monkeypatch.setattr(calendar_events, "MOST_EVENTS", 5)
    found = events(fleet, token_of(yard.on("2026-11-30").as_a("manager")))
    assert len({event["uid"] for event in found}) == 6
    assert found[-1]["summary"].startswith("More is due")


def test_a_repair_is_on_its_day_then_on_today_until_it_is_done(ring):
    key, token, day = report(ring, tag_out=False), token_of(ring.as_a("viewer")), ring.today + timedelta(3)
    decide(ring, key, "repair", repair_by=day)
    assert [event.start for event in events(ring.ctx, token, "To be repaired")] == [day]
    assert [event.start for event in events(ring.later(5).ctx, token, "Repair overdue")] == [ring.today]
    decide(ring, key, "repaired")
    assert not events(ring.ctx, token, "Repair")
