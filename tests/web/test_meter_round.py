"""The meter round, posted from its page and sent later by a tablet."""

from datetime import timedelta

import pytest

from schemas.retirement import Retiring
from tests.web.test_handover import Leaver
from tracker.queries.held import open_entries
from tracker.queries.history import whole_history
from tracker.services.records.retirement import retire_machine


@pytest.fixture
def cranes(yard):
    """Three machines that showed 1,000 h ten days ago."""
    ids = [yard.machine, yard.add_machine("CR-2"), yard.add_machine("CR-3")]
    for yard.machine in ids:
        yard.read(1000)
    yard.later(10)
    return ids


@pytest.fixture
def page(yard, cranes, sign_in):
    return sign_in("technician").get("/meter-round")


def typed(cranes, *values):
    return {f"meter.{id_}": value for id_, value in zip(cranes, values, strict=False)}


def read_today(yard, cranes):
    """Each machine's values of today, with whether they wait for review."""
    records = ([it.record for it in whole_history(yard.ctx, machine_id=id_)[1]] for id_ in cranes)
    return [[(it.meter, it.held) for it in its if it.day == yard.today] for its in records]


def test_a_slip_is_queried_on_its_row_and_the_others_are_stored_once(yard, cranes, page):
    assert page.submit().problems == "Enter at least one reading."
    assert page.submit(day="2099-01-01", **typed(cranes, "1050")).text_of("#day-error").endswith("future.")
    asked = page.submit(**typed(cranes, "1.050", "105", "1O50"))
    assert "1 reading saved." in asked.problems
    assert "CR-2: 105 h on" in asked.text_of(f"[id='meter.{cranes[1]}-error']")
    assert "CR-3" in asked.text_of(f"[id='meter.{cranes[2]}-error']")
    assert read_today(yard, cranes) == [[(1050, False)], [], []]
    assert "already saved another value" in asked.submit(**typed(cranes, "1060")).problems
    tick = asked.soup.select_one("[name=confirmed]")["value"]
    # The tick was given for 105, and passes no other value.
    assert "106 h" in asked.submit(confirmed=tick, **typed(cranes, "1050", "106", "")).problems
    saved = asked.submit(confirmed=tick, **typed(cranes, "1050", "105", "1040"))
    assert "3 readings saved. Waiting for a manager's review: 1." in saved.text
    assert read_today(yard, cranes) == [[(1050, False)], [(105, True)], [(1040, False)]]


def test_a_round_that_arrives_later_and_twice_loses_no_row(yard, cranes, page):
    envelope = {"entry.path": page.url, "entry.owner": page.soup.body["data-user"]}
    sent = page.values().to_dict() | typed(cranes, "1050", "105", "1O50") | envelope
    for _ in range(2):
        answer = page.visitor.client.post("/outbox", data=sent).json
        assert (answer["outcome"], answer["receipt"]) == ("stored", sent["id"])
        assert answer["review"].startswith(
            "2 of 3 readings stored. Meter reading of CR-2: The meter value waits"
        )
    assert read_today(yard, cranes) == [[(1050, False)], [(105, True)], []]
    assert [(it.about, it.machine_id) for it in open_entries(yard.ctx)] == [
        ("Meter reading of CR-3", cranes[2])
    ]


def test_laid_up_machines_are_folded_away_and_those_with_no_meter_are_named(yard, cranes, page):
    yard.lay_up()
    yard.add_machine("CR-4", hours_per_week=20)
    unread = yard.add_machine("CR-5")
    page = page.visitor.get(page.url)
    assert page.text_of("#readings > .field label") == "CR-1 CR-2 CR-5"
    assert page.text_of("#readings details label") == "CR-3"
    assert "stated hours a week: CR-4." in page.text
    assert page.submit(**typed([unread], "1.200")).text_of("[data-means]") == "1.2 1200"


def test_the_row_of_a_machine_retired_meanwhile_stays_until_it_is_confirmed(yard, cranes, page):
    retire_machine(yard.ctx, cranes[0], Retiring(day=yard.today - timedelta(days=2), reason="Sold"))
    assert page.visitor.get(page.url).text_of("#readings .field label") == "CR-2 CR-3"
    asked = page.submit(**typed(cranes, "1010", "1020"))
    assert "CR-1 was retired" in asked.text_of(f"[id='meter.{cranes[0]}-error']")
    assert (
        "2 readings saved" in asked.submit(confirmed=asked.soup.select_one("[name=confirmed]")["value"]).text
    )
    assert read_today(yard, cranes) == [[(1010, False)], [(1020, False)], []]


def test_a_reading_that_ends_a_rings_life_is_told(yard, cranes, page):
    yard.fit(meter=1000, day=yard.today - timedelta(days=10))
    yard.set_life(hours=20)
    for last in "1O50", "1050":
        answer = page.submit(**typed(cranes, last, "1050", "1050"))
        assert answer.text_of(".news .urgent").startswith("Do not use: CR-3.")


def test_a_deactivated_persons_round_is_handed_in_though_one_row_is_not_theirs(yard, cranes, sign_in):
    elsewhere = yard.add_machine("Far", site=yard.add_site("South yard"))
    leaver = Leaver(yard, sign_in("technician", "North yard"))
    page = leaver.visitor.get("/meter-round")
    sent = typed([elsewhere], "5") | page.values().to_dict() | typed(cranes, "1050", "1040")
    leaver.deactivate()
    assert [leaver.hand_in(sent | {"entry.path": page.url}) for _ in range(2)] == [403, 403]
    assert sorted(it.machine_id for it in open_entries(yard.ctx)) == cranes[:2]
    assert read_today(yard, cranes) == [[], [], []]
