import pytest

from schemas.errors import Forbidden, NotFound, Refused
from schemas.register import BearingIn, NewInstallation
from tests.support.yard import BALL
from tracker.core.context import NOBODY
from tracker.queries.changes import list_changes
from tracker.queries.fleet import answers, lists
from tracker.queries.fleet.overview import overview
from tracker.queries.people import list_people
from tracker.services.admin import audit
from tracker.services.register import installations

TECHNICIANS = [
    lambda yard: yard.read(2001),
    lambda yard: yard.log("regrease"),
    lambda yard: yard.measure(0.4),
]
MANAGERS = [
    lambda yard: yard.set_interval("regrease", every_h=80),
    lambda yard: yard.set_limit(increase=1),
    lambda yard: yard.set_life(years=20),
    lambda yard: yard.clear("limit", "tilt"),
    lambda yard: yard.state_hours(40),
    lambda yard: yard.lay_up(),
    lambda yard: yard.remove(),
    lambda yard: yard.fit(),
]
MANAGERS_ANYWHERE = [
    lambda yard: yard.add_machine(),
    lambda yard: yard.add_site("Quay"),
    lambda yard: yard.import_csv("machine,date,meter\nCR-1,2025-11-30,2002"),
]
ADMINS = [
    lambda yard: yard.add_user("viewer"),
    lambda yard: list_people(yard.ctx),
    lambda yard: audit.check(yard.ctx),
]


@pytest.mark.parametrize(
    ("below", "role", "deeds"),
    [
        ("viewer", "technician", TECHNICIANS),
        ("technician", "manager", MANAGERS + MANAGERS_ANYWHERE),
        ("manager", "admin", ADMINS),
    ],
)
def test_each_role_may_do_what_the_one_below_may_not(ring, below, role, deeds):
    lower, higher = ring.as_a(below), ring.as_a(role)
    for deed in deeds:
        with pytest.raises(Forbidden):
            deed(lower)
        deed(higher)


@pytest.fixture
def stranger(ring):
    return ring.as_a("admin", sites=[ring.add_site("South yard")])


def test_another_sites_things_are_as_good_as_absent(ring, stranger):
    record = ring.log("inspection")
    looks = [lambda yard: yard.view(), lambda yard: yard.machine_view(), lambda yard: yard.record(record)]
    for deed in [*TECHNICIANS, *MANAGERS, *looks, lambda yard: yard.add_machine()]:
        with pytest.raises(NotFound):
            deed(stranger)


def test_lists_hold_nothing_of_other_sites(ring, stranger):
    for ctx in stranger.ctx, ring.ctx.acting_as(NOBODY):
        assert answers.due(ctx, everything=True) == answers.wear(ctx) == []
        assert lists.search_bearings(ctx, lists.BearingFilter(site_id=ring.site)).items == []
        assert lists.search_machines(ctx).items == []
        assert not overview(ctx).states
    assert not [each for each in list_changes(stranger.ctx).items if "CR-1" in each.what]


def test_asking_about_an_earlier_day_shows_no_other_sites_machine(ring, stranger):
    then = ring.today
    ring.later(10).remove()
    ring.add_machine(site=min(stranger.ctx.actor.site_ids))
    ring.refit()
    assert answers.due(stranger.ctx, then) == answers.wear(stranger.ctx, then) == []


def test_a_file_cannot_reach_another_site(stranger):
    with pytest.raises(Refused, match="No bearing SB-1"):
        stranger.import_csv("serial,date,task\nSB-1,2025-11-30,inspection")


def test_the_check_of_all_data_is_not_for_one_sites_administrator(stranger):
    with pytest.raises(Forbidden):
        audit.check(stranger.ctx)


def test_a_manager_of_some_sites_cannot_change_what_applies_to_all(ring):
    manager = ring.as_a("manager", sites=[ring.site])
    manager.set_limit("machine", increase=1)
    for level in "machine_type", "model":
        with pytest.raises(Forbidden):
            manager.set_limit(level, increase=9)


def test_an_id_too_large_for_the_database_is_simply_not_found(ring):
    with pytest.raises(NotFound):
        installations.install(ring.ctx, BearingIn(serial="SB-2", model=BALL), 2**70, NewInstallation())
