"""A ring that is taken off and fitted again."""

from datetime import date

import pytest


@pytest.mark.parametrize(("inspected", "due"), [(None, date(2026, 11, 30)), ("2026-02-01", date(2027, 2, 1))])
def test_its_inspection_falls_due_no_later_than_it_did(ring, inspected, due):
    if inspected:
        ring.log("inspection", day=inspected)
    ring.on("2026-10-01").move(off_at=3000, on_at=0)
    ring.later(5).remove(10)
    ring.refit(10)
    assert ring.deadline("inspection").due_date == due
    ring.log("inspection")
    assert ring.deadline("inspection").due_date == date(2027, 10, 6)


def test_the_hours_since_its_inspection_go_with_it(ring):
    ring.set_interval("inspection", every_h=1000)
    ring.later(50).log("inspection", meter=2200)
    ring.later(100).move(off_at=2900, on_at=50)
    assert ring.deadline("inspection").due_meter == 350


def test_a_refurbished_ring_starts_afresh(ring):
    ring.on("2026-10-01").move(off_at=3000, on_at=0, refurbished=True)
    assert ring.deadline("inspection").due_date == date(2027, 10, 1)
