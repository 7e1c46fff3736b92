"""Bad news that comes late, or comes again, still counts."""

import pytest

from schemas.errors import Refused
from schemas.findings import FaultReport
from schemas.lives import RemovalCause
from schemas.register import BearingIn
from tests.support.faults import decide, is_out, put_back, report
from tests.support.yard import BALL
from tracker.services.register import bearings, installations


@pytest.mark.parametrize(
    "condemn",
    [
        lambda yard, _: yard.verdict(end_of_life=True),
        lambda yard, id_: installations.give_causes(yard.ctx, {id_: RemovalCause.DAMAGED}),
    ],
    ids=["verdict", "cause"],
)
def test_a_lookalike_is_doubted_once_when_its_twin_is_condemned_later(ring, condemn):
    def is_doubted():
        return "may_be_unfit_ring" in [it.code for it in ring.view(again).standing.reasons]

    first, installation = ring.bearing, ring.view().fitted.id
    ring.later(1).remove()
    again = ring.fit("SB1")
    assert not is_doubted()
    ring.bearing = first
    condemn(ring, installation)
    assert is_doubted()
    bearings.edit_bearing(ring.ctx, again, BearingIn(serial="SB1", model=BALL), is_another_ring=True)
    ring.later(1).read(2010)
    assert not is_doubted()


def test_a_tag_out_that_is_ticked_again_after_a_return_stops_the_machine(ring):
    key = report(ring)
    decide(ring, key, "no_fault")
    put_back(ring)
    ring.correct(key, note="Heard by the driver")
    ring.correct(key, detail=FaultReport(what="Knocks under load"))
    assert not is_out(ring)
    ring.correct(key, detail=FaultReport(what="Knocks under load", tag_out=True))
    assert is_out(ring)
    decide(ring, key, "no_fault")
    put_back(ring)
    assert not is_out(ring)


def test_an_undecided_tag_out_bars_a_return_though_its_installation_is_withdrawn(yard):
    yard.fit()
    key = report(yard.as_a("technician"))
    yard.later(1).withdraw(key)
    installations.withdraw_installation(yard.ctx, yard.view().fitted.id, "Wrong machine")
    with pytest.raises(Refused, match="undecided"):
        put_back(yard)
    decide(yard, key, "no_fault")
    put_back(yard)
    assert not is_out(yard)
