"""A search for any sequence of honest and mistaken actions that shows a bad ring as good.

`SEARCH_SEEDS=1-200` runs those seeds in place of the quick run's.
"""

import os
import shutil
import uuid
from contextlib import ExitStack, closing
from itertools import count
from random import Random
from types import SimpleNamespace

import pytest
from hypothesis import HealthCheck, Phase, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, rule, run_state_machine_as_test

from tests.search import copies, decision_actions, invariants, record_actions, register_actions, upkeep
from tests.search.world import Firm, World
from tracker.core.context import OPERATOR

FIRST, _, LAST = os.environ.get("SEARCH_SEEDS", "0").partition("-")
SEQUENCES, STEPS = 3, 22
IDS = Random()
"""Ids break ties in lists, so they are seeded too."""


def minutes_pass(world, dice):
    return world.wait(minutes=dice.choice([5, 50, 61, 61, 600]))


def days_pass(world, dice):
    return world.wait(days=dice.choice([1, 3, 7, 9, 20]))


def months_pass(world, dice):
    return world.wait(days=dice.choice([45, 95, 200, 380]))


WEIGHTS = {
    minutes_pass: 2,
    days_pass: 3,
    months_pass: 2,
    record_actions.read_the_meter: 2,
    record_actions.do_a_task: 2,
    record_actions.measure: 5,
    record_actions.report_a_fault: 1,
    record_actions.note_an_event: 2,
    record_actions.enter_again: 1,
    record_actions.replace_the_meter: 1,
    record_actions.lay_up_or_return: 1,
    record_actions.explain_the_hours: 1,
    record_actions.correct_a_record: 5,
    record_actions.withdraw_a_record: 3,
    record_actions.withdraw_an_import: 1,
    record_actions.work_through_the_backlog: 1,
    record_actions.send_what_must_be_held: 1,
    record_actions.resolve_a_held_entry: 2,
    register_actions.change_a_limit: 2,
    register_actions.set_a_life: 1,
    register_actions.clear_a_setting: 1,
    register_actions.change_prior_hours: 1,
    register_actions.take_a_ring_off: 1,
    register_actions.fit_a_ring: 3,
    register_actions.amend_an_installation: 2,
    decision_actions.decide_a_finding: 3,
    decision_actions.give_a_verdict: 1,
    decision_actions.judge_the_wear: 1,
    decision_actions.return_a_machine: 2,
    decision_actions.withdraw_a_decision: 2,
    upkeep.catch_up: 3,
    upkeep.keep_one_well: 1,
    invariants.every_place_agrees: 1,
}


class Search(RuleBasedStateMachine):
    """Hypothesis picks an action and seeds the dice, which give its particulars and two more actions.

    Left to itself it dwells on a few actions in each sequence, and then time seldom passes between them.
    """

    def __init__(self, salt, firm, open_copy, surroundings):
        super().__init__()
        self.salt = salt
        self._stack, self._open_copy, self._is_sound = ExitStack(), open_copy, True
        self.world = World(firm, open_copy(self._stack, "firm"), *surroundings, invariants.after_every_deed)

    @initialize(number=st.integers(0, 2**32))
    def begin(self, number):
        self.dice = Random(f"{self.salt} {number}")
        IDS.seed(self.dice.random())
        self.world.wait()

    def take(self, action):
        world, self._is_sound = self.world, False
        deed = action(world, self.dice)
        self._is_sound = True
        outcome = "idle" if deed is None else "refused" if deed.refusal else "done"
        world.tally[action.__name__, outcome] += 1
        world.tally["all steps", outcome] += 1

    @rule()
    def act_at_random(self):
        for action in self.dice.choices(list(WEIGHTS), list(WEIGHTS.values()), k=2):
            self.take(action)

    def _end(self):
        world = self.world
        record_actions.work_through_the_backlog(world)
        invariants.check_passes(world)
        if self.dice.random() < 0.3:
            copies.workbook_says_the_same(world, self._open_copy(self._stack, "empty"))
        else:
            copies.order_does_not_matter(world, self.dice, self._open_copy(self._stack, "empty"))
        upkeep.settle(world, self.dice)
        invariants.check_passes(world)

    def teardown(self):
        with self._stack:
            try:
                if self._is_sound and self.world.story:
                    self._is_sound = False
                    self._end()
                    self._is_sound = True
            finally:
                self.world.tally["search", "sequences"] += 1
                self.world.tally["search", "deeds"] += len(self.world.story)
                if not self._is_sound:
                    print("What happened:", *self.world.story, sep="\n")


def _as_rule(action):
    def take_three(self):
        self.take(action)
        self.act_at_random()

    take_three.__name__ = action.__name__
    return rule()(take_three)


for _action in WEIGHTS:
    setattr(Search, _action.__name__, _as_rule(_action))


@pytest.mark.parametrize("number", range(int(FIRST), int(LAST or FIRST) + 1))
def test_no_sequence_of_actions_breaks_a_promise(
    number, ctx, storage, clock, vendor, tally, tmp_path, monkeypatch
):
    IDS.seed(0)
    monkeypatch.setattr(uuid, "os", SimpleNamespace(urandom=IDS.randbytes))
    firm, folders = Firm.found(ctx, clock, vendor), count()
    ctx.close()
    starts = {"firm": storage.snapshot(ctx.config), "empty": storage.starts["empty"]}

    def open_copy(stack, start):
        folder = tmp_path / f"copy{next(folders)}"
        stack.callback(shutil.rmtree, folder)
        return stack.enter_context(closing(storage.start_from(starts[start], folder, clock))).acting_as(
            OPERATOR
        )

    @seed(number)
    def start():
        return Search(number, firm, open_copy, (clock, vendor, tally))

    run_state_machine_as_test(
        start,
        settings=settings(
            max_examples=SEQUENCES,
            stateful_step_count=STEPS,
            derandomize=False,
            phases=[Phase.generate],
            suppress_health_check=list(HealthCheck),
        ),
    )
    assert tally["all steps", "done"] > 2 * tally["all steps", "refused"], "The search idles on refusals"
