import logging
from datetime import timedelta

import pytest

from schemas.errors import Conflict, Forbidden, NotFound, Refused, Throttled
from schemas.register import SiteIn
from schemas.retirement import Retiring
from schemas.telematics import Secrets
from tests.support.feeds import SECRET, machine, page
from tracker.imports.pipeline import import_files
from tracker.imports.withdrawal import withdraw_import
from tracker.services.admin import audit
from tracker.services.records.retirement import retire_machine
from tracker.services.register import sites
from tracker.store.feed_troubles import feed_troubles
from tracker.telematics import feeds, overview, polling, saved_snapshots, units


def listed(ctx, feed_id):
    return overview.view_feed(ctx, feed_id).page.items


def readings(yard):
    found = [line.record for line in yard.machine_view().records.items]
    return [each for each in reversed(found) if each.done_by.startswith("Telematics") and not each.withdrawn]


def meters(yard):
    return [(each.meter, each.held) for each in readings(yard)]


def trouble(ctx):
    return overview.list_feeds(ctx)[0].trouble


@pytest.fixture
def feed_id(ring, vendor):
    """Confirmed as the ring's machine, whose meter a person read that day."""
    feed_id = vendor.set_up(ring.ctx)
    polling.try_out(ring.ctx, feed_id)
    units.confirm(ring.ctx, feed_id, [(listed(ring.ctx, feed_id)[0].id, ring.machine)])
    vendor.asked.clear()
    return feed_id


@pytest.fixture
def poll(ring, vendor, feed_id):
    def poll(hours, days_on=1, at=None):
        ring.later(days_on)
        vendor.gives(page(machine(hours=hours, at=at or ring.clock().isoformat())))
        polling.poll_now(ring.ctx, feed_id)

    return poll


def test_a_day_has_one_reading_and_none_where_a_person_read_it(ring, poll):
    poll(2005, 0)
    poll(2010)
    poll(2014, 0)
    (record,) = readings(ring)
    assert (record.meter, record.entered_by, record.entered_by_id) == (2014, "Telematics: Exampleco", None)
    ring.read(2015)
    poll(2018, 0)
    assert meters(ring) == [(2014, False)]
    assert audit.check(ring.ctx).problems == []


def test_the_day_is_the_sites(ring, poll):
    sites.edit_site(ring.ctx, ring.site, SiteIn(name="North yard", time_zone="Asia/Tokyo"), None)
    poll(2010, at="2025-11-30T16:00:00Z")
    poll(2020, at="2026-11-30T16:00:00Z")
    assert [str(each.day) for each in readings(ring)] == ["2025-12-01"]


def test_lagging_a_typed_reading_is_no_drop(ring, poll):
    poll(1999.6)
    ring.later(9).read(2100)
    poll(2020, at="2025-12-03T08:00:00Z")
    poll(2050)
    assert meters(ring) == [(2020, False)]


@pytest.mark.parametrize("wrong", [40, 9000])
def test_a_drop_or_a_jump_is_held_once_and_good_values_go_on(ring, poll, wrong):
    for hours in wrong, wrong + 8, wrong + 16, 2030:
        poll(hours)
    assert meters(ring) == [(wrong, True), (2030, False)]


def test_a_small_drop_in_the_feeds_own_count_is_held(ring, poll):
    poll(2010)
    ring.later(1).read(2012)
    poll(2005)
    assert meters(ring) == [(2010, False), (2005, True)]


def test_recording_the_new_meter_releases_the_drop(ring, poll):
    poll(8, 2)
    ring.read(0, day="2025-12-01", old_meter=2005)
    poll(16)
    assert meters(ring) == [(8, False), (16, False)]


def test_a_withdrawn_or_corrected_value_does_not_come_back(ring, poll):
    poll(9000)
    ring.withdraw(readings(ring)[0].id)
    poll(9001, 0)
    poll(9000)
    poll(2030)
    ring.correct(readings(ring)[0].id, meter=2020)
    poll(2031, 0)
    poll(2030)
    assert meters(ring) == [(2020, False)]


