import pytest

from schemas.commissioning import AppliedLimits, Checklist, Commissioning
from schemas.errors import Conflict, Forbidden, NotFound, Refused
from schemas.records import Visit, Work
from schemas.register import InstallationIn
from tests.support.yard import clearance
from tracker.core.commissioning import GREASING
from tracker.queries.commissioning import blank_checklist, view_commissioning
from tracker.services.admin import audit
from tracker.services.records.commissioning import commission
from tracker.services.register import installations

UNEVEN = Commissioning(found=Checklist(flatness_mm=0.25))


@pytest.fixture
def fitted(yard):
    yard.add_machine()
    yard.fit(meter=2000, bolt_class="10.9")
    return yard.view().fitted.id


def visit(yard, *work, checklist=UNEVEN, **stamp):
    return Visit(**{"day": yard.today, "meter": 2001} | stamp, details=[checklist, *work])


def saved(yard, fitted):
    return view_commissioning(yard.ctx, fitted).checklist


def test_the_limits_are_the_bearings_own(yard, fitted):
    limits = blank_checklist(yard.ctx, fitted).limits
    assert (limits.flatness_mm, limits.deflection_mm, limits.outer.torque_nm) == (0.19, 0.8, 900)


def test_no_torque_is_given_for_bolts_of_unknown_class(yard):
    yard.add_machine()
    yard.fit()
    assert blank_checklist(yard.ctx, yard.view().fitted.id).limits.outer.torque_nm is None


def test_one_visit_greases_and_sets_the_baseline_once(yard, fitted):
    sent = visit(yard, GREASING, clearance([0.3, 0.4]))
    assert [commission(yard.as_a("technician").ctx, fitted, sent) for _ in range(2)] == [True, False]
    assert audit.check(yard.ctx).records == 3
    assert yard.deadline("regrease").due_meter == 2101
    assert yard.view().condition.series[0].baseline_mm == {"0": 0.3, "180": 0.4}
    with pytest.raises(Conflict):
        commission(yard.ctx, fitted, visit(yard, id=sent.id))


def test_the_machine_makers_torque_wins_but_a_saved_checklist_keeps_its_limits(yard, fitted):
    commission(yard.ctx, fitted, visit(yard))
    changed = InstallationIn(installed_on=yard.today, bolt_class="10.9", bolt_torque="750 Nm")
    installations.correct_installation(yard.ctx, fitted, changed, "From the manual")
    assert blank_checklist(yard.ctx, fitted).limits.outer.torque_nm == 750
    assert saved(yard, fitted).detail.limits.outer.torque_nm == 900


def test_the_sender_cannot_set_or_correct_the_limits(yard, fitted):
    lenient = Commissioning(found=UNEVEN.found, limits=AppliedLimits(flatness_mm=1))
    commission(yard.ctx, fitted, visit(yard, checklist=lenient))
    with pytest.raises(Refused, match="cannot be corrected"):
        yard.correct(saved(yard, fitted).record.id, detail=lenient)
    assert saved(yard, fitted).detail.limits.flatness_mm == 0.19


def test_it_is_redone_only_once_withdrawn(yard, fitted):
    commission(yard.ctx, fitted, visit(yard, GREASING))
    first = saved(yard, fitted).record.id
    with pytest.raises(Refused, match="Withdraw that one first"):
        commission(yard.ctx, fitted, visit(yard))
    yard.withdraw(first)
    assert commission(yard.ctx, fitted, visit(yard))
    assert view_commissioning(yard.ctx, fitted).greasing.record.visit_id == first
    with pytest.raises(Refused, match="cannot be corrected"):
        yard.correct(first)


@pytest.mark.parametrize(
    ("work", "given", "why"),
    [
        ([], {"day": "2001-01-01"}, "was not in a machine"),
        ([], {"checklist": Commissioning(found=Checklist())}, "one item at least"),
        ([Work(task="inspection")], {}, "at most a greasing"),
    ],
)
def test_a_refused_visit_stores_nothing(yard, fitted, work, given, why):
    with pytest.raises(Refused, match=why):
        commission(yard.ctx, fitted, visit(yard, GREASING, *work, **given))
    assert audit.check(yard.ctx).records == 0


def test_viewers_and_other_sites_cannot_commission(yard, fitted):
    with pytest.raises(Forbidden):
        commission(yard.as_a("viewer").ctx, fitted, visit(yard))
    with pytest.raises(NotFound):
        commission(yard.as_a("technician", [yard.add_site("South")]).ctx, fitted, visit(yard))


def test_a_corrected_date_cannot_move_it_to_another_installation(yard, fitted):
    commission(yard.ctx, fitted, visit(yard))
    yard.later(5).remove(2010)
    yard.later(5).refit(meter=2010)
    with pytest.raises(Refused, match="was not in a machine"):
        yard.correct(saved(yard, fitted).record.id, day=yard.today)
