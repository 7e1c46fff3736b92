import pytest

from schemas.errors import Refused
from schemas.retirement import Retiring
from tests.imports.test_workbook import exported
from tests.support import faults
from tracker.imports.pipeline import import_files
from tracker.notify.fleet_snapshot import FleetSnapshot
from tracker.queries.api import register as api
from tracker.queries.fleet import answers, lists, standings, tablet
from tracker.queries.register import list_sites
from tracker.services.admin.audit import check
from tracker.services.records import retirement


def retire(yard, retired=True):
    given = Retiring(day=yard.today, reason="Sold")
    retirement.retire_machine(yard.ctx, yard.machine, given, retired=retired)


def codes(view):
    return {it.code for it in view.standing.reasons}


def listed(yard, as_of=None):
    ctx = yard.ctx
    with ctx.read() as tx:
        fleet = FleetSnapshot(tx, as_of)
        mailed = [fleet.standings, fleet.tasks, fleet.troubled, fleet.machines, list(fleet.findings())]
    found = [answers.due(ctx, as_of), answers.wear(ctx, as_of), standings.standing(ctx, as_of), *mailed]
    if not as_of:
        found += [lists.search_machines(ctx).items, lists.search_bearings(ctx, lists.BearingFilter()).items]
        found += [tablet.kit(ctx).places, lists.work_alarms(ctx).stopped, faults.states(yard)]
    return [bool(it) for it in found]


@pytest.fixture
def worn(ring):
    ring.set_limit(increase=1)
    ring.measure(0.4)
    ring.later(200).measure(1.6, meter=4000)
    faults.report(ring)
    return ring


def test_a_retired_machine_leaves_every_list_and_comes_back_with_its_alarms(worn, sign_in):
    before = worn.today
    assert all(listed(worn))
    worn.later(5)
    manager = sign_in("manager")
    asked = manager.get(f"/machines/{worn.machine}/edit").click("Retire it")
    assert "Retiring it settles none of this" in asked.text
    page = asked.submit(reason="Sold to a quarry")
    assert "The machine was retired" in page.text
    assert not page.soup.select(".good")
    assert not any(listed(worn) + listed(worn, worn.today))
    assert all(listed(worn, before))
    assert "Sold to a quarry" in manager.get("/machines?retired=1&q=cr1").text
    assert "CR-1, retired" in manager.get("/bearings?where=retired").text
    assert api.machine(worn.ctx, worn.machine)["retired_on"] == worn.today
    assert check(worn.ctx).problems == []
    for path in "", "/log":
        assert manager.client.get(f"/bearings/{worn.bearing}{path}").status_code == 200

    page.click("Bring it back").submit(reason="The sale fell through")
    assert all(listed(worn))
    assert {"out_of_service", "end_of_life"} <= codes(worn.machine_view())


def test_a_condemned_ring_taken_from_a_retired_machine_is_still_condemned(worn):
    retire(worn)
    with pytest.raises(Refused, match="Bring it back first"):
        worn.later(1).fit(position="jib")
    worn.remove()
    assert not faults.states(worn)
    worn.add_machine()
    worn.confirming().refit()
    assert "end_of_life" in codes(worn.machine_view())


def test_a_retired_machine_stands_no_better_than_its_ring(ring):
    ring.verdict(end_of_life=True)
    retire(ring)
    assert ring.machine_view().standing.label == "Retired: Stop"


def test_a_fault_that_arrives_late_for_a_retired_machine_is_still_news(ring):
    found_on = ring.today
    retire(ring.later(3))
    faults.report(ring.confirming(), day=found_on)
    with ring.ctx.read() as tx:
        assert len(list(FleetSnapshot(tx).findings())) == 1


def test_a_site_closes_with_its_machines_and_spares_and_travels_in_the_workbook(ring, sign_in, open_another):
    sold, _ = ring.machine, retire(ring)
    went = ring.add_machine()
    ring.fit("SPARE")
    ring.later(1).remove(spare=True)
    manager = sign_in("manager")
    asked = manager.get(f"/settings/sites/{ring.site}").click("Retire it")
    assert "1 machine will be retired" in asked.text
    assert "SPARE" in asked.text
    asked.submit(reason="The lease ended")
    (left,) = lists.search_bearings(ring.ctx, lists.BearingFilter()).items
    assert (left.summary.serial, left.summary.whereabouts) == ("SPARE", "removed")
    assert sum(listed(ring)) == 1
    assert list_sites(ring.ctx) == []
    for act in ring.add_machine, lambda: retire(ring, retired=False):
        with pytest.raises(Refused, match="is closed"):
            act()

    copy = open_another()
    assert import_files(copy, exported(ring.ctx)).warnings == []
    assert [it.closed_on for it in list_sites(copy, closed=True)] == [ring.today]
    assert lists.search_machines(copy).items == check(copy).problems == []

    manager.get(f"/settings/sites/{ring.site}").click("Bring it back").submit(reason="Leased again")
    assert [it.machine.id for it in lists.search_machines(ring.ctx).items] == [went] != [sold]


def test_only_what_has_no_records_can_be_deleted(ring, sign_in):
    manager, kept = sign_in("manager"), ring.machine
    ring.log("regrease")
    refused = manager.get(f"/machines/{kept}/delete")
    assert "it has records" in refused.text
    assert "Retire CR-1" in refused.click("Retire it").text
    site = ring.add_site("Typo yard")
    slip = ring.add_machine("TYPO", site=site)
    ring.fit("TYPO-RING")
    ring.set_limit("machine", increase=1)
    assert "cannot be deleted" in manager.get(f"/settings/sites/{site}/delete").text
    for path in f"/machines/{slip}", f"/settings/sites/{site}":
        assert "is deleted" in manager.get(f"{path}/delete").submit(reason="Added twice").text
    log = manager.get("/settings/changes").text
    assert all(f"{it} removed" in log for it in ("Machine TYPO", "Bearing TYPO-RING", "Site Typo yard"))
    assert check(ring.ctx).problems == []


def test_a_position_that_has_gone_for_good_can_be_settled_but_not_the_last(ring, sign_in):
    main = ring.bearing
    ring.fit(position="jib")
    ring.later(5).remove()
    manager = sign_in("manager")
    manager.get(f"/machines/{ring.machine}").click("It is no longer used").submit(reason="The jib was sold")
    assert "no_bearing" not in codes(ring.machine_view())
    with ring.ctx.read() as tx:
        assert FleetSnapshot(tx).vacancies == []
    ring.bearing = main
    ring.later(1).remove()
    with pytest.raises(Refused, match="no slewing ring at all"):
        retirement.give_up_position(ring.ctx, ring.machine, "", "Gone too")
