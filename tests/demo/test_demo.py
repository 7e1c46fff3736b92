from collections import Counter
from datetime import UTC, datetime

import pytest
from sqlmodel import select

from schemas.accounts import Role
from schemas.errors import Refused
from schemas.standing import Standing
from schemas.tasks import Status
from schemas.wear import WearState
from tests.support.demos import USUAL_MOMENT
from tests.support.visitor import PASSWORD
from tracker import demo
from tracker.documents import bearing_named
from tracker.queries.bearing import view_bearing
from tracker.queries.findings import list_findings
from tracker.queries.fleet import answers, lists, replacements
from tracker.queries.fleet.overview import overview
from tracker.services.accounts import logins
from tracker.services.admin import audit
from tracker.store.tables import Installation, Record

NOT_OK = {
    ("HC-05", "regrease", Status.OVERDUE),
    ("HC-05", "clearance", Status.OVERDUE),
    ("EX-16", "bolt_check", Status.OVERDUE),
    ("TC-21", "inspection", Status.OVERDUE),
    ("TC-25", "bolt_check", Status.OVERDUE),
    ("TC-25", "inspection", Status.OVERDUE),
    ("HC-02", "Gear grease", Status.DUE),
    ("MH-03", "bolt_check", Status.DUE),
    ("EX-13", "regrease", Status.DUE),
    ("BT-32", "inspection", Status.DUE),
    ("BT-33", "regrease", Status.DUE),
    *(("TC-23", task, Status.PAUSED) for task in ("regrease", "bolt_check", "inspection", "clearance")),
}
NOT_GOOD = {
    "MH-01": "out_of_service",
    "HC-01": "end_of_life",
    "HC-05": "duty_fails",
    "HC-03": "finding_undecided",
    **dict.fromkeys(("EX-12", "BT-31"), "wear_warning"),
    **dict.fromkeys(("TC-21", "EX-16", "TC-25"), "work_overdue"),
    "TC-22": "restricted",
    "MH-05": "meter_held",
    "ST-02": "no_limit",
}
WORN_OR_UNKNOWN = {
    "HC-01": WearState.END_OF_LIFE,
    "EX-12": WearState.WARNING,
    "MH-01": WearState.WARNING,
    "BT-31": WearState.WARNING,
    "HC-03": WearState.WATCH,
    "EX-13": WearState.WATCH,
    "HC-05": WearState.WATCH,
    "ST-02": WearState.NO_LIMIT,
    "TC-25": WearState.NO_BASELINE,
}


@pytest.mark.parametrize(
    "now",
    [USUAL_MOMENT, datetime(2032, 3, 1, 2, tzinfo=UTC)],
    ids=["one date everywhere", "still the leap day at one site"],
)
def test_the_fleet_looks_as_intended_on_any_day(open_demo, now):
    ctx, _ = open_demo(now)

    assert {(row["machine"], row["task"], row["status"]) for row in answers.due(ctx)} == NOT_OK
    wear = answers.wear(ctx)
    assert len(wear) == 30
    assert {row["machine"]: row["state"] for row in wear if row["state"] != WearState.OK} == WORN_OR_UNKNOWN
    assert {row["machine"] for row in wear if 0.55 <= (row["used"] or 0) <= 0.7} == {"HC-03", "EX-13"}
    seen = overview(ctx)
    assert [line.machine.name for line in seen.unread] == ["BT-33"]
    assert seen.stored == 2
    good = lists.search_bearings(ctx, lists.BearingFilter(standing=Standing.GOOD), None).items
    assert len(good) == 30 - len(NOT_GOOD)
    machines = lists.search_machines(ctx, page=None).items
    not_good = [it for it in machines if it.standing.standing is not Standing.GOOD]
    assert {it.machine.name: it.standing.reasons[0].code for it in not_good} == NOT_GOOD
    assert {it.standing.standing for it in machines} == set(Standing)
    assert {(row["machine"], row["state"]) for row in list_findings(ctx)} == {
        *((machine, "undecided") for machine in ("MH-01", "HC-01", "HC-03")),
        *((machine, "monitor") for machine in ("HC-04", "MH-03")),
        ("TC-22", "restricted"),
    }
    assert audit.check(ctx).problems == []


def test_there_is_an_account_for_each_role_and_an_example_of_each_feature(open_demo):
    ctx, accounts = open_demo()

    roles = Role.MANAGER, Role.TECHNICIAN, Role.VIEWER, Role.ADMIN
    assert accounts == [(f"{role}@demo.example", role) for role in roles]
    actors = [logins.actor_for(ctx, logins.sign_in(ctx, email, PASSWORD, "tablet")) for email, _ in accounts]
    assert [actor.qualified for actor in actors] == [True, False, False, False]
    assert [actor.site_ids and len(actor.site_ids) for actor in actors] == [None, 1, None, None]
    own = lists.search_machines(ctx, assignee="technician@demo.example").items
    assert [it.machine.name for it in own] == ["HC-05"]
    assert [it.order.machine for it in replacements.on_order(ctx)] == ["BT-31"]

    deadlines = answers.due(ctx, everything=True)
    assert [row["machine"] for row in deadlines if row["task"] == "lubricator_check"] == ["HC-04"]
    assert {row["machine"] for row in deadlines if row["estimated"]} == {"TC-22"}
    with ctx.read() as tx:
        stays = Counter(tx.session.exec(select(Installation.bearing_id)))
        records = tx.session.exec(select(Record.kind, Record.version, Record.detail)).all()
    assert [count for count in stays.values() if count > 1] == [2]
    assert [kind for kind, version, _ in records if version > 1] == ["clearance"]
    assert sum("old_meter" in detail for _, _, detail in records) == 1


def test_one_tower_crane_shows_a_rings_working_life(open_demo):
    ctx, _ = open_demo()
    (serial,) = (row["serial"] for row in answers.wear(ctx) if row["machine"] == "TC-22")
    view = view_bearing(ctx, bearing_named(ctx, serial))
    marks = Counter(it.kind for it in view.marks)
    assert (marks["event"] >= 3, marks["grease"], view.fitted.outer_soft_zone) == (True, 1, 90)
    assert [it.code for it in view.standing.reasons] == ["restricted", "hours_estimated"]
    with ctx.read() as tx:
        causes = select(Installation.removal_cause).where(Installation.machine_id == view.machine.id)
        assert set(tx.session.exec(causes)) == {"worn", None}


def test_a_real_fleet_is_not_mixed_with_the_demo(fleet):
    before = audit.check(fleet)
    with pytest.raises(Refused, match="empty"):
        demo.fill(fleet, PASSWORD)
    assert audit.check(fleet) == before
