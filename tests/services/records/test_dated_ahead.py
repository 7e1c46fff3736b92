"""Records that were stored while the server's clock was a year fast."""

import pytest

from tracker.services.admin import audit, forecast_updates


def stored_reasons(yard):
    return {it.code for it in yard.machine_view().fitted[0][1].standing.reasons}


@pytest.fixture
def ahead(ring):
    record_id = ring.on("2026-12-10").log("regrease", meter=2050)
    ring.on("2025-12-10")
    return record_id


def test_it_counts_for_nothing_and_contradicts_nothing(ring, ahead):
    assert ring.deadline("regrease").due_meter == 2100
    ring.read(2060, hold=False)
    assert "dated_ahead" in stored_reasons(ring)


def test_it_can_be_corrected(ring, ahead):
    ring.correct(ahead, day=ring.today)
    assert ring.deadline("regrease").due_meter == 2150
    assert "dated_ahead" not in stored_reasons(ring)


def test_the_tick_leaves_it_out_once_the_clock_is_right_and_takes_it_in_on_its_day(ring, ahead):
    assert audit.check(ring.ctx).problems == []
    forecast_updates.catch_up(ring.ctx)
    assert "dated_ahead" in stored_reasons(ring)
    assert "being_worked_out" in stored_reasons(ring.on("2026-12-10"))
    assert audit.check(ring.ctx).problems == []
    forecast_updates.catch_up(ring.ctx)
    assert not stored_reasons(ring) & {"being_worked_out", "dated_ahead"}
    assert audit.check(ring.ctx).problems == []


def test_it_does_not_contradict_an_imported_reading(ring, ahead):
    ring.import_csv("machine,date,meter\nCR-1,2025-12-10,2060")
    assert ring.hours() == 60
