from datetime import date

import pytest

from schemas.retirement import Retirement
from tracker.rules import admission
from tracker.rules.facts import RecordFacts
from tracker.rules.retirement import last_turn
from tracker.rules.standing import Occupancy, empty_positions


def may(day):
    return day and date(2025, 5, day)


def turns(*days):
    """A positive day of May retires the machine, and a negative one brings it back."""
    return [RecordFacts(str(at), may(abs(it)), Retirement(retired=it > 0)) for at, it in enumerate(days)]


@pytest.mark.parametrize(
    ("days", "since", "back_on"),
    [
        ((3,), 3, None),
        ((3, -5), None, 5),
        ((-5, 3), None, 5),
        ((3, -3), None, None),
        ((3, -3, 3), 3, None),
        ((3, -5, 5), 5, None),
        ((3, 7), 3, None),
        ((-5,), None, None),
    ],
)
def test_the_order_of_entry_does_not_decide_whether_it_is_retired(days, since, back_on):
    gone, back = last_turn(turns(*days))
    assert (gone and gone.day, back) == (may(since), may(back_on))


@pytest.mark.parametrize(
    ("stored", "entered", "code"),
    [
        ((), (3,), None),
        ((), (11,), "retirement_in_future"),
        ((), (-3,), "not_retired"),
        ((3,), (3, 4), "already_retired"),
        ((3,), (3, -2), "retirements_out_of_order"),
        ((3, -5), (3, -5, 4), "retirements_out_of_order"),
        ((3, -5), (4,), None),
        ((3, -5), (6,), "retirements_out_of_order"),
    ],
)
def test_retiring_and_bringing_back_alternate(stored, entered, code):
    change = admission.Proposal("CR-1", may(10), turns(*stored), [], turns(*entered)[-1:])
    assert [it.code for it in admission.retirements(change)] == ([code] if code else [])


@pytest.mark.parametrize(("per_week", "code"), [(None, "meter_unread"), (10, "stated_hours_unconfirmed")])
def test_the_hours_of_a_machine_that_is_brought_back_are_unknown_until_entered(ring, per_week, code):
    def enter():
        ring.state_hours(per_week) if per_week else ring.read(2010)

    def doubts():
        return [it.code for it in ring.meter().doubts if it.holds_on(ring.today)]

    enter()
    ring.later(1).add_to_machine(Retirement(retired=True))
    assert not ring.deadlines()
    ring.later(10).add_to_machine(Retirement(retired=False))
    assert doubts() == [code]
    # Stated hours run on through a retirement, so they alone date the task.
    assert ring.status("regrease") == ("ok" if per_week else "due")
    enter()
    assert doubts() == []


@pytest.mark.parametrize(("given_up", "empty"), [(5, []), (6, []), (4, ["Jib"])])
def test_giving_up_a_position_does_not_cover_a_later_removal(given_up, empty):
    positions = [Occupancy("main", may(1), date.max), Occupancy("Jib", may(1), may(5))]
    assert empty_positions(positions, {"jib": may(given_up)}) == empty
