import pytest

from schemas.errors import Refused, Surprising
from schemas.findings import END_OF_LIFE
from schemas.orientation import Orientation
from schemas.register import BearingIn, InstallationIn, NewInstallation, Removal
from tests.support.faults import decide
from tests.support.yard import BALL
from tracker.core.lookups import find_bearing
from tracker.queries.bearing import bearing_changes
from tracker.queries.fleet.lists import bearings_to_fit
from tracker.services.admin import audit
from tracker.services.register import bearings, installations


def swap_in(yard, which, **how):
    yard.fit("Stand-in")
    given = Removal(removed_on=yard.today)
    yard.bearing = installations.swap(yard.ctx, yard.view().fitted.id, given, which, reason="Reground", **how)


def undo_removal(yard, bearing, **how):
    row = yard.view().history.installations[-1]
    given = InstallationIn(installed_on=row.installed_on, meter_at_install=row.meter_at_install, **how)
    installations.correct_installation(yard.ctx, row.id, given, "Reground")


WAYS_IN = pytest.mark.parametrize(
    "put_in",
    [lambda yard, which, **how: yard.refit(which, **how), swap_in, undo_removal],
    ids=["refit", "swap", "undo"],
)


@pytest.fixture
def condemned(ring):
    ring.verdict(end_of_life=True)
    return ring.later(1)


@WAYS_IN
def test_no_page_fits_a_ring_that_was_a_hazard_when_it_came_out(condemned, put_in):
    decide(condemned, END_OF_LIFE, "hazard")
    condemned.remove()
    with pytest.raises(Refused, match="stands as a hazard"):
        put_in(condemned.confirming(), condemned.bearing)


@WAYS_IN
def test_every_page_queries_a_condemned_ring(condemned, put_in):
    condemned.remove()
    with pytest.raises(Surprising, match=r"end of life\. Is this the same ring"):
        put_in(condemned.confirming(""), condemned.bearing)


@WAYS_IN
def test_only_a_qualified_person_calls_a_condemned_ring_refurbished(condemned, put_in):
    condemned.remove()
    with pytest.raises(Refused, match="Only a qualified person"):
        put_in(condemned.as_a("manager").confirming(), condemned.bearing, refurbished=True)


def test_refurbished_needs_a_reason_which_the_history_keeps(ring):
    ring.later(1).remove()
    with pytest.raises(Refused, match="what was done"):
        installations.install(
            ring.ctx, ring.bearing, ring.machine, NewInstallation(installed_on=ring.today, refurbished=True)
        )
    ring.refit(refurbished=True)
    assert bearing_changes(ring.ctx, ring.view())[0].reason == "Reground"


def test_a_removed_ring_is_scrapped_at_once_and_then_queried(ring):
    ring.later(1).remove()
    bearings.store_bearing(ring.ctx, ring.bearing, ring.today, None)
    assert bearings_to_fit(ring.ctx) == []
    with pytest.raises(Refused, match="already left"):
        bearings.store_bearing(ring.ctx, ring.bearing, ring.today, None)
    with pytest.raises(Surprising, match="was scrapped") as asked:
        ring.confirming("").refit()
    ring.confirming(asked.value.mark).refit()
    assert ring.view().fitted


@pytest.mark.parametrize(("serial", "maker"), [("SB-1", "Invented Rings"), ("sb 1", ""), ("0SB/1", "")])
def test_a_condemned_rings_serial_is_queried_when_it_comes_again(condemned, serial, maker):
    condemned.remove()
    with pytest.raises(Surprising, match="SB-1 is at end of life"):
        condemned.confirming("").fit(serial, maker=maker)


def test_where_nobody_can_be_asked_the_doubt_stays_until_a_manager_settles_it(condemned):
    def is_doubted():
        return "may_be_unfit_ring" in [it.code for it in condemned.view().standing.reasons]

    condemned.remove()
    again = condemned.fit("SB1")
    assert is_doubted()
    bearings.edit_bearing(condemned.ctx, again, BearingIn(serial="SB1", model=BALL), is_another_ring=True)
    assert not is_doubted()


def test_a_swap_keeps_the_bolts_and_the_working_sector_but_no_soft_zone(yard):
    yard.add_machine()
    yard.fit(
        bolt_class="12.9", bolt_torque="900 N·m, oiled", sector_from=300, sector_to=0, outer_soft_zone=90
    )
    new = BearingIn(serial="New", model=BALL)
    yard.bearing = installations.swap(yard.ctx, yard.view().fitted.id, Removal(removed_on=yard.today), new)
    assert (yard.view().fitted.bolt_class, yard.view().fitted.bolt_torque) == ("12.9", "900 N·m, oiled")
    assert Orientation.of(yard.view().fitted) == Orientation(sector_from=300, sector_to=0)


@pytest.mark.parametrize(("serial", "reason"), [("SB-1", "end_of_life"), ("SB 1", "may_be_unfit_ring")])
def test_a_file_that_fits_a_condemned_ring_is_stored_with_a_warning(condemned, serial, reason):
    condemned.remove()
    tally = condemned.import_csv(f"serial,model,machine,installed\n{serial},{BALL},CR-2,{condemned.today}")
    assert "Is this the same ring?" in " ".join(tally.warnings)
    with condemned.ctx.read() as tx:
        condemned.bearing = find_bearing(tx, serial).id
    assert reason in [it.code for it in condemned.view().standing.reasons]


@pytest.mark.parametrize(("fitted", "is_doubted"), [("2025-06-01", True), ("2025-02-01", False)])
def test_a_file_that_condemns_a_ring_doubts_a_lookalike_that_follows_it(yard, fitted, is_doubted):
    tally = yard.import_csv(
        "serial,model,machine,installed,removed,clearance_limit_mm\n"
        f"A-1,{BALL},CR-1,2025-01-01,2025-06-01,2\nA1,{BALL},CR-2,{fitted},,2",
        "serial,date,clearance_mm\nA-1,2025-05-01,2.4",
    )
    with yard.ctx.read() as tx:
        yard.bearing = find_bearing(tx, "A1").id
    assert ("may_be_unfit_ring" in [it.code for it in yard.view().standing.reasons]) is is_doubted
    assert ("Is this the same ring?" in " ".join(tally.warnings)) is is_doubted


def test_the_question_about_a_new_ring_is_answered_by_its_tick(yard):
    yard.fit(meter=0)
    yard.set_life("machine", hours=1000)
    yard.remove()
    with pytest.raises(Surprising, match="This puts SB-2 at end of life") as asked:
        yard.confirming("").fit("SB-2", prior_hours=2000)
    assert yard.state(yard.confirming(asked.value.mark).fit("SB-2", prior_hours=2000)) == "end_of_life"


def test_a_later_file_that_condemns_a_ring_doubts_its_successor_once(ring):
    ring.set_limit(increase=1)
    ring.measure(0.4)
    ring.on("2026-03-10").remove()
    ring.fit("SB 1")
    ring.import_csv("serial,date,clearance_mm\nSB-1,2026-03-01,1.5")
    assert ring.view().bearing.resembles == "SB-1"
    assert audit.check(ring.ctx).problems == []
    bearings.edit_bearing(ring.ctx, ring.bearing, BearingIn(serial="SB 1", model=BALL), is_another_ring=True)
    ring.import_csv("serial,date,clearance_mm\nSB-1,2026-03-02,1.6")
    assert ring.view().bearing.resembles == ""
