import pytest

from schemas.standing import ReasonCode
from tests.support.feeds import machine, page
from tracker.notify.fleet_snapshot import FleetSnapshot
from tracker.telematics import overview, polling, units

pytestmark = pytest.mark.sqlite


@pytest.fixture
def feed_id(ring, vendor):
    ring.add_user("manager")
    feed_id = vendor.set_up(ring.ctx)
    polling.try_out(ring.ctx, feed_id)
    units.confirm(ring.ctx, feed_id, [(overview.view_feed(ring.ctx, feed_id).page.items[0].id, ring.machine)])
    return feed_id


def test_a_machine_that_leaves_its_feed_is_told_to_its_own_managers_once_each_time(
    ring, vendor, feed_id, post, tick
):
    ring.add_user("manager", [ring.add_site("South yard")], email="south@example.com")
    for label in "CR-9", "CR-9", "CR-1", "CR-9":
        vendor.gives(page(machine(label)))
        polling.poll_due(ring.later(1).ctx)
        tick()
    alerts, digests = post.to("manager", "Alert"), post.to("manager", "Slewing")
    assert [it["Subject"] for it in alerts] == ["Alert: hours are not coming in from Exampleco"] * 2
    assert all("It has not listed CR-1 since" in it.text for it in (*alerts, digests[1], digests[-1]))
    assert not any("CR-1" in it.text for it in post.to("south"))


def reasons(ring):
    with ring.ctx.read() as tx:
        ((_, report),) = FleetSnapshot(tx).standings
    return {(it.code, it.about) for it in report.reasons}


@pytest.mark.parametrize("hours", [2010, None])
def test_a_listed_machine_with_no_new_hours_has_its_meter_asked_for(ring, vendor, feed_id, post, tick, hours):
    vendor.gives(page(machine(hours=hours)))
    polling.poll_due(ring.later(30).ctx)
    tick()
    assert (ReasonCode.WORK_DUE, "regrease") in reasons(ring)
    assert "CR-1: Last read" in post.to("manager", "Slewing")[0].text.partition("METERS TO READ")[2]
    polling.poll_due(ring.later(60).ctx)
    assert ReasonCode.METER_UNREAD in dict(reasons(ring))


def test_a_feed_that_repeats_its_hours_with_new_dates_is_doubted(ring, vendor, feed_id):
    for _ in range(3):
        vendor.gives(page(machine(hours=2010, at=ring.later(31).clock().isoformat())))
        polling.poll_due(ring.ctx)
    assert ReasonCode.METER_STUCK in dict(reasons(ring))