def test_the_job_polls_every_few_hours_and_once_across_nodes(ring, vendor, feed_id):
    def while_another_node_ticks():
        polling.poll_due(ring.ctx)
        ring.add_machine()  # No lock is held during the call.
        with pytest.raises(Conflict):
            polling.poll_now(ring.ctx, feed_id)
        return page(machine())

    vendor.gives(while_another_node_ticks)
    for hours, calls in (0, 1), (3, 1), (1, 2):
        ring.clock.advance(hours=hours)
        polling.poll_due(ring.ctx)
        assert (len(vendor.asked), trouble(ring.ctx)) == (calls, "")
    feeds.set_paused(ring.ctx, feed_id, paused=True)
    polling.poll_due(ring.later(2).ctx)
    assert (len(vendor.asked), trouble(ring.ctx)) == (2, "")


def test_a_wait_is_honoured_and_earlier_pages_are_kept(ring, vendor, feed_id):
    ring.later(1)
    vendor.gives(page(machine(at="2025-12-01T08:00:00Z"), next="2"))
    vendor.gives((429, {"Retry-After": "36000"}, b""), 2)
    polling.poll_due(ring.ctx)
    assert (meters(ring), "429" in trouble(ring.ctx)) == ([(2010, False)], True)
    ring.clock.advance(hours=9)
    polling.poll_due(ring.ctx)
    for call in polling.poll_now, polling.try_out:
        with pytest.raises(Throttled):
            call(ring.ctx, feed_id)
    assert len(vendor.asked) == 2
    vendor.gives(page(), 2)
    ring.clock.advance(hours=1)
    polling.poll_due(ring.ctx)
    assert trouble(ring.ctx) == ""


def test_no_data_is_no_fault_until_it_lasts_where_no_machine_is_confirmed(ring, vendor):
    vendor.gives((404, {}, b""))
    vendor.set_up(ring.ctx)
    polling.poll_due(ring.ctx)
    assert (trouble(ring.ctx), overview.list_feeds(ring.ctx)[0].is_delivering) == ("", False)
    assert "nothing since" in trouble(ring.later(2).ctx)


@pytest.mark.parametrize("without", [page(machine("CR-2")), (404, {}, b"")], ids=range(2))
def test_a_confirmed_machine_that_is_not_listed_is_a_trouble_of_its_site(ring, vendor, feed_id, without):
    since, south = ring.clock(), ring.add_site("South yard")
    vendor.gives(without)
    for _ in range(2):
        polling.poll_due(ring.ctx)
        with ring.ctx.read() as tx:
            (found,) = feed_troubles(tx.session, tx.now)
        assert found[2:] == ("unlisted", since, {ring.site}, "", ("CR-1",))
        ring.clock.advance(hours=4)
    unit_id = listed(ring.ctx, feed_id)[0].id
    with pytest.raises(NotFound):
        units.stop_expecting(ring.as_a("manager", [south]).ctx, feed_id, unit_id)
    vendor.gives(page(machine()))
    polling.poll_due(ring.ctx)
    assert trouble(ring.ctx) == ""
    with pytest.raises(Refused, match="only an admin"):
        units.stop_expecting(ring.as_a("manager").ctx, feed_id, unit_id)


@pytest.mark.sqlite
def test_a_missing_page_fails_the_feed_is_logged_and_unlists_nobody(ring, vendor, feed_id, caplog):
    vendor.gives(page(machine("A"), next="2"))
    vendor.gives(page(machine("C")), 3)
    polling.poll_due(ring.ctx)
    with ring.ctx.read() as tx:
        assert [(it.code, it.site_ids) for it in feed_troubles(tx.session, tx.now)] == [
            ("failed", {ring.site})
        ]
    assert "Page 2 did not arrive" in caplog.text


@pytest.mark.sqlite
def test_hours_go_on_from_a_new_box_listed_beside_the_old(ring, vendor, feed_id):
    old = machine(SerialNumber="OLD")
    for hours, others in (2020, [old]), (2030, [old]), (2040, []):
        new = machine("Box 2", hours, ring.later(2).clock().isoformat(), PIN="ZZCR-1", SerialNumber="NEW")
        vendor.gives(page(new, *others))
        polling.poll_due(ring.ctx)
    assert ([hours for hours, _ in meters(ring)], trouble(ring.ctx)) == ([2020, 2030, 2040], "")


