import pytest

from schemas.inspections import Greasing
from tracker.rules.bolt_lists import read_bolt_list

REPLACED = [{"ring": "outer", "replaced": [3]}]


def test_a_check_that_replaces_single_bolts_brings_the_next_one_forward_once(ring):
    ring.later(20).log("bolt_check", meter=2100, bolts=REPLACED)
    ring.log("bolt_check", meter=2100)
    assert ring.deadline("bolt_check").due_meter == 2200
    assert "replaced single bolts" in ring.deadline("bolt_check").why
    ring.later(20).log("bolt_check", meter=2200)
    assert ring.deadline("bolt_check").due_meter == 2700


@pytest.mark.parametrize("found", [{"bolts": REPLACED}, {"loose_bolts": True}])
def test_so_does_one_that_is_too_early_to_count_as_the_first(ring, found):
    ring.set_interval("bolt_check", first_h=250, every_h=1000)
    ring.later(10).log("bolt_check", meter=2050, **found)
    assert ring.deadline("bolt_check").due_meter == 2150
    ring.later(10).log("bolts_replaced", meter=2100)
    assert ring.deadline("bolt_check").due_meter == 2350


@pytest.mark.parametrize(
    ("task", "answer", "due_meter"),
    [
        ("Gear grease", True, 2300),
        ("Grease the pinion and teeth", True, 2300),
        ("Gear grease", False, 2200),
        ("Gear grease", None, 2200),
        ("Gearbox grease", True, 2200),
        ("Gear grease sample", True, 2200),
        ("Gear", True, 2200),
    ],
)
def test_a_greased_gear_resets_the_owners_task_for_that_and_no_other(ring, task, answer, due_meter):
    ring.set_interval(task, every_h=200)
    record = ring.later(10).log("regrease", meter=2100, greasing=Greasing(gear_greased=answer))
    assert ring.deadline(task).due_meter == due_meter
    ring.withdraw(record)
    assert ring.deadline(task).due_meter == 2200


@pytest.mark.parametrize("typed", ["1-3 7", "7,1 – 3", "1 to 3; 7", "1-2, 2-3, 7-7"])
def test_bolts_are_typed_as_numbers_and_runs(typed):
    assert read_bolt_list(typed) == ((1, 2, 3, 7), ())


@pytest.mark.parametrize("typed", ["17-1", "0-3", "1-", "-3", "1-2-3", "1-9999", "top"])
def test_what_is_no_run_of_bolts_is_not_guessed(typed):
    assert read_bolt_list(typed).numbers == ()
    assert len(read_bolt_list(typed).unread) == 1
