from datetime import UTC, date, datetime, timedelta

import pytest

from schemas.inspections import Answer, ChecklistItem, Inspection, Signature
from schemas.wear_decisions import WearDecision
from tests.support.paper_yard import PaperYard
from tracker.rules.findings.inspections import counted_inspections
from tracker.rules.next_inspection import next_inspection_after

DAY = date(2026, 3, 1)
CHECKLIST = Inspection(
    answers=dict.fromkeys(ChecklistItem, Answer(result="satisfactory")),
    signature=Signature(name="The technician", role="Technician", at=datetime(2026, 3, 1, tzinfo=UTC)),
    needs_clearance=True,
)


@pytest.fixture
def paper():
    yard = PaperYard("2025-12-01")
    yard.add_machine()
    yard.fit(meter=0)
    return yard.on(DAY)


@pytest.mark.parametrize(("days_before", "counts"), [(31, False), (30, True), (0, True), (-1, False)])
def test_a_checklist_needs_a_clearance_test_of_its_day_or_the_30_before(paper, days_before, counts):
    paper.add(CHECKLIST)
    paper.measure(0.4, day=DAY - timedelta(days=days_before))
    assert bool(counted_inspections(paper.facts())) == counts


@pytest.mark.parametrize("days_before", [90, 0, -3])
def test_the_word_that_clearance_cannot_be_measured_serves_one_inspection(paper, days_before):
    paper.add(WearDecision(matter="unmeasurable", reason="By noise"), day=DAY - timedelta(days=days_before))
    first = paper.add(CHECKLIST)
    paper.later(100).add(CHECKLIST)
    paper.later(100).add(CHECKLIST)
    counted = [it.id for it in counted_inspections(paper.facts())]
    # A word given with an inspection, or just after it, holds until the next one too.
    assert (counted[0], len(counted)) == (first, 1 if days_before > 0 else 2)


def test_an_earlier_checklist_and_a_declared_inspection_need_none(paper):
    ids = [paper.add(CHECKLIST.model_copy(update={"needs_clearance": False})), paper.log("inspection")]
    assert [it.id for it in counted_inspections(paper.facts())] == ids


def test_a_checklist_without_its_test_resets_no_deadline_and_lapses_no_decision(paper):
    paper.add(CHECKLIST)
    before = paper.deadline("inspection").last_done, next_inspection_after(paper.facts(), date.min)
    paper.measure(0.4)
    after = paper.deadline("inspection").last_done, next_inspection_after(paper.facts(), date.min)
    assert (before, after) == ((None, None), (DAY, DAY))