@pytest.mark.sqlite
def test_two_models_with_one_serial_get_their_own_hours_from_polls_and_files(ring, vendor):
    def fleet(*hours):
        at = ring.later(1).clock().isoformat()
        both = zip(("PC200", "PC300"), hours, strict=True)
        return [machine("", it, at, PIN="", SerialNumber="7001", Model=model) for model, it in both]

    vendor.gives(page(*fleet(2010, 50)))
    polling.poll_now(ring.ctx, feed_id := vendor.set_up(ring.ctx))
    ids = {it.unit.model: it.id for it in listed(ring.ctx, feed_id)}
    units.confirm(ring.ctx, feed_id, [(ids["PC200"], ring.machine)])
    import_files(ring.ctx, [(f"{it}.json", page(each)) for it, each in enumerate(fleet(2020, 60))])
    vendor.gives(page(fleet(2030, 70)[1]))
    polling.poll_due(ring.ctx)
    assert (meters(ring), "not listed CR-1" in trouble(ring.ctx)) == ([(2010, False), (2020, False)], True)


@pytest.mark.parametrize("first", ["poll", "test"])
def test_one_call_in_five_minutes_neither_fails_the_feed_nor_locks_out_the_test(ring, vendor, first):
    answered = []

    def once_in_five_minutes():
        if answered and ring.clock() - answered[-1] < timedelta(minutes=5):
            return 429, {"Retry-After": "300"}, b""
        answered.append(ring.clock())
        return page(machine())

    vendor.gives(once_in_five_minutes)
    feed_id = vendor.set_up(ring.ctx)
    if first == "test":
        polling.try_out(ring.ctx, feed_id)
    polling.poll_due(ring.ctx)
    assert all("listed 1 machine" in polling.try_out(ring.ctx, feed_id) for _ in range(2))
    assert (len(vendor.asked), trouble(ring.ctx)) == (2, "")
    ring.clock.advance(minutes=5)
    polling.poll_due(ring.ctx)
    assert (len(answered), overview.list_feeds(ring.ctx)[0].is_delivering) == (2, True)


@pytest.mark.sqlite
def test_a_feed_that_keeps_asking_for_a_wait_is_failing(ring, vendor, feed_id):
    vendor.gives((429, {}, b""))
    polling.poll_due(ring.ctx)
    ring.clock.advance(minutes=15)
    polling.poll_due(ring.ctx)
    assert "429" in trouble(ring.ctx)


@pytest.mark.sqlite
@pytest.mark.parametrize("days", [2, 365])
def test_polling_goes_on_when_the_clock_is_put_back(ring, vendor, feed_id, days):
    ring.clock.advance(days=days)
    polling.poll_due(ring.ctx)
    ring.clock.advance(days=-days)
    polling.poll_due(ring.ctx)
    assert (len(vendor.asked), trouble(ring.ctx)) == (2, "")
    ring.clock.advance(hours=25)
    assert "nothing since" in trouble(ring.ctx)


def test_a_secret_is_neither_stored_in_the_clear_nor_logged(ring, vendor, caplog, stored_bytes):
    caplog.set_level(logging.DEBUG)
    vendor.way = "client_in_body"
    vendor.set_up(ring.ctx)
    vendor.set_up(ring.ctx, "wrong-Zq9", name="Other")
    polling.poll_due(ring.ctx)
    stored = stored_bytes()
    assert (b"invalid_client" in stored, b"Zq9" in stored, "Zq9" in caplog.text) == (True, False, False)


def test_another_address_or_key_needs_the_secret_again(ring, vendor, feed_id):
    feeds.edit_feed(ring.ctx, feed_id, vendor.settings(name="Renamed"), Secrets())
    with pytest.raises(Refused, match="entered again"):
        feeds.edit_feed(ring.ctx, feed_id, vendor.settings(address=f"{vendor.origin}/x"), Secrets())
    assert "Signed in" in polling.try_out(ring.ctx, feed_id)
    ring.ctx.database.secret = "that of another installation"
    with pytest.raises(Refused, match="Enter it again"):
        polling.try_out(ring.ctx, feed_id)
    feeds.edit_feed(ring.ctx, feed_id, vendor.settings(), Secrets(token=SECRET))
    assert "Signed in" in polling.try_out(ring.ctx, feed_id)


def test_machines_are_suggested_by_any_identifier_and_never_linked_unasked(yard, vendor):
    yard.add_machine("Loader ZZ77001")
    yard.add_machine("000102")
    vendor.gives(page(machine("cr 1"), machine("x", PIN="ZZ77001"), machine("y", SerialNumber="000102")))
    polling.poll_now(yard.ctx, feed_id := vendor.set_up(yard.ctx))
    found = [(it.machine, *(each.name for each in it.suggestions)) for it in listed(yard.ctx, feed_id)]
    assert found == [(None, "CR-1"), (None, "Loader ZZ77001"), (None, "000102")]


