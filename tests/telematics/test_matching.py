from datetime import UTC, datetime, timedelta

import pytest

from schemas.telematics import Unit
from tracker.telematics.matching import KnownUnit, Roster

NOW = datetime(2025, 11, 30, tzinfo=UTC)
OLD_BOX = Unit("Exampleco", "MX90", "CR-1", "ZZ1", "OLD", 2000, NOW - timedelta(days=40))
NEW_BOX = OLD_BOX._replace(serial="NEW", hours=2100, read_at=NOW)
SMALL = Unit("Exampleco", "PC200", "7001", "", "7001", 10, NOW)
LARGE = SMALL._replace(model="PC300", hours=20)


def machines(known, *listed):
    """Return the hours that each machine gets, in whichever order they are listed."""
    answers = []
    for order in listed, listed[::-1]:
        roster = Roster(KnownUnit(*each) for each in known)
        found = roster.match(order, NOW)
        answers.append({(roster.machine_of(key), unit.hours) for key, unit in found.items()})
    assert answers[0] == answers[1]
    return answers[0]


def test_models_that_share_a_serial_are_two_machines_and_the_confirmed_one_stays_so():
    assert machines([], SMALL, LARGE) == {(None, 10), (None, 20)}
    known = [("number/exampleco/7001", LARGE, 1)]
    assert machines(known, SMALL, LARGE) == {(None, 10), (1, 20)}
    assert machines(known, SMALL) == {(None, 10)}


@pytest.mark.parametrize(
    ("was", "changed"),
    [
        (SMALL, {"equipment_id": "Renamed"}),
        (SMALL, {"model": "pc 200"}),
        (SMALL._replace(model=""), {"model": "PC200", "equipment_id": "Renamed"}),
        (OLD_BOX, {"model": "MX90-2", "equipment_id": "Renamed", "serial": "NEW"}),
    ],
)
def test_a_link_outlasts_a_new_label_or_spelling(was, changed):
    assert machines([(was.key, was, 1)], was._replace(**changed)) == {(1, was.hours)}


@pytest.mark.parametrize(
    "old",
    [
        OLD_BOX,
        OLD_BOX._replace(hours=9000),
        OLD_BOX._replace(hours=None, read_at=None),
        OLD_BOX._replace(read_at=NOW + timedelta(minutes=5)),
        OLD_BOX._replace(read_at=NOW + timedelta(days=400)),
        OLD_BOX._replace(model="", equipment_id="CR-1 (old)"),
    ],
)
def test_the_live_box_under_a_pin_gives_the_hours(old):
    assert machines([(OLD_BOX.key, OLD_BOX, 1)], old, NEW_BOX) == {(1, 2100)}


@pytest.mark.parametrize("confirmed", range(3))
def test_boxes_that_were_stored_apart_join_whichever_was_confirmed(confirmed):
    stored = {"": OLD_BOX, "/old/cr-1": OLD_BOX, "/new/cr-1": NEW_BOX}
    known = [
        (f"number/exampleco/zz1{end}", unit, 1 if at == confirmed else None)
        for at, (end, unit) in enumerate(stored.items())
    ]
    assert machines(known, OLD_BOX, NEW_BOX) == {(1, 2100)}


def test_entries_confirmed_as_different_machines_stay_apart_under_one_pin():
    known = [("number/exampleco/zz1/old/cr-1", OLD_BOX, 1), ("number/exampleco/zz1/new/cr-1", NEW_BOX, 2)]
    assert machines(known, OLD_BOX, NEW_BOX) == {(1, 2000), (2, 2100)}
    assert machines(known, NEW_BOX) == {(2, 2100)}


def test_a_number_alone_does_not_join_entries_that_differ_in_all_else():
    other = NEW_BOX._replace(model="MX20", equipment_id="CR-2")
    assert machines([(OLD_BOX.key, OLD_BOX, 1)], OLD_BOX, other) == {(1, 2000), (None, 2100)}
    first, second = (Unit(equipment_id=label, serial="1", hours=it) for label, it in (("A", 1), ("B", 2)))
    assert machines([(first.key, first, 1)], first, second) == {(1, 1), (None, 2)}
