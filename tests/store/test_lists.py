"""The lists work out status and state in SQL. They must say what the rules say."""

from collections import Counter
from datetime import UTC, datetime, timedelta

import pytest

from schemas.tasks import Status
from tracker.services.views import fleet
from tracker.services.views.overview import overview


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


def test_a_bearing_with_no_tasks_is_not_listed_as_ok(ring):
    ring.remove()
    assert fleet.search_bearings(ring.ctx, fleet.BearingFilter(status=Status.OK)).items == []


def test_search_ignores_case_and_punctuation_and_takes_no_wildcards(ring):
    texts = "sb1", "cr-1 011.45", "slewing ring SB-1", "%", "sb_1", "SB-2"
    found = [len(fleet.search_bearings(ring.ctx, fleet.BearingFilter(text)).items) for text in texts]
    assert found == [1, 1, 1, 0, 0, 0]
