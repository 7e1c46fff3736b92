"""The lists work out status and state in SQL. They must say what the rules say."""

from collections import Counter
from datetime import UTC, date, datetime, timedelta
from functools import partial

import pytest
from sqlalchemy import delete

from schemas.register import Whereabouts
from schemas.standing import ReasonCode
from schemas.tasks import Status
from schemas.wear import WearState
from tests.support.faults import decide, report
from tracker.queries import findings, labels
from tracker.queries.fleet import lists as fleet
from tracker.queries.fleet.overview import overview
from tracker.rules.standing import gravest_rank
from tracker.rules.work_order import Pressure, task_order
from tracker.services.admin import audit
from tracker.store.summaries import lists
from tracker.store.tables import BearingSummary


@pytest.fixture
def mixed(ring):
    """Sound, worn, ageing, laid up, stored and removed bearings, on both sides of the date line."""
    ring.set_limit("model", increase=1)
    ring.measure(0.4)
    for site in ring.add_site("East", "Pacific/Auckland"), ring.add_site("West", "Pacific/Honolulu"):
        ring.add_machine(site=site)
        ring.fit(day="2024-12-02", meter=0)
        ring.measure(0.4, day="2024-12-02")
        ring.measure(1.2)
        ring.log("regrease", "bolt_check", "inspection", meter=900)
        ring.set_life(years=1)
    for last_step in ring.lay_up, lambda: ring.remove(spare=True), ring.remove:
        for day in "2025-11-01", "2025-11-30":
            ring.add_machine()
            ring.fit(day="2025-11-01")
            ring.log("regrease", day=day)
            last_step()
    return ring


def worst(view):
    return min((each.status(view.today) for each in view.deadlines), key=lambda it: it.rank, default=None)


def test_queries_agree_with_the_rules_on_each_side_of_every_threshold(mixed):
    seen = set()
    for days in 0, 1, 2, 29, 30, 83, 90, 91, 151, 181, 182:
        mixed.clock.now = datetime(2025, 11, 30, 12, tzinfo=UTC) + timedelta(days)
        lines = fleet.search_bearings(mixed.ctx, fleet.BearingFilter()).items
        views = [mixed.view(line.summary.bearing_id) for line in lines]
        assert [(it.state, it.status) for it in lines] == [(it.state, worst(it)) for it in views]
        assert overview(mixed.ctx).states == Counter(it.state for it in views if it.fitted)
        for status in Status:
            listed = [line for group in fleet.work_list(mixed.ctx, [status]).items for line in group.lines]
            assert Counter((it.bearing.serial, it.deadline.task) for it in listed) == Counter(
                (view.bearing.serial, each.task)
                for view in views
                for each in view.deadlines
                if each.status(view.today) is status
            )
        seen |= {it.state for it in lines} | {it.status for it in lines}
    assert seen >= {*Status, None, "end_of_life", "warning", "no_baseline"}


def test_the_fleet_page_agrees_with_the_full_lists_on_any_day(mixed):
    for ruling in None, "monitor":
        mixed.add_machine()
        mixed.fit()
        key = report(mixed)
        if ruling:
            decide(mixed, key, ruling)
    for days in 0, 1, 2, 29, 30, 83, 90, 91, 182, 365, 2000:
        mixed.clock.now = datetime(2025, 11, 30, 12, tzinfo=UTC) + timedelta(days)
        with mixed.ctx.read() as tx:
            site_ids = list(tx.sites)
        for site_id in None, site_ids[0]:
            with mixed.ctx.read() as tx:
                todays = tx.todays(site_id)
                by_wear = fleet.bearing_lines(tx, todays, [], "wear", 0, None)
                for first in lists.nearest_end, partial(lists.first_to_order, offset=0):
                    whole = first(tx.session, todays, limit=99)
                    assert [first(tx.session, todays, limit=it) for it in (1, 2)] == [whole[:1], whole[:2]]
            seen = overview(mixed.ctx, site_id)
            installed = [it for it in by_wear if it.summary.whereabouts == Whereabouts.INSTALLED]
            judged = [
                it for it in installed if it.summary.used is not None or it.state is WearState.END_OF_LIFE
            ]
            assert seen.statuses == Counter(it.status for it in installed)
            assert serials(seen.most_worn) == serials(judged)
            machines = fleet.search_machines(mixed.ctx, "", site_id).items
            assert seen.machines == Counter(it.standing.standing for it in machines)
            assert seen.unread_count == len(fleet.search_machines(mixed.ctx, "", site_id, unread=True).items)
            assert seen.alerts.open_count == len(findings.list_findings(mixed.ctx, site_id))
    assert audit.check(mixed.ctx).problems == []


def test_the_work_list_is_ordered_by_gravest_reason_then_pressure_then_wear_then_due_day(mixed):
    mixed.add_machine()
    mixed.fit()
    report(mixed)

    def order(group):
        pressures = [task_order(it.deadline, group.today) for it in group.lines]
        pressure, day = min(pressures, default=(Pressure.NONE, date.max))
        gravest = gravest_rank((group.machine or group.lines[0]).standing.reasons)
        wear = min((min(it.state.rank, WearState.NO_LIMIT.rank) for it in group.lines), default=0)
        return not group.lines, min(gravest, ReasonCode.WORK_OVERDUE.rank), pressure, gravest, wear, day

    for days in 0, 30, 91, 182, 2000:
        mixed.clock.now = datetime(2025, 11, 30, 12, tzinfo=UTC) + timedelta(days)
        listed = {}
        for statuses in (Status.OVERDUE,), (Status.DUE,), (Status.OVERDUE, Status.DUE):
            groups = fleet.work_list(mixed.ctx, list(statuses), page=None).items
            listed[statuses] = {(it.site.id, it.machine and it.machine.machine.id) for it in groups}
        assert list(map(order, groups)) == sorted(map(order, groups))
        overdue, due, both = listed.values()
        assert both == overdue | due
        assert len(both) > 1


def serials(lines):
    return [it.summary.serial for it in lines]


def test_a_label_needs_no_summary(ring):
    label = labels.bearing_label(ring.ctx, ring.bearing)
    with ring.ctx.database.session(writes=True) as session:
        session.exec(delete(BearingSummary))
    assert labels.bearing_label(ring.ctx, ring.bearing) == label
    assert labels.is_installed(ring.ctx, ring.bearing)


def test_a_bearing_with_no_tasks_is_not_listed_as_ok(ring):
    ring.remove()
    assert fleet.search_bearings(ring.ctx, fleet.BearingFilter(status=Status.OK)).items == []


def test_search_ignores_case_and_punctuation_and_takes_no_wildcards(ring):
    texts = "sb1", "cr-1 011.45", "Slewing-ring SB-1", "%", "s_-1", "SB-2"
    found = [len(fleet.search_bearings(ring.ctx, fleet.BearingFilter(text)).items) for text in texts]
    assert found == [1, 1, 1, 0, 0, 0]
