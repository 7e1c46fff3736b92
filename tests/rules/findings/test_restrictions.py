from datetime import timedelta

import pytest

from schemas.findings import Decision, FaultReport
from tracker.rules.findings.findings import findings_of
from tracker.rules.findings.reasons import finding_reasons
from tracker.rules.standing import left_behind, standing_on


def decide(ring, key, ruling, **more):
    it = next(it for it in findings_of(ring.assessment()) if it.key == key)
    said = {"finding": key, "found": it.found, "number": it.next_number, "reason": "Seen", "by": "QP"}
    return ring.add(Decision(ruling=ruling, **said, **more))


def restrict(ring, words="16 t"):
    key = ring.add(FaultReport(what="Knocks"))
    return key, decide(ring, key, "restricted", restriction=words, review_on=ring.today + timedelta(30))


def report(ring):
    return standing_on(ring.today, finding_reasons(ring.assessment()))


def codes(ring):
    return [it.code for it in report(ring).reasons]


@pytest.mark.parametrize(("days", "expected"), [(29, []), (30, ["restriction_lapsed"])])
def test_the_words_outlast_the_review_date(ring, days, expected):
    restrict(ring)
    ring.later(days)
    assert (report(ring).standing, codes(ring)) == ("attend", [*expected, "restricted"])


def test_the_words_outlast_a_change_to_what_was_found(ring):
    key, _ = restrict(ring)
    ring.correct(key, detail=FaultReport(what="Knocks and grinds"))
    assert codes(ring) == ["finding_undecided", "restricted"]


@pytest.mark.parametrize(("ruling", "expected"), [("repaired", []), ("hazard", ["hazard"])])
def test_a_later_decision_takes_its_place_and_each_is_undone_when_withdrawn(ring, ruling, expected):
    key, first = restrict(ring)
    second = decide(ring, key, ruling)
    assert codes(ring) == expected
    ring.withdraw(second)
    assert codes(ring) == ["restricted"]
    ring.withdraw(first)
    assert codes(ring) == ["finding_undecided"]


def test_several_hold_at_once_and_stay_on_the_machine_when_the_ring_leaves(ring):
    restrict(ring, "16 t")
    restrict(ring, "No grab")
    ring.remove()
    there = standing_on(ring.today, left_behind(ring.assessment(), ring.machine, ring.bearing, "SB-1"))
    for each in there, report(ring):
        assert {it.name for it in each.restrictions} == {"16 t", "No grab"}
