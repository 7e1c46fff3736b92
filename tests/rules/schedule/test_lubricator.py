import pytest

from tests.rules.findings.test_restrictions import decide
from tracker.rules.findings.findings import findings_of


@pytest.fixture
def dry(yard):
    """The id of a check that found no grease arriving, long after the last greasing by hand."""
    yard.fit(meter=0, auto_lubricator=True)
    yard.log("regrease", meter=0)
    yard.later(200)
    return yard.log("lubricator_check", meter=900, delivering=False)


def test_greasing_by_hand_is_due_at_once_and_then_at_its_interval(yard, dry):
    assert [it.title for it in findings_of(yard.assessment())] == ["Lubricator not delivering"]
    assert yard.status("regrease") == "due"
    yard.later(1)
    assert yard.status("regrease") == "overdue"
    yard.log("regrease", meter=905)
    assert (yard.status("regrease"), yard.deadline("regrease").due_meter) == ("ok", 1005)


@pytest.mark.parametrize(("days", "answer", "by_hand"), [(1, True, False), (1, None, True), (0, True, True)])
def test_only_a_later_check_that_sees_grease_ends_it(yard, dry, days, answer, by_hand):
    yard.later(days)
    yard.log("lubricator_check", delivering=answer)
    assert ("regrease" in yard.statuses()) is by_hand
    assert findings_of(yard.assessment())[0].is_open


@pytest.mark.parametrize(("ruling", "by_hand"), [("repaired", False), ("no_fault", False), ("monitor", True)])
def test_closing_its_finding_ends_it(yard, dry, ruling, by_hand):
    decision = decide(yard, dry, ruling)
    assert ("regrease" in yard.statuses()) is by_hand
    yard.withdraw(decision)
    assert "regrease" in yard.statuses()


def test_a_new_ring_does_not_mend_the_lubricator(yard, dry):
    yard.later(2)
    yard.remove(meter=910)
    yard.fit(meter=910, auto_lubricator=True)
    assert yard.status("regrease") == "due"
