from datetime import date

from tracker.queries.fleet import answers


def test_an_earlier_day_is_answered_as_it_was_then(ring):
    ring.set_limit(increase=1)
    ring.measure(0.4)
    ring.on("2025-12-20").read(2079)
    then = ring.due(), answers.wear(ring.ctx)
    ring.later(1).read(0, old_meter=2110)
    ring.measure(1.5)
    ring.log("regrease")
    ring.lay_up()
    ring.later(1).move()
    assert (ring.due("2025-12-20"), answers.wear(ring.ctx, date(2025, 12, 20))) == then


def test_a_bearing_has_no_tasks_before_it_was_fitted(ring):
    assert ring.due("2025-11-29") == []


def test_a_later_day_shows_what_will_be_overdue_worst_first(ring):
    ring.measure(0.4)
    found = [(row["task"], row["status"]) for row in answers.due(ring.ctx, date(2026, 3, 1))]
    assert found == [("regrease", "overdue"), ("bolt_check", "due")]