def test_an_admin_of_one_site_sees_only_its_machines(ring, vendor, feed_id):
    vendor.gives(page(machine(), machine("CR-2")))
    polling.poll_now(ring.ctx, feed_id)
    north, south = (ring.as_a("admin", [site]).ctx for site in (ring.site, ring.add_site("South yard")))
    assert [it.unit.equipment_id for it in listed(north, feed_id)] == ["CR-1"]
    assert overview.list_feeds(south) == []
    with pytest.raises(Forbidden):
        polling.poll_now(north, feed_id)
    polling.poll_now(south, own := vendor.set_up(south, site_id=min(south.actor.site_ids)))
    assert listed(south, own)[0].suggestions == []
    with pytest.raises(NotFound):
        units.confirm(south, own, [(listed(south, own)[0].id, ring.machine)])
    file = "fleet.json", page(machine(at=ring.later(1).clock().isoformat()))
    assert [saved_snapshots.import_snapshots(ctx, [file]).readings for ctx in (south, north)] == [0, 1]


def test_a_snapshot_lists_unconfirmed_machines_and_adds_nothing_twice(ring, feed_id):
    at = ring.later(1).clock().isoformat()
    files = [("fleet.json", page(machine(at=at), machine("CR-2", at=at)))]
    assert (saved_snapshots.import_snapshots(ring.ctx, files, dry_run=True).readings, meters(ring)) == (1, [])
    with pytest.raises(Refused, match=r"cut\.xml"):
        saved_snapshots.import_snapshots(ring.ctx, [*files, ("cut.xml", b"<Fleet>")])
    first, second = (import_files(ring.ctx, files) for _ in range(2))
    assert (first.readings, second.readings, second.already_there) == (1, 0, 1)
    assert [each.partition(" as ")[0] for each in first.warnings[:-1]] == ["CR-2 (ZZCR-2): not confirmed"]


def test_a_withdrawn_snapshot_can_be_imported_again_but_a_withdrawn_reading_stays_so(ring, feed_id):
    at = ring.later(1).clock().isoformat()
    for hours in 2015, 2015, 2010:
        tally = import_files(ring.ctx, files := [("fleet.json", page(machine(hours=hours, at=at)))])
        assert (import_files(ring.ctx, files).already_there, meters(ring)) == (1, [(hours, False)])
        withdraw_import(ring.ctx, tally.batch_id, "The wrong file")
    import_files(ring.ctx, files)
    ring.withdraw(readings(ring)[0].id)
    assert (import_files(ring.ctx, files).readings, meters(ring)) == (0, [])
    assert audit.check(ring.ctx).problems == []


@pytest.mark.parametrize("confirmed_first", [False, True])
def test_the_hours_that_a_confirmation_stores_go_with_their_import(ring, feed_id, confirmed_first):
    other, at = ring.add_machine("CR-2"), ring.later(1).clock().isoformat()
    files = [("fleet.json", page(machine(at=at), machine("CR-2", 700, at)))]
    tally = import_files(ring.ctx, files)
    (saved,) = (it.feed.id for it in overview.list_feeds(ring.later(1).ctx) if not it.feed.address)
    pairs = [(listed(ring.ctx, saved)[0].id, other)]
    if confirmed_first:
        units.confirm(ring.ctx, saved, pairs)
        assert meters(ring) == [(700, False)]
    withdraw_import(ring.ctx, tally.batch_id, "The wrong file")
    units.confirm(ring.ctx, saved, pairs)
    assert meters(ring) == []
    import_files(ring.ctx, files)
    assert (meters(ring), audit.check(ring.ctx).problems) == ([(700, False)], [])


def test_a_retired_machine_keeps_what_its_feed_sends_and_is_not_missed(ring, vendor, feed_id, poll):
    retire_machine(ring.ctx, ring.machine, Retiring(day=ring.today, reason="Sold"))
    poll(2020)
    assert meters(ring)[-1] == (2020, False)
    assert "retired" in listed(ring.ctx, feed_id)[0].remark
    vendor.gives(page(machine("CR-2")))
    polling.poll_now(ring.later(1).ctx, feed_id)
    assert not trouble(ring.ctx)
    retire_machine(ring.ctx, ring.machine, Retiring(day=ring.today, reason="Not sold"), retired=False)
    assert trouble(ring.ctx)
