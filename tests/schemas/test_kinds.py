"""What the kinds of record declare about themselves."""

import pytest

from schemas.kinds import Amend, By, RecordDetail
from schemas.records import KINDS, Clearance, LayUp, Work


def test_every_kind_that_is_declared_can_be_stored():
    assert set(RecordDetail.__subclasses__()) == set(KINDS)


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_declares_its_traits_and_its_words(kind):
    assert not kind.__abstractmethods__


def test_what_a_qualified_person_or_the_program_entered_cannot_be_corrected():
    judgements = [kind for kind in KINDS if kind.traits.entered_by in (By.QUALIFIED_PERSON, By.PROGRAM)]
    assert {kind.traits.amend for kind in judgements} == {Amend.NOTHING}


def test_a_record_names_the_task_that_it_resets():
    details = Work(task="Gear grease"), Clearance(points={"0": 1.2}), LayUp(laid_up=True)
    assert [detail.task_done for detail in details] == ["Gear grease", "clearance", None]
