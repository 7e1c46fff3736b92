from datetime import UTC, date, datetime

import pytest

from schemas.errors import Conflict, Refused, Surprising
from schemas.records import LayUp, Visit, Work
from tracker.queries.bearing import bearing_records
from tracker.queries.register import today_at
from tracker.services.records import visits


def test_the_same_visit_twice_is_stored_once_and_other_content_under_its_id_conflicts(ring):
    visit = Visit(day=ring.today, meter=2005, details=[Work(task="regrease"), Work(task="inspection")])
    assert [visits.log_work(ring.ctx, ring.bearing, visit) for _ in range(2)] == [True, False]
    for other in {"meter": 2006}, {"details": visit.details[:1]}, {"note": "Seal torn"}:
        with pytest.raises(Conflict):
            visits.log_work(ring.ctx, ring.bearing, visit.model_copy(update=other))
    assert len(bearing_records(ring.ctx, ring.bearing).items) == 3


def test_a_visit_sent_again_does_not_undo_its_correction(ring):
    visit = Visit(day=ring.today, meter=2020, details=[Work(task="regrease")])
    visits.log_work(ring.ctx, ring.bearing, visit)
    ring.correct(str(visit.id), meter=2002)
    assert not visits.log_work(ring.ctx, ring.bearing, visit)
    assert ring.deadline("regrease").due_meter == 2102


def test_a_lay_up_sent_twice_is_not_an_error(ring):
    visit = Visit(day=ring.today, details=[LayUp(laid_up=True)])
    assert [visits.log_machine(ring.ctx, ring.machine, visit) for _ in range(2)] == [True, False]


def test_a_record_keeps_when_the_work_was_done_and_when_and_by_whom_it_was_entered(ring):
    technician = ring.later(9).as_a("technician")
    record = ring.record(technician.log("inspection", day="2025-12-01")).current
    assert (record.record.day, record.record.entered_at) == (date(2025, 12, 1), ring.clock())
    assert record.record.entered_by == technician.ctx.actor.name
    assert "declared, no checklist" in str(record.detail)


def test_tomorrow_is_accepted_and_counts_at_once_but_the_day_after_is_refused(ring):
    ring.on("2025-12-20").read(2101, day="2025-12-21")
    assert ring.status("regrease") == "overdue"
    with pytest.raises(Refused, match="future"):
        ring.log("regrease", day="2025-12-22")


def test_work_from_before_the_installation_is_refused(ring):
    with pytest.raises(Refused, match="not in a machine"):
        ring.log("regrease", day="2025-11-29")


def test_work_at_half_past_midnight_in_auckland_is_dated_that_day(yard):
    site = yard.add_site("Auckland", "Pacific/Auckland")
    yard.add_machine(site=site)
    yard.fit(meter=0)
    yard.log("regrease")
    yard.clock.now = datetime(2026, 2, 28, 11, 30, tzinfo=UTC)
    assert [row["status"] for row in yard.due() if row["task"] == "regrease"] == ["overdue"]
    yard.log("regrease", day=today_at(yard.ctx, site))
    assert [row["last_done"] for row in yard.due() if row["task"] == "regrease"] == [date(2026, 3, 1)]


@pytest.mark.parametrize("mm", [0.4, 8.0, 20.3, 0.031], ids=["well under", "10 ×", "25.4 ×", "inches"])
def test_a_surprising_clearance_is_queried_and_can_be_confirmed(ring, mm):
    ring.measure(0.8)
    with pytest.raises(Surprising):
        ring.later(30).measure(mm, confirmed=False)
    assert len(ring.view().condition.series[0].points) == 1
    ring.measure(mm, confirmed=True)
    assert len(ring.view().condition.series[0].points) == 2


def test_scatter_and_ordinary_wear_are_not_queried(ring):
    for mm in 0.4, 0.37, 0.9:
        ring.later(30).measure(mm, confirmed=False)
    assert ring.wear().increase_mm == 0.5


def test_a_backdated_baseline_that_would_hide_the_wear_is_queried(ring):
    ring.later(5).measure(0.4)
    ring.later(100).measure(1.5)
    with pytest.raises(Surprising, match="baseline"):
        ring.measure(4.0, day="2025-11-30", confirmed=False)
